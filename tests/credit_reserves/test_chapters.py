from dataclasses import asdict

import pytest

from bankcapital import credit_reserves as cr
from bankcapital.publishing.chapters import find_chapter


@pytest.mark.parametrize(
    ("chapter", "model"),
    [("credit-reserves", cr.Portfolio()), ("solvency-simulation", cr.SolvencyModel())],
)
def test_a_chapter_has_its_models_defaults(chapter, model):
    assert asdict(model).items() <= find_chapter(chapter).with_defaults({}).items()


def test_reserves_follow_the_parameters(run_chapter):
    results, report = run_chapter("credit-reserves", horizon_years=5, margin="1.27%", paths=2000)
    assert results["reserve"] == pytest.approx(0.08195, abs=2e-5)
    assert results["var_capital"] == pytest.approx(0.0645)
    assert "8.20% of its loans" in report


def test_a_tiny_poisson_book_of_equal_losses(run_chapter):
    book = {"expected_count": 0.5, "mixing_shape": "inf", "r2": 1, "r3": 1}
    results, report = run_chapter("credit-reserves", **book, persistence=1, paths=100)
    # The 99.9% point of a Poisson count with mean 0.5 is 4.
    assert results["reserve_exact"] == pytest.approx(4 * 0.010387 / 0.5 - 0.018087, rel=1e-3)
    assert "approximation is unreliable" in report


def test_one_year_in_which_nobody_breaches(run_chapter):
    results, report = run_chapter("solvency-simulation", years=1, cushion=10, paths=2)
    assert results["insolvent_flat"] == results["insolvent_var"] == 0
    assert "cannot tell the rules apart" in report


def test_a_reading_in_which_the_paper_is_right(run_chapter):
    reading = {"dividend_lag": 1, "smooth_provisions": "true", "loan_base": "closing"}
    results, report = run_chapter("solvency-simulation", **reading, paths=600)
    assert results["insolvent_var"] < results["insolvent_flat"]
    assert "as the paper found" in report
