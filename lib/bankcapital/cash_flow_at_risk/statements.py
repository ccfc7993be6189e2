"""The statements of predicted cash flows, the return that they leave, and a shift in rates."""

from dataclasses import dataclass

import numpy as np

from bankcapital.cash_flow_at_risk.plan import MAX_RATE, Plan
from bankcapital.cash_flow_at_risk.pricing import price, yield_curves
from bankcapital.cash_flow_at_risk.spreads import flows
from bankcapital.checks import FloatArray, choice, single

READINGS = ("printed", "written off", "replaced", "planned")


@dataclass(frozen=True)
class Statement:
    """Cash flows in each period. Money that comes in is positive, and money that goes out negative.

    ``other_income`` is commission and trading income. Where the risks come about, it also holds
    penalties, interest on reinvested money and the loss from a devaluation.
    """

    interest_received: FloatArray
    interest_paid: FloatArray
    operating_costs: FloatArray
    other_income: FloatArray
    loans: FloatArray
    deposits: FloatArray

    @property
    def net_income(self) -> FloatArray:
        """Line 4: net cash income before the changes in loans and deposits."""
        interest = self.interest_received + self.interest_paid
        return interest + self.operating_costs + self.other_income

    @property
    def gap(self) -> FloatArray:
        """Line 8, the liquidity gap, as the sum of the lines above it."""
        return self.net_income + self.loans + self.deposits


def statement(plan: Plan, reading: str = "planned", *, by_period: bool = False) -> Statement:
    """Voloshyn's Table 2 (``"planned"``), or Table 1 under one of three readings.

    ``"printed"`` counts every fall in the predicted loans as cash coming in. ``"written off"``
    gets no cash for a defaulted loan. ``"replaced"`` also lends afresh whatever has left the loan
    book, and is the reading whose gap is that of Table 2. The rates are those of :func:`price`,
    or with ``by_period`` each period's own. As in the paper, common losses are left out.

    >>> [round(float(statement(Plan(), reading).gap[0]), 6) for reading in READINGS]
    [68.0, 48.0, 28.0, 28.0]
    """
    choice("reading", reading, READINGS)
    periods, years = yield_curves(plan).periods, plan.period_years
    rates = periods if by_period else [price(plan, warn=False)] * plan.periods
    costs = -years * plan.each("operating_costs")
    fees = years * (plan.each("commission_income") + plan.each("trading_income"))
    lending, borrowing = np.diff(plan.balances("loans")), np.diff(plan.balances("deposits"))
    if reading == "planned":
        earned = plan.averages("loans") * [r.loans.guaranteed_rate for r in rates]
        paid = plan.averages("deposits") * [r.deposits.guaranteed_rate for r in rates]
        return Statement(years * earned, -years * paid, costs, fees, -lending, borrowing)

    flow = flows(plan)
    earned = np.array([p.loans.predicted for p in periods]) * [r.loan_rate for r in rates]
    paid = np.array([p.deposits.predicted for p in periods]) * [r.deposit_rate for r in rates]
    other = fees + plan.withdrawal_penalty * flow["early withdrawal"]
    for name in ("prepayment", "renewal", "cross-currency"):
        other -= [p.loans.risks[name].cash for p in periods]
    repaid = flow["prepayment"] + flow["renewal"]
    unplanned = {
        "printed": repaid + flow["credit"],
        "written off": repaid,
        "replaced": -flow["credit"],
    }[reading]
    loans = unplanned - lending - flow["drawdown"]
    deposits = borrowing - flow["rollover"] - flow["early withdrawal"] - flow["withdrawal"]
    return Statement(years * earned, -years * paid, costs, other, loans, deposits)


def income_change(
    plan: Plan,
    rate_shift_bp: float = 200,
    loan_term_months: float = 12,
    deposit_term_months: float = 1,
) -> float:
    """The gain in net interest income if all market rates move at once (−CNII in Voloshyn eq. 15).

    Each opening book runs off evenly over its term, at its old rate. The rest of the planned
    balance bears the new rate. A term of 0 is a floating rate.

    >>> round(income_change(Plan(), 200), 6)
    -9.25
    """
    most = 10_000 * MAX_RATE
    shift = single("rate_shift_bp", rate_shift_bp, at_least=-most, at_most=most) / 10_000

    def repriced(book: str, name: str, months: float) -> float:
        term = single(name, months, at_least=0, at_most=1200) / 12 / plan.horizon_years
        still_old = term / 2 if term <= 1 else 1 - 1 / (2 * term)
        return max(float(plan.averages(book).mean() - plan.balances(book)[0] * still_old), 0)

    loans = repriced("loans", "loan_term_months", loan_term_months)
    deposits = repriced("deposits", "deposit_term_months", deposit_term_months)
    return shift * (loans - deposits) * plan.horizon_years + 0.0
