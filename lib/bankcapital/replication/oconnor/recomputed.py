"""Our value for each number in the paper, by its label in ``printed.csv``."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from bankcapital import credit_reserves as cr
from bankcapital import losses
from bankcapital.errors import ModelWarning

MEAN_COST, CORRECTED_A2, A3 = 2.9966e4, 5.69e10, 2.9316e17
RUNS, YEARS = 500, (5, 10, 15, 20)
GROUPS = {"all": "abcde", **{f"({bank})": bank for bank in "abcde"}}


@contextmanager
def beyond_its_range() -> Iterator[None]:
    """The paper applies the normal-power formula to bank (f), whose skewness is past its limit."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        yield


def _by_bank(label: str, values: ArrayLike) -> dict[str, float]:
    return {label.format(b): float(v) for b, v in zip(cr.BANKS, np.ravel(values), strict=True)}


def fit(printed: Mapping[str, float]) -> dict[str, float]:
    """Tables 1 and 2. The paper squares the gaps from its rounded mean, and adds them rounded."""
    counts = np.array(cr.QUARTERLY_DEFAULTS)
    mean, shape, variance = losses.fit_counts(counts)
    squares = (counts - round(mean, 1)) ** 2
    return {
        **{f"Table 1, {1990 + i // 4} Q{i % 4 + 1}": square for i, square in enumerate(squares)},
        "Table 1, mean": mean,
        "Table 1, total": squares.round().sum(),
        "Table 1, variance": variance,
        "Table 1, h": shape,
        "Table 1, variance of intensity": 1 / shape,
        "Table 1, skewness of intensity": 2 / shape**0.5,
        "Table 2, defaults": counts[-7:].sum(),
        "Table 2, a₂": printed["Table 2, r₂"] * MEAN_COST**2,
        "Table 2, r₂": CORRECTED_A2 / MEAN_COST**2,
        "Table 2, r₃": A3 / MEAN_COST**3,
    }


def capital_and_dividends() -> tuple[np.ndarray, np.ndarray]:
    """Eq. 6.1 for the six banks, and five years of the dividends of eq. 6.4."""
    banks = cr.six_banks(cr.Portfolio())
    capital = cr.var_capital(banks.provisions, banks.margin)
    return capital, 5 * cr.dividend_limit(banks.margin, capital)


@beyond_its_range()
def reserves(provisions: float) -> dict[str, float]:
    """All that comes from eq. 3.2 and 5.1, at a value for the provisions that are withheld."""
    book = cr.Portfolio(provisions)
    banks, (capital, dividends) = cr.six_banks(book), capital_and_dividends()
    ours = {}
    for years in (1, 5):
        for y in (2, 3.09, 2.75, 6.63):
            ours[f"Table 3, {years} yr, Y {y}"] = 100 * float(cr.reserve_at_score(book, years, y))
        for y in (2, 3.09):
            held = 100 * cr.reserve_at_score(banks, years, y)
            ours |= _by_bank(f"Table 4, ({{}}), {years} yr, Y {y}", held)
        ours |= _by_bank(f"Table 5, ({{}}), {years} yr", cr.ruin_score(banks, years, 0.08))
    ours |= _by_bank("Table 6, ({}), deviation", 100 * cr.return_on_equity(banks)[1])
    ours |= _by_bank("Table 7, ({}), Y", cr.ruin_score(banks, 5, capital))
    return ours | _by_bank("Table 8, ({}), Y", cr.ruin_score(banks, 5, capital - dividends))


@beyond_its_range()
def rules() -> dict[str, float]:
    """The returns of Table 6 and the capital of Table 7. Bank (c)'s capital is what fixes P."""
    capital, _ = capital_and_dividends()
    returns, _ = cr.return_on_equity(cr.six_banks(cr.Portfolio()))
    return {
        **_by_bank("Table 6, ({}), return", 100 * returns),
        **_by_bank("Table 7, ({}), capital", 100 * capital),
        "§7.2, starting capital of (d)": 100 * cr.SolvencyModel.cushion * capital[3],
    }


@cache
def simulated() -> cr.Breaches:
    """Section 7 as we read it, on a hundred times the paper's paths."""
    return cr.simulate_solvency(cr.SolvencyModel(), paths=100 * RUNS, seed=1)


def insolvencies() -> dict[str, float]:
    """The counts of Table 9 that we expect from the paper's number of runs."""
    return {
        f"Table 9, {group}, Model {model}, {year} yr": RUNS * len(banks) * share.value
        for group, banks in GROUPS.items()
        for year in YEARS
        for model, share in enumerate(simulated().share(year, banks), start=1)
    }


def arithmetic(printed: Mapping[str, float]) -> dict[str, float]:
    """The numbers that follow from the paper's other printed numbers."""

    def row(label: str) -> np.ndarray:
        return np.array([printed[label.format(bank)] for bank in cr.BANKS])

    ours = {
        **_by_bank("§5.2, ({}), probability", 100 * ndtr(-row("Table 5, ({}), 5 yr"))),
        **_by_bank("Table 7, ({}), probability", 100 * ndtr(-row("Table 7, ({}), Y"))),
        **_by_bank("Table 8, ({}), probability", 100 * ndtr(-row("Table 8, ({}), Y"))),
        "§5.1, odds at Y 2": 1 / ndtr(-2),
        "§5.1, odds at Y 3.09": 1 / (1.25 * ndtr(-3.09)),
        "§5.1, probability at Y 2.75": ndtr(-2.75),
    }
    for cell in (f"{years} yr, Y {y}" for years in (1, 5) for y in (2, 3.09)):
        ours[f"§5.1, total reserve, {cell}"] = 8 + printed[f"Table 3, {cell}"]

    flat, var, paying = (
        row(f"{source}, ({{}}), probability †").var() for source in ("§5.2", "Table 7", "Table 8")
    )
    ours["§6.2, variation cut by eq. 6.1"] = 100 * (1 - var / flat)
    ours["§6.2, variation cut by eq. 6.4"] = 100 * (1 - paying / var)
    ours["§6.2, variation left"] = 100 * paying / flat

    def count(group: str, model: int, year: int) -> float:
        return printed[f"Table 9, {group}, Model {model}, {year} yr"]

    rest = count("all", 1, 20) - sum(count(f"({bank})", 1, 20) for bank in "abce")
    for group, banks in GROUPS.items():
        for model, year in ((model, year) for model in (1, 2) for year in YEARS):
            found = rest if (group, model, year) == ("(d)", 1, 20) else count(group, model, year)
            share = 100 * found / RUNS / len(banks)
            ours[f"Table 9, {group}, Model {model}, {year} yr, count as %"] = share
    ours["Table 9, (d), Model 1, 20 yr, from the total"] = rest
    ours["§7.2, bias"] = 100 * (count("(c)", 1, 20) / count("(c)", 2, 20) - 1)
    ours["§7.3, ratio at 10 yr"] = count("all", 2, 10) / count("all", 1, 10)
    return {f"{where} †": float(value) for where, value in ours.items()}
