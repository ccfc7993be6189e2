import numpy as np
import pytest

from bankcapital import InputError, checks
from bankcapital.sampling import Estimate, generator


@pytest.mark.parametrize("value", [np.nan, np.inf, "many", None, [0.5, 1], 0, 10**400])
def test_a_refusal_names_the_input(value):
    with pytest.raises(InputError, match=r"^confidence must be"):
        checks.probability("confidence", value)


def test_infinity_must_be_asked_for():
    assert checks.number("shape", np.inf, above=0, infinite=True) == np.inf
    with pytest.raises(InputError, match="not nan"):
        checks.number("shape", np.nan, infinite=True)


@pytest.mark.parametrize("value", [1.5, 0, 11, "3", np.inf])
def test_whole_numbers(value):
    assert checks.whole("years", 3.0, at_least=1, at_most=10) == 3
    with pytest.raises(InputError, match="years must be a whole number from 1 to 10"):
        checks.whole("years", value, at_least=1, at_most=10)


def test_streams_repeat_and_differ():
    assert generator(1, 2).random() == generator(1, 2).random() != generator(1, 3).random()


def test_standard_error_is_the_scatter_of_repeats():
    repeats = [Estimate.of_mean(generator(seed).exponential(size=400)) for seed in range(500)]
    scatter = np.std([estimate.value for estimate in repeats])
    assert np.mean([e.standard_error for e in repeats]) == pytest.approx(scatter, rel=0.1)
