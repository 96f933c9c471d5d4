"""Every general sampler of a law on the integers."""

import itertools

import numpy as np
import pytest
from scipy import special, stats

from discrete.kernels import (
    INF,
    METHODS,
    assert_fits,
    binomial,
    draw,
    flat,
    geometric,
    poisson,
    zipf,
)
from stubs import LARGEST, SMALLEST, giving_words
from varigen.runtime.discrete.mass import Mass
from varigen.runtime.special import log_besseli

Z = np.array([-3, -2, -1, 0, 0.5, 1, 2, 3])
WIDE = {
    "poisson": (poisson(1e16), 10**16 + (1e8 * Z).astype(int), stats.norm.cdf(Z)),
    "geometric": (geometric(1e-17), 1e17 * np.exp(Z), -np.expm1(-np.exp(Z))),
    "int64": (flat(-(2**63), 2**63 - 1), Z * 2**61, Z / 8 + 0.5),
}
HEAVY = zipf(2)


@pytest.mark.parametrize("method", METHODS)
def test_a_head_and_its_heavy_tail(method):
    k = np.array([1, 2, 3, 30, 255, 256, 3_000, 30_000, 10**5])
    assert_fits(draw(HEAVY, method, 400_000), k, 1 - special.zeta(2, k + 1) / special.zeta(2))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("lam", [4, 5e4])
def test_a_light_tail(method, lam):
    k = np.floor(lam + Z * lam**0.5)
    assert_fits(draw(poisson(lam), method), k, stats.poisson.cdf(k, lam))


@pytest.mark.parametrize("method", ["table", "guide_table", "numerical_inversion"])
@pytest.mark.parametrize("name", WIDE)
def test_wide_laws_keep_their_low_bits_random(name, method):
    mass, edges, levels = WIDE[name]
    draws = draw(mass, method, 40_000)
    assert_fits(draws, edges, levels)
    assert_fits(draws % 16, np.arange(16), np.arange(1, 17) / 16)


def test_rejection_restores_the_shape_within_a_step(monkeypatch):
    monkeypatch.setattr("varigen.runtime.discrete.cover._SLACK", 0.0)
    mass = geometric(1e-7)
    cover = mass.outline.cover
    draws = draw(mass, count=200_000)
    step = cover.first.searchsorted(draws[draws >= cover.first[0]], side="right") - 1
    first, last = cover.first[step], cover.last[step]
    middle = (first + last) // 2
    due = (mass.cdf(middle) - mass.cdf(first - 1)) / (mass.cdf(last) - mass.cdf(first - 1))
    seen = np.mean(draws[draws >= cover.first[0]] <= middle)
    assert abs(seen - due.mean()) < 5e-3 < abs(seen - 0.5) / 2


def test_bounds_from_samples_are_not_taken_on_trust():
    mass = Mass(lambda k: log_besseli(np.abs(k), 2e12), -INF, INF)
    assert_fits(draw(mass, count=40_000), Z * 2e12**0.5, stats.norm.cdf(Z))
    assert not mass.proved


@pytest.mark.parametrize("method", ["table", "numerical_inversion"])
def test_gaps_in_a_wide_law_are_never_drawn(method):
    mass = Mass(lambda k: np.where(k % 2 == 1, -1e-9 * k, -INF), 0, INF)
    draws = draw(mass, method, 20_000)
    assert (draws % 2 == 1).all()
    assert_fits(draws, 1e9 * np.exp(Z), -np.expm1(-np.exp(Z)))


@pytest.mark.parametrize("method", METHODS)
def test_a_draw_beyond_int64_is_refused(method):
    with pytest.raises(OverflowError, match="int64"):
        draw(zipf(1.1), method, 5_000)


@pytest.mark.parametrize("word", [SMALLEST, LARGEST])
@pytest.mark.parametrize("method", METHODS)
def test_extreme_words_give_draws_that_have_weight(method, word):
    for mass in (poisson(0), binomial(100, 0.3), binomial(7, 1), HEAVY, WIDE["poisson"][0]):
        draws = draw(mass, method, 8, giving_words(itertools.repeat(word)))
        assert ((draws >= mass.low) & (draws <= mass.high)).all()
        assert (mass.log_density(draws) > -INF).all()


def test_inversion_is_the_quantile_of_the_generators_uniforms():
    mass = geometric(1e-5)
    levels = np.random.default_rng(5).random(2_000)
    np.testing.assert_array_equal(draw(mass, "numerical_inversion", 2_000), mass.ppf(levels))


def test_numba_gives_the_same_draws():
    pytest.importorskip("numba")
    np.testing.assert_array_equal(draw(HEAVY, backend="numba"), draw(HEAVY, backend="numpy"))
