import pytest


def test_the_report_follows_the_parameters(run_chapter):
    results, report = run_chapter("deposit-insurance", volatility="15%")
    assert results["premium_basel1_bp"] == pytest.approx(299.4, abs=0.05)
    assert "<mark>0.15</mark> (changed from 0.1)" in report
    assert "299.4 basis points" in report
    assert "127.7" not in report


def test_basel1_and_merton_survive_a_var_rule_that_cannot_be_met(run_chapter):
    results, report = run_chapter("deposit-insurance", volatility=0.5, audits=1)
    assert "the later audits add" not in report
    assert "the later audits take back" not in report
    assert results["premium_var_bp"] is None
    assert results["premium_basel1_bp"] > results["premium_merton_bp"] > 0
    assert "No capital meets the VaR rule" in report


def test_an_insolvent_bank_with_no_risk_and_no_grace(run_chapter):
    results, _ = run_chapter("deposit-insurance", volatility=0, grace_years=0, equity_ratio="-25%")
    assert results["premium_basel1_bp"] == pytest.approx(2000)
