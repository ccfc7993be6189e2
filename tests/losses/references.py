"""Answers that use no grid and none of the package's code. Losses have a mean of 1."""

import math

import numpy as np
from scipy import optimize, special, stats


def count_law(n, h):
    return stats.poisson(n) if math.isinf(h) else stats.nbinom(h, h / (h + n))


def gamma_sf(n, h, cv, x):
    """Given k losses the total is gamma. Counts well above x are sure to exceed it."""
    reach = 12 * cv * math.sqrt(x) + 60 * cv**2 + 5
    # Over thousands of counts the terms are smooth, and a sum of every few is as good.
    stride = 1 if x < 2 * reach else 1 + 2 * int(reach / 2000)
    k = np.arange(max(1, int(x - reach)), int(x + reach) + stride, stride)
    counts = count_law(n, h)
    near = stride * counts.pmf(k) @ special.gammaincc(k / cv**2, x / cv**2)
    return near + counts.sf(k[-1] + stride // 2)


def gamma_stop_loss(n, h, cv, x):
    counts = count_law(n, h)
    k = np.arange(1, counts.isf(1e-15) + 1)
    above = k * special.gammaincc(k / cv**2 + 1, x / cv**2)
    return counts.pmf(k) @ (above - x * special.gammaincc(k / cv**2, x / cv**2))


def lognormal_gap(cv):
    """1 − E[exp(−sY)], by the trapezium rule along a line on which nothing oscillates."""
    sigma, u = math.sqrt(math.log1p(cv**2)), np.linspace(-12, 12, 2401)

    def gap(s):
        weights = np.exp(-((u - 1j * np.angle(s) / sigma) ** 2) / 2) * 0.01 / math.sqrt(2 * math.pi)
        return (-np.expm1(-abs(s) * np.exp(sigma * u - sigma**2 / 2)) * weights).sum(axis=-1)

    return gap


def pareto_gap(index):
    """The same for a Pareto loss: ∫ exp(−t) Pr(Y > t/s) dt, in the logarithm of t."""
    t = np.exp(np.linspace(-60, 4, 1281))
    return lambda s: (1 + t / (s * (index - 1))) ** -index @ (t * np.exp(-t)) * 0.05


def inverted_sf(n, h, gap, x):
    """Invert the Laplace transform of Pr(S > x) by Euler summation of its Fourier series."""
    k = np.arange(221)
    s = (22 + 2j * np.pi * k) / (2 * x)
    shortfall = gap(s[:, None])
    exponent = -n * shortfall if math.isinf(h) else -h * special.log1p(n * shortfall / h)
    terms = (-1.0) ** k * (-np.expm1(exponent) / s).real
    partial_sums = np.cumsum(terms) - terms[0] / 2
    return math.exp(11) / x * stats.binom.pmf(np.arange(21), 20, 0.5) @ partial_sums[-21:]


def quantile(sf, confidence, near):
    """The quantile of a survival function, which must lie within 20% of ``near``."""
    ratio = optimize.brentq(lambda u: sf(near * u) - (1 - confidence), 0.8, 1.2, xtol=1e-11)
    return near * ratio
