from dataclasses import replace
from itertools import product
from math import exp, log, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr

from bankcapital import InputError
from bankcapital import deposit_insurance as di
from bankcapital.deposit_insurance.gaussian import bivariate_cdf
from bankcapital.sampling import Estimate

LEE = di.InsuredBank()
banks = st.builds(
    di.InsuredBank,
    equity_ratio=st.floats(-5, 0.99),
    volatility=st.floats(0, 10),
    forbearance_ratio=st.floats(1e-6, 1),
    audit_years=st.floats(1e-6, 100),
    grace_years=st.floats(0, 100),
)


def by_quadrature(equity, sigma, rho, audit, grace, multiple):
    """Eq. 4 integrated over the normal score of the cover at the audit."""
    x, v, w = 1 / (1 - equity), sigma * sqrt(audit), sigma * sqrt(grace)

    def owed(u, closed):
        cover = x * exp(v * u - v * v / 2)
        d = log(cover) / w + w / 2
        return (1 - cover if closed else ndtr(w - d) - cover * ndtr(-d)) * exp(-u * u / 2)

    def score(level):
        return float(np.clip(log(level / x) / v + v / 2, -9, 9))

    low, high = score(min(rho, multiple)), score(multiple)
    kink = [p for p in (score(exp(n * w)) for n in (-6, 0, 6)) if low < p < high]
    early = integrate.quad(owed, -9, low, args=(True,), epsabs=1e-13, epsrel=1e-13)[0]
    late = integrate.quad(owed, low, high, args=(False,), points=kink, epsabs=1e-13, epsrel=1e-13)
    return (early + late[0]) / sqrt(2 * np.pi)


def test_premium_agrees_with_quadrature():
    random, n = np.random.default_rng(2013), 2000
    inputs = [
        random.uniform(-0.3, 0.5, n),
        10 ** random.uniform(-2.5, 0, n),
        random.uniform(0.5, 1, n),
        10 ** random.uniform(-2, 1.3, n),
        10 ** random.uniform(-5, 1.3, n),
        random.uniform(0.8, 2.5, n),
    ]
    expected = [by_quadrature(*case) for case in zip(*inputs, strict=True)]
    assert abs(di.premium(di.InsuredBank(*inputs[:5]), inputs[5]) - expected).max() < 1e-12


@pytest.mark.parametrize("angle", [1e-3, 0.3, 1.0, 1.5, np.pi / 2])
def test_bivariate_normal_agrees_with_scipy(angle):
    points = np.array(list(product([-6, -1.3, 0, 0.4, 2.5], repeat=2)))
    peer = stats.multivariate_normal(cov=[[1, np.cos(angle)], [np.cos(angle), 1]])
    assert bivariate_cdf(*points.T, np.array(angle)) == pytest.approx(peer.cdf(points), abs=1e-12)


@given(banks, st.floats(1e-3, 1e3))
def test_premium_lies_between_nothing_and_the_chance_of_closure(bank, multiple):
    early, late = di.failure_probabilities(bank, multiple)
    assert 0 <= di.premium(bank, multiple) <= early + late + 1e-12 <= 1 + 2e-12


@given(banks, st.floats(1, 5))
def test_forbearance_costs_between_a_short_and_a_long_put(bank, multiple):
    longer = replace(bank, audit_years=min(bank.audit_years + bank.grace_years, 100))
    bank = replace(bank, grace_years=longer.audit_years - bank.audit_years)
    assert (
        di.merton_put(bank) - 1e-12 <= di.premium(bank, multiple) <= di.merton_put(longer) + 1e-12
    )


@pytest.mark.parametrize(
    ("cover", "owed", "closures"),
    [(1.2, 0, (0, 0)), (1.05, 0, (0, 0)), (1, 0, (0, 0)), (0.98, 0.02, (0, 1)), (0.5, 0.5, (1, 0))],
)
def test_without_volatility_the_insurer_owes_the_hole(cover, owed, closures):
    bank = di.InsuredBank(equity_ratio=1 - 1 / cover, volatility=0)
    assert di.premium(bank, 1.087) == pytest.approx(owed, abs=1e-14)
    assert di.merton_put(bank) == pytest.approx(owed, abs=1e-14)
    assert di.failure_probabilities(bank, 1.087) == pytest.approx(closures, abs=1e-14)


def test_limits_that_give_mertons_put():
    put = pytest.approx(di.merton_put(LEE), abs=1e-14)
    assert di.premium(replace(LEE, grace_years=0), 1.087) == put
    assert di.premium(replace(LEE, forbearance_ratio=1), 1) == put


@pytest.mark.parametrize("multiple", [0.97, 0.9])
def test_a_standard_at_or_below_rho_leaves_no_grace(multiple):
    expected = by_quadrature(0.1, 0.1, multiple, 1, 0.5, multiple)
    assert di.premium(LEE, multiple) == pytest.approx(expected, abs=1e-13)
    assert di.failure_probabilities(LEE, multiple)[1] == 0
    assert di.sensitivities(LEE, multiple) == (0, 0, 0, 0)


@pytest.mark.parametrize(("equity", "audit", "multiple"), [(0.1, 1, 1.087), (-0.1, 3, 1.3)])
def test_derivatives_agree_with_differences(equity, audit, multiple):
    bank, h = di.InsuredBank(equity, audit_years=audit), 1e-4
    steps = h * np.array([-1, 0, 1])
    near = replace(bank, forbearance_ratio=0.97 + steps[:, None], grace_years=0.5 + steps)
    p = di.premium(near, multiple)
    differences = [
        (p[2, 1] - p[0, 1]) / (2 * h),
        (p[2, 1] - 2 * p[1, 1] + p[0, 1]) / h**2,
        (p[1, 2] - p[1, 0]) / (2 * h),
        (p[2, 2] - p[2, 0] - p[0, 2] + p[0, 0]) / (4 * h**2),
    ]
    assert di.sensitivities(bank, multiple) == pytest.approx(differences, rel=1e-4)


@pytest.mark.parametrize(("multiple", "audits"), [(1.087, 1), (0.9, 1), (0.99, 4), (1.2, 8)])
def test_simulation_agrees_with_the_closed_forms(multiple, audits):
    paid = di.simulate_payouts(LEE, multiple, audits=audits, paths=300_000, seed=7)
    mean, closed = Estimate.of_mean(paid), Estimate.of_mean(paid > 0)
    assert abs(mean.value - di.renewal_premium(LEE, multiple, audits)) < 4 * mean.standard_error
    if audits == 1:
        chance = sum(di.failure_probabilities(LEE, multiple))
        assert abs(closed.value - chance) < 4 * closed.standard_error


def test_retained_capital_protects_the_insurer():
    kept, paid_out = (
        di.simulate_payouts(LEE, 1.087, audits=5, payout_share=share, paths=50_000, seed=1).mean()
        for share in (0, 1)
    )
    assert kept < 0.9 * paid_out


def test_var_rule():
    assert di.var_multiple(0.05, 0.12) == pytest.approx(0.9976, abs=5e-5)
    assert di.var_multiple(0.05, None, panic_factor=5) == pytest.approx(1 / (1 - 0.25 * 2.326348))
    with pytest.raises(di.NoFiniteMultiple, match=r"volatility 0\.5"):
        di.var_multiple([0.1, 0.5])


@pytest.mark.parametrize(
    "field",
    [{"equity_ratio": 1}, {"volatility": -0.1}, {"forbearance_ratio": 1.1}, {"audit_years": 0}],
)
def test_impossible_banks_are_refused_by_name(field):
    with pytest.raises(InputError, match=next(iter(field))):
        di.InsuredBank(**field)
