import math
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bankcapital import credit_reserves as cr
from bankcapital.credit_reserves.projection import economy
from bankcapital.errors import InputError
from bankcapital.sampling import generator

MODEL = cr.SolvencyModel()
READINGS = list(cr.readings(MODEL))


def in_pounds(model, bank, regime, years):
    """Eq. 7.1 to 7.5 for one bank on one path, in money and indexed by the year as printed."""
    risk, price = [(1.2, 0), (0.8, 0), (1, 0), (1, 0.005), (1, -0.005)][bank]
    past_p, past_m = risk * 0.010387, 0.0077 + price - (risk - 1) * 0.010387
    p, m, R = (dict.fromkeys(range(-5, 1), past) for past in (past_p, past_m, 0.06))
    trend = math.exp(0.05) + (0 if model.loan_growth == "inflation" else 0.025)
    V, L, E = {-1: 100 / trend, 0: 100}, 100 * (model.loan_income + price), 0.5

    def five(series, t):
        return sum(series[t - j] for j in range(5))

    def var(t):
        return max(2 * five(p, t) - 0.62 * five(m, t), 0.02)

    def dividend(t):
        return max(0.005 * 0.62 * (five(m, t) / var(t) + five(R, t)), 0) * V[t]

    A = {0: 1.375 * 100 * (var(0) if regime else 0.08)}
    profit = {0: 100 * past_m + 0.06 * A[0] / trend}
    for t, (R[t], loans, income, expenses, shock) in enumerate(years, start=1):
        V[t], L, E = V[t - 1] * loans, L * income, E * expenses
        P = (0.01 * risk + 0.005 * (risk if model.scale_provision_sd else 1) * shock) * V[t - 2]
        P = P if model.negative_provisions else max(P, 0)
        profit[t] = L - P - E + R[t] * A[t - 1]
        A[t] = A[t - 1] + profit[t] - 0.38 * profit[t - 1] - dividend(t - model.dividend_lag)
        base = (V[t] + V[t - 1]) / 2 if model.loan_base == "average" else V[t]
        p[t], m[t] = P / base, (L - P - E) / base
    required = [var(t if model.threshold == "rolling" else 0) if regime else 0.08 for t in A]
    return [A[t] / V[t] for t in A], required


@given(st.sampled_from(READINGS), st.integers(0, 4), st.integers(0, 1), st.integers(0, 99))
def test_the_accounts_against_a_ledger_kept_in_pounds(model, bank, regime, seed):
    years = [[each[0] for each in year] for year in economy(model, 2, generator(seed, 0))]
    found = np.array(cr.project(model, paths=2, seed=seed))[:, :, regime, bank, 0]
    assert found == pytest.approx(np.array(in_pounds(model, bank, regime, years)), abs=1e-12)


def test_the_economy_has_the_moments_that_the_paper_states():
    model = replace(MODEL, loan_growth="inflation", provision_persistence=0.7)
    *_, before, last = economy(model, 100_000, generator(1))
    prices = last.loan_growth
    for drawn, mean, sd in (
        (np.log(prices), 0.05, 0.03 / 0.8),
        (last.rate - (prices - 1), 0.02, 0.015),
        (last.income_growth - prices, 0.025, 0.05),
        (last.expense_growth - prices, 0, 0.02),
        (last.provision_shock, 0, 1),
    ):
        assert (drawn.mean(), drawn.std()) == pytest.approx((mean, sd), abs=0.012 * sd)
    assert np.corrcoef(np.log([before.loan_growth, prices]))[0, 1] == pytest.approx(0.6, abs=0.01)
    shocks = before.provision_shock, last.provision_shock
    assert np.corrcoef(shocks)[0, 1] == pytest.approx(0.7, abs=0.01)


def test_smoothing_shares_each_shock_between_two_years():
    plain, smooth = (
        [year.provision_shock for year in economy(model, 3, generator(1))]
        for model in (MODEL, replace(MODEL, smooth_provisions=True))
    )
    assert smooth[5] == pytest.approx((plain[4] + plain[5]) / 2)


def test_breaches_summarise_the_projection_across_blocks():
    reserves, requirement = cr.project(MODEL, paths=5000, seed=4)
    run = cr.simulate_solvency(MODEL, paths=5000, seed=4)
    short = reserves < requirement
    first = np.where(short.any(axis=0), short.argmax(axis=0), 21)
    assert (run.first_year == first).all()
    left = np.take_along_axis(reserves, np.minimum(first, 20)[None], axis=0)[0]
    assert np.allclose(run.reserves_left, left)
    assert np.allclose(run.lowest_reserves, reserves.min(axis=0))
    assert np.unique(reserves[-1, 0, 0]).size == 5000


def test_bank_c_cannot_tell_a_frozen_var_rule_from_the_flat_one():
    run = cr.simulate_solvency(replace(MODEL, threshold="frozen"), paths=3000, seed=1)
    assert run.share(20, "c")[0].value > 0.05
    assert run.difference(20, "c").value == 0


def test_standard_errors_match_the_scatter_between_seeds():
    found = [cr.simulate_solvency(MODEL, paths=300, seed=seed).advantages() for seed in range(80)]
    for estimates in zip(*found, strict=True):
        scatter = np.std([each.value for each in estimates], ddof=1)
        stated = np.mean([each.standard_error for each in estimates])
        assert stated == pytest.approx(scatter, rel=0.25)


@pytest.mark.parametrize("year", [0, 20])
def test_intervals_are_scipys(year):
    run = cr.simulate_solvency(MODEL, paths=500, seed=1)
    hits = int((run.first_year[1, 2] <= year).sum())
    limits = [limit[1, 2] for limit in run.interval(year)]
    assert limits == pytest.approx(list(stats.binomtest(hits, 500).proportion_ci()))


def test_memory_is_under_a_gibibyte_for_a_million_paths():
    tracemalloc.start()
    cr.simulate_solvency(MODEL, paths=100_000, seed=1).advantages()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 10 * peak < 2**29


@pytest.mark.parametrize("growth", [-0.2, 0.5])
def test_the_wildest_economy_stays_finite(growth):
    wide = dict.fromkeys(["inflation_sd", "rate_sd", "income_sd", "expense_sd"], 0.2)
    wide |= {"inflation_mean": growth, "real_growth": growth, "inflation_persistence": 0.99}
    run = cr.simulate_solvency(cr.SolvencyModel(years=100, **wide), paths=2000, seed=1)
    assert np.isfinite([run.reserves_left, run.lowest_reserves]).all()


@pytest.mark.parametrize(
    "bad",
    [
        {"years": 0},
        {"dividend_lag": 3},
        {"cushion": 0.9},
        {"threshold": "roling"},
        {"tax_rate": [0.1, 0.2]},
        {"smooth_provisions": "no"},
        {"provision_sd": math.nan},
    ],
)
def test_refusals(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        cr.SolvencyModel(**bad)


def test_refuses_what_would_not_fit_in_memory():
    for simulate in (cr.project, cr.simulate_solvency):
        with pytest.raises(InputError, match="paths"):
            simulate(MODEL, paths=10**7, seed=1)
