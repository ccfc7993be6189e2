"""Each printed number, with its allowance, its note and so its verdict."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from bankcapital import credit_reserves as cr
from bankcapital.replication.judging import Entry, judge, printed_rows
from bankcapital.replication.oconnor import recomputed

_WITHHELD = (
    "The paper withholds its provisions P, which we infer from eq. 6.1. We allow the last digit "
    "plus the effect of a 1% error in P."
)
_SAMPLING = "Within two standard errors of a count from 500 paths, at our simulated probability."
_SKEWNESS = (
    "Eq. 5.1 does not give this, so it disagrees with the first two rows of Table 3. The paper's "
    "inversions behave as if the skewness were lower than its own formula gives."
)
_STEP = (
    "Prices move these reserves by 0.50 in one year, so by 2.50 in five. The paper moves them by "
    "2.22 and does not say why."
)
_TABLE_9 = (
    "Our reading of section 7 does not give this count, and no other reading that we tried fits "
    "the table."
)
_VARIATION = "The paper does not define variation. We use the variance of the printed probabilities"

# A number takes the first note whose words are all in its label.
_NOTES: list[tuple[tuple[str, ...], str | None, str]] = [
    (("1992 Q1",), "228197", "The printed total needs that too."),
    (
        ("Table 2, defaults",),
        None,
        "Table 1's last seven quarters cover the same dates. The paper does not explain the gap.",
    ),
    (("a₂",), "5.69e10", "The printed r₂ and mean cost imply it."),
    (("r₃",), None, "This is what the printed a₃ and mean cost give. The gap is 0.2%."),
    (("Table 3", "Y 2.75"), None, _SKEWNESS),
    (("Table 3", "Y 6.63"), None, _SKEWNESS),
    (("Table 4, (e), 1 yr, Y 2",), "1.36", "That is bank (c) plus 0.50, as Table 6 needs."),
    (("Table 4, (b), 5 yr, Y 2",), "1.48", "Banks (a) and (b) lie about equally far from (c)."),
    (("Table 4, (f), 1 yr, Y 2",), "1.31", "Table 6's deviation of 17.3 implies it."),
    (("Table 4, (d), 5 yr",), None, _STEP),
    (("Table 4, (e), 5 yr",), None, _STEP),
    (
        ("Table 4, (f)",),
        None,
        "A tenth of the defaults does not give this, though it fits Table 6.",
    ),
    (("Table 5",), None, _SKEWNESS),
    (("Table 7, (a), capital",), "10.72", "Banks (a) and (b) lie equally far from (c)."),
    (("Table 7", ", Y"), None, _SKEWNESS),
    (("Table 8, (b), probability",), "0.57", "That is the tail beyond the printed Y of 2.53."),
    (
        ("Table 8", ", Y"),
        None,
        "The paper does not say how dividends enter. We deduct five years of eq. 6.4.",
    ),
    (("(d), Model 1, 20 yr, from",), "23", "The total of 323 and the printed 4.6% both need that."),
    (("(d), Model 2, 15 yr, count as %",), "4.2", "The count is 21 of 500."),
    (("(d), Model 2, 20 yr, count as %",), "5.6", "The count is 28 of 500, as the total confirms."),
    (("Table 9",), None, _TABLE_9),
    (("§5.2, (b)",), "0.031", "That is the tail beyond the printed Y of 3.42."),
    (("§5.2, (f)",), "0.368", "Table 7 prints that for the same Y of 2.68."),
    (("variation",), None, f"{_VARIATION}. Neither their range nor their deviation fits."),
    (("starting capital",), None, "Table 7's 6.45 times the cushion of 1.375 does not give this."),
]


def printed() -> dict[str, str]:
    """The paper's numbers by label. A dash among the counts of Table 9 is kept as 0."""
    return {row["where"]: row["printed"] for row in printed_rows("credit-reserves")}


def _half_digit(text: str) -> float:
    return 0.5 * 10.0 ** -len(text.partition(".")[2])


def entries() -> Iterator[Entry]:
    """Every number that the paper computes. Reserves and probabilities are in per cent.

    A label that ends in † marks a number that the paper works out from its other printed numbers.
    It is checked against those, so that a difference is counted once, where it arises.
    """
    texts = printed()
    numbers = {where: float(text) for where, text in texts.items()}
    provisions = cr.SolvencyModel.provisions
    reserves, shifted = (recomputed.reserves(provisions * scale) for scale in (1, 1.01))
    counts = recomputed.insolvencies()
    ours = recomputed.fit(numbers) | reserves | recomputed.rules() | counts
    ours |= recomputed.arithmetic(numbers)

    for where, text in texts.items():
        terms: dict[str, Any] = {}
        if where in reserves:
            allowed = abs(shifted[where] - reserves[where]) + _half_digit(text)
            terms = {"tolerance": allowed, "reason": _WITHHELD}
        elif where in counts:
            runs = recomputed.RUNS * (5 if "all" in where else 1)
            error = math.sqrt(counts[where] * (1 - counts[where] / runs))
            terms = {"tolerance": 2 * error, "reason": _SAMPLING}
        elif where == "Table 2, r₂":
            allowed = 0.005e10 / recomputed.MEAN_COST**2
            terms = {
                "tolerance": allowed,
                "reason": "From the corrected a₂, which has three digits.",
            }
        for words, correction, note in _NOTES:
            if all(word in where for word in words):
                terms |= {"correction": correction, "note": note}
                break
        yield judge("oconnor", where, text, ours[where], **terms)


def headline(cells: Sequence[Entry]) -> str:
    """How much of the agreement comes from the model, and how much from arithmetic alone."""
    modelled = [cell for cell in cells if not cell.where.endswith("†")]
    agree = sum(cell.verdict != "differs" for cell in modelled)
    return (
        f"The {len(cells) - len(modelled)} marked † only check the paper's arithmetic on its own "
        f"figures. Of the other {len(modelled)}, we reproduce or correct {agree}."
    )
