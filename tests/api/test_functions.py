"""Densities, quantiles, moments and truncation, and how they fit with scipy.stats."""

import numpy as np
import pytest
from scipy import stats

from variates import binomial, cauchy, exponential, gamma, normal, pareto, planck, poisson


def test_outside_the_support():
    x = [-np.inf, -1, np.inf, np.nan]
    np.testing.assert_equal(gamma.pdf(x, 2), [0, 0, 0, np.nan])
    np.testing.assert_equal(gamma.cdf(x, 2), [0, 0, 1, np.nan])
    np.testing.assert_equal(gamma.sf(x, 2), [1, 1, 0, np.nan])
    np.testing.assert_equal(gamma.ppf([-0.1, 0, 1, 1.1], 2), [np.nan, 0, np.inf, np.nan])
    np.testing.assert_equal(poisson.pmf([-1, 2.5], 4), [0, 0])


def test_the_density_at_an_end_is_its_limit():
    np.testing.assert_allclose(gamma.pdf(0, [0.5, 1, 2]), [np.inf, 1, 0])
    assert planck.pdf(0) == 0


def test_far_tails_keep_their_relative_accuracy():
    assert normal.sf(30) == pytest.approx(stats.norm.sf(30), rel=1e-10, abs=0)
    assert normal.isf(1e-200) == pytest.approx(stats.norm.isf(1e-200), rel=1e-12)
    assert exponential.cdf(1e-300) == pytest.approx(1e-300, rel=1e-12, abs=0)
    assert poisson.sf(100, 4) == pytest.approx(stats.poisson.sf(100, 4), rel=1e-9, abs=0)


def test_a_count_is_the_quantile_of_its_own_cdf():
    for law in (poisson.freeze(4), binomial.freeze(20, 0.3)):
        k = np.arange(15)
        assert np.array_equal(law.ppf(law.cdf(k)), k)
        assert np.array_equal(law.isf(law.sf(k)), k)


def test_moments():
    law = gamma.freeze([2.5, 40], 2)
    assert law.mean() == pytest.approx([5, 80], rel=1e-9)
    assert law.var() == pytest.approx([10, 160], rel=1e-9)
    assert (poisson.freeze(4).mean(), poisson.freeze(4).std()) == pytest.approx((4, 2), rel=1e-9)
    assert np.isnan(cauchy.freeze().mean())
    assert (pareto.freeze(1.5).mean(), pareto.freeze(1.5).var()) == pytest.approx((2, np.inf))


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (8, 9), (40, np.inf), (-np.inf, -100)])
def test_truncation_is_exact_far_into_a_tail(low, high):
    law, peer = (
        normal.freeze(1, 2).truncate(1 + 2 * low, 1 + 2 * high),
        stats.truncnorm(low, high, 1, 2),
    )
    draws = law.sample(50_000, rng=1)
    assert law.support() == peer.support()
    assert stats.kstest(draws, peer.cdf).pvalue > 1e-4
    for name in ("pdf", "cdf", "sf"):
        assert getattr(law, name)(draws[:9]) == pytest.approx(getattr(peer, name)(draws[:9]), 1e-8)
    assert law.mean() == pytest.approx(peer.mean(), rel=1e-9)


def test_truncation_with_an_interval_for_each_draw():
    low = np.linspace(-3, 30, 20_000)
    draws = normal.freeze().truncate(low, low + 1).sample(rng=1)
    assert stats.kstest(stats.truncnorm(low, low + 1).cdf(draws), "uniform").pvalue > 1e-4


def test_truncation_of_counts_keeps_both_ends():
    law = poisson.freeze(4).truncate(60, 62)
    weights = stats.poisson(4).pmf([60, 61, 62])
    assert law.pmf([60, 61, 62]) == pytest.approx(weights / weights.sum(), rel=1e-9)
    assert set(law.sample(10_000, rng=1)) == {60, 61, 62}


def test_an_interval_without_mass_is_refused():
    for law, ends in ((gamma, (-3, -1)), (gamma, (2, 2)), (gamma, (3, 1)), (poisson, (2.2, 2.8))):
        with pytest.raises(ValueError, match="mass|empty"):
            law.freeze(2).truncate(*ends)


def test_scipy_takes_a_frozen_law():
    law = planck.freeze()
    draws = law.rvs(size=5000, random_state=1)
    assert stats.kstest(draws, law.cdf).pvalue > 1e-4
    _, (slope, _, correlation) = stats.probplot(draws, dist=law)
    assert slope == pytest.approx(1, abs=0.05) and correlation > 0.998
    assert law.rvs(3, np.random.RandomState(1)).shape == (3,)


def test_quasi_random_points():
    law = planck.freeze()
    points = law.ppf(stats.qmc.Sobol(2, seed=1).random(4096))
    assert points.mean(axis=0) == pytest.approx([law.mean()] * 2, abs=3e-3)


@pytest.mark.parametrize("module", [exponential, gamma, planck, poisson])
def test_inversion_gives_common_random_numbers(module):
    uniforms = np.random.default_rng(1).random(1000)
    for parameter in (2, 3):
        draws = module.sample(parameter, size=1000, rng=1, method="inversion")
        assert draws == pytest.approx(module.ppf(uniforms, parameter), rel=1e-7)
        assert np.corrcoef(draws, module.isf(uniforms, parameter))[0, 1] < -0.5
