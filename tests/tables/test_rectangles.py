"""The rectangle table is exact, and gives the same draws however it is run."""

import functools

import numpy as np
import pytest
from scipy import stats

from continuous.hard import CASES, density
from stubs import LARGEST, SMALLEST, giving_words
from varigen.runtime.continuous.shape import Shape
from varigen.runtime.source import Source
from varigen.runtime.tables.layout import RECTANGLE_SLOTS
from varigen.runtime.tables.packing import pack
from varigen.runtime.tables.rectangles import RectangleTable
from varigen.runtime.tables.remainder import Remainder, alias_table

pytestmark = pytest.mark.filterwarnings("error")

VARIED = ["gamma 2.5", "two poles", "cauchy", "gap", "sinc squared", "gamma 0.001", "gamma 1e12"]


@functools.cache
def table(name):
    return RectangleTable(density(name).shape)


def drawn(sampler, size, rng=5, backend="numpy", threads=1):
    out = np.empty(size)
    sampler.fill(Source(rng, backend, threads), out)
    return out


def assert_fits(draws, edges, cdf):
    expected = draws.size * np.diff(cdf, prepend=0, append=1).clip(0)
    counts = np.diff(np.searchsorted(np.sort(draws), edges), prepend=0, append=draws.size)
    law = stats.poisson(expected)
    assert np.minimum(law.cdf(counts), law.sf(counts - 1)).min() > 1e-8
    full = expected > 20
    statistic = ((counts - expected)[full] ** 2 / expected[full]).sum()
    assert stats.chi2.sf(statistic, full.sum()) > 1e-6


def resolved_quantiles(law, levels):
    """Those at which the rounding of a draw moves no mass worth counting."""
    x = np.unique(law.ppf(levels))
    return x[law.cdf(np.nextafter(x, np.inf)) - law.cdf(np.nextafter(x, -np.inf)) < 1e-4]


@pytest.mark.parametrize("name", CASES)
def test_draws_follow_the_law(name):
    law, draws = density(name), drawn(table(name), 100_000)
    assert law.low <= draws.min() and draws.max() <= law.high and np.isfinite(draws).all()
    edges = resolved_quantiles(law, stats.norm.cdf(np.linspace(-4.5, 4.5, 41)))
    assert_fits(draws, edges, law.cdf(edges))


@pytest.mark.parametrize("name", CASES)
def test_rectangles_lie_under_the_density_and_boxes_reach_above_it(name):
    shape = density(name).shape
    left, right, floor, log_top = pack(shape).boxes
    x = left + (right - left) * np.random.default_rng(2).random(left.size)
    inside = (
        (left < x) & (x < right) & (log_top + np.log(right - left + 5e-324) > shape.log_floor - 35)
    )
    height = np.exp(shape.log_height(x[inside]) - log_top[inside])
    assert (height >= floor[inside] * (1 - 1e-9)).all() and (height <= 1 + 1e-9).all()


@pytest.mark.parametrize("name", VARIED)
def test_the_remainder_is_just_what_the_rectangles_leave(name):
    law = density(name)
    packing = pack(law.shape)
    left, right, floor, log_top = packing.boxes
    filled = packing.rectangles.shape[1]
    in_rectangles = (
        floor * np.exp(log_top + np.log(right - left + 5e-324) - law.log_height_area)
    ).sum()
    words = np.random.PCG64(4).random_raw(3 * 300_000).reshape(-1, 3)
    points, accepted = Remainder(law.shape, packing).trials(words)

    rate = (1 - in_rectangles) / (in_rectangles / filled * (RECTANGLE_SLOTS - filled))
    assert stats.binomtest(accepted.sum(), accepted.size, min(rate, 1)).pvalue > 1e-6
    edges = resolved_quantiles(law, stats.norm.cdf(np.linspace(-5.5, 5.5, 45)))
    starts, stops = packing.rectangles
    below = (edges[:, None].clip(starts, stops) - starts) / (stops - starts)
    with np.errstate(all="ignore"):
        rest = CASES[name].cdf(edges) - in_rectangles * below.mean(axis=1)
    assert_fits(points[accepted], edges, rest / (1 - in_rectangles))


@pytest.mark.parametrize("name", ["normal", "gamma 2.5", "gamma 0.5", "student 5", "beta 2 4"])
def test_few_draws_of_an_ordinary_law_miss(name):
    assert table(name).miss_rate < 0.004


@pytest.mark.parametrize("name", VARIED)
@pytest.mark.parametrize("size", [1, 7, 1_000, 40_000])
def test_earlier_calls_change_no_draw(name, size):
    used = table(name)
    for seed in range(10):
        drawn(used, 4_000, seed)
    fresh = RectangleTable(density(name).shape)
    np.testing.assert_array_equal(drawn(used, size), drawn(fresh, size))


@pytest.mark.parametrize("name", VARIED)
@pytest.mark.parametrize("bits", [np.random.PCG64, np.random.MT19937])
def test_back_ends_and_threads_agree_bit_for_bit(name, bits):
    pytest.importorskip("numba")
    placed = table(name).placed(3.0, 0.7, -np.inf, np.inf)
    results = []
    for options in (("numpy", 1), ("numba", 1), ("numba", 2)):
        rng = np.random.Generator(bits(6))
        sizes = (*[300] * 12, 270_001)
        results.append(np.concatenate([drawn(placed, size, rng, *options) for size in sizes]))
    np.testing.assert_array_equal(results[0], results[1])
    np.testing.assert_array_equal(results[0], results[2])


@pytest.mark.parametrize("name", CASES)
def test_extreme_words_give_draws_inside_the_support(name):
    law, a_miss = density(name), 1
    words = [SMALLEST, LARGEST, a_miss, a_miss, *[SMALLEST] * 4, *[LARGEST] * 4]
    draws = drawn(table(name), 4, giving_words(words))
    assert np.isfinite(draws).all() and law.low <= draws.min() and draws.max() <= law.high


@pytest.mark.parametrize("name", ["gamma 2.5", "gamma 1e-08", "beta 1e-08 1e-08"])
@pytest.mark.parametrize("word", [SMALLEST, LARGEST])
def test_a_generator_stuck_on_an_extreme_word_still_gives_draws(name, word):
    rng = giving_words([word] * 1_000)
    draws = drawn(table(name), 20, rng)
    assert (draws == draws[0]).all() and density(name).low <= draws[0] < np.inf


@pytest.mark.parametrize(("location", "scale"), [(0.1, 0.3), (0.0, 1e-305), (-1e308, 1.7e308)])
def test_a_placed_table_is_the_standard_one_moved(location, scale):
    standard, low, high = table("two poles"), location, location + scale
    draws = drawn(standard.placed(location, scale, low, high), 50_000)
    assert low <= draws.min() and draws.max() <= high
    np.testing.assert_allclose((draws - location) / scale, drawn(standard, 50_000), atol=1e-14)


def test_a_draw_beyond_float64_is_an_error():
    pareto = RectangleTable(Shape(lambda x: -1.01 * np.log(x), 1, np.inf))
    with pytest.raises(OverflowError, match="beyond"):
        drawn(pareto, 100_000)


def test_an_alias_table_gives_back_its_weights():
    weights = np.random.default_rng(8).random(1_000) ** 8
    weights[::7] = 0
    threshold, alias = alias_table(weights)
    kept = threshold / 2.0**64 + 0.5
    chances = (kept + np.bincount(alias, 1 - kept, alias.size))[: weights.size] / alias.size
    np.testing.assert_allclose(chances, weights / weights.sum(), rtol=1e-12, atol=1e-18)
    assert not chances[::7].any()
