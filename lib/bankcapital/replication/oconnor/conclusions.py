"""The paper's stated conclusions, each put to a test at its own inputs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from bankcapital import credit_reserves as cr
from bankcapital.replication.judging import Claim
from bankcapital.replication.oconnor.recomputed import (
    beyond_its_range,
    capital_and_dividends,
    simulated,
)
from bankcapital.sampling import Estimate


def _span(chances: np.ndarray) -> str:
    return f"from {chances.min():.2%} to {chances.max():.2%}"


def _on_reserves() -> Iterator[Claim]:
    book = cr.Portfolio()
    year, five = cr.chance_of_ruin(book, [1, 5], 0.08)
    yield Claim(
        "Reserves of 8% make this portfolio's insolvency very unlikely in the short term.",
        bool(year < 1e-4),
        f"Eq. 5.1 gives a chance of {five:.2%} over five years, and under one in "
        f"{10 ** np.floor(-np.log10(year)):,.0f} over one.",
    )
    fixed, redrawn = cr.reserve_at_score(book, [1, 5], 3.09, [[1], [0]])
    yield Claim(
        "The required reserve grows with the horizon, for an intensity redrawn each quarter.",
        bool(redrawn[1] > redrawn[0]),
        f"At Y = 3.09 that model needs {redrawn[0]:.2%} for one year and {redrawn[1]:.2%} for "
        f"five. The reserve grows, from {fixed[0]:.2%} to {fixed[1]:.2%}, only because the tables "
        "hold the intensity fixed, against the text of section 4.1.",
    )
    errors = [
        float(cr.reserve(book, years, chance) - cr.exact_reserve(book, years, chance))
        for years in (1, 5)
        for chance in (0.025, 0.001)
    ]
    yield Claim(
        "The normal-power approximation makes only a small error in the reserve.",
        max(map(abs, errors)) < 0.005,
        "Against the exact distribution at odds of 1 in 40 and 1 in 1,000, the largest error is "
        f"{max(map(abs, errors)):.2%} of loans. We count under 0.5% as small.",
    )
    banks = cr.six_banks(book)
    a, b, c, _, _, f = cr.reserve_at_score(banks, 5, 3.09)
    yield Claim(
        "Provisions move the reserve non-linearly.",
        bool(abs((a - c) / (c - b) - 1) > 0.01),
        f"Over five years at Y = 3.09, a fifth more defaults add {a - c:.2%} and a fifth fewer "
        f"save {c - b:.2%}. That is a straight line to within 1%.",
    )
    yield Claim(
        "Size has only a small effect.",
        bool(f - c < (a - c) / 2),
        f"A bank a tenth the size needs {f - c:.2%} more in the same case, against {a - c:.2%} "
        "for a fifth more defaults.",
    )

    def chance(scale: float) -> float:
        riskier = replace(book, provisions=scale * cr.SolvencyModel.provisions)
        return float(cr.chance_of_ruin(riskier, 1, 0.08))

    needed = brentq(lambda scale: chance(scale) - 0.01, 1, 20)
    yield Claim(
        "It takes three to five times these provisions to put 8% at real risk.",
        3 <= needed <= 5,
        f"At an unchanged margin, the chance of ruin in a year reaches 1% at {needed:.1f} times.",
    )


def _on_the_rule() -> Iterator[Claim]:
    banks, (capital, dividends) = cr.six_banks(cr.Portfolio()), capital_and_dividends()
    mean, deviation = cr.return_on_equity(banks)
    order = "".join(cr.BANKS[i] for i in np.argsort((0.06 - mean) / deviation))
    yield Claim(
        "Shareholders would rank the banks d, b, c, f, a, e.",
        order == "dbcfae",
        f"Excess return per unit of deviation ranks them {', '.join(order)}.",
    )
    flat, var, paying = (
        cr.chance_of_ruin(banks, 5, k) for k in (0.08, capital, capital - dividends)
    )
    yield Claim(
        "Eq. 6.1 makes the chance of ruin more even across banks than a flat 8% does.",
        bool(var.var() < flat.var()),
        f"Over five years it runs {_span(flat)} at 8%, and {_span(var)} under eq. 6.1. Its "
        f"variance across banks falls by {1 - var.var() / flat.var():.0%}.",
    )
    yield Claim(
        "The dividend rule makes it more even again.",
        bool(paying.var() < var.var()),
        f"After five years of dividends it runs {_span(paying)}. Its variance falls by "
        f"{1 - paying.var() / var.var():.0%}, although in the paper's own Tables 7 and 8 it rises.",
    )


def _on_the_simulation() -> Iterator[Claim]:
    run = simulated()
    fewer, earlier, more_even = run.advantages()

    def clear(gain: Estimate) -> bool:
        return gain.value > 2 * gain.standard_error

    flat, var = run.share(20)
    yield Claim(
        "The VaR rule gives fewer insolvencies in 20 years.",
        clear(fewer),
        f"We find {var:.1%} under it, and {flat:.1%} under the flat rule.",
    )
    flat, var = run.share(10, "ae")
    yield Claim(
        "The VaR rule picks out weak banks earlier.",
        clear(earlier),
        f"By year 10 it flags {var:.2%} of banks (a) and (e), against {flat:.2%}. But it also "
        f"flags {run.share(10, 'bd')[1]:.2%} of the strong banks (b) and (d).",
    )
    flat_rates, var_rates = (run.first_year <= 20).mean(axis=-1)
    yield Claim(
        "Insolvency rates differ less between banks under the VaR rule.",
        clear(more_even),
        f"At 20 years they run from {var_rates.min():.0%} to {var_rates.max():.0%}, against "
        f"{flat_rates.min():.0%} to {flat_rates.max():.0%}.",
    )
    flat, var = (
        Estimate.of_mean(run.reserves_left[regime, [0, 4]][run.first_year[regime, [0, 4]] <= 20])
        for regime in (0, 1)
    )
    yield Claim(
        "A weak bank has more reserves left when the VaR rule flags it.",
        var.value > flat.value,
        f"Banks (a) and (e) then hold {var.value:.1%} of loans on average, against "
        f"{flat.value:.1%} under the flat rule.",
    )


@beyond_its_range()
def claims() -> list[Claim]:
    """The conclusions of sections 2 to 7."""
    return [*_on_reserves(), *_on_the_rule(), *_on_the_simulation()]
