"""The gamma intensity and its persistence, fitted to a history by moments."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from bankcapital.checks import FloatArray, number, probability, singles
from bankcapital.credit_reserves import Portfolio, autocorrelation
from bankcapital.errors import InputError
from bankcapital.loss_history.series import Series
from bankcapital.losses import fit_counts

MIN_PERIODS = 3
MAX_PERSISTENCE = 0.999
# So many defaults a year that their Poisson scatter is nothing beside the intensity's.
_COUNTLESS = 1e12
_MIN_SHAPE, _MAX_SHAPE = 1e-6, 1e12


@dataclass(frozen=True)
class Fit:
    """The law of a year's loss rate, with one intensity held for the year.

    :param mean: the mean loss rate (P).
    :param mixing_shape: the shape of the gamma intensity (h); ``inf`` if it never moves.
    :param persistence: its autocorrelation from one period to the next (ρ).
    :param periods_a_year: the periods in a year.
    :param expected_count: the mean number of defaults a year (n); ``inf`` for a history of rates.

    >>> round(float(Fit(0.01, 2.921, 0.9, 4).level(0.999)), 4)
    0.0379
    """

    mean: float
    mixing_shape: float
    persistence: float
    periods_a_year: int
    expected_count: float = math.inf

    def __post_init__(self) -> None:
        singles(self, "mean", above=0)
        singles(self, "mixing_shape", at_least=_MIN_SHAPE, infinite=True)
        singles(self, "persistence", at_least=0, at_most=1)
        number("periods_a_year", self.periods_a_year, at_least=1, at_most=12)
        singles(self, "expected_count", above=0, infinite=True)

    def level(self, confidence: ArrayLike) -> FloatArray:
        """The loss rate that a year exceeds with probability 1 − ``confidence``, at most."""
        return levels(self, 1.0, self.mixing_shape, confidence)

    def chance_above(self, rate: ArrayLike) -> FloatArray:
        """The probability that a year's loss rate exceeds ``rate``."""
        law, unit = _law(self, 1.0, self.mixing_shape)
        return np.asarray(law.sf(number("rate", rate) / unit * (1 + 1e-12)), np.float64)[()]

    def portfolio(self, margin: float, years: float = 1) -> Portfolio:
        """The same law as O'Connor's inputs, with flows measured over ``years``."""
        count = min(self.expected_count, _COUNTLESS)
        return Portfolio(self.mean * years, margin * years, count * years, self.mixing_shape, 1, 1)


def _law(fitted: Fit, scale: ArrayLike, shape: ArrayLike) -> tuple[Any, float]:
    """Gamma for rates and negative binomial for counts, with the loss rate of one of its units."""
    h, factor = np.minimum(shape, _MAX_SHAPE), np.asarray(scale)
    if fitted.expected_count >= _COUNTLESS:
        return stats.gamma(h, scale=factor / h), fitted.mean
    count = factor * fitted.expected_count
    h = np.minimum(h, 1e8 * count)
    return stats.nbinom(h, h / (h + count)), fitted.mean / fitted.expected_count


def levels(fitted: Fit, scale: ArrayLike, shape: ArrayLike, confidence: ArrayLike) -> FloatArray:
    """The level of a fit whose mean is multiplied by ``scale`` and whose shape is replaced."""
    law, unit = _law(fitted, scale, shape)
    return np.asarray(unit * law.ppf(probability("confidence", confidence)), np.float64)[()]


def fit(series: Series) -> Fit:
    """Match the mean, the variance and the correlation between neighbouring periods.

    For rates h = P²/s². For counts the Poisson part of the variance comes off first, as in Table 1
    of O'Connor, Golden and Reck (1999), and the correlation is corrected for it.

    >>> from bankcapital.loss_history import table_1
    >>> law = fit(table_1())
    >>> round(law.expected_count, 1), round(law.mixing_shape, 3), round(law.persistence, 2)
    (3049.1, 2.921, 0.92)
    """
    known, per_year = series.known, series.periods_a_year
    if len(known) < MIN_PERIODS:
        raise InputError(
            f"a fit needs at least {MIN_PERIODS} periods, and the history has {len(known)} up to "
            "fit_until"
        )
    if (mean := float(known.mean())) <= 1e-12:
        raise InputError(
            f"the mean loss rate up to fit_until is {mean:.4%}; a gamma law needs one above 0"
        )
    variance, count = float(known.var(ddof=1)), math.inf
    if series.default_cost is None:
        shape = mean**2 / variance if variance * _MAX_SHAPE > mean**2 else math.inf
    else:
        count, shape, _ = fit_counts(known / (series.default_cost * per_year))
    persistence = 0.0
    if math.isfinite(shape):
        from_intensity = mean**2 / shape / variance
        persistence = float(np.clip(_neighbours(series) / from_intensity, 0, MAX_PERSISTENCE))
    return Fit(mean, max(shape, _MIN_SHAPE), persistence, per_year, count * per_year)


def _neighbours(series: Series) -> float:
    """A hole adds nothing to the sum of products, so the sum is scaled up for the missing pairs."""
    holes = np.isnan(series.rates)
    pairs = int(np.sum(~holes[1:] & ~holes[:-1]))
    filled = np.where(holes, series.known.mean(), series.rates)
    return float(autocorrelation(filled)) * (len(series.known) - 1) / pairs if pairs else 0.0
