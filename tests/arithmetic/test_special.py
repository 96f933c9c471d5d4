"""The special functions against mpmath, over the whole range of float64."""

import itertools
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest

from varigen import functions
from varigen.runtime import special

pytestmark = pytest.mark.filterwarnings("error")

INF, NAN = np.inf, np.nan
RNG = np.random.default_rng(3)
POSITIVE = np.concatenate([10 ** RNG.uniform(-323, 308, 40), 10 ** RNG.uniform(-3, 3, 120)])
SIGNED = np.concatenate([POSITIVE, -POSITIVE])
FRACTIONS = np.concatenate([POSITIVE[POSITIVE < 1], 1 - RNG.random(9) ** 9, [0.5 + 1e-12]])


def assert_close(found, expected, tolerance, floor=0.0):
    expected = float(expected)
    assert found == pytest.approx(expected, rel=tolerance, abs=floor * tolerance + 2e-323)


def stirling_error(n):
    if n > 1e30:
        return 1 / (12 * n)
    return mp.loggamma(n + 1) - n * mp.log(n) + n - mp.log(2 * mp.pi * n) / 2


@pytest.mark.parametrize(
    ("function", "reference", "points"),
    [
        (special.expit, mp.sigmoid, np.append(SIGNED, -730)),
        (special.logit, lambda p: mp.log(p / (1 - p)), FRACTIONS[FRACTIONS < 1]),
        (
            special.log1mexp,
            lambda x: mp.log(-mp.expm1(x)) if x > -1 else mp.log1p(-mp.exp(x)),
            -POSITIVE,
        ),
        (special.log_expm1, lambda x: mp.log(mp.expm1(x)), POSITIVE[abs(POSITIVE - 0.7) > 0.1]),
        (
            special.log1pmx,
            lambda x: mp.log1p(x) - x if abs(x) > 1e-30 else -x * x / 2,
            SIGNED[SIGNED > -1],
        ),
        (special.log_cosh, lambda x: mp.log1p(2 * mp.sinh(x / 2) ** 2), SIGNED),
        (special.stirling_error, stirling_error, np.append(POSITIVE, np.arange(1, 30))),
        (special.lambertw, mp.lambertw, POSITIVE),
    ],
)
def test_functions_of_one_variable(function, reference, points):
    with mp.workdps(100):
        for x, found in zip(points, function(points), strict=True):
            assert_close(found, reference(mp.mpf(x)), 3e-15)
            assert function(x) == pytest.approx(found, rel=1e-15, abs=0)


@pytest.mark.parametrize("branch", [0, -1])
def test_lambertw_down_to_its_branch_point(branch):
    points = np.append(10.0 ** np.arange(-16, -0.5, 0.5) - np.exp(-1), [-1e-5, -1e-200, -1e-320])
    with mp.workdps(50):
        for x, found in zip(points, special.lambertw(points, branch), strict=True):
            assert_close(found, mp.lambertw(x, branch).real, 1e-14)
    assert special.lambertw(-np.exp(-1), branch) == -1
    assert np.isnan(special.lambertw(-0.5, branch))


def test_betaln_from_tiny_to_huge():
    sizes = [1e-300, 1e-8, 0.5, 1, 9.9, 10, 37.2, 1e6, 1e15, 1e308]
    with mp.workdps(340):
        for a, b in itertools.combinations_with_replacement(map(mp.mpf, sizes), 2):
            expected = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
            assert_close(special.betaln(float(b), float(a)), expected, 1e-14, 1)


ARGUMENTS = [5e-324, 1e-306, 1e-100, 1e-9, 0.3, 1.7, 20, 39.9, 40.1, 700, 1e10, 1e300]


@pytest.mark.parametrize("order", [0, 1e-9, 0.01, 0.5, 1, 2.3, 30.5, 39.9, 41, 120.5, -0.7, -41.5])
def test_log_bessel_functions(order):
    with mp.workdps(40):
        for x in ARGUMENTS:
            assert_close(special.log_besselk(order, x), mp.log(mp.besselk(order, x)), 1e-13, 1)
            value = mp.besseli(order, x)
            if value > 0:
                assert_close(special.log_besseli(order, x), mp.log(value), 1e-13, 1)
            else:
                assert np.isnan(special.log_besseli(order, x))


@pytest.mark.parametrize("order", [1e6 + 0.5, 1e12 + 0.5])
def test_log_bessel_functions_of_huge_order(order):
    with mp.workdps(40):
        for x in map(mp.mpf, [1e-320, 1.0, 1e3]):
            power = order * mp.log(x / 2)
            i = power - mp.loggamma(order + 1) + mp.log(mp.hyp0f1(order + 1, x * x / 4))
            k = mp.loggamma(order) - power + mp.log(mp.hyp0f1(1 - order, x * x / 4) / 2)
            assert_close(special.log_besseli(order, float(x)), i, 1e-15)
            assert_close(special.log_besselk(order, float(x)), k, 1e-15)


@pytest.mark.parametrize(
    ("function", "arguments", "expected"),
    [
        (special.xlogy, ([0, 0, 0, 2], [0, INF, NAN, 0]), [0, 0, NAN, -INF]),
        (special.xlog1py, ([0, 2], -1), [0, -INF]),
        (special.expit, ([-INF, INF, NAN],), [0, 1, NAN]),
        (special.logit, ([-1, 0, 0.5, 1, 2, INF],), [NAN, -INF, 0, INF, NAN, NAN]),
        (special.log1mexp, ([-INF, 0, 1],), [0, -INF, NAN]),
        (special.log_expm1, ([-1, 0, INF],), [NAN, -INF, INF]),
        (special.log1pmx, ([-2, -1, 0, INF],), [NAN, -INF, 0, -INF]),
        (special.stirling_error, ([-0.5, 0, INF, NAN],), [NAN, INF, 0, NAN]),
        (special.betaln, ([0, 1, NAN], [20, INF, 20]), [INF, -INF, NAN]),
        (special.log_besselk, ([[1], [99]], [-1, 0, INF]), [[NAN, INF, -INF]] * 2),
        (special.log_besseli, ([[0], [99]], [0, INF]), [[0, INF], [-INF, INF]]),
        (special.lambertw, ([0, 1], -1), [-INF, NAN]),
        (special.airy_ai, ([1e300, INF],), [0, 0]),
        (special.hyp1f1, (1.5, 4, [-INF, 1e20, INF]), [0, INF, INF]),
        (special.zeta, (2, [-1e300]), [NAN]),
    ],
)
def test_ends_of_domains(function, arguments, expected):
    np.testing.assert_array_equal(function(*arguments), expected)


def test_far_values_of_kummers_function():
    assert_close(special.hyp1f1(1.5, 4, -1e40), mp.hyp1f1(1.5, 4, -1e40), 1e-14)


def test_arrays_keep_their_shape_and_stay_unchanged():
    x = np.asfortranarray(np.arange(-6, 6).reshape(3, 4) / 7)
    before = x.copy()
    np.testing.assert_array_equal(special.log1pmx(x).ravel(), special.log1pmx(x.ravel()))
    np.testing.assert_array_equal(x, before)


def test_every_symbolic_function_has_a_numerical_twin():
    for kind in functions.Defined.__subclasses__() + functions.Inverse.__subclasses__():
        if kind.__module__ == functions.__name__:  # the others are rewritten before printing
            assert hasattr(np, kind.__name__) or hasattr(special, kind.__name__)
    assert not hasattr(special, "no_such_function")


def test_scipy_loads_only_when_it_is_needed():
    script = """
import sys
from varigen.runtime import special
from varigen.runtime.arithmetic import enclosure, precise
special.stirling_error(2.5), special.logit(0.2)
enclosure.enclose(lambda x: special.xlogy(2, x) - special.log_expm1(x), 0, 1)
precise.evaluate(special.log1pmx, 0.1)
assert "scipy" not in sys.modules
assert special.gammaln(1) == 0 and "scipy.special" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_beta_quantiles_far_into_the_tails():
    rng = np.random.default_rng(0)
    (a, b), u = rng.uniform(1, 6, (2, 3_000)), 10.0 ** rng.uniform(-250, -17, 3_000)
    x = special.betaincinv(a, b, u)
    assert not np.isnan(x).any() and not np.isnan(special.betainccinv(a, b, u)).any()
    x = special.betaincinv(2.5, 2.5000001, 1e-100)
    assert float(mp.betainc(2.5, 2.5000001, 0, x, regularized=True)) == pytest.approx(
        1e-100, 1e-11, 0
    )
