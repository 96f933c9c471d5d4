"""Double-double arithmetic against mpmath."""

import mpmath as mp
import numpy as np
import pytest

from varigen.runtime import special
from varigen.runtime.arithmetic.precise import Precise, evaluate

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(130):
        yield


def exact(number):
    parts = zip(np.ravel(number.high), np.ravel(number.low), strict=True)
    return [mp.mpf(high) + mp.mpf(low) for high, low in parts]


def spread(rng, low, high, signed=False):
    """Numbers with all 106 bits set, spread over orders of magnitude."""
    x = np.exp(rng.uniform(np.log(low), np.log(high), 80))
    x *= rng.choice([-1, 1], x.size) if signed else 1
    return Precise(x, x * rng.uniform(-1e-16, 1e-16, x.size))


def betaln(a, b):
    return mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)


def stirling_error(n):
    return mp.loggamma(n + 1) - (n + 0.5) * mp.log(n) + n - mp.log(2 * mp.pi) / 2


WIDE, POSITIVE, MODERATE = (1e-30, 1e30, True), (1e-30, 1e30), (1e-3, 500, True)

CASES = [
    (np.add, lambda a, b: a + b, [WIDE, WIDE], 1e-31),
    (np.subtract, lambda a, b: a - b, [(1, 1.001), (1, 1.001)], 1e-31),
    (np.multiply, lambda a, b: a * b, [(1e295, 1e307), (1e-9, 1, True)], 1e-31),
    (np.divide, lambda a, b: a / b, [WIDE, WIDE], 1e-31),
    (np.sqrt, mp.sqrt, [(1e-280, 1e308)], 1e-31),
    (np.cbrt, mp.cbrt, [POSITIVE], 2e-30),
    (np.hypot, mp.hypot, [(1e200, 1e205), (1e200, 1e205)], 1e-31),
    (np.power, mp.power, [(1e-3, 1e3), (1e-3, 9, True)], 3e-30),
    (lambda x: x**-3, lambda x: x**-3, [WIDE], 2e-31),
    (lambda x: x**21, lambda x: x**21, [(0.1, 10, True)], 3e-30),
    (np.exp, mp.exp, [MODERATE], 1e-31),
    (np.expm1, mp.expm1, [(1e-9, 50, True)], 2e-31),
    (np.log, mp.log, [(1e-280, 1e308)], 2e-31),
    (np.log, mp.log, [(0.99, 1.01)], 2e-31),
    (np.log1p, mp.log1p, [(1e-30, 1, True)], 2e-31),
    (np.log1p, mp.log1p, [(0.1, 1e3)], 2e-31),
    (np.logaddexp, lambda a, b: mp.log(mp.exp(a) + mp.exp(b)), [(1, 900), MODERATE], 1e-30),
    (np.sin, mp.sin, [(1e-5, 1e9, True)], 1e-30),
    (np.cos, mp.cos, [(1e-5, 1e9, True)], 1e-30),
    (np.tan, mp.tan, [MODERATE], 1e-30),
    (np.sinh, mp.sinh, [MODERATE], 1e-29),
    (np.cosh, mp.cosh, [MODERATE], 1e-29),
    (np.tanh, mp.tanh, [WIDE], 1e-30),
    (np.arcsinh, mp.asinh, [WIDE], 1e-30),
    (np.arccosh, mp.acosh, [(1, 100)], 1e-30),
    (np.arctanh, mp.atanh, [(1e-9, 1, True)], 1e-30),
    (np.floor, mp.floor, [WIDE], 0),
    (np.ceil, mp.ceil, [WIDE], 0),
    (np.abs, abs, [WIDE], 0),
    (np.minimum, min, [WIDE, WIDE], 0),
    (np.maximum, max, [WIDE, WIDE], 0),
    (lambda x: x % 3, lambda x: x % 3, [WIDE], 1e-30),
    (special.xlogy, lambda x, y: x * mp.log(y), [WIDE, POSITIVE], 1e-30),
    (special.xlog1py, lambda x, y: x * mp.log1p(y), [WIDE, POSITIVE], 1e-30),
    (special.log1pmx, lambda x: mp.log1p(x) - x, [(1e-9, 1, True)], 1e-29),
    (special.log_expm1, lambda x: mp.log(mp.expm1(x)), [(1e-9, 1e4)], 1e-29),
    (lambda x: special.log1mexp(-x), lambda x: mp.log1p(-mp.exp(-x)), [(1e-9, 200)], 1e-30),
    (special.log_cosh, lambda x: mp.log(mp.cosh(x)), [(1e-9, 1e4, True)], 1e-30),
    (special.expit, mp.sigmoid, [MODERATE], 1e-30),
    (special.logit, lambda p: mp.log(p / (1 - p)), [(1e-2, 1)], 1e-30),
    (special.gammaln, mp.loggamma, [(3, 1e30)], 2e-30),
    (special.gammaln, mp.loggamma, [(1e-30, 0.5)], 1e-29),
    (lambda x: special.gammaln(-x), lambda x: mp.loggamma(-x).real, [(9, 1e3)], 1e-29),
    (special.betaln, betaln, [(2, 1e30), (2, 1e30)], 1e-29),
    (special.stirling_error, stirling_error, [(25, 1e30)], 1e-30),
]


@pytest.mark.parametrize(("function", "reference", "ranges", "tolerance"), CASES)
def test_functions_have_thirty_digits(function, reference, ranges, tolerance):
    rng = np.random.default_rng(1)
    arguments = [spread(rng, *limits) for limits in ranges]
    results = exact(function(*arguments))
    for found, *point in zip(results, *map(exact, arguments), strict=True):
        assert abs(found - reference(*point)) <= tolerance * abs(found), point


EDGES = np.array([-np.inf, -1e308, -2.5, -1, 0, 5e-324, 1e-310, 1, 2, 800, 1e308, np.inf, np.nan])


@pytest.mark.parametrize(
    "function",
    [np.sqrt, np.cbrt, np.exp, np.expm1, np.log, np.log1p, np.floor, np.sin, np.sinh, np.cosh]
    + [np.tanh, np.arcsinh, np.arccosh, np.arctanh, np.arctan, special.expit, special.logit]
    + [special.log1mexp, special.log_expm1, special.log1pmx, special.log_cosh],
)
def test_edges_agree_with_float64(function):
    with np.errstate(all="ignore"):
        expected = function(EDGES)
    found = function(Precise(EDGES))
    np.testing.assert_allclose(found.high, expected, rtol=1e-14, atol=1e-322)
    assert np.isfinite(found.low).all()


@pytest.mark.parametrize(
    "function",
    [np.add, np.multiply, np.divide, np.power, np.hypot, np.logaddexp, np.maximum, special.xlogy],
)
def test_pairs_of_edges_agree_with_float64(function):
    with np.errstate(all="ignore"):
        expected = function(EDGES[:, None], EDGES)
    found = function(Precise(EDGES[:, None]), EDGES)
    np.testing.assert_allclose(found.high, expected, rtol=1e-14, atol=1e-322)
    assert np.isfinite(found.low).all()


def test_gammaln_at_its_zeros_and_poles():
    found = special.gammaln(Precise([1, 2, 0, -3, np.inf, 1e308]))
    assert found.high.tolist() == [0, 0, np.inf, np.inf, np.inf, np.inf]


def test_a_huge_shape_keeps_its_kernel_smooth():
    x = 1e12 + np.array([-3e6, 0.25, 1e6])
    found = evaluate(lambda x, a: (a - 1) * np.log(x) - x, x, 1e12)
    for value, point in zip(exact(found), x, strict=True):
        assert abs(value - ((10**12 - 1) * mp.log(point) - point)) < 1e-16


def test_counts_near_the_end_of_int64_keep_their_low_bits():
    k, lam = 2**62 + np.array([-(10**9) - 1, 1, 2, 3 * 10**9 + 7]), 2.0**62
    found = evaluate(lambda k, lam: k * np.log(lam) - special.gammaln(k + 1), k, lam)
    for value, count in zip(exact(found), k.tolist(), strict=True):
        assert abs(value - (count * mp.log(lam) - mp.loggamma(count + 1))) < 1e-10
    ends = [-(2**63), 2**63 - 1]
    assert exact(Precise(np.array(ends))) == ends


def test_shapes_are_lifted_too():
    assert exact(evaluate(lambda x, a: a - 1, [0.0, 1.0], 1e-20)) == [mp.mpf(1e-20) - 1] * 2


def test_a_point_just_inside_an_end():
    x = Precise(1.0, -1e-30)
    assert float(1 - x) == 1e-30
    assert x < 1 and x != 1 and not x >= 1
    assert float(special.xlog1py(2, -x)) == pytest.approx(2 * np.log(1e-30), rel=1e-15)
    assert float(np.where(x < 1, 1 - x * x, 0.0)) == 2e-30


def test_other_functions_are_corrected_to_first_order():
    x = Precise(25.0, 1.7e-15)
    change = (special.erfc(x) / special.erfc(25.0) - 1).high
    assert change == pytest.approx(float(mp.erfc(*exact(x)) / mp.erfc(25) - 1), rel=0.5)


def test_the_exponent_of_a_bessel_function_cancels_exactly():
    x = 1e14 / 3
    found = evaluate(lambda x: special.log_besseli(1, x) - x, x)
    assert float(found) == pytest.approx(float(mp.log(mp.besseli(1, x)) - x), rel=1e-15)


@pytest.mark.parametrize(
    ("function", "true", "x"),
    [
        (special.erf, mp.erf, 6.5),
        (special.erfc, mp.erfc, -7.5),
        (special.ndtr, mp.ncdf, 9.0),
        (np.arctan, mp.atan, 1e8),
    ],
)
def test_differences_survive_where_a_function_levels_off(function, true, x):
    found = function(Precise(np.array([x + 1]))) - function(Precise(np.array([x])))
    with mp.workdps(60):
        assert found.high[0] == pytest.approx(float(true(x + 1) - true(x)), rel=1e-12, abs=0)


def test_a_multiple_of_pi_is_exact_as_a_factor():
    found = evaluate(lambda x: np.sin(2 * np.pi / 3 * x), np.array([1.5, 3.0, 300.0]))
    assert np.abs(found.high).max() < 1e-28
