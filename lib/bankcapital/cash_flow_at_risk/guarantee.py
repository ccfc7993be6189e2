"""Credit losses and deposit outflows as random variables, and the income that they leave."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from bankcapital.cash_flow_at_risk.income import Income
from bankcapital.cash_flow_at_risk.plan import Plan
from bankcapital.cash_flow_at_risk.rollover import Rollover
from bankcapital.checks import FloatArray, number, single
from bankcapital.errors import InputError
from bankcapital.losses import CompoundLoss, ExactDistribution, Lognormal, Observed
from bankcapital.sampling import generator, path_count

THINNEST_TAIL = 1e-4
_IGNORED_TAIL = 1e-6
_REACH = 7.0
# The midpoints of cells that are fine enough for an integrand that jumps, as it does at ρ = ±1.
_EDGES = np.linspace(-_REACH, _REACH, 20_001)
_SCORES, _WEIGHTS = (_EDGES[:-1] + _EDGES[1:]) / 2, np.diff(ndtr(_EDGES))


def _correlation(value: float) -> tuple[float, float]:
    rho = single("correlation", value, at_least=-1, at_most=1)
    return rho, float(np.sqrt(1 - rho**2))


@dataclass(frozen=True)
class Risks:
    """A plan's credit loss S and deposit outflow W, each a rising function of a normal score.

    The two scores may be correlated, which is a Gaussian copula. The default laws are this book's,
    chosen so that their 95% points are near the 20 and 30 of the paper's example.

    :param plan: a plan of one period. Its ``loans_at_risk`` and ``deposits_at_risk`` are unused.
    :param credit: a year's credit losses. The total is capped at the closing loans.
    :param rollover: the depositors' behaviour.

    >>> plan = Risks().plan_at(0.95)
    >>> round(plan.loans_at_risk, 1), round(plan.deposits_at_risk, 1)
    (20.0, 31.5)
    """

    plan: Plan = field(default_factory=Plan)
    credit: CompoundLoss = field(default_factory=lambda: CompoundLoss(100, 4, Lognormal(0.1, 1.5)))
    rollover: Rollover = field(default_factory=Rollover)

    def __post_init__(self) -> None:
        if self.plan.periods > 1:
            raise InputError(f"the plan must have one period, not {self.plan.periods}")

    @cached_property
    def _credit_table(self) -> tuple[FloatArray, FloatArray]:
        """Amounts and their normal scores, dense enough to interpolate either way."""
        law = ExactDistribution(self.credit.over(self.plan.horizon_years))
        top = min(float(law.ppf(1 - _IGNORED_TAIL)), self.plan.balances("loans")[-1])
        amounts = top * np.linspace(0, 1, 20_001) ** 2
        scores = -ndtri(np.clip(law.sf(amounts), 0, 1))
        return amounts, np.maximum.accumulate(np.clip(scores, -_REACH, _REACH))

    def loss(self, score: ArrayLike) -> FloatArray:
        """The credit loss that is exceeded as often as this normal score."""
        amounts, scores = self._credit_table
        return np.interp(number("score", score), scores, amounts)

    def outflow(self, score: ArrayLike) -> FloatArray:
        """The deposit outflow that is exceeded as often as this normal score."""
        closing: float = self.plan.balances("deposits")[-1]
        return closing * self.rollover.share_lost(score, self.plan.horizon_years)

    def plan_at(self, confidence: float) -> Plan:
        """The plan with each of the two cash flows at risk set to its own quantile."""
        score = ndtri(number("confidence", confidence, at_least=0.01, at_most=1 - THINNEST_TAIL))
        loss, closing = float(self.loss(score)), self.plan.balances("loans")[-1]
        if isinstance(self.credit.severity, Observed):
            # The total moves in jumps, and its quantile must take in the whole of the last one.
            amounts = self._credit_table[0]
            loss = float(amounts[amounts.searchsorted(loss)])
        if loss >= closing:
            raise InputError(
                f"expected_count and severity_mean must give a credit loss below loans_end, "
                f"{closing:.10g}, at a confidence of {confidence:g}; it takes the whole book"
            )
        return replace(self.plan, loans_at_risk=loss, deposits_at_risk=float(self.outflow(score)))

    def simulate(self, correlation: float, paths: int, seed: int) -> tuple[FloatArray, FloatArray]:
        """Independent draws of S and W."""
        rho, rest = _correlation(correlation)
        mood, other = generator(seed).standard_normal((2, path_count(paths, 5_000_000)))
        return self.loss(rho * mood + rest * other), self.outflow(mood)

    @cached_property
    def _outflows(self) -> FloatArray:
        return self.outflow(_SCORES)

    def chance(self, income: Income, at_least: float, correlation: float = 0) -> float:
        """Pr(income ≥ ``at_least``), by integrating over the depositors' score.

        >>> from bankcapital.cash_flow_at_risk import position
        >>> risks = Risks()
        >>> income = position(risks.plan_at(0.95)).cash_income
        >>> [round(risks.chance(income, 18, rho), 3) for rho in (0, 1)]
        [0.98, 0.95]
        """
        rho, rest = _correlation(correlation)
        if income.per_loss <= 0:
            raise InputError(
                "the loan rate is so far below zero that a default would be a gain; "
                "check commission_income, trading_income and return_on_equity"
            )
        amounts, scores = self._credit_table
        spare = income.best - single("at_least", at_least)
        # A tie, such as a risk that is certain and priced exactly, must survive rounding.
        spare += 1e-10 * (abs(income.best) + abs(at_least)) + 1e-13 * amounts[-1]
        bearable = (spare - income.per_outflow * self._outflows) / income.per_loss
        room = np.interp(bearable, amounts, scores, left=-np.inf, right=np.inf) - rho * _SCORES
        return float(np.sum(_WEIGHTS * (ndtr(room / rest) if rest else room >= 0)))

    def worst_loss(self, income: Income, ruin_probability: float, correlation: float = 0) -> float:
        """The negative income that is exceeded with this probability; below 0 for a gain."""
        tail = number("ruin_probability", ruin_probability, at_least=THINNEST_TAIL, at_most=0.5)
        corners = income([[0], [self._credit_table[0][-1]]], self._outflows[[0, -1]])
        margin = 1e-6 * (np.abs(corners).max() or 1)

        def excess(level: float) -> float:
            return self.chance(income, level, correlation) - float(1 - tail)

        low, high = corners.min() - margin, corners.max() + margin
        return -float(brentq(excess, low, high, xtol=1e-3 * margin))
