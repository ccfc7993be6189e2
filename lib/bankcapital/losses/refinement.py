"""Choosing the grid: find where the answer lies, then halve the step until the answer settles."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bankcapital.checks import FloatArray
from bankcapital.losses.compound import CompoundLoss
from bankcapital.losses.lattice import Lattice, window

MAX_POINTS = 1_500_000
TOLERANCE = 1e-4
SMALLEST = 1e-250


class Reading(NamedTuple):
    """What one grid says. An error below ``aim`` is small enough to stop at."""

    value: FloatArray
    noise: FloatArray
    aim: FloatArray
    amounts: FloatArray


class Settled(NamedTuple):
    """The answer, its estimated error, the half-width of unresolved stairs, and the finest grid."""

    value: FloatArray
    error: FloatArray
    blur: float
    grid: Lattice


def sketch(model: CompoundLoss, top: float) -> Lattice:
    """A coarse grid from 0 to ``top``."""
    return Lattice.of(model, top / 128, range(129))


def locate(model: CompoundLoss, tail: float) -> float:
    """An amount within a factor of 2 above the quantile, or 0 if that is below 10⁻²⁵⁰."""

    def covers(top: float) -> bool:
        grid = sketch(model, top)
        return bool(grid.survival[-1] <= max(tail, grid.noise[-1]))

    low = high = 2 * max(model.mean, model.severity.mean)
    while not covers(high):
        low, high = high, 2 * high
    if low == high:
        factor = 2.0
        while covers(low := max(high / factor, SMALLEST)):
            if low == SMALLEST:
                return 0.0
            high, factor = low, min(factor**2, 1e50)
    while high > 2.01 * low:
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (low, middle) if covers(middle) else (middle, high)
    return high


def _hidden_steps(model: CompoundLoss, step: float, amount: float) -> float:
    """The width of any stairs in the distribution that this step would smooth away.

    Losses of nearly one size give a total with stairs. Coarse grids agree with each other on a
    smooth curve through them, so that their agreement proves nothing.
    """
    grain = model.severity._grain(amount)
    blur = step * math.sqrt(max(1, amount / model.severity.mean))
    return grain if grain > TOLERANCE * amount / 2 and blur > grain / 8 + TOLERANCE * amount else 0


def _extrapolate(values: list[FloatArray]) -> FloatArray:
    """Aitken's limit of the last three values, where they close in as a power of the step should."""
    if len(values) < 3:
        return values[-1]
    before, change = values[-2] - values[-3], values[-1] - values[-2]
    steady = (before * change > 0) & (abs(before) > 1.8 * abs(change))
    ratio = np.divide(change, before, out=np.zeros_like(change), where=steady)
    return np.asarray(values[-1] + change * ratio / (1 - ratio))


def settle(
    model: CompoundLoss,
    top: float,
    read: Callable[[Lattice], Reading],
    *,
    tail: float = 1.0,
    stairs: bool = True,
) -> Settled:
    """Refine the grid until what ``read`` takes from it stops changing, or memory runs short.

    Each grid reaches past the amounts that were read, and on until the survival function is below
    ``tail``. ``stairs`` is false for answers that do not depend on the fine structure.
    """
    step, span = top / 512, model.severity._span
    values: list[FloatArray] = []
    limits: list[FloatArray] = []
    found = None
    while True:
        step = span if step < 2 * span else step
        points = window(model, step, top)
        if found and len(points) > MAX_POINTS:
            return found
        grid = Lattice.of(model, step, points)
        if grid.survival[-1] > max(tail, grid.noise[-1]) and tail < 1:
            top += (top - grid.start) / 2 + step
            continue
        reading = read(grid)
        if grid.stairs:
            return Settled(reading.value, reading.noise, 0.0, grid)
        values.append(reading.value)
        limits.append(_extrapolate(values))
        change = np.full(reading.value.shape, np.inf)
        if len(values) >= 4:
            # One small change can be luck, so the one before it and the plain values count too.
            moves = np.abs(np.diff(limits[-3:], axis=0))
            change = np.max([moves[1], moves[0] / 4, abs(values[-1] - values[-2]) / 2], axis=0)
        highest = float(reading.amounts.max())
        ends = (float(reading.amounts.min()), highest) if stairs else ()
        hidden = max((_hidden_steps(model, step, amount) for amount in ends), default=0)
        found = Settled(limits[-1], change + reading.noise, hidden / 2, grid)
        if not hidden and (change <= reading.aim + reading.noise).all():
            return found
        top = highest + abs(highest - grid.start) / 16 + 4 * step
        step /= 2
