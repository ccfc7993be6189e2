import pytest


def test_the_defaults_are_the_papers(run_chapter):
    results, report = run_chapter("cash-flow-at-risk")
    assert results["loan_rate"] == pytest.approx(0.228090, abs=5e-7)
    assert results["deposit_rate"] == pytest.approx(0.121827, abs=5e-7)
    assert "Warning." not in report


def test_a_negative_deposit_rate_and_a_cash_shortage_are_reported(run_chapter):
    results, report = run_chapter(
        "cash-flow-at-risk", guaranteed_deposit_rate="1%", loans_end=2000, loans_at_risk=1500
    )
    assert results["deposit_rate"] == pytest.approx((10 - 30) / 985)
    assert "The deposit rate comes out negative, at −2.03% a year" in report
    assert "The bank is out of cash by month 6" in report


def test_amounts_in_billions_keep_their_digits(run_chapter):
    loans = {"loans_start": 0.8, "loans_end": 1, "loans_at_risk": 0.02}
    deposits = {"deposits_start": 0.9, "deposits_end": 1.1, "deposits_at_risk": 0.03}
    _, report = run_chapter("cash-flow-at-risk", capital=0.15, **loans, **deposits)
    assert "have 0.0180, which is their 12.0% a year" in report


def test_a_monthly_file_gives_the_horizon_and_its_own_costs(run_chapter, tmp_path):
    (tmp_path / "plan.csv").write_text(
        "period,loans,deposits,loans_at_risk,deposits_at_risk,operating_costs\n"
        "2026-02-28,800,900,0,0,2\n"
        "2026-01-31,800,900,2,0,1\n"
    )
    results, report = run_chapter("cash-flow-at-risk", plan_file="plan.csv")
    january = (18 + 10 + 135 + 12 * 1 + 12 * 2) / 799
    both = (18 + 10 + 135 + 6 * 3 + 6 * 2) / 798.5
    assert results["loan_curve"] == pytest.approx([january, both])
    assert results["loan_rate"] == pytest.approx(both)
    assert "2 months" in report


@pytest.mark.parametrize(
    ("chapter", "flags", "words"),
    [
        ("cash-flow-at-risk", "-p loans_start 0 -p loans_end 0", "no loans to price"),
        ("guaranteed-return", "-p deposits_at_risk 1200", "deposits_at_risk must be at most"),
    ],
)
def test_an_impossible_plan_is_refused_in_one_line(command, chapter, flags, words):
    status, _, complaints = command("run", chapter, *flags.split(), "--out", "out")
    assert status != 0
    assert words in complaints
    assert len(complaints.strip().splitlines()) == 1


def test_risks_that_move_as_one_keep_the_promise_at_the_confidence_level(run_chapter):
    results, _ = run_chapter(
        "guaranteed-return", correlation=1, confidence="90%", severity="gamma", mixing_shape="inf"
    )
    assert results["guarantee_probability"] == pytest.approx(0.9, abs=2e-4)
    assert results["guarantee_probability_simulated"] == pytest.approx(0.9, abs=3e-3)


def test_the_papers_amounts_in_a_bank_with_no_risk(run_chapter):
    results, _ = run_chapter(
        "guaranteed-return",
        loans_at_risk=20,
        deposits_at_risk=30,
        refusal_rate=0,
        expected_count=1e-9,
    )
    assert results["loan_rate"] == pytest.approx(0.228090, abs=5e-7)
    assert results["guarantee_probability"] == pytest.approx(1)
    assert results["capital_needed"] == 0
