"""The exact distribution of the total loss, on grids that it chooses for itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.checks import FloatArray, number, probability
from bankcapital.errors import InputError
from bankcapital.losses.compound import CompoundLoss
from bankcapital.losses.lattice import Lattice

TOLERANCE = 1e-4


class OutOfReach(InputError):
    """No grid that fits in memory gives this number to 0.01%."""


@dataclass(frozen=True)
class AccuracyReport:
    """The grid behind one quantile, and its errors."""

    points: int
    step: float
    quantile_error: float


@dataclass(frozen=True)
class ExactDistribution:
    """The distribution of a :class:`CompoundLoss`."""

    model: CompoundLoss

    def mean(self) -> float:
        """The expected total."""
        return self.model.mean

    def _refine(
        self, top: float, read: Callable[[Lattice], FloatArray]
    ) -> tuple[FloatArray, Lattice, float]:
        last = np.array(np.inf)
        for power in range(12, 21):
            grid = Lattice.of(self.model, 0, top / 2**power, 2**power)
            value = read(grid)
            error = float(np.max(np.abs(value - last)) / max(np.max(value), 1e-300))
            if error < TOLERANCE / 2:
                return value, grid, error
            last = value
        raise OutOfReach(f"no grid reaches an accuracy of 0.01% for {self.model}")

    def _quantile(self, level: float) -> tuple[FloatArray, Lattice, float]:
        top, tail = self.model.mean, np.array(1 - level)
        while (grid := Lattice.of(self.model, 0, top / 1024, 1024)).survival[-1] > tail:
            top *= 2
        return self._refine(1.1 * float(grid.isf(tail)) + grid.step, lambda g: g.isf(tail))

    def ppf(self, confidence: ArrayLike) -> FloatArray:
        """The quantile: the least amount that is not exceeded with this probability."""
        levels, atom = probability("confidence", confidence), self.model.probability_of_no_loss
        found = [0.0 if p <= atom else float(self._quantile(p)[0]) for p in levels.flat]
        return np.reshape(found, levels.shape)[()]

    def sf(self, amount: ArrayLike) -> FloatArray:
        """Pr(S > amount)."""
        x = number("amount", amount)
        top = 1.01 * max(float(x.max()), self.model.mean)
        return np.where(x < 0, 1, self._refine(top, lambda grid: grid.sf(x))[0])[()]

    def cdf(self, amount: ArrayLike) -> FloatArray:
        """Pr(S ≤ amount)."""
        return 1 - self.sf(amount)

    def stop_loss(self, amount: ArrayLike) -> FloatArray:
        """E[max(S − amount, 0)]."""
        x = number("amount", amount)
        top = 1.01 * max(float(x.max()), self.model.mean)
        return self._refine(top, lambda grid: grid.stop_loss(x))[0]

    def expected_shortfall(self, confidence: ArrayLike) -> FloatArray:
        """The mean of the quantiles above ``confidence``."""
        quantile = self.ppf(confidence)
        return quantile + self.stop_loss(quantile) / (1 - probability("confidence", confidence))

    def density(self, edges: ArrayLike) -> FloatArray:
        """The average density between successive ``edges``, for plotting: one value fewer."""
        x = number("edges", edges)
        return -np.diff(self.sf(x)) / np.diff(x)

    def accuracy(self, confidence: float = 0.99) -> AccuracyReport:
        """The grid behind the quantile at ``confidence``, and its errors."""
        _, grid, error = self._quantile(confidence)
        return AccuracyReport(grid.survival.size, grid.step, error)
