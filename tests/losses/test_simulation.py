from math import inf

import numpy as np
import pytest

from bankcapital import losses
from bankcapital.errors import InputError
from bankcapital.losses import CompoundLoss, Gamma, Lognormal, Matched, Observed, Pareto

SAMPLE = Observed(np.append(np.zeros(300), Lognormal(1, 4).rvs(200, np.random.default_rng(1))))


@pytest.mark.parametrize(("n", "h"), [(3, 0.7), (45, inf), (3049.2, inf), (3049.2, 2.921)])
@pytest.mark.parametrize(
    "severity",
    [Gamma(1, 3), Lognormal(), Lognormal(1, 0.3), Pareto(1, inf, 1.3), Matched(), SAMPLE],
    ids=lambda law: type(law).__name__,
)
def test_simulation_agrees_with_the_transform(n, h, severity):
    model, levels = CompoundLoss(n, h, severity), np.array([0.6, 0.9, 0.99, 0.999])
    law = losses.ExactDistribution(model)
    totals = losses.simulate_losses(model, 200_000, seed=1)
    found = (totals <= law.ppf(levels)).mean(axis=0)
    assert (abs(found - levels) < 4 * np.sqrt(levels * (1 - levels) / totals.size) + 1e-4).all()


def test_years_share_one_intensity():
    model, weights = CompoundLoss(100, 50, Gamma(1, 1)), 1.03 ** -np.arange(5)
    totals = losses.simulate_losses(model, 200_000, seed=1, years=5)
    assert np.cov(totals[:, 0], totals[:, 4])[0, 1] == pytest.approx(100**2 / 50, rel=0.02)
    assert (totals @ weights).std() == pytest.approx(model.cumulants(weights).sd, rel=0.01)


@pytest.mark.parametrize("count", [1, 32, 33, 1000, 10**9])
def test_totals_of_a_given_count_keep_their_mean_and_variance(count):
    totals = losses.simulate_totals(Lognormal(2, 0.8), np.full(100_000, count), seed=1)
    sd = 1.6 * count**0.5
    assert totals.mean() == pytest.approx(2 * count, abs=4 * sd / totals.size**0.5)
    assert totals.std() == pytest.approx(sd, rel=0.02)


def test_a_seed_repeats_and_no_loss_costs_nothing():
    model = CompoundLoss(1, 2)
    first, again, other = (losses.simulate_losses(model, 500, seed, 3) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).any()
    assert ((first == 0) == (losses.simulate_counts(model, 500, 1, 3) == 0)).all()


def test_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="paths must be"):
        losses.simulate_losses(CompoundLoss(), 10**7, seed=1, years=100)
    with pytest.raises(InputError, match=r"counts must be whole numbers, not 2\.5"):
        losses.simulate_totals(Gamma(), [1, 2.5], seed=1)
