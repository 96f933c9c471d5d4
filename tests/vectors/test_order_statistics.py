"""Order statistics against their beta laws, by both methods, for short and long samples."""

import numpy as np
import pytest
from scipy import stats

from stubs import LARGEST, giving_words
from variates import (
    categorical,
    cauchy,
    discrete_uniform,
    exponential,
    gamma,
    normal,
    poisson,
    uniform,
)

pytestmark = pytest.mark.parametrize("method", ["spacings", "products"])
LONG = 8_193


@pytest.mark.parametrize(("n", "size"), [(1, 4_000), (7, 4_000), (LONG, 150), (LONG + 1, 150)])
def test_each_rank_has_its_beta_law(method, n, size):
    draws = exponential.freeze(2).order_statistics(n, size=size, rng=1, method=method)
    assert draws.shape == (size, n) and (np.diff(draws) >= 0).all()
    levels = stats.expon(scale=2).cdf(draws)
    for rank in {0, n // 2, n - 1}:
        assert stats.kstest(levels[:, rank], stats.beta(rank + 1, n - rank).cdf).pvalue > 1e-4
    # A long sample is made from both ends, which meet in the middle.
    for gap in np.diff(levels[:, max(n // 2 - 2, 0) : n // 2 + 3]).T:
        assert stats.kstest(gap, stats.beta(1, n).cdf).pvalue > 1e-4


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (normal.freeze(1e3, 2), stats.norm(1e3, 2)),
        (gamma.freeze(0.3), stats.gamma(0.3)),
        (cauchy.freeze(), stats.cauchy()),
        (normal.freeze().truncate(8, 9), stats.truncnorm(8, 9)),
    ],
)
def test_interpolated_quantiles_are_accurate(method, law, peer):
    levels = uniform.freeze().order_statistics(200_000, rng=1, method=method)
    draws = law.order_statistics(200_000, rng=1, method=method)
    assert (np.diff(draws) >= 0).all()
    assert abs(peer.cdf(draws[::7]) - levels[::7]).max() < 2e-10


@pytest.mark.parametrize(
    "law", [poisson.freeze(40), categorical.freeze([1, 0, 3, 1e-4], values=[2.5, 9, -1, 0])]
)
@pytest.mark.parametrize("n", [500, 100_000])
def test_discrete_draws_are_exact_quantiles(method, law, n):
    draws = law.order_statistics(n, rng=1, method=method)
    assert draws.dtype == law.dtype
    assert np.array_equal(
        draws, law.ppf(uniform.freeze().order_statistics(n, rng=1, method=method))
    )


def test_the_largest_draw_goes_beyond_what_a_level_near_1_can_give(method):
    words = [LARGEST] if method == "products" else [1 << 11] * 1_000 + [LARGEST]
    draws = exponential.freeze().order_statistics(1_000, rng=giving_words(words), method=method)
    tail = 2.0**-53 / (1_000 if method == "products" else 1_000 * 53 * np.log(2))
    assert draws[-1] == pytest.approx(-np.log(tail))


def test_integers_beyond_float64_stay_exact(method):
    draws = discrete_uniform.freeze(2**62, 2**62 + 3).order_statistics(400, rng=1, method=method)
    assert (np.diff(draws) >= 0).all()
    assert np.unique(draws - 2**62).tolist() == [0, 1, 2, 3]


def test_parameters_broadcast(method):
    law = uniform.freeze([0, 10], [1, 11])
    assert law.order_statistics(3, method=method).shape == (2, 3)
    draws = law.order_statistics(3, size=(4_000, 2), rng=1, method=method)
    assert draws.mean(axis=0) == pytest.approx(np.add.outer([0, 10], [0.25, 0.5, 0.75]), abs=0.02)
    assert law.order_statistics(0, method=method).shape == (2, 0)


def test_refusals(method):
    for n in (-1, 2.5):
        with pytest.raises(ValueError, match=f"n = {n}"):
            normal.freeze().order_statistics(n, method=method)
    with pytest.raises(ValueError, match=method):
        normal.freeze().order_statistics(3, method="sorting")
    with pytest.raises(TypeError, match="labels"):
        categorical.freeze([1, 1], values=["a", "b"]).order_statistics(3, method=method)
