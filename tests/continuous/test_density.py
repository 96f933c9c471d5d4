"""The cdf, the quantiles and the moments of hard densities, from their log kernels alone."""

import numpy as np
import pytest
from numpy import inf, log, nan, pi

from continuous.hard import CASES, bell, density, student
from varigen.runtime.continuous.density import Density

pytestmark = pytest.mark.filterwarnings("error")

TAIL = np.array([1e-12, 1e-8, 1e-5, 1e-3])
LEVELS = np.concatenate([TAIL, (np.arange(37) + 0.5) / 37, 1 - TAIL[::-1]])
OVERFLOWING = {"logistic as written"}


@pytest.mark.parametrize("name", CASES)
def test_cdf_and_sf_are_those_of_the_law(name):
    case, law = CASES[name], density(name)
    x = law.ppf(LEVELS)
    x = x[np.abs(x) > 1e-300]
    with np.errstate(all="ignore"):
        expected = case.cdf(x)
    np.testing.assert_allclose(law.cdf(x), expected, rtol=0, atol=case.tolerance)
    np.testing.assert_allclose(law.sf(x), 1 - expected, rtol=0, atol=case.tolerance)


@pytest.mark.parametrize("name", CASES)
def test_quantiles_rise_and_invert_the_cdf_to_within_one_float(name):
    law = density(name)
    u = np.sort(np.append(LEVELS, np.random.default_rng(0).random(2_000)))
    x = law.ppf(u)
    assert (np.diff(x) >= 0).all() and law.low <= x[0] and x[-1] <= law.high
    assert (law.cdf(np.nextafter(x, -inf)) <= u + 1e-10).all()
    assert (law.cdf(np.nextafter(x, inf)) >= u - 1e-10).all()


@pytest.mark.parametrize("name", [n for n in CASES if CASES[n].sf and n not in OVERFLOWING])
def test_both_tails_keep_their_relative_accuracy(name):
    case, law = CASES[name], density(name)
    levels = 10.0 ** -np.array([3, 6, 12, 30, 100])
    for quantile, tail, outward in ((law.ppf, case.cdf, -inf), (law.isf, case.sf, inf)):
        x = quantile(levels)
        usable = (np.abs(x) > 1e-300) & (np.abs(x) < 1e150)
        x, wanted = x[usable], levels[usable]
        with np.errstate(all="ignore"):
            step = np.copysign(2 * np.spacing(x), outward)
            assert (tail(x + step) <= wanted * (1 + 1e-7)).all()
            assert (tail(x - step) >= wanted * (1 - 1e-7)).all()


def test_a_tail_is_followed_past_where_a_difference_rounds_to_zero():
    x, name = np.array([-20.0, -22.0, -24.0]), "difference of sigmoids"
    np.testing.assert_allclose(density(name).cdf(x), CASES[name].cdf(x), rtol=1e-6)


def test_ends_and_missing_values():
    law = density("gamma 2.5")
    np.testing.assert_array_equal(law.cdf([-inf, -1, 0, inf, nan]), [0, 0, 0, 1, nan])
    np.testing.assert_array_equal(law.sf([-inf, -1, 0, inf, nan]), [1, 1, 1, 0, nan])
    np.testing.assert_array_equal(law.ppf([-0.1, 0, 1, 1.1, nan]), [nan, 0, inf, nan, nan])
    assert law.ppf(0.5).shape == () and law.cdf(np.ones((2, 0, 3))).shape == (2, 0, 3)


def test_no_quantile_falls_in_a_gap():
    x = density("gap").ppf(0.5 + np.arange(-50, 50) * 1e-16)
    assert ((x <= 1) | (x >= 2)).all()


@pytest.mark.parametrize(
    ("name", "log_area"),
    [
        ("planck", log(pi**4 / 15)),
        ("sinc squared", log(pi)),
        ("two poles", log(pi)),
        ("scale 1e-30", log(2e-90)),
        ("product of normals", log(pi)),
    ],
)
def test_area(name, log_area):
    assert density(name).log_area == pytest.approx(log_area, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "mean", "var"),
    [
        ("gumbel", np.euler_gamma, pi**2 / 6),
        ("far second peak", 15, 226),
        ("gap", 1.5, 13 / 12),
        ("two poles", 0.5, 1 / 8),
        ("gamma 0.001", 1e-3, 1e-3),
        ("gamma 1e12", 1e12, 1e12),
        ("student 5", 0, 5 / 3),
        ("levy", inf, inf),
        ("cauchy", nan, nan),
    ],
)
def test_moments(name, mean, var):
    law = density(name)
    np.testing.assert_allclose([law.mean(), law.var()], [mean, var], rtol=1e-9, atol=1e-14)


def test_a_finite_mean_with_an_infinite_variance():
    law = Density(student, -inf, inf, (2.0,))
    assert law.mean() == pytest.approx(0, abs=1e-12) and law.var() == inf


def test_mass_beyond_float64_is_counted():
    law = Density(lambda x: -1.01 * log(x), 1, inf)
    assert law.beyond == pytest.approx(np.finfo(float).max ** -0.01, rel=1e-9)
    assert law.isf(1e-4) == inf
    assert density("cauchy").beyond < 1e-300


def test_the_error_estimate_covers_averaged_oscillation():
    law, x = density("steps without end"), np.geomspace(1, 1e7, 20_000)
    assert np.abs(law.cdf(x) - CASES["steps without end"].cdf(x)).max() < 2 * law.error < 1e-8


def test_log_density_has_its_limit_where_the_formula_is_all_rounding():
    law = density("cancelling to third order")
    values = law.log_density(np.array([1e-200, 1e-16, 1e-9, 1e-6]))
    np.testing.assert_allclose(values, -log(9) - law.log_area, rtol=0, atol=1e-9)


def test_log_density_is_accurate_where_terms_cancel():
    x = 1e4 + np.array([-3.0, 0.5, 2.0, 12.345])
    expected = bell(x, 1e4) - log(2 * pi) / 2
    np.testing.assert_allclose(density("expanded square").log_density(x), expected, 0, 1e-10)
