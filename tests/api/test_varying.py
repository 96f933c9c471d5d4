"""Other parameters for each draw, for laws that have neither an inverse nor a recipe."""

import numpy as np
import pytest
from scipy import stats

from building import emitted
from variates import gamma

SIZE = 30_000
FIRST, SECOND = np.random.default_rng(1).random((2, SIZE))


@pytest.fixture
def tables():
    """Count the laws of a module that get a set-up of their own."""

    def count(module):
        numerics = __import__(f"{module.__package__}._runtime.numerics", fromlist=["_recent"])
        before = numerics._recent.cache_info().misses
        return lambda: numerics._recent.cache_info().misses - before

    return count


def assert_uniform(levels):
    for part in (levels, levels[FIRST < 0.1], levels[FIRST > 0.9], levels[SECOND < 0.1]):
        assert stats.kstest(part, "uniform").pvalue > 1e-4


def test_a_density_with_a_pole_and_shapes_over_decades(tables):
    law = emitted("""
        parameters: {a: a > 0, b: b > 0}
        support: [0, inf]
        pdf: x**(a - 1)*exp(-x**b)*(1 + x**b)
        """)
    set_ups, a, b = tables(law), 0.3 * 100**FIRST, 1 + SECOND
    y, shape = law.sample(a, b, rng=2) ** b, a / b
    assert_uniform(
        (stats.gamma.cdf(y, shape) + shape * stats.gamma.cdf(y, shape + 1)) / (1 + shape)
    )
    assert set_ups() < 100


def test_a_far_peak_that_moves_with_a_parameter(tables):
    law = emitted("""
        parameters: {m: real}
        support: [-inf, inf]
        pdf: exp(-x**2/2) + 10*exp(-(10*(x - m))**2/2)
        """)
    set_ups, m = tables(law), 100 + 5 * FIRST
    x = law.sample(m, rng=2)
    assert_uniform((stats.norm.cdf(x) + stats.norm.cdf(x, m, 0.1)) / 2)
    assert set_ups() < 100


def test_counts_whose_support_varies(tables):
    law = emitted("""
        parameters: {n: {constraint: n >= 0, integer: true}, a: a > 0}
        support: [0, n]
        pmf: binomial(n, k)*beta(k + a, n - k + 2)
        """)
    set_ups, n, a = tables(law), (40 * FIRST).astype(int), 0.5 + 5 * SECOND
    k, peer = law.sample(n, a, rng=2), stats.betabinom(n, a, 2)
    assert_uniform(peer.cdf(k) - np.random.default_rng(3).random(SIZE) * peer.pmf(k))
    assert set_ups() < 100


def test_windows_beyond_the_reach_of_a_closed_inverse(tables):
    set_ups, low = tables(gamma), 1000 + 50 * FIRST
    x = gamma.freeze(2).truncate(low).sample(rng=2)
    assert_uniform((1 + x) / (1 + low) * np.exp(low - x))
    assert set_ups() < 100
