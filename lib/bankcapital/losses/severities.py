"""Laws for the size of one loss."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincc, ndtr, ndtri

from bankcapital.checks import FloatArray, choice, number
from bankcapital.errors import InputError
from bankcapital.losses.severity import InfiniteMoment, Severity, single

MEANS = {"at_least": 1e-30, "at_most": 1e30}
CVS = {"at_least": 1e-6, "at_most": 1e4}


@dataclass(frozen=True)
class Lognormal(Severity):
    """A loss whose logarithm is normal. Its risk indices obey r₃ = r₂³.

    >>> round(Lognormal(29_966, 7.897).r2, 2)
    63.36
    """

    mean: float = 29_966.0
    cv: float = 7.897

    def __post_init__(self) -> None:
        single("severity_mean", self.mean, **MEANS)
        single("severity_cv", self.cv, **CVS)

    @property
    def r3(self) -> float:
        """The third risk index, r₂³."""
        return self.r2**3

    @property
    def sigma(self) -> float:
        """The standard deviation of the logarithm."""
        return math.sqrt(math.log1p(self.cv**2))

    def rvs(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Independent losses."""
        return self._at_score(rng.standard_normal(size))

    def _at_score(self, score: FloatArray) -> FloatArray:
        return self.mean * np.exp(self.sigma * (score - self.sigma / 2))

    def _score(self, x: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore"):
            return np.log(x / self.mean) / self.sigma + self.sigma / 2

    def _isf(self, tail: FloatArray) -> FloatArray:
        return self._at_score(-ndtri(tail))

    def _sf(self, x: FloatArray) -> FloatArray:
        return ndtr(-self._score(x))

    def _limited_mean(self, x: FloatArray) -> FloatArray:
        score = self._score(x)
        return self.mean * ndtr(score - self.sigma) + x * ndtr(-score)

    def _stop_loss(self, x: FloatArray) -> FloatArray:
        score = self._score(x)
        return self.mean * ndtr(self.sigma - score) - x * ndtr(-score)


@dataclass(frozen=True)
class Gamma(Severity):
    """A gamma loss with shape 1/cv². A ``cv`` of 1 gives the exponential law.

    >>> Gamma(1, 1).r3
    6
    """

    mean: float = 1.0
    cv: float = 1.0

    def __post_init__(self) -> None:
        single("severity_mean", self.mean, **MEANS)
        single("severity_cv", self.cv, **CVS)

    @property
    def r3(self) -> float:
        """The third risk index, r₂ (2r₂ − 1)."""
        return self.r2 * (2 * self.r2 - 1)

    @property
    def shape(self) -> float:
        """The shape parameter, 1/cv²."""
        return 1 / self.cv**2

    @property
    def scale(self) -> float:
        """The scale parameter, m cv²."""
        return self.mean * self.cv**2

    def rvs(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Independent losses."""
        return rng.gamma(self.shape, self.scale, size)

    def _sf(self, x: FloatArray) -> FloatArray:
        return gammaincc(self.shape, x / self.scale)

    def _limited_mean(self, x: FloatArray) -> FloatArray:
        return self.mean * gammainc(self.shape + 1, x / self.scale) + x * self._sf(x)

    def _stop_loss(self, x: FloatArray) -> FloatArray:
        return self.mean * gammaincc(self.shape + 1, x / self.scale) - x * self._sf(x)


@dataclass(frozen=True)
class Pareto(Severity):
    """A Pareto loss of the second kind (Lomax): Pr(Y > y) = (1 + y/b)^(−a).

    The tail index is a = 2 cv²/(cv² − 1), so ``cv`` must exceed 1. The third moment exists only
    for a > 3, which is cv < √3, and an infinite ``cv`` gives a = 2.

    >>> round(Pareto(1, 2).tail_index, 3)
    2.667
    """

    mean: float = 1.0
    cv: float = 1.5

    def __post_init__(self) -> None:
        single("severity_mean", self.mean, **MEANS)
        single("severity_cv of a Pareto loss", self.cv, above=1, infinite=True)

    @property
    def tail_index(self) -> float:
        """The power a at which the tail falls. Moments of order a and above do not exist."""
        return 2 / (1 - 1 / self.cv / self.cv)

    @property
    def scale(self) -> float:
        """The scale b = m (a − 1)."""
        return self.mean * (self.tail_index - 1)

    @property
    def r3(self) -> float:
        """The third risk index, 6 (a − 1)² / ((a − 2)(a − 3))."""
        a = self.tail_index
        if a <= 3 + 1e-12:
            raise InfiniteMoment(
                f"the third moment, and so the skewness, of a Pareto loss with severity_cv "
                f"{self.cv:g} does not exist: it needs a severity_cv below 1.732"
            )
        return 6 * (a - 1) ** 2 / ((a - 2) * (a - 3))

    def rvs(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Independent losses."""
        return self.scale * np.expm1(rng.standard_exponential(size) / self.tail_index)

    def _isf(self, tail: FloatArray) -> FloatArray:
        return self.scale * np.expm1(-np.log(tail) / self.tail_index)

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.exp(-self.tail_index * np.log1p(x / self.scale))

    def _limited_mean(self, x: FloatArray) -> FloatArray:
        return -self.mean * np.expm1((1 - self.tail_index) * np.log1p(x / self.scale))

    def _stop_loss(self, x: FloatArray) -> FloatArray:
        return self.mean * np.exp((1 - self.tail_index) * np.log1p(x / self.scale))


@dataclass(frozen=True, eq=False, init=False)
class Observed(Severity):
    """A loss drawn from a sample, each entry equally likely. One entry gives a fixed loss.

    >>> sample = Observed([1, 1, 4])
    >>> sample.mean, sample.r2, sample.r3
    (2.0, 1.5, 2.75)
    """

    losses: FloatArray = field(repr=False)
    mean: float
    cv: float

    def __init__(self, losses: ArrayLike) -> None:
        ordered = np.sort(number("losses", losses, at_least=0, at_most=MEANS["at_most"]), axis=None)
        if not ordered.any():
            raise InputError(f"losses must hold an amount above 0, and none of {ordered.size} is")
        ordered.flags.writeable = False
        mean = single("the mean of losses", ordered.mean(), **MEANS)
        vars(self).update(losses=ordered, mean=mean, cv=float(ordered.std()) / mean)

    @property
    def r3(self) -> float:
        """The third risk index, the sample's mean of (Y/m)³."""
        return float(np.mean((self.losses / self.mean) ** 3))

    def rvs(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Independent losses."""
        return self.losses[rng.integers(self.losses.size, size=size)]

    def _isf(self, tail: FloatArray) -> FloatArray:
        size = self.losses.size
        return self.losses[::-1][np.minimum((tail * size).astype(np.intp), size - 1)]

    def _sf(self, x: FloatArray) -> FloatArray:
        return np.asarray(1 - np.searchsorted(self.losses, x, "right") / self.losses.size)

    def _limited_mean(self, x: FloatArray) -> FloatArray:
        below = np.append(0, np.cumsum(self.losses))[np.searchsorted(self.losses, x, "right")]
        return np.asarray(below / self.losses.size + x * self._sf(x))

    def _stop_loss(self, x: FloatArray) -> FloatArray:
        above = np.append(np.cumsum(self.losses[::-1])[::-1], 0) / self.losses.size
        return np.asarray(above[np.searchsorted(self.losses, x, "right")] - x * self._sf(x))


@dataclass(frozen=True)
class Matched(Severity):
    """A loss with a given mean, r₂ and r₃: a mixture of two gamma laws of one shape.

    The two are exponential where r₂ ≥ 3 and r₃ ≥ 5r₂²/3, as for O'Connor's defaults. Three moments
    do not fix a law, so this is one choice among many. Any r₂ > 1 with r₃ > r₂² can be matched.

    >>> share, small, large = Matched(29_966, 63.36, 10_920.8).parts
    >>> round(share, 4), round(small.mean), round(large.mean)
    (0.0094, 13790, 1733042)
    """

    mean: float = 29_966.0
    r2: float = 63.36
    r3: float = 10_920.8

    def __post_init__(self) -> None:
        single("severity_mean", self.mean, **MEANS)
        single("r2", self.r2, at_least=1 + 1e-9, at_most=1e8)
        single("r3", self.r3, at_most=1e24)
        if self.r3 <= self.r2**2 * (1 + 1e-10):
            raise InputError(f"r3 must be above r2 squared, {self.r2**2:.10g}, not {self.r3:.10g}")
        vars(self)["cv"] = math.sqrt(self.r2 - 1)

    @cached_property
    def parts(self) -> tuple[float, Gamma, Gamma]:
        """The share of losses that come from the larger law, the smaller law and the larger."""
        # Y is a mean-one gamma times a two-point X, and only a shape above `least` leaves room for X.
        least = max(1 / (self.r2 - 1), 1 / (self.r3 / self.r2**2 - 1) - 1)
        shape = max(1.0, 2 * least)
        x2 = self.r2 / (1 + 1 / shape)
        x3 = self.r3 / (1 + 1 / shape) / (1 + 2 / shape)
        variance = x2 - 1
        tilt = (x3 - 3 * x2 + 2) / variance
        root = (abs(tilt) + math.sqrt(tilt**2 + 4 * variance)) / 2
        up = root if tilt >= 0 else variance / root
        low = (x3 - x2**2) / variance / (1 + up)
        cv = shape**-0.5
        share = variance / (variance + up**2)
        return share, Gamma(self.mean * low, cv), Gamma(self.mean * (1 + up), cv)

    def rvs(self, size: int, rng: np.random.Generator) -> FloatArray:
        """Independent losses."""
        share, small, large = self.parts
        return rng.gamma(small.shape, np.where(rng.random(size) < share, large.scale, small.scale))

    def _mix(self, of: Callable[[Gamma, FloatArray], FloatArray], x: FloatArray) -> FloatArray:
        share, small, large = self.parts
        return (1 - share) * of(small, x) + share * of(large, x)

    def _sf(self, x: FloatArray) -> FloatArray:
        return self._mix(Gamma._sf, x)

    def _limited_mean(self, x: FloatArray) -> FloatArray:
        return self._mix(Gamma._limited_mean, x)

    def _stop_loss(self, x: FloatArray) -> FloatArray:
        return self._mix(Gamma._stop_loss, x)


FAMILIES: dict[str, Callable[[float, float], Severity]] = {
    "lognormal": Lognormal,
    "gamma": Gamma,
    "pareto": Pareto,
}


def named_severity(severity: str, mean: float, cv: float) -> Severity:
    """The ``lognormal``, ``gamma`` or ``pareto`` law with this mean and coefficient of variation.

    A ``cv`` of 0 gives a fixed loss.

    >>> named_severity("gamma", 1, 0.5)
    Gamma(mean=1, cv=0.5)
    """
    family = FAMILIES[choice("severity", str(severity).lower(), FAMILIES)]
    if family is not Pareto and single("severity_cv", cv, at_least=0) == 0:
        return Observed(single("severity_mean", mean, **MEANS))
    return family(mean, cv)
