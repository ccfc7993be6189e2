"""Fitting counts and severities by their moments."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.checks import FloatArray, choice, number, single, whole
from bankcapital.errors import InputError
from bankcapital.losses.empirical import Matched, Observed
from bankcapital.losses.severities import MEANS, Gamma, Lognormal, Pareto
from bankcapital.losses.severity import Severity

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


class CountFit(NamedTuple):
    """The mean count a period (n), the mixing shape (h) and the variance that they came from."""

    expected_count: float
    mixing_shape: float
    variance: float


def fit_counts(counts: ArrayLike, ddof: int = 1) -> CountFit:
    """Solve Var N = n + n²/h for h. Counts that are not overdispersed give Poisson, h = ∞.

    The variance divides by the number of periods less ``ddof``.

    >>> fit_counts([2, 10, 6])
    CountFit(expected_count=6.0, mixing_shape=3.6, variance=16.0)
    >>> fit_counts([5, 6, 7]).mixing_shape
    inf
    """
    sample = number("counts", counts, at_least=0, at_most=1e15)
    if sample.ndim != 1 or sample.size < 2:
        raise InputError(f"counts must be one list of at least 2 periods, not {sample.tolist()}")
    if not sample.any():
        raise InputError(f"counts must include a loss, but all {sample.size} periods have none")
    mean = float(sample.mean())
    variance = float(sample.var(ddof=whole("ddof", ddof, at_least=0, at_most=1)))
    overdispersed = variance > mean * (1 + 1e-12)
    return CountFit(mean, mean**2 / (variance - mean) if overdispersed else math.inf, variance)


def net_of_recoveries(costs: ArrayLike) -> FloatArray:
    """Costs with each negative one raised to 0, and the rest scaled down to keep the mean.

    >>> net_of_recoveries([-2, 2, 6]).tolist()
    [0.0, 1.5, 4.5]
    """
    given = number("costs", costs)
    if given.sum() <= 0:
        raise InputError(f"costs must add up to more than 0, not {given.sum():g}")
    gross = np.maximum(given, 0)
    return np.asarray(gross * (given.sum() / gross.sum()))


def fit_severity(losses: ArrayLike, severity: str = "lognormal") -> Severity:
    """The law with the moments of a sample, whose variance divides by its size.

    ``lognormal``, ``gamma`` and ``pareto`` match two moments, ``matched`` matches three, and
    ``observed`` is the sample itself.

    >>> fit_severity([1, 3], "gamma")
    Gamma(mean=2.0, cv=0.5)
    """
    name = choice("severity", str(severity).lower(), [*FAMILIES, "matched", "observed"])
    sample = Observed(losses)
    if name == "pareto" and sample.cv <= 1:
        raise InputError(
            "severity pareto needs losses with a coefficient of variation above 1, "
            f"not {sample.cv:.4g}: choose lognormal or gamma"
        )
    if name == "observed" or sample.cv < 1e-6:
        return sample
    if name == "matched":
        return Matched(sample.mean, sample.r2, sample.r3)
    return named_severity(name, sample.mean, sample.cv)
