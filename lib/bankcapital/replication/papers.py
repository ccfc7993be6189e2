"""The papers that print numbers. Each has a module here with ``entries()`` and ``claims()``."""

from collections import Counter
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from bankcapital.checks import choice
from bankcapital.replication.judging import VERDICTS, Claim, Entry

PAPERS = ("lee", "oconnor", "voloshyn", "porteous")
_IN_WORDS = ("exact", "close", "misprinted", "different")


def _module(paper: str) -> ModuleType:
    return import_module(f"bankcapital.replication.{choice('paper', paper, PAPERS)}")


def ledger(paper: str) -> list[Entry]:
    """Every number that the paper computes, beside ours."""
    return list(_module(paper).entries())


def claims(paper: str) -> list[Claim]:
    """The paper's stated conclusions, each put to a test."""
    return list(_module(paper).claims())


def summary(entries: Sequence[Entry]) -> str:
    """One paper's verdicts counted, and then its module's ``headline(entries)`` if it has one."""
    counts = Counter(entry.verdict for entry in entries)
    tally = ", ".join(f"{counts[v]} {words}" for v, words in zip(VERDICTS, _IN_WORDS, strict=True))
    headline = getattr(_module(entries[0].paper), "headline", None)
    return f"{len(entries)} numbers: {tally}." + (f" {headline(entries)}" if headline else "")
