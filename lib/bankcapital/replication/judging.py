"""How a printed number gets its verdict."""

import csv
import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from bankcapital.locations import BOOK

VERDICTS = ("exact", "close", "misprint", "differs")


@dataclass(frozen=True)
class Entry:
    """One printed number against ours. ``decimals`` is the precision it was printed to."""

    paper: str
    where: str
    printed: float
    computed: float
    tolerance: float
    verdict: str
    note: str
    decimals: int

    def as_json(self) -> dict[str, Any]:
        """The entry as ``bankcapital ledger --json`` gives it."""
        return {key: value for key, value in asdict(self).items() if key != "decimals"}

    def digits(self) -> tuple[str, str]:
        """The printed number as it was printed, and ours to one digit more."""
        if self.decimals < -3:
            figures = math.floor(math.log10(abs(self.printed))) + self.decimals
            return f"{self.printed:.{figures}e}", f"{self.computed:.{figures + 1}e}"
        places = max(self.decimals, 0)
        return f"{self.printed:,.{places}f}", f"{self.computed:z,.{places + 1}f}"


@dataclass(frozen=True)
class Claim:
    """A conclusion of a paper in our words, whether it survived its test, and the evidence."""

    statement: str
    holds: bool
    evidence: str


def note_numbers(entries: Iterable[Entry]) -> dict[str, int]:
    """Each distinct note, numbered from 1 in the order that it first appears."""
    notes = dict.fromkeys(entry.note for entry in entries if entry.note)
    return {note: number for number, note in enumerate(notes, start=1)}


def printed_rows(topic: str) -> list[dict[str, str]]:
    """The rows of a paper's ``printed.csv``. Numbers stay text, so that they keep their digits."""
    with (BOOK / topic / "printed.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def judge(
    paper: str,
    where: str,
    printed: str,
    computed: float,
    *,
    tolerance: float = 0.0,
    reason: str = "",
    correction: str | None = None,
    note: str = "",
) -> Entry:
    """Compare ours with a printed number.

    ``tolerance`` allows more than the printed digit, for the ``reason`` given. ``correction`` is
    what the paper's other numbers imply, and ``note`` explains a misprint or a difference.

    >>> judge("lee", "a cell", "1.20", 1.204).verdict, judge("lee", "a cell", "1.20", 1.21).verdict
    ('exact', 'differs')
    """
    if not math.isfinite(computed) or (tolerance and not reason):
        raise ValueError(f"{where}: a verdict needs a finite number, and a tolerance its reason")
    decimals = -int(Decimal(printed).as_tuple().exponent)
    half_digit = 0.5 * 10.0**-decimals
    wider = max(tolerance, half_digit)

    def matches(target: str, within: float) -> bool:
        return abs(computed - float(target)) <= within * (1 + 1e-9)

    if matches(printed, half_digit):
        verdict, allowed, why = "exact", half_digit, ""
    elif matches(printed, wider):
        verdict, allowed, why = "close", wider, reason
    elif correction is not None and matches(correction, wider):
        verdict, allowed, why = "misprint", wider, f"Should read {correction}. {note}".strip()
    else:
        verdict, allowed, why = "differs", wider, note or "We cannot reproduce this number."
    return Entry(
        paper, where, float(printed), float(computed), float(allowed), verdict, why, decimals
    )
