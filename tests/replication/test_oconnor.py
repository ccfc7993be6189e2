import warnings

import pytest

from bankcapital import replication


@pytest.fixture(scope="module")
def entries():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return replication.ledger("oconnor")


def verdicts(entries, *words):
    return {entry.verdict for entry in entries if all(word in entry.where for word in words)}


def test_every_table_is_there_and_every_gap_has_its_own_note(entries):
    assert len({entry.where for entry in entries}) == len(entries) == 221
    assert all(verdicts(entries, f"Table {table},") for table in range(1, 10))
    for entry in entries:
        assert bool(entry.note) == (entry.verdict != "exact")
        assert entry.note != "We cannot reproduce this number."


def test_what_reproduces(entries):
    assert verdicts(entries, "Table 1,") == {"exact", "misprint"}
    assert verdicts(entries, "Table 3", "Y 3.09") == {"close"}
    assert verdicts(entries, "Table 6") == {"exact", "close"}
    assert "differs" not in verdicts(entries, "Table 4, (a)") | verdicts(entries, "probability")


def test_what_does_not(entries):
    assert verdicts(entries, "Table 5") == verdicts(entries, "Table 7", ", Y") == {"differs"}
    assert verdicts(entries, "variation") == {"differs"}
    totals = [entry for entry in entries if entry.where.endswith("20 yr") and "all" in entry.where]
    assert [entry.verdict for entry in totals] == ["differs", "differs"]


def test_the_misprints(entries):
    assert [entry.printed for entry in entries if entry.verdict == "misprint"] == [
        *(228192, 5.59e10, 0.30, 1.34, 1.78, 10.82, 0.59, 4.1, 4.6, 28, 0.169, 0.321)
    ]


def test_the_claims_that_fail():
    failed = [claim.statement for claim in replication.claims("oconnor") if not claim.holds]
    expected = ["redrawn each quarter", "non-linearly", "fewer insolvencies"]
    for words, statement in zip(expected, failed, strict=True):
        assert words in statement
