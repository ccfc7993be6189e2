"""Each paper's printed numbers and conclusions, recomputed and judged."""

from bankcapital.replication.judging import VERDICTS, Claim, Entry
from bankcapital.replication.papers import PAPERS, claims, ledger, summary

__all__ = ["PAPERS", "VERDICTS", "Claim", "Entry", "claims", "ledger", "summary"]
