"""The Basel internal-ratings-based requirement for corporate loans."""

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.checks import FloatArray, number
from bankcapital.economic_capital import basel_mortgage_charge

_LOWEST_DEFAULT_PROBABILITY = 0.0003


def irb_capital(
    default_probability: ArrayLike, loss_given_default: ArrayLike, maturity_years: ArrayLike = 2.5
) -> FloatArray:
    """Capital per unit of loans by paragraph 272 of Basel II, without its scaling factor of 1.06.

    It is the mortgage formula with a correlation that falls from 0.24 to 0.12 as defaults get
    likelier, and with an adjustment for maturity. A risk weight is 12.5 times as much.

    >>> round(12.5 * float(irb_capital(0.01, 0.45)), 4)
    0.9232
    """
    given = number("default_probability", default_probability, at_least=0, at_most=1)
    p = np.maximum(given, _LOWEST_DEFAULT_PROBABILITY)
    lost = number("loss_given_default", loss_given_default, at_least=0, at_most=1)
    term = number("maturity_years", maturity_years, at_least=1, at_most=5)
    correlation = 0.24 - 0.12 * np.expm1(-50 * p) / np.expm1(-50)
    slope = (0.11852 - 0.05478 * np.log(p)) ** 2
    one_year = lost * basel_mortgage_charge(p, correlation)
    return np.asarray(one_year * (1 + (term - 2.5) * slope) / (1 - 1.5 * slope))
