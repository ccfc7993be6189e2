"""The paper's formulas for the cost of the reserve and for the loading. None has top-ups."""

from dataclasses import replace

import numpy as np

from bankcapital.checks import FloatArray
from bankcapital.equalisation.scheme import Scheme, discount_factors


def accumulated_premiums(scheme: Scheme) -> float:
    """The premiums of all the years with their interest: the denominator of eq. 13."""
    annuity = discount_factors(scheme, scheme.years).sum()
    return float(scheme.premium * (1 + scheme.reserve_rate) ** (scheme.years - 0.5) * annuity)


def expected_cost(scheme: Scheme) -> float:
    """What the reserve falls short of the debt by, on average: r₀ (u_Cᴺ − u_Rᴺ) (eq. 11).

    >>> round(expected_cost(Scheme()), 2)
    15.67
    """
    owed, earned = 1 + scheme.capital_rate, 1 + scheme.reserve_rate
    return scheme.start * (owed**scheme.years - earned**scheme.years)


def loading_mean(scheme: Scheme) -> float:
    """The loading that pays the cost on average, E[θ] (eq. 16).

    >>> round(loading_mean(Scheme()), 5)
    0.02909
    """
    return expected_cost(scheme) / accumulated_premiums(scheme)


def loading_sd(scheme: Scheme) -> float:
    """The standard deviation of the loading that would have paid the cost (eq. 17 and 20).

    It equals the coefficient of variation of the discounted loss, which holds at a zero rate too.

    >>> round(loading_sd(Scheme()), 4)
    0.1549
    """
    loss = scheme.discounted_loss(scheme.years)
    return float(loss.sd / loss.mean)


def safe_loadings(scheme: Scheme) -> FloatArray:
    """For each year from the first, the loading that repays the debt then with probability 1 − ε.

    This is θ_ε of eq. 25 and 29: the unexpected loss over the expected, plus eq. 16.

    >>> safe_loadings(Scheme()).round(4).tolist()
    [0.538, 0.4668, 0.4418, 0.4293, 0.4221]
    """
    expected = scheme.premium * discount_factors(scheme, scheme.years).cumsum()
    interest = [loading_mean(replace(scheme, years=t + 1)) for t in range(scheme.years)]
    return np.asarray(scheme.unexpected_losses(scheme.years) / expected + interest)


def loading_safe(scheme: Scheme) -> float:
    """The largest of :func:`safe_loadings`, which is the loading that the paper recommends.

    >>> round(loading_safe(Scheme()), 4)
    0.538
    """
    return float(safe_loadings(scheme).max())
