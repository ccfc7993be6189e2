"""The bank's plan: its balances, its costs and the cash flows that are at risk."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.checks import FloatArray, number, whole
from bankcapital.errors import InputError

MAX_PERIODS = 600
MAX_RATE = 10
_LARGEST, _SMALLEST = 1e18, 1e-9
_AMOUNT = {"at_least": 0, "at_most": _LARGEST}
_RATE = {"above": -1, "at_most": MAX_RATE}
_SHARE = {"at_least": 0, "at_most": 1}
_LIMITS: dict[str, dict[str, float]] = {
    "return_on_equity": {**_RATE},
    "capital": {"at_least": _SMALLEST, "at_most": _LARGEST},
    "guaranteed_deposit_rate": {**_RATE},
    "horizon_years": {"at_least": 0.001, "at_most": 100},
    "commission_income": {"at_least": -_LARGEST, "at_most": _LARGEST},
    "trading_income": {"at_least": -_LARGEST, "at_most": _LARGEST},
    "renewal_timing": {**_SHARE},
    "reinvestment_rate": {**_RATE},
    "withdrawal_penalty": {**_SHARE},
    "currency_share": {**_SHARE},
    "devaluation": {"at_least": 0, "below": 1},
}
_ONE_A_PERIOD = ("loans_end", "loans_at_risk", "deposits_end", "deposits_at_risk")
_MAY_VARY = ("operating_costs", "common_losses", "guaranteed_deposit_rate")


@dataclass(frozen=True)
class Plan:
    """What the bank intends, with the example of Voloshyn and Voloshyn (2013) as the defaults.

    Amounts are in any one unit of money, and rates are simple rates a year. For a plan of several
    equal periods, give ``loans_end``, ``deposits_end``, ``loans_at_risk`` and ``deposits_at_risk``
    one number a period. ``operating_costs``, ``common_losses`` and ``guaranteed_deposit_rate`` may
    then vary too, and are still stated a year. Balances move in straight lines within a period.

    :param return_on_equity: the return that the owners are promised.
    :param capital: the owners' equity.
    :param operating_costs: a year.
    :param common_losses: a year, from currency, market and operational risk.
    :param guaranteed_deposit_rate: what a deposit that cannot leave would be paid.
    :param loans_start: the opening balance.
    :param loans_end: the planned closing balance.
    :param loans_at_risk: principal that borrowers may fail to repay.
    :param deposits_start: the opening balance.
    :param deposits_end: the planned closing balance.
    :param deposits_at_risk: maturing deposits that may not be rolled over.
    :param horizon_years: the length of the whole plan.
    :param commission_income: a year, net.
    :param trading_income: a year, net.
    :param prepayments: loans that may be repaid early, over the horizon.
    :param unrenewed_loans: maturing loans that may not be renewed.
    :param renewal_timing: the part of the horizon that has passed when those loans mature.
    :param reinvestment_rate: what prepaid and unrenewed money earns until the horizon.
    :param drawdowns: unplanned drawings on credit lines, over the horizon.
    :param early_withdrawals: term deposits that may be broken, over the horizon.
    :param withdrawal_penalty: the part of a broken deposit that the bank keeps.
    :param withdrawals: run-off from accounts with no maturity, over the horizon.
    :param currency_share: the part of the loans that is in home currency but funded in foreign.
    :param devaluation: the part of its foreign value that the home currency may lose.

    >>> Plan(loans_at_risk=1200)
    Traceback (most recent call last):
    bankcapital.errors.InputError: loans_at_risk must be at most the planned loans, 1000, not 1200
    """

    return_on_equity: float = 0.12
    capital: float = 150.0
    operating_costs: ArrayLike = 5.0
    common_losses: ArrayLike = 10.0
    guaranteed_deposit_rate: ArrayLike = 0.15
    loans_start: float = 800.0
    loans_end: ArrayLike = 1000.0
    loans_at_risk: ArrayLike = 20.0
    deposits_start: float = 900.0
    deposits_end: ArrayLike = 1100.0
    deposits_at_risk: ArrayLike = 30.0
    horizon_years: float = 1.0
    commission_income: float = 0.0
    trading_income: float = 0.0
    prepayments: float = 0.0
    unrenewed_loans: float = 0.0
    renewal_timing: float = 0.5
    reinvestment_rate: float = 0.0
    drawdowns: float = 0.0
    early_withdrawals: float = 0.0
    withdrawal_penalty: float = 0.0
    withdrawals: float = 0.0
    currency_share: float = 0.0
    devaluation: float = 0.0

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            limits = _LIMITS.get(name, _AMOUNT)
            value = number(name, getattr(self, name), infinite=False, **limits)
            object.__setattr__(self, name, tuple(value.tolist()) if value.ndim else float(value))
        periods = whole("the number of periods", self.periods, at_least=1, at_most=MAX_PERIODS)
        for name, value in vars(self).items():
            allowed = {(periods,)} if name in _ONE_A_PERIOD + _MAY_VARY else set()
            if np.shape(value) not in allowed and (
                np.ndim(value) or (name in _ONE_A_PERIOD and periods > 1)
            ):
                wanted = f"one number a period ({periods})" if allowed else "one number"
                raise InputError(f"{name} must be {wanted}, not {np.size(value)}")
        self._check_book("loans", "prepayments", "unrenewed_loans")
        self._check_book("deposits", "early_withdrawals", "withdrawals")

    def _check_book(self, book: str, *others: str) -> None:
        """No more may leave a book than is in it, and something must be left to bear interest."""
        ends = np.linspace(0, 1, self.periods + 1)
        times = np.unique(np.round([*ends, self.renewal_timing], 12))
        if not (book == "loans" and self.unrenewed_loans):
            times = ends
        planned = np.interp(times, ends, self.balances(book))
        gone = np.interp(times, ends, np.cumsum([0, *self.each(f"{book}_at_risk")]))
        for name in others:
            at_once = times >= self.renewal_timing - 1e-12
            gone += getattr(self, name) * (at_once if name == "unrenewed_loans" else times)
        names = " + ".join(n for n in (f"{book}_at_risk", *others) if np.any(getattr(self, n)))
        noise = 1e-12 * planned.max()

        def when(index: np.intp) -> str:
            return f" after {times[index] * self.horizon_years:.3g} years" * (len(times) > 2)

        if (empty := np.maximum(planned[:-1], planned[1:]) < _SMALLEST).any():
            raise InputError(
                f"the plan has no {book} to price{when(empty.argmax())}: "
                f"{book}_start or {book}_end must be above 0"
            )
        if (over := gone > planned + noise).any():
            first = over.argmax()
            raise InputError(
                f"{names} must be at most the planned {book}{when(first)}, "
                f"{planned[first]:.10g}, not {gone[first]:.10g}"
            )
        left = planned - gone
        if (empty := np.maximum(left[:-1], left[1:]) <= noise).any():
            raise InputError(
                f"{names or book + '_end'} must leave some {book} to bear interest, "
                f"and none are left{when(empty.argmax())}"
            )

    @property
    def periods(self) -> int:
        """How many periods the plan has."""
        return int(np.size(self.loans_end))

    @property
    def period_years(self) -> float:
        """The length of one period."""
        return self.horizon_years / self.periods

    def each(self, name: str) -> FloatArray:
        """A field, with one number for each period."""
        return np.full(self.periods, getattr(self, name), dtype=np.float64)

    def balances(self, book: str) -> FloatArray:
        """The planned ``"loans"`` or ``"deposits"`` at the start, and at each period's end."""
        return np.array([getattr(self, f"{book}_start"), *self.each(f"{book}_end")])

    def averages(self, book: str) -> FloatArray:
        """The average planned ``"loans"`` or ``"deposits"`` in each period."""
        balances = self.balances(book)
        return (balances[:-1] + balances[1:]) / 2

    def split(self, periods: int) -> "Plan":
        """The same plan, with each period cut into ``periods`` equal ones.

        >>> Plan().split(4).loans_end
        (850.0, 900.0, 950.0, 1000.0)
        """
        parts = whole("periods", periods, at_least=1, at_most=MAX_PERIODS // self.periods)
        ends = np.arange(1, parts * self.periods + 1) / parts
        cut = {name: np.repeat(self.each(name), parts) for name in _MAY_VARY}
        for book in ("loans", "deposits"):
            cut[f"{book}_end"] = np.interp(ends, np.arange(self.periods + 1), self.balances(book))
            cut[f"{book}_at_risk"] = np.repeat(self.each(f"{book}_at_risk"), parts) / parts
        return replace(self, **cut)  # type: ignore[arg-type]
