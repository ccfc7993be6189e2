"""The inputs of the solvency simulation of section 7, and the ways in which it can be read."""

from dataclasses import dataclass

from bankcapital.checks import FloatArray, choice, singles, whole
from bankcapital.credit_reserves.capital_rules import var_capital
from bankcapital.credit_reserves.intensity import MAX_YEARS
from bankcapital.credit_reserves.portfolio import Portfolio, six_banks, symbols
from bankcapital.errors import InputError

#: The two regimes, the paper's Models 1 and 2, in the order in which results hold them.
REGIMES = ("Flat rule", "VaR rule")

CHOICES = {
    "loan_growth": ("income", "trend", "inflation"),
    "threshold": ("rolling", "frozen"),
    "loan_base": ("average", "closing"),
}
SWITCHES = ("smooth_provisions", "negative_provisions", "scale_provision_sd")
_RANGES = {
    **dict.fromkeys(["provisions", "provision_mean", "provision_sd", "price_step"], (0, 1)),
    **dict.fromkeys(["loan_income", "expenses", "tax_rate", "dividend_multiplier"], (0, 1)),
    **dict.fromkeys(["inflation_persistence", "provision_persistence"], (0, 0.99)),
    **dict.fromkeys(["inflation_sd", "rate_sd", "income_sd", "expense_sd"], (0, 0.2)),
    **dict.fromkeys(["inflation_mean", "real_rate", "real_growth", "interest_rate"], (-0.2, 0.5)),
    "margin": (-1, 1),
    "provision_step": (0, 0.99),
    "flat_ratio": (0, 1),
    "cushion": (1, 100),
}


@dataclass(frozen=True)
class SolvencyModel:
    """Five banks, their economy and two capital rules, with the paper's values as defaults.

    Amounts are fractions of loans, and flows are for a year. The fields from ``loan_income`` on
    settle what the paper leaves open; their defaults follow its words, and were not fitted.

    :param years: the length of the simulation.
    :param provisions: those of bank (c) in each of the five years before the start.
    :param margin: that of bank (c) in those years.
    :param interest_rate: the short-term rate in those years.
    :param provision_step: the share by which the provisions of (a) and (b) differ from (c)'s.
    :param price_step: the amount by which the income of (d) and (e) differs from (c)'s.
    :param flat_ratio: the requirement of the flat rule.
    :param cushion: starting reserves over the starting requirement, under either rule.
    :param tax_rate: on profits; a loss earns a refund.
    :param dividend_multiplier: the constant of eq. 6.4.
    :param inflation_mean: the mean of ln(1 + inflation) in eq. 7.2.
    :param inflation_persistence: its autocorrelation from year to year.
    :param inflation_sd: the deviation of its yearly shock.
    :param real_rate: the mean of the short-term rate less inflation.
    :param rate_sd: the deviation of the rate about that.
    :param real_growth: the mean growth of loan income above inflation.
    :param income_sd: the deviation of that growth.
    :param expenses: at the start; they grow with inflation.
    :param expense_sd: the deviation of that growth.
    :param provision_mean: of bank (c), as a fraction of its loans two years earlier.
    :param provision_sd: the deviation about that.
    :param provision_persistence: the autocorrelation of the shocks to provisions; the paper has 0.
    :param loan_income: of bank (c) at the start, before provisions and expenses.
    :param loan_growth: loans grow with ``income``, with its ``trend`` or with ``inflation``.
    :param dividend_lag: years from earning a dividend to paying it: 1 in eq. 7.1, 2 in eq. 7.4.
    :param threshold: eq. 7.5 is ``rolling``, or ``frozen`` at its starting value.
    :param loan_base: eq. 6.2 and 6.3 divide by the year's ``average`` or ``closing`` loans.
    :param smooth_provisions: whether each shock to provisions is spread over two years.
    :param negative_provisions: whether a year's provisions may be below zero.
    :param scale_provision_sd: whether ``provision_step`` scales the deviation as well as the mean.
    """

    years: int = 20
    provisions: float = 0.010387
    margin: float = 0.0077
    interest_rate: float = 0.06
    provision_step: float = 0.2
    price_step: float = 0.005
    flat_ratio: float = 0.08
    cushion: float = 1.375
    tax_rate: float = 0.38
    dividend_multiplier: float = 0.005
    inflation_mean: float = 0.05
    inflation_persistence: float = 0.6
    inflation_sd: float = 0.03
    real_rate: float = 0.02
    rate_sd: float = 0.015
    real_growth: float = 0.025
    income_sd: float = 0.05
    expenses: float = 0.005
    expense_sd: float = 0.02
    provision_mean: float = 0.01
    provision_sd: float = 0.005
    provision_persistence: float = 0.0
    loan_income: float = 0.025
    loan_growth: str = "income"
    dividend_lag: int = 2
    threshold: str = "rolling"
    loan_base: str = "average"
    smooth_provisions: bool = False
    negative_provisions: bool = True
    scale_provision_sd: bool = True

    def __post_init__(self) -> None:
        for name, (low, high) in _RANGES.items():
            singles(self, name, at_least=low, at_most=high)
        for name, most in (("years", MAX_YEARS), ("dividend_lag", 2)):
            vars(self)[name] = whole(name, getattr(self, name), at_least=1, at_most=most)
        for name, allowed in CHOICES.items():
            choice(name, getattr(self, name), allowed)
        for name in SWITCHES:
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} must be true or false, not {getattr(self, name)!r}")

    @property
    def history(self) -> tuple[FloatArray, FloatArray]:
        """The provisions and the margins of banks (a) to (e) before the start."""
        middle = Portfolio(self.provisions, self.margin)
        provisions, margin, *_ = symbols(six_banks(middle, self.provision_step, self.price_step))
        return provisions[:5], margin[:5]

    @property
    def starting_var_capital(self) -> FloatArray:
        """What eq. 6.1 asks of banks (a) to (e) at the start.

        >>> SolvencyModel().starting_var_capital.round(4).tolist()
        [0.1072, 0.0528, 0.08, 0.0645, 0.0955]
        """
        return var_capital(*self.history, self.tax_rate)
