"""The internal rate of return of many streams of cash at once.

A stream that changes sign more than once can have several such rates, or none. We take the
highest: at every rate above it, the stream is worth less than nothing.
"""

import numpy as np

from bankcapital.checks import FloatArray
from bankcapital.economic_capital.machine import compiled

LOWEST, HIGHEST = -0.99, 1000.0


def _trial_rates(count: int) -> FloatArray:
    """Continuous rates from the highest down, closest together where most returns lie."""
    ends = np.arcsinh((np.log1p([HIGHEST, LOWEST]) - 0.05) / 0.1)
    return 0.05 + 0.1 * np.sinh(np.linspace(ends[0], ends[1], count))


_COARSE, _FINE = _trial_rates(33), _trial_rates(257)


@compiled
def _worth(flows: FloatArray, v: FloatArray, worth: FloatArray) -> None:
    """Each column's present value at its own discount factor, by Horner's rule."""
    worth[:] = 0
    t = len(flows)
    # Four dates a pass, since loading and storing the total would cost more than the sums.
    while t >= 4:
        t -= 4
        a, b, c, d = flows[t], flows[t + 1], flows[t + 2], flows[t + 3]
        for p in range(len(v)):
            worth[p] = (((worth[p] * v[p] + d[p]) * v[p] + c[p]) * v[p] + b[p]) * v[p] + a[p]
    while t >= 1:
        t -= 1
        for p in range(len(v)):
            worth[p] = worth[p] * v[p] + flows[t, p]


@compiled
def _first_root(flows: FloatArray, trials: FloatArray, root: FloatArray) -> None:
    """The least discount factor at which a column turns profitable: 0 if at once, inf if never."""
    paths = len(root)
    v, worth = np.empty(paths), np.empty(paths)
    other, other_worth, root_worth = np.empty(paths), np.empty(paths), np.empty(paths)
    root[:] = np.inf
    waiting = paths
    for i in range(len(trials)):
        v[:] = trials[i]
        _worth(flows, v, worth)
        for p in range(paths):
            if root[p] == np.inf and worth[p] >= 0:
                root[p], root_worth[p] = (v[p] if i else 0.0), worth[p]
                waiting -= 1
            elif root[p] == np.inf:
                other[p], other_worth[p] = v[p], worth[p]
        if not waiting:
            break

    # False position with Anderson and Bjorck's scaling, which keeps the root between two trials.
    for _ in range(200):
        moving = False
        for p in range(paths):
            v[p] = 0.0
            if 0 < root[p] < np.inf and root_worth[p] != 0:
                share = root_worth[p] / (root_worth[p] - other_worth[p])
                step = (share if 0 <= share <= 1 else 0.5) * (other[p] - root[p])
                if abs(step) > 1e-13 * root[p]:
                    v[p], moving = root[p] + step, True
        if not moving:
            break
        _worth(flows, v, worth)
        for p in range(paths):
            if v[p]:
                if (worth[p] < 0) != (root_worth[p] < 0):
                    other[p], other_worth[p] = root[p], root_worth[p]
                else:
                    scale = 1 - worth[p] / root_worth[p]
                    other_worth[p] *= scale if scale > 0.1 else 0.5
                root[p], root_worth[p] = v[p], worth[p]


def internal_rates(flows: FloatArray, periods_per_year: int) -> FloatArray:
    """The yearly rate for each column of ``flows``.

    It is ``-inf`` if the column loses at every rate down to -99%, and ``inf`` if it does not lose
    even at 100,000%, as when nothing is put in.

    >>> internal_rates(np.array([[-100.0, -100, 5], [110, -10, 5]]), 1).round(6)
    array([ 0.1, -inf,  inf])
    """
    root = np.empty(flows.shape[1])
    _first_root(flows, np.exp(-_COARSE / periods_per_year), root)
    # A stream may be profitable only between two of the coarse trials.
    if (lost := np.isinf(root)).any():
        again = np.empty(lost.sum())
        _first_root(flows.compress(lost, axis=1), np.exp(-_FINE / periods_per_year), again)
        root[lost] = again
    with np.errstate(divide="ignore"):
        return np.where(np.isinf(root), -np.inf, root**-periods_per_year - 1)
