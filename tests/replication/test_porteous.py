import re

from bankcapital import economic_capital as ec
from bankcapital import replication
from bankcapital.locations import BOOK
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
    assert all(where.endswith("Pillar 1, Q3") for where in differing if int(where[6]) % 2 == 0)
    assert sum(where.startswith("Table 5") for where in differing) > len(differing) / 2


def test_each_reading_set_aside_is_further_from_the_paper():
    for found in porteous.alternatives():
        other = getattr(found.other, "value", found.other)
        assert abs(other - found.printed) > abs(found.ours.value - found.printed), found.reading


def test_the_claims_that_fail():
    failed = [claim.statement for claim in replication.claims("porteous") if not claim.holds]
    expected = ["little or no risk", "long term", "significant", "best Sharpe ratio"]
    for words, statement in zip(expected, failed, strict=True):
        assert words in statement


def test_what_the_pages_say_of_compound_improvement():
    page = (BOOK / "economic-capital/porteous-replication.md").read_text(encoding="utf-8")
    stated = re.search(r"lose about £([\d,]+)", page)[1]
    firm = ec.AnnuityFirm(mortality_improvement="compound")
    found = ec.study(firm, cases={"cash": [0]}, paths=2000, seed=1, pillar1_allocations=())
    assert stated == f"{round(-found.first_day_profit, -3):,.0f}"
    assert -0.005 < found["cash", 0].returns.value("mean") < 0
    assert firm.expected_survival()[-1] > 0.5
