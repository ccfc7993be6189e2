"""Iannizzotto prints no numbers: each formula against simulation, and the paper's conclusions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from bankcapital import equalisation as eq
from bankcapital.checks import FloatArray
from bankcapital.losses import CompoundLoss, ExactDistribution, Lognormal, Matched
from bankcapital.replication.judging import Claim
from bankcapital.sampling import Estimate

PATHS = 1_000_000
EXAMPLE = eq.Scheme()
UK_BANK = eq.Scheme(CompoundLoss(severity=Matched()))
_UK_PREMIUM_BP, _UK_MARGIN_BP = 103.87, 77


@dataclass(frozen=True)
class Check:
    """One formula against simulation. It is ``exact`` unless it rests on normal power."""

    equation: str
    quantity: str
    formula: float
    simulated: Estimate
    exact: bool = True

    @property
    def score(self) -> float:
        """The formula's error, in standard errors of the simulation."""
        return (self.formula - self.simulated.value) / self.simulated.standard_error


def _deviation(sample: FloatArray) -> Estimate:
    variance = Estimate.of_mean((sample - sample.mean()) ** 2)
    return Estimate(variance.value**0.5, variance.standard_error / (2 * variance.value**0.5))


def checks(scheme: eq.Scheme, *, paths: int = PATHS, seed: int = 1) -> Iterator[Check]:
    """The formulas in their printed form, with amounts as a percentage of the premium.

    Eq. 3 and 4 have their constants for ε = 1% built in, and eq. 20 needs a non-zero rate.
    """
    losses = eq.simulate(scheme, paths=paths, seed=seed)
    u, w, n = 1 + scheme.reserve_rate, 1 + scheme.capital_rate, scheme.years
    p, r0, unit = scheme.premium, scheme.start, 100 / scheme.premium
    y = -ndtri(scheme.ruin_probability)

    for equation, name, q in (("1, 3", "Lower barrier", 1), ("2, 4", "Upper barrier", 5)):
        z = scheme.discounted_loss(q)
        printed = float(z.sd * (2.326 + 0.735 * z.skewness) / u**0.5)
        simulated = eq.required_reserve(scheme, losses, q)
        yield Check(equation, name, unit * printed, unit * simulated, exact=False)

    free = eq.keep_accounts(scheme, losses[:, :n], top_up=False)
    final, cost = unit * free.reserve[:, -1], unit * free.cost[:, -1]
    annuity, squares = (u**n - 1) / (u - 1), (u ** (2 * n) - 1) / (u**2 - 1)
    variance, covariance = (unit * scheme.losses.sd) ** 2, 100**2 / scheme.losses.mixing_shape
    eq20 = variance * u * squares + covariance * u * (annuity**2 - squares)
    divisor = u**0.5 * annuity
    theta = cost / divisor
    z, mean = scheme.discounted_loss(n), Estimate.of_mean
    scores = (losses[:, :n] - p) @ u ** -np.arange(n) / z.sd
    for equation, name, formula, simulated in (
        ("7–10", "Final reserve, mean", unit * r0 * u**n, mean(final)),
        ("18–20", "Final reserve, s.d.", eq20**0.5, _deviation(final)),
        ("6, 11", "Cost, mean", unit * r0 * (w**n - u**n), mean(cost)),
        ("12–16", "Loading, mean", unit * r0 * (w**n - u**n) / divisor, mean(theta)),
        ("17", "Loading, s.d.", eq20**0.5 / divisor, _deviation(theta)),
        ("Ours", "Skewness of Z × 100", 100 * z.skewness, 100 * mean(scores**3)),
    ):
        yield Check(equation, name, float(formula), simulated)

    for q in range(1, n + 1):
        z = scheme.discounted_loss(q)
        risk = z.sd * (y + (y**2 - 1) * z.skewness / 6)
        eq29 = (risk - r0 * (u**q - w**q) / u ** (q - 0.5)) / (p * np.sum(u ** -np.arange(q)))
        simulated = eq.covering_loading(replace(scheme, years=q), losses, top_up=False)
        equation, name = "21–25" if q == 1 else "26–29", f"Safe loading, year {q}"
        yield Check(equation, name, 100 * float(eq29), 100 * simulated, exact=False)


def _shortfalls(scheme: eq.Scheme, losses: FloatArray, loading: float) -> FloatArray:
    """1 at each year end at which the free reserve cannot repay the shareholders."""
    cost = eq.keep_accounts(scheme, losses, loading=loading, top_up=False).cost
    return (cost > 0).astype(np.float64)


def _claims_on_the_reserve(losses: FloatArray) -> Iterator[Claim]:
    dear, level = (
        Estimate.of_mean(eq.keep_accounts(scheme, losses, top_up=False).cost[:, -1])
        for scheme in (EXAMPLE, replace(EXAMPLE, capital_rate=EXAMPLE.reserve_rate))
    )
    yield Claim(
        "The expected cost comes from the gap between the two interest rates.",
        dear.value > 4 * dear.standard_error and abs(level.value) < 4 * level.standard_error,
        f"It is {dear:.2f} with a gap of five points, and {level:z.2f} with none.",
    )
    full = replace(EXAMPLE, initial_reserve=EXAMPLE.reserve_max)
    low, high = (Estimate.of_mean(_shortfalls(s, losses, 0)[:, -1]) for s in (EXAMPLE, full))
    yield Claim(
        "With no loading, the bank is almost sure to be unable to repay.",
        max(low.value, high.value) > 0.95,
        f"The chance is {low:.2%} from the lower barrier and {high:.2%} from the upper. "
        "Eq. 11 makes the mean of the cost positive, not the cost itself.",
    )
    books = eq.keep_accounts(EXAMPLE, losses)
    second, fifth = (
        Estimate.of_mean(books.reserve[books.transfers[:, t - 1] > 0, t] < 0) for t in (1, 4)
    )
    yield Claim(
        "Restoring the lower barrier keeps the intended protection.",
        max(second.value, fifth.value) < 1.1 * EXAMPLE.ruin_probability,
        f"After a top-up in year 1, the next year's chance of ruin is {second:.2%}, not 1%. After "
        f"one in year 4 it is {fifth:.2%}. The need for a top-up is evidence of a high intensity.",
    )


def _claims_on_the_mean_loading() -> Iterator[Claim]:
    poisson, large = (
        eq.Scheme(replace(EXAMPLE.losses, expected_count=n, mixing_shape=np.inf))
        for n in (100, 1e6)
    )
    mean, sd = eq.loading_mean(poisson), eq.loading_sd(poisson)
    yield Claim(
        "With Pólya counts the loading varies more, and its mean is a poor guide.",
        eq.loading_sd(EXAMPLE) > max(sd, eq.loading_mean(EXAMPLE)),
        f"Its mean is {eq.loading_mean(EXAMPLE):.1%} and its standard deviation "
        f"{eq.loading_sd(EXAMPLE):.1%}, against {sd:.1%} with Poisson counts.",
    )
    yield Claim(
        "With Poisson counts the mean is a good approximation to the loading.",
        sd < mean,
        f"The standard deviation is {sd / mean:.1f} times the mean of {mean:.1%}. A million "
        "defaults a year make both tiny, but the reserve shrinks in step with the risk, so the "
        f"ratio is still {eq.loading_sd(large) / eq.loading_mean(large):.1f}.",
    )


def _claims_on_the_safe_loading(losses: FloatArray) -> Iterator[Claim]:
    by_year, target = eq.safe_loadings(EXAMPLE), EXAMPLE.ruin_probability
    missed = (_shortfalls(EXAMPLE, losses, loading)[:, t] for t, loading in enumerate(by_year))
    worst = max(map(Estimate.of_mean, missed), key=lambda chance: abs(chance.value - target))
    ever = Estimate.of_mean(_shortfalls(EXAMPLE, losses, by_year.max()).max(axis=1))
    yield Claim(
        "Each year's safe loading repays the shareholders then, with probability 1 − ε.",
        abs(worst.value - target) < 0.1 * target,
        f"Of the five horizons' chances of failing, the furthest from 1% is {worst:.2%}. "
        "The largest loading does not protect all five at once: it fails in some year with "
        f"probability {ever:.2%}.",
    )
    yield Claim(
        "The longest horizon need not ask for the largest loading.",
        bool(by_year[-1] < by_year.max()),
        f"The first year asks for {by_year[0]:.1%} and the fifth for {by_year[-1]:.1%}.",
    )
    riskier = replace(EXAMPLE.losses, mixing_shape=10)
    small, big, risky = (
        eq.loading_safe(eq.Scheme(portfolio, capital_rate=0.03, initial_reserve=start))
        for portfolio, start in ((EXAMPLE.losses, 60), (EXAMPLE.losses, 180), (riskier, 60))
    )
    yield Claim(
        "With equal interest rates the safe loading depends on risk alone, and rises with it.",
        abs(small - big) < 1e-12 and risky > small,
        f"It is {small:.1%} for a reserve of 60, {big:.1%} for one of 180, and {risky:.1%} when "
        "h falls from 50 to 10.",
    )
    law = Lognormal(1, 2.2)
    twins = [replace(EXAMPLE.losses, severity=s) for s in (law, Matched(1, law.r2, law.r3))]
    bank = eq.Scheme(twins[0], years=1)
    covered = bank.premium + bank.unexpected_losses(1)[0]
    first, second = (float(ExactDistribution(twin).sf(covered)) for twin in twins)
    yield Claim(
        "The safe loading takes account of the whole distribution of losses.",
        abs(first - second) < 0.01 * target,
        "It uses three moments. Lognormal losses with a coefficient of variation of 2.2, and a "
        "mixture of two exponentials with the same three moments, both get a one-year loading of "
        f"{eq.loading_safe(bank):.0%}. Their exact chances of failing are {first:.2%} and "
        f"{second:.2%}.",
    )


def _claims_on_size() -> Iterator[Claim]:
    banks = UK_BANK, replace(UK_BANK, initial_reserve=UK_BANK.reserve_max)
    for name, loading in (("mean", eq.loading_mean), ("safe", eq.loading_safe)):
        low, high = (loading(bank) for bank in banks)
        yield Claim(
            f"The loading is of a reasonable size (read as the {name} loading).",
            high * _UK_PREMIUM_BP < _UK_MARGIN_BP,
            f"For the UK bank it is {low:.0%} of the premium from the lower barrier and {high:.0%} "
            f"from the upper. That adds {low * _UK_PREMIUM_BP:.0f} to {high * _UK_PREMIUM_BP:.0f} "
            f"basis points to the lending rate, against a margin of {_UK_MARGIN_BP}.",
        )


def claims(*, paths: int = PATHS, seed: int = 1) -> list[Claim]:
    losses = eq.simulate(EXAMPLE, paths=paths, seed=seed)
    return [
        *_claims_on_the_reserve(losses),
        *_claims_on_the_mean_loading(),
        *_claims_on_the_safe_loading(losses),
        *_claims_on_size(),
    ]
