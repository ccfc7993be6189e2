"""Pricing loans and deposits to cover their cash flow at risk (Voloshyn and Voloshyn 2013)."""

from bankcapital.cash_flow_at_risk.plan import Plan
from bankcapital.cash_flow_at_risk.pricing import (
    PricedBook,
    Pricing,
    YieldCurves,
    price,
    yield_curves,
)
from bankcapital.cash_flow_at_risk.spreads import Shortfall, special_spreads
from bankcapital.cash_flow_at_risk.statements import Statement, income_change, statement

__all__ = [
    "Plan",
    "PricedBook",
    "Pricing",
    "Shortfall",
    "Statement",
    "YieldCurves",
    "income_change",
    "price",
    "special_spreads",
    "statement",
    "yield_curves",
]
