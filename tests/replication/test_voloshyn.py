from bankcapital import replication
from bankcapital.replication import voloshyn


def test_only_the_common_spread_and_what_follows_from_it_are_inexact():
    entries = replication.ledger("voloshyn")
    assert len({entry.where for entry in entries}) == 18
    inexact = [entry for entry in entries if entry.verdict != "exact"]
    assert [entry.printed for entry in inexact] == [1.2, 20.4, 20.4, 22.9]
    assert all(entry.verdict == "close" and "1.2%" in entry.note for entry in inexact)


def test_both_explanations_give_every_printed_digit():
    def all_exact(common_losses):
        return all(entry.verdict == "exact" for entry in voloshyn.entries(common_losses))

    assert all(map(all_exact, [0.012 * 900, 10.37, 10.499]))
    assert not all_exact(10.36)


def test_the_claims_that_fail():
    failed = [claim.statement for claim in replication.claims("voloshyn") if not claim.holds]
    for words, statement in zip(["equivalent", "free of risk", "Liquidity"], failed, strict=True):
        assert words in statement
