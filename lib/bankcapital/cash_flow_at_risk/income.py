"""What a bank earns at given rates, when its losses and outflows are not those that it planned."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bankcapital.cash_flow_at_risk.plan import MAX_RATE, Plan
from bankcapital.cash_flow_at_risk.pricing import price
from bankcapital.checks import FloatArray, number, single


@dataclass(frozen=True)
class Income:
    """Income over the horizon, as a function of the credit loss S and the deposit outflow W.

    It is ``best − per_loss × S − per_outflow × W``. Every other risk takes its planned amount.
    """

    best: float
    per_loss: float
    per_outflow: float

    def __call__(self, loss: ArrayLike, outflow: ArrayLike) -> FloatArray:
        cost = self.per_loss * number("loss", loss) + self.per_outflow * number("outflow", outflow)
        return self.best - cost


@dataclass(frozen=True)
class Position:
    """Where a pair of contractual rates leaves a plan. Amounts are for the whole horizon.

    :param margin: net income if no risk comes about.
    :param cost_of_risks: what all the cash flows at risk and the common losses take from it.
    :param promised: the owners' planned income.
    :param return_left: cash income after those risks, as a yearly return on capital.
    :param cash_income: the paper's measure, which is net of deposit outflows and drawdowns.
    :param profit: the accountant's measure, in which those two are no expense.
    """

    margin: float
    cost_of_risks: float
    promised: float
    return_left: float
    cash_income: Income
    profit: Income

    @property
    def uncovered(self) -> float:
        """The part of the cost of the risks that the margin cannot pay after paying the owners."""
        return max(self.cost_of_risks - max(self.margin - self.promised, 0), 0)


def position(
    plan: Plan, market_loan_rate: float | None = None, market_deposit_rate: float | None = None
) -> Position:
    """A plan at the market's rates. A rate that is not given is the bank's own, from :func:`price`.

    Losses and outflows above or below the plan's are taken to fall evenly over the horizon.

    >>> round(position(Plan()).return_left, 6), round(position(Plan(), 0.20, 0.14).uncovered, 6)
    (0.12, 42.9)
    """
    own, years = price(plan, warn=False), plan.horizon_years

    def rate(name: str, given: float | None, otherwise: float) -> float:
        if given is None:
            return otherwise
        return single(name, given, above=-1, at_most=MAX_RATE)

    earned = years * rate("market_loan_rate", market_loan_rate, own.loan_rate)
    paid = years * rate("market_deposit_rate", market_deposit_rate, own.deposit_rate)
    fees = plan.commission_income + plan.trading_income
    overheads = years * (float(plan.each("operating_costs").mean()) - fees)
    margin = earned * own.loans.planned - paid * own.deposits.planned - overheads

    left = earned * own.loans.predicted - paid * own.deposits.predicted - overheads
    left -= years * float(plan.each("common_losses").mean())
    left -= sum(risk.cash for book in (own.loans, own.deposits) for risk in book.risks.values())
    loss, outflow = float(np.sum(plan.loans_at_risk)), float(np.sum(plan.deposits_at_risk))
    per_loss, per_outflow = 1 + earned / 2, 1 - paid / 2
    best = left + per_loss * loss + per_outflow * outflow
    no_expense = plan.drawdowns + plan.early_withdrawals + plan.withdrawals
    return Position(
        margin,
        margin - left,
        plan.return_on_equity * plan.capital * years,
        left / (plan.capital * years),
        Income(best, per_loss, per_outflow),
        Income(best + no_expense, per_loss, per_outflow - 1),
    )
