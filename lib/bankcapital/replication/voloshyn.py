"""Voloshyn and Voloshyn (2013): the computed numbers of Tables 3 to 5, and the conclusions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bankcapital import cash_flow_at_risk as cfar
from bankcapital.replication.judging import Claim, Entry, judge, printed_rows

_PAPER = cfar.Plan()
_ONE_DIGIT = 0.1
_CARRIED = "This carries the 1.2% forward. With that spread in place of 1.111%, it is exact."
_REASONS = {
    "common risks spread (%)": (
        "Eq. 14 gives 10/900 = 1.111% as a lower bound. 1.1% would break the bound, and 1.2% is "
        "the least one-decimal spread that meets it. The paper does not say that it rounded up."
    ),
    "guaranteed loan rate (%)": _CARRIED,
    "contractual loan rate (%)": _CARRIED,
}


def _computed(plan: cfar.Plan) -> dict[str, float]:
    priced = cfar.price(plan)
    values = {
        "operating costs spread (%)": 100 * priced.operating_spread,
        "common risks spread (%)": 100 * priced.common_spread,
        "guaranteed loan rate (%)": 100 * priced.loans.guaranteed_rate,
        "credit spread (%)": 100 * priced.loans.spread,
        "contractual loan rate (%)": 100 * priced.loan_rate,
        "deposit spread (%)": 100 * priced.deposits.spread,
        "contractual deposit rate (%)": 100 * priced.deposit_rate,
    }
    for name, book in (("loans", priced.loans), ("deposits", priced.deposits)):
        opening, closing = plan.balances(name)
        values[f"average {name}"] = book.planned
        values[f"predicted opening {name}"] = opening
        values[f"predicted closing {name}"] = closing - plan.each(f"{name}_at_risk").sum()
        values[f"predicted average {name}"] = book.predicted
    return values


def entries(common_losses: float = 10) -> Iterator[Entry]:
    """Tables 3 to 5, from the printed inputs or with other common losses."""
    values = _computed(replace(_PAPER, common_losses=common_losses))
    for row in printed_rows("cash-flow-at-risk"):
        item, reason = row["item"], _REASONS.get(row["item"], "")
        yield judge(
            "voloshyn",
            f"Table {row['table']}, {item}",
            row["printed"],
            values[item],
            tolerance=_ONE_DIGIT if reason else 0,
            reason=reason,
        )


def headline(cells: Sequence[Entry]) -> str:
    exact = sum(cell.verdict == "exact" for cell in entries(common_losses=0.012 * 900))
    return (
        "The common risks spread is printed as 1.2% where eq. 14 asks for at least 1.111%; "
        f"with 1.2%, {exact} of {len(cells)} are exact."
    )


def _claims_on_accounts() -> Iterator[Claim]:
    printed, written_off, replaced, planned = (
        cfar.statement(_PAPER, name) for name in ("printed", "written off", "replaced", "planned")
    )
    received = printed.interest_received[0] - _PAPER.each("loans_at_risk")[0]
    paid = _PAPER.each("deposits_at_risk")[0] - printed.interest_paid[0]
    guaranteed = planned.interest_received[0], -planned.interest_paid[0]
    yield Claim(
        "The special spreads pay for credit and rollover risk, and leave the guaranteed interest.",
        bool(np.allclose((received, paid), guaranteed)),
        f"When both amounts at risk come about, the bank nets {received:.0f} on loans and spends "
        f"{paid:.0f} on deposits. The guaranteed rates give {guaranteed[0]:.0f} and "
        f"{guaranteed[1]:.0f}.",
    )
    yield Claim(
        "Tables 1 and 2 are equivalent.",
        bool(np.allclose(printed.gap, planned.gap)),
        f"Their lines add up to net incomes of {printed.net_income[0]:.0f} and "
        f"{planned.net_income[0]:.0f}, and to gaps of {printed.gap[0]:.0f} and "
        f"{planned.gap[0]:.0f}. Writing the lost loans off takes Table 1's gap to "
        f"{written_off.gap[0]:.0f}, and replacing them as well takes it to {replaced.gap[0]:.0f}.",
    )
    late = replace(_PAPER.split(4), loans_at_risk=[2, 4, 6, 8], deposits_at_risk=[3, 6, 9, 12])
    terms = cfar.yield_curves(late).terms
    loans, deposits = np.array([(term.loan_rate, term.deposit_rate) for term in terms]).T
    yield Claim(
        "The yield curve for assets can slope up while that for liabilities slopes down.",
        bool((np.diff(loans) > 0).all() and (np.diff(deposits) < 0).all()),
        "Put 10%, 20%, 30% and 40% of each amount at risk in the four quarters. The loan rate "
        f"goes from {loans[0]:.2%} to {loans[-1]:.2%}, and the deposit rate from "
        f"{deposits[0]:.2%} to {deposits[-1]:.2%}.",
    )


def _claims_on_guarantees() -> Iterator[Claim]:
    own, risks = cfar.position(_PAPER), cfar.Risks()
    missed = [1 - risks.chance(own.cash_income, own.promised, rho) for rho in (0, 0.9)]
    shifted = (own.promised + cfar.income_change(_PAPER, 200)) / _PAPER.capital
    yield Claim(
        "The return on equity is guaranteed and free of risk.",
        bool(max(missed) < 1e-6 and shifted >= _PAPER.return_on_equity),
        "It is met only while losses stay within what was priced. Under our illustrative laws, "
        f"which put 20 and 30 near the 95% points, it is missed in {missed[0]:.1%} of years, or "
        f"{missed[1]:.1%} at a correlation of 0.9. A rise of 200 bp in rates, which the example "
        f"sets aside, cuts it from 12% to {shifted:.1%}.",
    )
    opening = _PAPER.deposits_start + _PAPER.capital - _PAPER.loans_start
    eager = replace(_PAPER.split(4), loans_end=[1150, 1100, 1050, 1000])
    cash = opening + cfar.statement(eager, by_period=True).gap.cumsum()
    yield Claim(
        "Liquidity is assured if the year ends with positive cash.",
        bool(cash[-1] <= 0 or cash.min() >= 0),
        "Let the loans peak at 1,150 after one quarter and fall back evenly to 1,000. From "
        f"opening cash of {opening:.0f}, the year ends with {cash[-1]:.0f}, but the first quarter "
        f"ends with {cash[0]:.0f}.",
    )
    taker = cfar.position(_PAPER, 0.20, 0.14)
    yield Claim(
        "A bank that takes its rates from the market may not cover its risks by spreads alone.",
        taker.uncovered > 0,
        f"At 20% on loans and 14% on deposits, {taker.uncovered:.1f} of the "
        f"{taker.cost_of_risks:.1f} that the risks cost is uncovered.",
    )


def claims() -> list[Claim]:
    return [*_claims_on_accounts(), *_claims_on_guarantees()]
