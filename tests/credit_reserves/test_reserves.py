from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

from bankcapital import credit_reserves as cr
from bankcapital.errors import InputError, ModelWarning

pytestmark = pytest.mark.filterwarnings("ignore::bankcapital.errors.ModelWarning")

BOOK = cr.Portfolio()
portfolios = st.builds(
    cr.Portfolio,
    provisions=st.floats(1e-4, 0.2),
    margin=st.floats(-0.05, 0.05),
    expected_count=st.floats(1, 1e7),
    mixing_shape=st.floats(0.1, 1e3) | st.just(np.inf),
)


def test_table_3_at_the_provisions_that_fit_it():
    found = cr.reserve_at_score(cr.Portfolio(0.010448), [[1], [5]], [2, 3.09])
    assert 100 * found == pytest.approx(np.array([[0.86, 2.22], [4.10, 10.78]]), abs=0.01)


def test_cumulants_are_the_negative_binomials_when_every_default_costs_the_same():
    book = cr.Portfolio(0.02, 0.005, 40, 2.5, 1, 1)
    variance, skewness = stats.nbinom(2.5, 2.5 / (2.5 + 120)).stats("vs")
    loss = cr.net_loss_cumulants(book, 3)
    expected = (-0.015, variance * (0.02 / 40) ** 2, skewness)
    assert (loss.mean, loss.variance, loss.skewness) == pytest.approx(expected)


def test_independent_quarters_add_their_cumulants():
    quarter, total = cr.net_loss_cumulants(BOOK, 0.25), cr.net_loss_cumulants(BOOK, 5, 0)
    assert total.variance == pytest.approx(20 * quarter.variance, rel=1e-12, abs=0)
    assert total.third == pytest.approx(20 * quarter.third, rel=1e-12, abs=0)


@given(portfolios, st.floats(0.01, 30), st.floats(1e-9, 0.4), st.floats(0, 1))
def test_eq_5_1_inverts_eq_3_2(book, years, chance, persistence):
    held = cr.reserve(book, years, chance, persistence)
    assert cr.chance_of_ruin(book, years, held, persistence) == pytest.approx(chance, rel=1e-6)


@given(portfolios, st.floats(0.01, 30))
def test_persistence_adds_variance(book, years):
    variance = cr.net_loss_cumulants(book, years, np.linspace(0, 1, 6)).variance
    assert (np.diff(variance) >= -1e-12 * variance[0]).all()


def test_the_exact_reserve_of_exponential_costs_against_a_series():
    counts = np.arange(1, 3000)
    weights = stats.nbinom.pmf(counts, 3, 3 / (3 + 100))
    cost = optimize.brentq(lambda x: weights @ special.gammaincc(counts, x) - 0.001, 1, 2000)
    book = cr.Portfolio(0.01, 0.004, 50, 3, 2, 6)
    for severity in ("gamma", "matched"):
        found = cr.exact_reserve(book, 2, 0.001, severity)
        assert found == pytest.approx(cost * 0.01 / 50 - 2 * 0.014, rel=2e-3)


def test_the_exact_reserve_runs_out_as_often_as_it_should():
    net = cr.simulate_net_losses(BOOK, 1, paths=400_000, seed=3)
    assert np.mean(net > cr.exact_reserve(BOOK, 1, 0.025)) == pytest.approx(0.025, abs=0.001)


@pytest.mark.parametrize(("years", "persistence"), [(5, 0), (5, 0.92), (1.1, 0.5), (0.1, 0.9)])
def test_persistent_cumulants_against_simulation(years, persistence):
    net = cr.simulate_net_losses(BOOK, years, persistence, paths=200_000, seed=1)
    loss = cr.net_loss_cumulants(BOOK, years, persistence)
    assert net.mean() == pytest.approx(loss.mean, abs=0.01 * loss.sd)
    assert net.std() == pytest.approx(loss.sd, rel=0.01)
    assert stats.skew(net) == pytest.approx(loss.skewness, abs=0.04)


def test_averaging_factors_against_their_sums():
    w = np.array([1, 1, 1, 1, 0.4]) / 4.4
    i, j, k = np.indices((5, 5, 5))
    pairs = w[i] * w[j] * w[k] * 0.7 ** abs(i - j)
    triples = w[i] * w[j] * w[k] * 0.7 ** np.ptp([i, j, k], axis=0)
    assert cr.averaging_factors(1.1, 0.7) == pytest.approx((pairs.sum(), triples.sum()))


def test_the_intensity_stays_gamma_and_forgets_geometrically():
    drawn = cr.simulate_intensity(0.8, 0.8, 6, paths=100_000, seed=1)
    assert stats.kstest(drawn[:, -1], stats.gamma(0.8, scale=1 / 0.8).cdf).pvalue > 0.01
    assert np.corrcoef(drawn.T)[0] == pytest.approx(0.8 ** np.arange(6), abs=0.015)
    started = cr.simulate_intensity(0.8, 0.8, 3, paths=100_000, seed=1, start=3)
    assert started.mean(axis=0) == pytest.approx(1 + 2 * 0.8 ** np.arange(1, 4), abs=0.02)


@pytest.mark.parametrize(("shape", "persistence"), [(np.inf, 0.5), (3, 1), (3, 1 - 1e-16)])
def test_an_intensity_that_cannot_move(shape, persistence):
    drawn = cr.simulate_intensity(shape, persistence, 4, paths=50, seed=1)
    assert np.ptp(drawn, axis=1).max() < 1e-9


def test_the_autocorrelation_of_table_1():
    assert cr.autocorrelation(cr.QUARTERLY_DEFAULTS) == pytest.approx(0.92, abs=0.005)
    assert cr.autocorrelation([[0.1] * 3, [1, -1, 0]]).tolist() == [0, -0.5]


def test_a_long_history_recovers_the_portfolio_and_a_short_one_understates_its_risk():
    long = cr.refitted_portfolios(BOOK, 0.5, 1000, paths=300, seed=1)
    assert np.mean(long.mixing_shape) == pytest.approx(2.921, rel=0.02)
    assert np.mean(long.provisions) == pytest.approx(0.010387, rel=0.01)
    assert long.income == pytest.approx(BOOK.income)
    short = cr.refitted_portfolios(BOOK, 0.92, paths=2000, seed=1)
    assert np.mean(cr.reserve(short) < cr.reserve(BOOK)) > 0.8


def test_the_capital_rule_gives_table_7():
    banks = cr.six_banks(BOOK)
    capital = 100 * cr.var_capital(banks.provisions, banks.margin)
    assert capital == pytest.approx([10.72, 5.28, 8, 6.45, 9.55, 8], abs=0.005)


def test_the_dividend_limit_by_hand_and_for_a_bank_that_loses_money():
    by_hand = 0.005 * 0.7 * (5 * 0.01 / 0.05 + 5 * 0.04)
    assert cr.dividend_limit([0.01, -0.01], 0.05, 0.04, 0.3) == pytest.approx([by_hand, 0])


def test_a_book_without_defaults_needs_nothing():
    riskless = replace(BOOK, provisions=0)
    assert cr.reserve(riskless, 2) == cr.exact_reserve(riskless, 2) == pytest.approx(-0.0154)
    assert cr.chance_of_ruin(riskless, 2, [0, -0.02]).tolist() == [0, 1]


def test_defaults_that_cost_all_or_nothing_thin_the_count():
    half_free = cr.Portfolio(0.01, 0, 100, np.inf, 2, 4)
    net = cr.simulate_net_losses(half_free, paths=50_000, seed=1)
    assert net.std() == pytest.approx(stats.poisson(50).std() * 0.01 / 50, rel=0.02)


def test_a_small_book_draws_a_warning():
    with pytest.warns(ModelWarning, match="skewness"):
        cr.reserve(replace(BOOK, expected_count=10))


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: cr.Portfolio(provisions=-0.01), "provisions"),
        (lambda: cr.Portfolio(r2=200), "r3 must be at least r2 squared"),
        (lambda: cr.Portfolio(r2=1), "r3 must be 1"),
        (lambda: cr.Portfolio([0.01, 0.02], [0, 0, 0]), "broadcast"),
        (lambda: cr.reserve(BOOK, 0), "horizon_years"),
        (lambda: cr.reserve(BOOK, 1, 1), "ruin_probability"),
        (lambda: cr.reserve(BOOK, 1, 0.01, -0.1), "persistence"),
        (lambda: cr.exact_reserve(cr.six_banks(BOOK)), "one portfolio"),
        (lambda: cr.exact_reserve(BOOK, severity="weibull"), "matched"),
        (lambda: cr.var_capital(0.01, 0.01, 38), "tax_rate"),
        (lambda: cr.simulate_net_losses(BOOK, 100, paths=10**6, seed=1), "paths"),
        (lambda: cr.autocorrelation([1, 2]), "at least 3"),
    ],
)
def test_refusals(call, named):
    with pytest.raises(InputError, match=named):
        call()
