"""Sums, tails and refusals of a law on the integers."""

import numpy as np
import pytest
from scipy import special as scipy
from scipy import stats

from discrete.kernels import INF, binomial, flat, geometric, poisson, zipf
from varigen.runtime import special
from varigen.runtime.discrete.mass import Mass
from varigen.runtime.errors import DensityError

LEVELS = np.array([1e-250, 1e-30, 1e-9, 0.01, 0.3, 0.5])


@pytest.mark.parametrize(
    ("mass", "law"),
    [
        (poisson(4), stats.poisson(4)),
        (poisson(3e4), stats.poisson(3e4)),
        (binomial(100, 0.3), stats.binom(100, 0.3)),
        (binomial(2**61, 1e-18), stats.poisson(2**61 * 1e-18)),
        (geometric(1e-12), stats.geom(1e-12)),
    ],
)
def test_both_tails_are_relatively_accurate(mass, law):
    lower, upper = mass.ppf(LEVELS), mass.isf(LEVELS)
    np.testing.assert_allclose(mass.cdf(lower), law.cdf(lower), rtol=1e-9)
    np.testing.assert_allclose(mass.sf(upper), law.sf(upper), rtol=1e-9)
    np.testing.assert_allclose(mass.log_density(upper), law.logpmf(upper), atol=1e-9)
    np.testing.assert_allclose([mass.mean(), mass.var()], law.stats(), rtol=1e-10)


@pytest.mark.parametrize("mass", [poisson(4), poisson(1e10), geometric(1e-7), zipf(2.5)])
def test_quantiles_are_the_least_integers_that_reach_their_level(mass):
    levels = np.random.default_rng(1).random(500)
    k = mass.ppf(levels)
    assert (mass.cdf(k) >= levels).all() and (mass.cdf(k - 1) < levels).all()
    np.testing.assert_array_equal(mass.ppf(mass.cdf(k)), k)
    np.testing.assert_array_equal(mass.isf(mass.sf(k)), k)


@pytest.mark.parametrize("a", [1.05, 2, 3.5])
def test_a_heavy_tail_counts_even_beyond_int64(a):
    k, mass = np.array([1, 10, 1e6, 1e15, 1e25]), zipf(a)
    assert mass.log_area == pytest.approx(np.log(scipy.zeta(a)), abs=1e-11)
    np.testing.assert_allclose(mass.sf(k), scipy.zeta(a, k + 1) / scipy.zeta(a), rtol=1e-9)
    assert mass.isf(mass.sf(1e25)) == pytest.approx(1e25, rel=1e-7)
    assert mass.proved


def test_moments_diverge_where_their_sums_do():
    assert zipf(2).mean() == zipf(3).var() == INF
    assert zipf(2.1).mean() == pytest.approx(scipy.zeta(1.1) / scipy.zeta(2.1), rel=1e-9)
    both_sides = Mass(lambda k: -np.log1p(k**2), -INF, INF)
    assert np.isnan(both_sides.mean())
    assert both_sides.log_area == pytest.approx(np.log(np.pi / np.tanh(np.pi)), abs=1e-11)


def test_huge_counts_keep_their_accuracy():
    mass, mean, deviation = binomial(2**62, 0.25), 2**60, (3 * 2**58) ** 0.5
    k = mean + np.array([-3, -1, 0, 2]) * int(deviation)
    np.testing.assert_allclose(mass.cdf(k), stats.norm.cdf((k - mean) / deviation), atol=1e-9)
    assert mass.var() == pytest.approx(deviation**2, rel=1e-10)
    assert flat(2**62 + 1, 2**62 + 4).cdf(2**62 + np.arange(5)).tolist() == [0, 0.25, 0.5, 0.75, 1]


def test_shapes_that_are_lost_beside_each_other():
    mass = Mass(lambda k, b, n: -np.log((b + n - k) * (b + k)), 0, 1000, (1e-9, np.int64(1000)))
    assert mass.mean() == pytest.approx(500, abs=1e-8)


def test_a_far_narrow_peak_is_found():
    mass = Mass(lambda k: np.logaddexp(-(k**2), -((k - 1e12) ** 2)), -INF, INF)
    assert mass.cdf(1e6) == pytest.approx(0.5) and mass.proved


def test_a_jump_in_a_wide_support_is_placed_exactly():
    mass = Mass(lambda k: np.where(k <= 123_456_789, 0.0, np.log(1.001)), 1, 10**9)
    assert np.exp(mass.log_area) == pytest.approx(1e9 + 876_543.211, rel=1e-13)


@pytest.mark.parametrize("period", [2, 7])
def test_gappy_weights_with_a_heavy_tail(period):
    mass = Mass(lambda k: np.where(k % period == 0, -2 * np.log(k), -INF), 1, INF)
    k = np.array([1, 14, 15, 10**6 + 1, 10**9 + 3, 10**12])
    due = scipy.zeta(2, k // period + 1) / scipy.zeta(2)
    np.testing.assert_allclose(mass.sf(k), due, rtol=1e-9)
    assert not (mass.isf(np.array([1e-3, 1e-8, 1e-11])) % period).any()
    assert mass.mean() == INF


def test_odd_and_even_weights_that_fall_at_different_rates():
    mass = Mass(lambda k: np.where(k % 2 == 1, -2 * np.log(k), -k * np.log(2)), 1, INF)
    assert np.exp(mass.log_area) == pytest.approx(np.pi**2 / 8 + 1 / 3, rel=1e-12)


def test_weights_without_a_period_are_summed_less_closely():
    mass = Mass(lambda k: np.log(np.sin(k) ** 2) - 2 * np.log(k), 1, INF)
    assert np.exp(mass.log_area) == pytest.approx((np.pi - 1) / 2, rel=1e-7)
    assert mass.mean() == INF


def test_a_window_far_into_a_tail():
    mass = poisson(4, low=10**6)
    assert mass.sf(10**6) == pytest.approx(4 / (10**6 + 1), rel=1e-5)


@pytest.mark.parametrize(
    ("mass", "point"),
    [(poisson(0), 0), (binomial(0, 0.3), 0), (binomial(9, 0), 0), (binomial(10**12, 1), 10**12)],
)
def test_point_masses(mass, point):
    assert (mass.mean(), mass.var(), mass.ppf(0.999), mass.cdf(point - 1)) == (point, 0, point, 0)


@pytest.mark.parametrize(
    ("mass", "words"),
    [
        (zipf(1), "infinite"),
        (zipf(-1), "infinite"),
        (Mass(lambda k: special.gammaln(k + 1), 0, INF), "infinite"),
        (Mass(lambda k: k * np.log(2), 0, INF), "infinite"),
        (Mass(lambda k: np.where(k % 2 == 0, 0.0, -INF), 0, INF), "infinite"),
        (Mass(lambda k: -np.log(k), 0, 9), "infinite near 0"),
        (Mass(lambda k: np.log(40 - k), 0, 41), "negative or undefined near 41"),
        (Mass(lambda k: np.log(1e6 - k) - k, 0, INF), "negative"),
        (Mass(lambda k: np.log((k - 1e6) ** 2 - 2) - k, 0, INF), "negative"),
        (poisson(0, low=1), "no mass"),
        (flat(3, 2), "no mass"),
        (Mass(lambda k: np.log(2 + np.sin(k)), 0, 10**12), "irregular"),
        (Mass(lambda k: np.where(np.sqrt(k) % 1 == 0, -np.log(k), -INF), 1, 10**14), "irregular"),
    ],
)
def test_what_is_no_law_is_refused(mass, words):
    with pytest.raises(DensityError, match=words):
        mass.log_area  # noqa: B018


@pytest.mark.parametrize("lam", [1e19, 1e40, 1e300])
def test_a_law_beyond_int64_is_refused(lam):
    with pytest.raises(OverflowError, match="int64"):
        poisson(lam).log_area  # noqa: B018


def test_bounds_that_cancel_are_estimated_and_said_to_be():
    mass = Mass(lambda k: special.gammaln(k) - special.gammaln(k + 2.5), 1, 10**9)
    assert mass.cdf(7) == pytest.approx(stats.yulesimon.cdf(7, 1.5), abs=1e-11)
    assert not mass.proved


def test_weights_that_cancel_to_nothing_in_float64():
    mass = Mass(lambda k: np.log(special.erf((k + 1) / 4) - special.erf(k / 4)), -INF, INF)
    assert mass.sf(39) == pytest.approx(scipy.erfc(10) / 2, rel=1e-10, abs=0)
