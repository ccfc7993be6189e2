"""The distribution of the total on one evenly spaced grid, by the fast Fourier transform."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from bankcapital.checks import FloatArray
from bankcapital.losses.compound import CompoundLoss

# The transform is this many times as long as the part that is read, to leave room for the damping.
PADDING = 3
DAMPING = 16.0


def log_generating(model: CompoundLoss, gap: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """log E[(1 − gap)^N]."""
    n, h = model.expected_count, model.mixing_shape
    return np.asarray(-n * gap if math.isinf(h) else -h * special.log1p(gap * (n / h)))


def floor_of(model: CompoundLoss, step: float, survival: FloatArray, log_odds: float) -> int:
    """A grid point that the total falls below with probability under exp(−log_odds).

    Chernoff's bound on the lower tail, which needs no moment to exist.
    """
    n, h = model.expected_count, model.mixing_shape
    if min(n, h) < 4:
        return 0
    rates = np.geomspace(1e-2, 1e3, 24) / survival.size
    points = np.arange(survival.size)
    gaps = np.array([-math.expm1(-t) * survival @ np.exp(-t * points) for t in rates])
    bounds = (-log_generating(model, gaps + 0j).real - log_odds) / rates
    return max(0, int(bounds.max()))


@dataclass(frozen=True, eq=False)
class Lattice:
    """Pr(S > start + k · step) for k = 0, 1, …, once every loss has been moved on to the grid."""

    start: float
    step: float
    survival: FloatArray
    at_start: float
    mean: float
    wrap: float
    rounding: FloatArray

    @classmethod
    def of(
        cls, model: CompoundLoss, start: float, step: float, cells: int, damping: float = DAMPING
    ) -> "Lattice":
        """Compound the losses on ``cells`` points. The total must be all but sure to pass ``start``."""
        size = fft.next_fast_len(PADDING * cells, real=True)
        first = math.floor(start / step)
        decay = np.exp(-damping / size * np.arange(cells))
        log_z = -(damping + 2j * np.pi * np.arange(size // 2 + 1)) / size
        one_less_z = -np.expm1(log_z)
        # Working with survival functions throughout keeps small tail probabilities precise.
        gap = one_less_z * fft.rfft(model.severity._cell_survival(step, cells) * decay, size)
        exponent = log_generating(model, gap) - first * log_z
        damped = fft.irfft(-np.expm1(exponent) / one_less_z, size)
        survival = damped[:cells] / decay
        noise = 8 * np.finfo(float).eps * math.sqrt(damped @ damped / size) / decay
        at_start = 1.0 if first else 1 - model.probability_of_no_loss
        wrap = math.exp(-damping) * max(float(survival[-1]), 0)
        return cls(first * step, step, survival, at_start, model.mean, wrap, noise)

    @cached_property
    def _curve(self) -> tuple[FloatArray, FloatArray]:
        """Each value is the average over a cell, so it belongs at the cell's middle."""
        amounts = self.start + self.step * np.append(0, np.arange(self.survival.size) + 0.5)
        falling = np.minimum.accumulate(np.append(self.at_start, self.survival))
        return amounts, np.maximum(falling, 0)

    def sf(self, amount: FloatArray) -> FloatArray:
        return np.asarray(np.interp(amount, *self._curve))

    def isf(self, tail: FloatArray) -> FloatArray:
        amounts, survival = self._curve
        after = np.clip(np.searchsorted(-survival, -tail), 1, survival.size - 1)
        drop = np.maximum(survival[after - 1] - survival[after], 1e-300)
        share = np.clip((survival[after - 1] - tail) / drop, 0, 1)
        return np.asarray(amounts[after - 1] + share * (amounts[after] - amounts[after - 1]))

    def stop_loss(self, amount: FloatArray) -> FloatArray:
        """The exact mean less the area under the survival function, so no tail is cut off."""
        edges = self.start + self.step * np.arange(self.survival.size + 1)
        area = self.start + self.step * np.append(0, np.cumsum(self.survival, dtype=np.longdouble))
        left = np.interp(amount, edges, (self.mean - area).astype(np.float64))
        return np.maximum(left + np.maximum(self.start - amount, 0), 0)
