import pytest

from bankcapital import replication
from bankcapital.replication import lee
from bankcapital.replication.judging import judge


def test_table_1():
    entries = replication.ledger("lee")
    assert len({entry.where for entry in entries}) == 95
    assert max(abs(entry.computed - entry.printed) for entry in entries) <= 0.02


def test_table_1_needs_the_roundings():
    gaps = [abs(entry.computed - entry.printed) for entry in lee.entries(rounded=False)]
    assert 0.5 < max(gaps) < 1


def test_the_claims_that_fail():
    failed = [claim.statement for claim in replication.claims("lee") if not claim.holds]
    for words, statement in zip(["of failure", "grace period", "ρ = 1"], failed, strict=True):
        assert words in statement


@pytest.mark.parametrize(
    ("computed", "verdict"),
    [(1.204, "exact"), (1.21, "close"), (2.19, "misprint"), (1.3, "differs")],
)
def test_verdicts(computed, verdict):
    entry = judge("lee", "x", "1.20", computed, tolerance=0.02, reason="why", correction="2.20")
    assert entry.verdict == verdict
    assert bool(entry.note) == (verdict != "exact")
