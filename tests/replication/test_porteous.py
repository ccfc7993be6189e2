from bankcapital import replication
from bankcapital.replication import porteous


def test_tables_4_to_9():
    entries = replication.ledger("porteous")
    assert len({entry.where for entry in entries}) == 204
    gaps = porteous.largest_gaps()
    assert max(gaps["Bank, economic capital"].values()) <= 0.012
    assert max(gaps["Bank, Pillar 1"].values()) <= 0.012
    assert gaps["Annuity, up to 75% Tier 2"]["quartiles"] <= 0.005
    assert gaps["Annuity, Pillar 1"]["quartiles"] <= 0.005


def test_the_banks_economic_capital_rows_are_within_simulation_error():
    differing = [e.where for e in replication.ledger("porteous") if e.verdict == "differs"]
    assert all("Pillar 1" in where for where in differing if int(where[6]) % 2 == 0)


def test_each_reading_set_aside_is_further_from_the_paper():
    for found in porteous.alternatives():
        other = getattr(found.other, "value", found.other)
        assert abs(other - found.printed) > abs(found.ours.value - found.printed), found.reading


def test_the_claims_that_fail():
    failed = [claim.statement for claim in replication.claims("porteous") if not claim.holds]
    expected = ["little or no risk", "long term", "significant", "best Sharpe ratio"]
    for words, statement in zip(expected, failed, strict=True):
        assert words in statement
