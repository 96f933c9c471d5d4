"""The three numerical inversions solve cdf(x) = u for the generator's own uniforms."""

import numpy as np
import pytest

from continuous.hard import CASES, density
from stubs import LARGEST, SMALLEST, giving_words
from varigen.runtime.continuous.inversion import Bisection, Newton, NumericalInversion
from varigen.runtime.source import Source

pytestmark = [
    pytest.mark.filterwarnings("error"),
    pytest.mark.parametrize("method", [NumericalInversion, Bisection, Newton]),
    pytest.mark.parametrize(
        "name", ["gamma 0.5", "far second peak", "gap", "cauchy", "scale 1e-30"]
    ),
]


def drawn(method, name, rng, size):
    out = np.empty(size)
    method(density(name)).fill(Source(rng, "numpy"), out)
    return out


def test_draws_are_the_quantiles_of_the_uniforms(method, name):
    u = np.random.default_rng(3).random(500)
    assert np.abs(CASES[name].cdf(drawn(method, name, 3, u.size)) - u).max() < 1e-10


def test_the_extreme_words_reach_far_into_the_tails(method, name):
    case = CASES[name]
    least, greatest = drawn(method, name, giving_words([SMALLEST, LARGEST]), 2)
    assert case.low <= least < greatest <= case.high and np.isfinite([least, greatest]).all()
    assert case.cdf(least) < 1e-15 and case.sf(greatest) < 1e-15
