"""The ten steps from a plan to its contractual rates, for one horizon or for every term."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bankcapital.cash_flow_at_risk.plan import Plan
from bankcapital.cash_flow_at_risk.spreads import Shortfall, shortfalls, special_spreads
from bankcapital.errors import ModelWarning


@dataclass(frozen=True)
class PricedBook:
    """The loans or the deposits, priced.

    :param planned: the average planned balance.
    :param predicted: the average balance if every risk comes about.
    :param guaranteed_rate: what the planned balance earns or costs once the risks are paid for.
    :param risks: what each special risk does to the balance and to cash.
    :param spreads: each risk's part of the special spread.
    :param rate: the contractual rate (Voloshyn eq. 5).
    """

    planned: float
    predicted: float
    guaranteed_rate: float
    risks: Mapping[str, Shortfall]
    spreads: Mapping[str, float]
    rate: float

    @property
    def spread(self) -> float:
        """The whole special spread: added to a loan's guaranteed rate, taken off a deposit's."""
        return sum(self.spreads.values())


@dataclass(frozen=True)
class Pricing:
    """The rates for a stretch of a plan, and every step on the way to them.

    :param years: the length of the stretch.
    :param operating_spread: pays the costs and the owners (Voloshyn eq. 13).
    :param common_spread: pays for the common risks (eq. 14, as an equality).
    :param loans: the loans' balances, spreads and rates.
    :param deposits: the same for the deposits.
    """

    years: float
    operating_spread: float
    common_spread: float
    loans: PricedBook
    deposits: PricedBook

    @property
    def loan_rate(self) -> float:
        """The contractual rate on loans."""
        return self.loans.rate

    @property
    def deposit_rate(self) -> float:
        """The contractual rate on deposits."""
        return self.deposits.rate


def price(plan: Plan, *, warn: bool = True) -> Pricing:
    """The one loan rate and one deposit rate that cover a whole plan (Voloshyn section 2.8).

    A negative rate gives a :class:`~bankcapital.ModelWarning`, unless ``warn`` is false.

    >>> rates = price(Plan())
    >>> round(rates.loan_rate, 6), round(rates.deposit_rate, 6)
    (0.22809, 0.121827)
    """
    (rates,) = _price(plan, [slice(None)])
    if warn and rates.deposit_rate < 0:
        warnings.warn(
            f"the deposit rate comes out negative, at {100 * rates.deposit_rate:.3g}% a year. "
            "Depositors would have to pay the bank, and few would stay. Raise "
            "guaranteed_deposit_rate, or meet part of the outflow from a stock of cash.",
            ModelWarning,
            stacklevel=2,
        )
    if warn and rates.loan_rate < 0:
        warnings.warn(
            f"the loan rate comes out negative, at {100 * rates.loan_rate:.3g}% a year. "
            "The plan reaches its return without any interest from borrowers.",
            ModelWarning,
            stacklevel=2,
        )
    return rates


class YieldCurves(NamedTuple):
    """A plan priced at each of its dates.

    :param terms: the rates that cover the plan from today to the end of each period.
    :param periods: the rates that cover each period alone. A term's rate is their average,
        weighted by the predicted balances.
    """

    terms: list[Pricing]
    periods: list[Pricing]


def yield_curves(plan: Plan) -> YieldCurves:
    """The rates for every term that a plan's periods allow. The longest is :func:`price`.

    >>> [round(term.loan_rate, 4) for term in yield_curves(Plan().split(4)).terms]
    [0.2331, 0.2314, 0.2297, 0.2281]
    """
    ends = range(1, plan.periods + 1)
    return YieldCurves(
        _price(plan, [slice(end) for end in ends]),
        _price(plan, [slice(end - 1, end) for end in ends]),
    )


def _price(plan: Plan, stretches: list[slice]) -> list[Pricing]:
    loans, deposits = plan.averages("loans"), plan.averages("deposits")
    interest = deposits * plan.each("guaranteed_deposit_rate")
    common = plan.each("common_losses")
    needs = plan.return_on_equity * plan.capital + plan.each("operating_costs")
    needs -= plan.commission_income + plan.trading_income
    by_period = shortfalls(plan, (needs + interest + common) / loans)

    def over(stretch: slice) -> Pricing:
        years = loans[stretch].size * plan.period_years

        def book(name: str, planned: float, rate: float, sign: int) -> PricedBook:
            risks = {
                risk: Shortfall(float(lost[stretch].mean()) + 0.0, float(cash[stretch].sum()))
                for risk, (lost, cash) in by_period[name].items()
            }
            spreads = special_spreads(name, planned, rate, years, risks)
            predicted = planned - sum(risk.balance for risk in risks.values())
            contractual = rate + sign * sum(spreads.values())
            return PricedBook(planned, predicted, rate, risks, spreads, contractual)

        lent, owed, paid, needed, lost = (
            float(np.mean(each[stretch])) for each in (loans, deposits, interest, needs, common)
        )
        base = paid / owed
        operating = (needed + (owed - lent) * base) / lent
        return Pricing(
            years,
            operating,
            lost / lent,
            book("loans", lent, base + operating + lost / lent, 1),
            book("deposits", owed, base, -1),
        )

    return [over(stretch) for stretch in stretches]
