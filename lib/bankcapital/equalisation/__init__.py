"""An equalisation reserve for credit losses, and the loading that pays for it (Iannizzotto).

The reserve is the paper's R and the book's U. Amounts are in the unit of the losses, and a
loading is a fraction of the risk premium.
"""

from bankcapital.equalisation.accounts import Accounts, keep_accounts, simulate
from bankcapital.equalisation.estimates import covering_loading, required_reserve, top_up_cost
from bankcapital.equalisation.loadings import (
    expected_cost,
    loading_mean,
    loading_safe,
    loading_sd,
    safe_loadings,
)
from bankcapital.equalisation.scheme import Scheme

__all__ = [
    "Accounts",
    "Scheme",
    "covering_loading",
    "expected_cost",
    "keep_accounts",
    "loading_mean",
    "loading_safe",
    "loading_sd",
    "required_reserve",
    "safe_loadings",
    "simulate",
    "top_up_cost",
]
