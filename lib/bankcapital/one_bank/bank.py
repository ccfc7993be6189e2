"""The bank described once, with its losses and the reserve that they call for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bankcapital import losses
from bankcapital.checks import FloatArray, choice, number, singles, whole
from bankcapital.errors import InputError

MAX_RATIO = 0.9


@dataclass(frozen=True)
class Bank:
    """A bank whose only assets are loans, funded by capital and insured deposits.

    The loan book's defaults are those of O'Connor, Golden and Reck, and the supervisor's are Lee's.
    The rest are round numbers of our own. ``bankcapital list one-bank`` gives each field's meaning.

    >>> round(Bank().reserve(), 4)
    0.0959
    """

    borrowers: float = 59_000
    default_probability: float = 0.052
    loss_given_default: float = 0.20
    mixing_shape: float = 2.921
    severity: str = "lognormal"
    severity_cv: float = 7.897
    capital_ratio: float = 0.10
    tier2_share: float = 0.25
    safe_rate: float = 0.04
    cost_of_equity: float = 0.10
    tier2_spread: float = 0.03
    tax_rate: float = 0.25
    operating_cost_rate: float = 0.005
    common_loss_rate: float = 0.001
    deposit_run_off: float = 0.005
    horizon_years: int = 5
    ruin_probability: float = 0.01
    forbearance_ratio: float = 0.97
    grace_years: float = 0.5
    failure_cost: float = 0.15
    premium_share: float = 0.25
    pass_through: float = 0.75

    def __post_init__(self) -> None:
        singles(self, "borrowers", at_least=1, at_most=1e9)
        singles(self, "default_probability", at_least=1e-6, at_most=0.5)
        singles(self, "loss_given_default forbearance_ratio", at_least=0.001, at_most=1)
        singles(self, "severity_cv", at_least=0.01, at_most=100)
        singles(self, "capital_ratio", at_least=0.001, at_most=MAX_RATIO)
        singles(self, "tier2_share tax_rate deposit_run_off", at_least=0, at_most=0.95)
        singles(self, "safe_rate", at_least=-0.05, at_most=0.5)
        singles(self, "tier2_spread", at_least=0, at_most=0.5)
        singles(self, "operating_cost_rate common_loss_rate", at_least=0, at_most=1)
        singles(self, "failure_cost premium_share pass_through", at_least=0, at_most=1)
        singles(self, "ruin_probability", at_least=1e-6, at_most=0.25)
        singles(self, "grace_years", at_least=0, at_most=30)
        whole("horizon_years", self.horizon_years, at_least=1, at_most=30)
        choice("severity", self.severity, ("lognormal", "gamma", "pareto"))
        # Capital that is cheaper than insured deposits would leave nothing to weigh up.
        floor = self.safe_rate * (1 - self.tax_rate)
        singles(self, "cost_of_equity", at_most=1 - self.tax_rate)
        if self.cost_of_equity < floor:
            raise InputError(
                f"cost_of_equity must be at least safe_rate after tax, {floor:.10g}, "
                f"not {self.cost_of_equity:.10g}"
            )
        self.yearly_loss()

    @property
    def expected_loss(self) -> float:
        """A year's expected credit loss."""
        return self.default_probability * self.loss_given_default

    @property
    def capital_rate(self) -> float:
        """What a unit of capital must earn before tax, with both tiers blended."""
        owners = self.cost_of_equity / (1 - self.tax_rate)
        lenders = self.safe_rate + self.tier2_spread
        return (1 - self.tier2_share) * owners + self.tier2_share * lenders

    def yearly_loss(self) -> losses.CompoundLoss:
        """One year's credit losses."""
        mean = self.loss_given_default / self.borrowers
        one = losses.named_severity(self.severity, mean, self.severity_cv)
        count = self.borrowers * self.default_probability
        return losses.CompoundLoss(count, self.mixing_shape, one)

    def reserve(self) -> float:
        """O'Connor's reserve from the exact distribution, when prices cover the expected loss."""
        total = self._total
        return max(float(total.ppf(1 - self.ruin_probability)) - total.mean(), 0.0)

    def chance_of_ruin(self, capital_ratio: ArrayLike) -> FloatArray:
        """The chance that losses over the horizon exceed their mean by more than the capital."""
        total = self._total
        return total.sf(total.mean() + number("capital_ratio", capital_ratio, at_least=0))

    def shortfall(self, capital_ratio: ArrayLike) -> FloatArray:
        """The expected hole in the deposits at the horizon. It can never exceed the deposits."""
        ratio = number("capital_ratio", capital_ratio, at_least=0, at_most=MAX_RATIO)
        total = self._total
        hole = total.stop_loss(total.mean() + ratio) - total.stop_loss(total.mean() + 1)
        return np.maximum(hole, 0)

    @cached_property
    def _total(self) -> losses.ExactDistribution:
        return losses.ExactDistribution(self.yearly_loss().over(self.horizon_years))
