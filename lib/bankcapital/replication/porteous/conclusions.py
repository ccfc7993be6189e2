"""The paper's conclusions, and what it says of Figures 2 to 7, each put to a test."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bankcapital import economic_capital as ec
from bankcapital.checks import FloatArray
from bankcapital.economic_capital.comparison import SHARES
from bankcapital.replication.judging import Claim
from bankcapital.replication.porteous.conventions import smaller_study
from bankcapital.replication.porteous.tables import studies


def _by_share(found: ec.Study, allocation: str, statistic: str) -> FloatArray:
    return np.array([found[allocation, s].returns.value(statistic) for s in SHARES], float)


def _by_allocation(found: ec.Study, statistic: str) -> FloatArray:
    return np.array([found[a, 0].returns.value(statistic) for a in ec.ALLOCATIONS], float)


def _capitals(found: ec.Study, month: int) -> dict[str, float]:
    """Base capital by allocation, from the least to the most."""
    amounts = {a: found[a, 0].capital[month].value for a in ec.ALLOCATIONS}
    return dict(sorted(amounts.items(), key=lambda item: item[1]))


def _rises(*series: FloatArray) -> bool:
    return all((np.diff(values) > 0).all() for values in series)


def _span(values: FloatArray, spec: str = ".1%") -> str:
    return f"from {values[0]:{spec}} to {values[-1]:{spec}}"


def _on_the_inputs() -> Iterator[Claim]:
    economy, weights = ec.Economy(), np.array([n == "mortgage" for n in ec.VARIABLES], float)
    weights[list(ec.VARIABLES).index("cash")] = -1
    mean = weights @ economy.mean - ec.MortgageBank().funding_spread
    deviation = np.sqrt(weights @ economy.covariance() @ weights)
    loss = ec.Markets().expected_credit_loss
    yield Claim(
        "The bank's margin has a mean of 0.0090 and a deviation of 0.0067, and corporate bonds "
        "lose 0.30% a year.",
        bool(np.allclose([mean, deviation, loss], [0.009, 0.0067, 0.003], rtol=0, atol=5e-5)),
        f"We get {mean:.5f}, {deviation:.5f} and {loss:.3%}.",
    )


def _on_gearing(bank: ec.Study, annuity: ec.Study) -> Iterator[Claim]:
    first = [np.array([f["cash", s].capital.value[0] for s in SHARES]) for f in (bank, annuity)]
    rise = [amounts[-1] / amounts[0] - 1 for amounts in first]
    yield Claim(
        "Tier 2 raises economic capital, and by more for the annuity firm (Figures 2 and 3).",
        _rises(*first) and bool(rise[1] > rise[0]),
        f"At 100% Tier 2, capital on the first day is {rise[0]:.0%} higher for the bank and "
        f"{rise[1]:.0%} higher for the annuity firm.",
    )
    spreads = (ec.Markets(tier2_spread=spread) for spread in (0.005, 0.02))
    dear = np.array(
        [smaller_study(ec.MortgageBank(), m, 1)["cash", 1].capital.value[0] for m in spreads]
    )
    yield Claim(
        "Dearer Tier 2 raises it further.",
        _rises(dear),
        f"A spread of 2% in place of 0.5% adds {dear[1] / dear[0] - 1:.0%} to the geared bank's.",
    )
    cover = [f.pillar1[[0, 60]] / f["cash", 0].capital.value[[0, 60]] for f in (bank, annuity)]
    yield Claim(
        "Pillar 1 is a poor guide to economic capital.",
        all(abs(ratios - 1).max() > 0.25 for ratios in cover),
        f"Over the first five years it goes {_span(cover[0], '.0%')} of the bank's economic "
        f"capital, and {_span(cover[1], '.0%')} of the annuity firm's.",
    )
    mean, skewness, sharpe, severe = (
        _by_share(bank, "cash", name) for name in ("mean", "skewness", "sharpe", "severe")
    )
    yield Claim(
        "Gearing raises the bank's return and its skewness, yet lowers its Sharpe ratio.",
        _rises(mean, skewness) and bool(sharpe[-1] < sharpe[0]),
        f"The mean goes {_span(mean)}, the skewness {_span(skewness, '.2f')} and the ratio "
        f"{_span(sharpe, '.2f')}.",
    )
    yield Claim(
        "Gearing the bank adds little or no risk of a low return.",
        bool(severe[-1] < 2 * severe[0]),
        f"The share of paths that return under -10%, or lose at any rate, goes {_span(severe)}. "
        f"At 100% Tier 2, {bank['cash', 1].returns.value('lost'):.1%} have no rate of return.",
    )
    q1, median, q3, sd = (_by_share(annuity, "cash", name) for name in ("q1", "median", "q3", "sd"))
    lean = abs((q1 + q3 - 2 * median) / (q3 - q1)).max()
    yield Claim(
        "With capital in cash, gearing only spreads the annuity firm's return, about evenly.",
        _rises(sd) and bool(np.ptp(median) < sd[0] and lean < 0.1),
        f"The median goes {_span(median)} and the deviation {_span(sd)}. The quartiles stay nearly "
        "even about the median, though the lower tail grows: the skewness goes "
        f"{_span(_by_share(annuity, 'cash', 'skewness'), '.1f')}.",
    )
    dearer = smaller_study(ec.AnnuityFirm(premium=255_000), None, *SHARES)
    richer = _by_share(dearer, "cash", "median")
    yield Claim(
        "Gearing fails the annuity firm because its long term makes capital rise so much.",
        bool(richer[-1] - richer[0] < sd[0]),
        "A premium 2% higher changes neither the term nor any capital curve, yet gearing takes "
        f"the median {_span(richer)}. At the paper's premium the firm earns about what Tier 2 "
        "costs after tax, so there is nothing to gear.",
    )


def _on_allocation(bank: ec.Study, annuity: ec.Study) -> Iterator[Claim]:
    curves = np.array([bank[a, 0].capital.value[:121] for a in ec.ALLOCATIONS])
    apart = (np.ptp(curves, axis=0) / curves[0]).max()
    geared = max(
        abs(bank["equity", s].capital.value[0] / bank["cash", s].capital.value[0] - 1)
        for s in SHARES
    )
    yield Claim(
        "The allocation matters little to the bank's capital (Figures 4 and 6).",
        bool(apart < 0.15 and geared < 0.05),
        f"For ten years the four curves stay within {apart:.0%} of each other. At any gearing, "
        f"equities move the first day's capital by at most {geared:.0%}.",
    )
    literal = _capitals(studies("bank")["pre_tax"], 12)
    error = studies("bank")["pre_tax"]["cash", 0].capital[12].standard_error
    *_, most = literal
    yield Claim(
        "Early on, cash needs the least capital and government bonds the most (Figure 4).",
        most == "government" and literal["cash"] < min(literal.values()) + 2 * error,
        f"After one year the order is {', '.join(literal)}, though cash and equities are too close "
        f"to separate. Discounting after tax, it is {', '.join(_capitals(bank, 12))}.",
    )
    gap = min(high - low for low, high in pairwise(literal.values()))
    yield Claim(
        "The differences between those curves are statistically significant.",
        gap > 2 * error,
        f"Not all of them: the nearest two are £{gap:.0f} apart, and each has a standard error of "
        f"about £{error:.0f}.",
    )
    before_tax = studies("annuity")["pre_tax"]
    order = ["cash", "equity", "government", "corporate"]
    yield Claim(
        "The annuity firm's capital rises from cash to equities, government bonds and corporate "
        "bonds (Figure 5).",
        all(list(_capitals(before_tax, month)) == order for month in (60, 120)),
        f"After five years the order is {', '.join(_capitals(before_tax, 60))}. On the first day "
        f"it is {', '.join(_capitals(before_tax, 0))}. Discounting after tax, the order after five "
        f"years is {', '.join(_capitals(annuity, 60))}.",
    )
    extra = [
        f["equity", 1].capital.value / np.maximum(f["cash", 1].capital.value, 1) - 1
        for f in (before_tax, annuity)
    ]
    yield Claim(
        "Equities raise the geared annuity firm's capital markedly (Figure 7).",
        bool(extra[0][[60, 120]].min() > 0.05),
        f"At 100% Tier 2 they move it by {extra[0][60]:+.0%} after five years, but by "
        f"{extra[0][0]:+.0%} on the first day. Discounting after tax, the five-year figure is "
        f"{extra[1][60]:+.1%}.",
    )
    means = _by_allocation(bank, "mean"), _by_allocation(annuity, "mean")
    yield Claim(
        "Equities give the bank's owners the best mean and Sharpe ratio. The annuity firm's return "
        "rises from cash to government bonds, corporate bonds and equities.",
        bool(means[0].argmax() == _by_allocation(bank, "sharpe").argmax() == 3)
        and _rises(means[1]),
        f"From cash to equities the mean goes {_span(means[0])} for the bank, and "
        f"{_span(means[1])} for the annuity firm.",
    )
    government, corporate = (annuity[a, 0].returns.estimate("sharpe") for a in ec.ALLOCATIONS[1:3])
    yield Claim(
        "Corporate bonds give the annuity firm its best Sharpe ratio.",
        bool(_by_allocation(annuity, "sharpe").argmax() == 2),
        f"It is a close call: {corporate:.2f}, against {government:.2f} for government bonds.",
    )


def _on_both(bank: ec.Study, annuity: ec.Study) -> Iterator[Claim]:
    cash, equity = (
        [_by_share(f, a, "median") for f in (bank, annuity)] for a in ("cash", "equity")
    )
    sharpe = [_by_share(found, "equity", "sharpe") for found in (bank, annuity)]
    yield Claim(
        "Equities beat cash at every gearing. With equities, gearing raises the return of both "
        "firms and lowers their Sharpe ratios.",
        bool((np.array(equity) > cash).all()) and _rises(*equity, -sharpe[0], -sharpe[1]),
        f"The median goes {_span(equity[0])} for the bank, and {_span(equity[1])} for the annuity "
        "firm.",
    )


def claims() -> list[Claim]:
    firms = studies("bank")["after_tax"], studies("annuity")["after_tax"]
    return [*_on_the_inputs(), *_on_gearing(*firms), *_on_allocation(*firms), *_on_both(*firms)]
