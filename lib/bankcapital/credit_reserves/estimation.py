"""How far a portfolio fitted to a short history can be from the truth."""

from dataclasses import replace

import numpy as np

from bankcapital.checks import whole
from bankcapital.credit_reserves.intensity import simulate_intensity
from bankcapital.credit_reserves.portfolio import Portfolio, scalars, with_defaults_scaled
from bankcapital.sampling import generator


def refitted_portfolios(
    portfolio: Portfolio, persistence: float, history_quarters: int = 21, *, paths: int, seed: int
) -> Portfolio:
    """What an analyst would fit to each of many histories drawn from ``portfolio``.

    Each history of quarterly default counts gives n and h as Table 1 does. Provisions and the
    margin follow n, while income and the law of one cost are taken as known. A history without a
    default is counted as having one.

    >>> fitted = refitted_portfolios(Portfolio(), 0, paths=2000, seed=1)
    >>> round(float(np.median(fitted.mixing_shape)))
    3
    """
    _, _, count, h, *_ = scalars(portfolio)
    quarters = whole("history_quarters", history_quarters, at_least=3, at_most=1000)
    levels = simulate_intensity(h, persistence, quarters, paths=paths, seed=seed)
    counts = generator(seed, 1).poisson(count / 4 * levels)
    mean = np.maximum(counts.mean(axis=1), 1 / quarters)
    excess = np.maximum(counts.var(axis=1, ddof=1) - mean, 0)
    shape = np.divide(mean**2, excess, out=np.full(mean.shape, np.inf), where=excess > 0)
    return replace(with_defaults_scaled(portfolio, 4 * mean / count), mixing_shape=shape)
