"""What a capital ratio costs, and who bears it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from bankcapital import deposit_insurance as di
from bankcapital.checks import FloatArray
from bankcapital.one_bank.bank import MAX_RATIO, Bank

_HALVINGS = 60
_STEPS = 60


def insured_bank(bank: Bank, capital_ratio: ArrayLike) -> di.InsuredBank:
    """Lee's bank, with the volatility at which Merton's put equals the exact expected hole.

    >>> round(float(insured_bank(Bank(), 0.10).volatility), 4)
    0.0209
    """
    ratio = np.asarray(capital_ratio, dtype=np.float64)
    target = bank.shortfall(ratio) / (1 - ratio)
    lee = di.InsuredBank(ratio, 0, bank.forbearance_ratio, bank.horizon_years, bank.grace_years)
    # The put rises with volatility, so bisection finds every ratio's at once.
    low, step = np.zeros(ratio.shape), 10.0
    for _ in range(_HALVINGS):
        step /= 2
        low = np.where(di.merton_put(replace(lee, volatility=low + step)) < target, low + step, low)
    return replace(lee, volatility=low)


@dataclass(frozen=True)
class Costs:
    """Costs a year per unit of loans. Each three of them add up to the same :attr:`total`.

    By cause: ``capital`` is what it costs above deposits, ``guarantee`` is Lee's fair premium and
    ``failure`` is the value that closures destroy. By bearer: ``borrowers``, ``owners`` and
    ``insurer``.
    """

    capital: FloatArray
    guarantee: FloatArray
    failure: FloatArray
    borrowers: FloatArray
    owners: FloatArray
    insurer: FloatArray

    @property
    def total(self) -> FloatArray:
        """The whole cost."""
        return self.capital + self.guarantee + self.failure


def costs(bank: Bank, capital_ratio: ArrayLike) -> Costs:
    """The costs if the bank must hold, and does hold, this capital per unit of loans.

    >>> (1e4 * costs(Bank(), [0.02, 0.10]).total).round().tolist()
    [93.0, 81.0]
    """
    ratio = np.asarray(capital_ratio, dtype=np.float64)
    lee = insured_bank(bank, ratio)
    capital = ratio * (bank.capital_rate - bank.safe_rate)
    guarantee = (1 - ratio) * di.premium(lee, lee.cover) / bank.horizon_years
    failure = bank.failure_cost * bank.chance_of_ruin(ratio) / bank.horizon_years
    charged = bank.premium_share * (guarantee + failure)
    passed_on = bank.pass_through * (capital + charged)
    absorbed = capital + charged - passed_on
    return Costs(capital, guarantee, failure, passed_on, absorbed, guarantee + failure - charged)


def cheapest_ratio(bank: Bank, *, insurer_too: bool = True) -> float:
    """The capital ratio, from 0 to 90%, with the least total cost.

    With ``insurer_too=False`` only what borrowers and owners pay counts. A coarse search comes
    first, since a lumpy loan book can give the cost several dips.

    >>> round(cheapest_ratio(Bank()), 3)
    0.057
    """

    def least(ratios: FloatArray) -> int:
        cost = costs(bank, ratios)
        return int(np.argmin(cost.total if insurer_too else cost.borrowers + cost.owners))

    grid = np.append(0, np.geomspace(1e-3, MAX_RATIO, _STEPS))
    best = least(grid)
    grid = np.linspace(grid[max(best - 1, 0)], grid[min(best + 1, _STEPS)], _STEPS)
    return float(grid[least(grid)])
