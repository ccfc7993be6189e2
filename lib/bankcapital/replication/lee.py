"""Lee (2013): the 95 cells of Table 1, and the paper's conclusions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from bankcapital import deposit_insurance as di
from bankcapital.checks import FloatArray
from bankcapital.deposit_insurance.gaussian import density, scores
from bankcapital.replication.judging import Claim, Entry, judge, printed_rows

_TOLERANCE_BP = 0.02
_REASON = (
    "Within 0.02 bp. The paper does not say how it evaluated the bivariate normal or rounded "
    "along the way."
)
_VOLATILITIES = np.array([0.05, 0.08, 0.10, 0.15, 0.20])
_DRIFTS = (0.06, 0.09, 0.12)


def _cell_bp(row: dict[str, str], rounded: bool) -> float:
    """One cell, from exact inputs or from the roundings that we infer the author made."""
    sigma, rule = float(row["volatility"]), row["rule"]
    if rule == "VaR":
        confidence = ndtr(2.33) if rounded else 0.99
        multiple = float(di.var_multiple(sigma, float(row["drift"]), confidence))
    else:
        multiple = 1.087 if rounded else float(di.basel1_multiple(0.08))

    if row["equity"] == "required":
        cover = multiple
    else:
        cover = 1 / (1 - float(row["equity"]))
        if rounded and rule == "VaR" and row["equity"] == "0.15":
            cover = 1.1768
        elif rounded and (rule != "Merton" or sigma == 0.15):
            cover = round(cover, 4)
    bank = di.InsuredBank(equity_ratio=1 - 1 / cover, volatility=sigma)
    return 1e4 * float(di.merton_put(bank) if rule == "Merton" else di.premium(bank, multiple))


def entries(rounded: bool = True) -> Iterator[Entry]:
    """Table 1 in basis points."""
    for row in printed_rows("deposit-insurance"):
        equity = "required" if row["equity"] == "required" else f"{float(row['equity']):.0%}"
        rule = row["rule"] + (f" (μ {row['drift']})" if row["drift"] else "")
        where = f"Table 1, equity {equity}, {rule}, σ {row['volatility']}"
        computed = _cell_bp(row, rounded)
        yield judge("lee", where, row["printed"], computed, tolerance=_TOLERANCE_BP, reason=_REASON)


def headline(cells: Sequence[Entry]) -> str:
    near = sum(abs(cell.computed - cell.printed) <= _TOLERANCE_BP for cell in cells)
    return f"{near} of {len(cells)} are within {_TOLERANCE_BP} bp under the author's roundings."


def derivatives_as_printed() -> di.Sensitivities:
    """Appendix 2 to the letter, misprints and all, for the paper's bank under Basel I (T = 1)."""
    x, sigma, rho, q, tau = 1 / 0.9, 0.1, 0.97, 1.087, 0.5
    d1, d2 = scores(np.array(x), rho, np.array(sigma))
    a1, a2 = scores(np.array(x), q, np.array(sigma))
    k1, k2 = scores(np.array(x), 1, np.array(sigma * np.sqrt(1 + tau)))
    m, scale = 1 / np.sqrt(1 + tau), x / (rho**2 * sigma)
    dk1 = (-np.log(rho) + sigma * tau / 2) / sigma
    bands = ndtr((np.array([a1, d1, a2, d2]) - m * np.array([k1, k1, k2, k2])) / np.sqrt(1 - m**2))
    return di.Sensitivities(
        scale * density(d2) * (1 - rho + rho * ndtr(dk1 - sigma) - ndtr(dk1)),
        scale * (ndtr(dk1) - 1),
        sigma * m / 4 * density(k1) * (bands @ [1, -1, 1, -1]),
        -scale * density(d2) * density(dk1) * sigma / (2 * np.sqrt(tau)),
    )


def _span(values: FloatArray, spec: str = ".0f") -> str:
    return f"from {values[0]:{spec}} to {values[-1]:{spec}}"


def _claims_on_regimes() -> Iterator[Claim]:
    var = di.var_multiple(_VOLATILITIES, np.array(_DRIFTS)[:, None])
    multiples = np.vstack([np.full(5, 1.087), var])
    minimal = di.InsuredBank(equity_ratio=1 - 1 / multiples, volatility=_VOLATILITIES)
    cost = 1e4 * di.premium(minimal, multiples)
    failure = np.add(*di.failure_probabilities(minimal, multiples))
    yield Claim(
        "At the least capital allowed, the Basel I premium rises steadily with risk.",
        bool((np.diff(cost[0]) > 0).all()),
        f"As σ goes from 5% to 20% it goes {_span(cost[0])} bp.",
    )
    yield Claim(
        "The premium is less sensitive to risk under the VaR rule.",
        bool((np.ptp(cost[1:], axis=1) < np.ptp(cost[0])).all()),
        f"It goes {_span(cost[1])} bp at μ = 6%, and {_span(cost[3])} bp at μ = 12%. "
        "It falls as risk rises, which the paper does not remark on.",
    )
    steadier = np.ptp(failure[1:], axis=1) < np.ptp(failure[0])
    yield Claim(
        "The VaR rule keeps the probability of failure more stable.",
        bool(steadier.all()),
        f"Under Basel I it goes {_span(failure[0], '.1%')}. Under the VaR rule it goes "
        f"{_span(failure[1], '.1%')} at μ = 6%, but {_span(failure[3], '.1%')} at μ = 12%. The "
        f"range is narrower at {steadier.sum()} of the paper's three drifts.",
    )

    banks = di.InsuredBank(np.array([0.15, 0.10, 0.05])[:, None, None], _VOLATILITIES)
    table = 1e4 * di.premium(banks, multiples)
    extra = table - 1e4 * di.merton_put(banks)
    gap, minimal_gap = abs(table[:, 1:] - table[:, :1]).max(), abs(cost[1:] - cost[0]).max()
    yield Claim(
        "With the same starting capital, the two regimes differ far less.",
        bool(gap < minimal_gap / 5),
        f"The widest gap is {gap:.0f} bp, against {minimal_gap:.0f} bp at the least capital.",
    )
    yield Claim(
        "Forbearance costs more than Merton's put, and more so with leverage and with risk.",
        bool(extra.min() > 0 and all((np.diff(extra, axis=i) > 0).all() for i in (0, 2))),
        f"Over the last three panels the excess runs from {extra.min():.2f} to "
        f"{extra.max():.0f} bp.",
    )
    panic = [1e4 * _minimal_premium(di.var_multiple(0.05, None, panic_factor=d)) for d in (1, 5)]
    yield Claim(
        "A higher panic factor lowers the premium.",
        panic[1] < panic[0],
        f"By eq. 3 at σ = 5%, it is {panic[0]:.2f} bp at δ = 1 and {panic[1]:.2f} bp at δ = 5. "
        "Table 1 has no such rows, though the text says it does; at σ = 10%, δ = 5 would ask for "
        f"equity of {di.var_capital_ratio(0.1, None, panic_factor=5):.0%} of assets.",
    )


def _minimal_premium(multiple: FloatArray) -> float:
    return float(di.premium(di.InsuredBank(1 - 1 / multiple, volatility=0.05), multiple))


def _claims_on_forbearance() -> Iterator[Claim]:
    bank, both = di.InsuredBank(), np.array([1.087, float(di.var_multiple(0.1))])
    for lever, change, changed in (
        ("forbearance ratio", "ρ from 0.97 to 0.96", replace(bank, forbearance_ratio=0.96)),
        ("grace period", "τ from 0.5 to 0.6", replace(bank, grace_years=0.6)),
    ):
        basel, var = 1e4 * (di.premium(changed, both) - di.premium(bank, both))
        yield Claim(
            f"The {lever} has the same effect under both regimes.",
            bool(abs(basel - var) < 1e-6),
            f"Moving {change} adds {basel:.2f} bp under Basel I and {var:.2f} bp under VaR.",
        )
    strict = 1e4 * di.premium(replace(bank, forbearance_ratio=1), [1.087, 1])
    merton = 1e4 * di.merton_put(bank)
    yield Claim(
        "Merton's put is the case ρ = 1.",
        bool(abs(strict[0] - merton) < 1e-6),
        f"The put is worth {merton:.3f} bp, and ρ = 1 gives {strict[0]:.3f} bp. "
        f"It takes Q = 1 as well, which gives {strict[1]:.3f} bp.",
    )
    grid = di.InsuredBank(np.array([0.15, 0.10, 0.05])[:, None], _VOLATILITIES)
    d = di.sensitivities(grid, 1.087)
    signs = (d.ratio < 0) & (d.ratio_ratio < 0) & (d.grace > 0) & (d.ratio_grace < 0)
    yield Claim(
        "The four derivatives of Appendix 2 have the signs stated.",
        bool(signs.all()),
        f"They do at {signs.sum()} of the {signs.size} Basel I cells of the last three panels.",
    )


def claims() -> list[Claim]:
    return [*_claims_on_regimes(), *_claims_on_forbearance()]
