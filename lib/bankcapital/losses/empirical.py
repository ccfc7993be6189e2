"""Laws for one loss that come from data: a sample, or its first three moments."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.checks import FloatArray, number, single
from bankcapital.errors import InputError
from bankcapital.losses.severities import MEANS, Gamma
from bankcapital.losses.severity import Severity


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

    def _limited_square(self, x: float) -> float:
        return float(np.mean(np.minimum(self.losses, x) ** 2))

    @cached_property
    def _span(self) -> float:
        amounts = np.unique(self.losses[self.losses > 0])
        for unit in (float(amounts[0]), 1, 0.01, 0.0001):
            multiples = np.rint(amounts / unit)
            if multiples[-1] < 1e12 and np.allclose(multiples * unit, amounts, rtol=1e-14, atol=0):
                return unit * int(np.gcd.reduce(multiples.astype(np.int64)))
        return 0.0

    @cached_property
    def _periods(self) -> tuple[FloatArray, FloatArray]:
        """Spacings that the losses may nearly be multiples of, and how far each is from that.

        The distance is 1 − |E exp(2πiY/spacing)|. A sum of N losses keeps exp(−N × distance) of the
        clumping.
        """
        positive = self.losses[self.losses > 0]
        periods = np.outer(positive[[positive.size // 2, -1]], 1 / np.arange(1, 257)).ravel()
        thinned = self.losses[:: 1 + self.losses.size // 500]
        return periods, 1 - abs(np.exp(2j * np.pi * thinned / periods[:, None]).mean(axis=1))

    def _grains(self, total: float) -> list[float]:
        periods, distances = self._periods
        return [self._span, *periods[distances * total / self.mean < 8], *super()._grains(total)]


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
        # Y is a mean-one gamma times a two-point X. Only a shape above `least` leaves room for X.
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

    def _limited_square(self, x: float) -> float:
        share, small, large = self.parts
        return (1 - share) * small._limited_square(x) + share * large._limited_square(x)

    def _grains(self, total: float) -> list[float]:
        return [grain for part in self.parts[1:] for grain in part._grains(total)]
