from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from bankcapital import InputError, credit_reserves, losses, one_bank
from bankcapital import deposit_insurance as di
from bankcapital.locations import BOOK
from bankcapital.sampling import Estimate

BANK = one_bank.Bank()


def test_irb_gives_the_illustrative_risk_weights_of_basel_2():
    weights = 1250 * one_bank.irb_capital([0, 0.0003, 0.001, 0.01, 0.05, 0.2], 0.45)
    assert weights == pytest.approx([14.44, 14.44, 29.65, 92.32, 149.86, 238.23], abs=0.01)


def test_a_huge_book_needs_the_reserve_of_its_gamma_intensity():
    bank = replace(BANK, borrowers=1e8, severity="gamma", severity_cv=1)
    intensity = stats.gamma(2.921, scale=1 / 2.921).isf(0.01)
    assert bank.reserve() == pytest.approx(5 * 0.0104 * (intensity - 1), rel=2e-4)


def test_the_reserve_is_oconnors_with_no_margin():
    r2 = 1 + 7.897**2
    book = credit_reserves.Portfolio(0.0104, 0, 59_000 * 0.052, 2.921, r2, r2**3)
    expected = credit_reserves.exact_reserve(book, 5, 0.01, "lognormal")
    assert BANK.reserve() == pytest.approx(expected, rel=1e-4)


def test_the_reserve_and_the_put_agree_with_simulation():
    excess = losses.simulate_losses(BANK.yearly_loss(), 100_000, 3, 5).sum(axis=1) - 5 * 0.0104
    put = 0.96 * di.merton_put(one_bank.insured_bank(BANK, 0.04))
    for draws, expected in [(excess > BANK.reserve(), 0.01), (np.maximum(excess - 0.04, 0), put)]:
        found = Estimate.of_mean(draws)
        assert abs(found.value - expected) < 4 * found.standard_error


@settings(max_examples=15)
@given(st.floats(0.01, 0.5), st.floats(0, 0.9), st.floats(0, 1), st.floats(0, 1))
def test_the_books_balance(ratio, tier2, billed, passed):
    """Whatever the terms, the interest collected pays every party, and no cost is lost."""
    terms = {"tier2_share": tier2, "premium_share": billed, "pass_through": passed}
    bank = replace(BANK, capital_ratio=ratio, **terms)
    cost, rates = one_bank.costs(bank, ratio), one_bank.rates(bank)
    assert cost.borrowers + cost.owners + cost.insurer == pytest.approx(cost.total)
    assert one_bank.loading(bank, ratio) * 0.0104 * 1.04**0.5 == pytest.approx(cost.capital)
    collected = rates.loan_rate * (1 - 0.0104 / 2) - 0.0104 - 0.005 - 0.001
    paid = 0.04 * (1 - ratio) + 0.07 * tier2 * ratio + billed * (cost.guarantee + cost.failure)
    assert collected - paid + cost.owners == pytest.approx((1 - tier2) * ratio * 0.10 / 0.75)


def test_owners_earn_what_they_require_when_borrowers_pay_and_losses_are_steady():
    bank = replace(BANK, pass_through=1, mixing_shape=np.inf, borrowers=1e8, severity="gamma")
    own, geared = one_bank.gearing(bank, [0.25, 0.5], paths=2000, seed=1)
    assert own.returns.value("mean") == pytest.approx(0.10, abs=1e-4)
    assert geared.returns.value("mean") == pytest.approx(0.75 * (0.1175 - 0.035) / 0.5, abs=1e-4)


def test_the_planned_return_is_what_steady_losses_pay():
    bank = replace(BANK, mixing_shape=np.inf, borrowers=1e8, severity="gamma")
    (own,) = one_bank.gearing(bank, [0.25], paths=2000, seed=1)
    assert own.returns.value("mean") == pytest.approx(one_bank.planned_return(bank), abs=1e-4)


def test_a_bank_that_is_billed_in_full_wants_the_cheapest_ratio():
    cheapest, billed = one_bank.cheapest_ratio(BANK), replace(BANK, premium_share=1)
    assert one_bank.cheapest_ratio(billed, insurer_too=False) == pytest.approx(cheapest)
    assert one_bank.cheapest_ratio(replace(BANK, premium_share=0), insurer_too=False) == 0


def test_the_cheapest_ratio_beats_a_fine_grid():
    others = one_bank.costs(BANK, np.linspace(0, 0.3, 601)).total
    assert one_bank.costs(BANK, one_bank.cheapest_ratio(BANK)).total < others.min() * (1 + 1e-5)


@pytest.mark.parametrize(
    "field",
    [{"capital_ratio": 8}, {"cost_of_equity": 0.01}, {"mixing_shape": 0}, {"severity": "x"}],
)
def test_impossible_banks_are_refused_by_name(field):
    with pytest.raises(InputError, match=next(iter(field))):
        one_bank.Bank(**field)


def test_the_example_file_gives_a_report_in_which_text_stays_text(run_chapter):
    example = BOOK / "examples/my-bank.yaml"
    results, report = run_chapter("one-bank", "-f", example, bank_name="<b>A*B*</b> $1$")
    assert results["expected_loss"] == pytest.approx(0.007)
    assert "31.5 million euros" in report
    assert "&lt;b&gt;A*B*&lt;/b&gt; $1$ needs" in report
    assert results["cheapest_capital_ratio"] < results["reserve"]
    assert "That is no target" in report
    assert "Warning." not in report


def test_a_small_safe_bank(run_chapter):
    book = {"borrowers": 20, "default_probability": 1e-4, "mixing_shape": "inf", "horizon_years": 1}
    results, report = run_chapter("one-bank", **book, capital_ratio=0.05)
    assert results["reserve"] == 0
    assert "falls short of the flat 8%." in report


def test_a_mean_return_that_flatters_a_thin_bank_comes_with_a_warning(run_chapter):
    results, report = run_chapter("one-bank", capital_ratio=0.01, tier2_share=0.9, paths=5000)
    assert results["planned_return"] < 0 < results["return_mean"]
    assert "the mean rate of return misleads" in report
