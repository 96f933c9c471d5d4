"""Enclosures contain the true values and slopes, and are tight enough to be of use."""

import functools
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest

from varigen.runtime import special
from varigen.runtime.arithmetic.enclosure import enclose, enclose_with_ends

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf


def ndtr(x):
    return mp.erfc(-x / mp.sqrt(2)) / 2


SAME_NAMES = """exp expm1 log log1p sqrt hypot floor sign sin cos tan sinh cosh tanh erf erfc erfinv
    gamma beta digamma zeta ellipk ellipe hyp1f1 hyp2f1 lambertw polygamma"""
TRUE = SimpleNamespace(
    **{name: getattr(mp, name) for name in SAME_NAMES.split()},
    **{f"arc{f}{h}": getattr(mp, f"a{f}{h}") for f in ("sin", "cos", "tan") for h in ("", "h")},
    minimum=min,
    maximum=max,
    where=lambda condition, a, b: a if condition else b,
    cbrt=lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    logaddexp=lambda a, b: max(a, b) + mp.log1p(mp.exp(-abs(a - b))),
    xlogy=lambda x, y: x * mp.log(y),
    xlog1py=lambda x, y: x * mp.log1p(y),
    expit=mp.sigmoid,
    logit=lambda p: mp.log(p / (1 - p)),
    log1mexp=lambda x: mp.log1p(-mp.exp(x)),
    log_expm1=lambda x: mp.log(mp.expm1(x)),
    log1pmx=lambda x: mp.log1p(x) - x,
    log_cosh=lambda x: mp.log(mp.cosh(x)),
    gammaln=mp.loggamma,
    betaln=lambda a, b: mp.log(mp.beta(a, b)),
    stirling_error=lambda n: mp.loggamma(n + 1) - n * mp.log(n) + n - mp.log(2 * mp.pi * n) / 2,
    log_besselk=lambda order, x: mp.log(mp.besselk(order, x)),
    log_besseli=lambda order, x: mp.log(mp.besseli(order, x)),
    kv=mp.besselk,
    iv=mp.besseli,
    jv=mp.besselj,
    yv=mp.bessely,
    airy_ai=mp.airyai,
    erfcx=lambda x: mp.exp(x * x) * mp.erfc(x),
    erfcinv=lambda p: mp.erfinv(1 - p),
    ndtr=ndtr,
    ndtri=lambda p: mp.sqrt(2) * mp.erfinv(2 * p - 1),
    log_ndtr=lambda x: mp.log(ndtr(x)) if x < 0 else mp.log1p(-ndtr(-x)),
    gammainc=lambda a, x: mp.gammainc(a, 0, x, regularized=True),
    gammaincc=lambda a, x: mp.gammainc(a, x, mp.inf, regularized=True),
    betainc=lambda a, b, x: mp.betainc(a, b, 0, x, regularized=True),
    betaincc=lambda a, b, x: mp.betainc(b, a, 0, 1 - x, regularized=True),
    expi=mp.ei,
    expn=mp.expint,
)


class Runtime:
    def __getattr__(self, name):
        return getattr(np, name, None) or getattr(special, name)


def intervals(low, high, count):
    """Wide, narrow and single-point intervals; `low` < 0 mirrors half of them."""
    rng = np.random.default_rng(7)
    logs = rng.uniform(np.log(abs(low)), np.log(high), count)
    logs[::3] = rng.uniform(-2, 3, logs[::3].size).clip(np.log(abs(low)), np.log(high) - 0.01)
    other = logs + rng.choice([0, 1e-14, 1e-6, 0.01, 0.5, 3, 100], count) * rng.random(count)
    ends = np.minimum(np.exp([logs, np.minimum(other, np.log(high))]), high)
    if low < 0:
        ends *= rng.choice([-1, 1], count)
        ends[0, ::5] *= -1
    return np.sort(ends, axis=0)


ALL, POSITIVE, SOME, UNIT = (-1e-200, 1e200), (1e-300, 1e300), (-1e-9, 900), (1e-12, 1 - 1e-9)
MILD = (1e-6, 300)

FORMULAS = {
    "polynomial": (lambda f, x: 3 * x * x * x - x / 7 + (x + 0.1) * (2 - x), ALL),
    "quotient": (lambda f, x: (x + 1) / (x - 3) + 1 / x, ALL),
    "whole powers": (lambda f, x: x**3 + (x - 1) ** -2 - (x + 2) ** -3 + x**4, ALL),
    "fractional powers": (lambda f, x: x**0.1 - x**-2.7 + f.sqrt(x), POSITIVE),
    "varying powers": (lambda f, x: x**x + 2.0**-x, MILD),
    "kinks": (lambda f, x: abs(x - 1) + f.minimum(x, 2 - x) * f.maximum(x, 0.5), SOME),
    "steps": (lambda f, x: f.floor(x) * f.sign(x - 1) + x % 3, SOME),
    "branches": (lambda f, x: f.where((x > 1) & (x <= 5) | (x < -2), x * x, -x), SOME),
    "gamma kernel": (lambda f, x: f.xlogy(1.5, x) - x, POSITIVE),
    "x log x": (lambda f, x: f.xlogy(x, x) + f.xlog1py(x + 1, x), POSITIVE),
    "overflowing sum": (lambda f, x: f.log1p(x**2 / 3) + f.log(2 + x**4), ALL),
    "underflowing product": (lambda f, x: f.log(x * f.exp(-x) / (1 + f.cosh(x))), (1e-9, 1e9)),
    "overflowing expm1": (lambda f, x: f.log(f.expm1(x) * f.sinh(x) * f.erfc(x)), (1e-9, 1e5)),
    "overflowing difference": (lambda f, x: f.log(f.cosh(x) - x + f.exp(x / 2)), (1e-9, 1e9)),
    "underflowing difference": (lambda f, x: f.log(f.exp(-x) - f.exp(-2 * x)), (1e-9, 1e9)),
    "overflowing sizes": (lambda f, x: f.log(abs(f.sinh(x) * f.expm1(-x) - x**3)), (-1e-3, 1e9)),
    "logaddexp": (lambda f, x: f.logaddexp(-x * x, 0.3 - abs(x - 3)), SOME),
    "softplus": (lambda f, x: f.logaddexp(0, x), SOME),
    "hypot": (lambda f, x: f.hypot(x, 2) + f.hypot(x - 1, 3 * x), ALL),
    "log1mexp": (lambda f, x: f.log1mexp(-x), (1e-30, 900)),
    "betaln": (lambda f, x: f.betaln(x, 2.5), (1e-9, 1e30)),
    "betaln of both": (lambda f, x: f.betaln(x + 1, 2 * x) + f.beta(0.5, x), (1e-9, 1e12)),
    "lower lambertw": (
        lambda f, x: f.lambertw(-x, -1).real if f is TRUE else f.lambertw(-x, -1),
        (1e-300, 0.3678),
    ),
}
for names, limits in [
    ("cbrt arctan arcsinh", (-1e-200, 1e100)),
    ("exp expm1 sinh cosh log_cosh airy_ai expi", SOME),
    ("tanh expit", (-1e-9, 30)),
    ("erf erfc ndtr", (-1e-9, 8)),
    ("erfcx log_ndtr", (-1e-9, 1e4)),
    ("sin cos tan", (-1e-9, 1e17)),
    ("log log1p gammaln digamma lambertw", POSITIVE),
    ("log_expm1 log1pmx stirling_error", (1e-20, 1e12)),
    ("arcsin arccos arctanh erfinv ellipk ellipe", (-1e-12, 1 - 1e-9)),
    ("logit erfcinv ndtri", UNIT),
    ("arccosh", (1 + 1e-9, 1e300)),
    ("gamma", MILD),
]:
    for name in names.split():
        FORMULAS[name] = (lambda f, x, name=name: getattr(f, name)(x), limits)
for name, parameters, limits in [
    *[("log_besselk", (order,), (1e-300, 1e30)) for order in (0.25, 2.5, 60.5)],
    *[("log_besseli", (order,), (1e-20, 1e30)) for order in (-0.8, -0.5, 0, 1.5, 70)],
    *[("jv", (order,), (1e-6, 1e9)) for order in (0, 0.5, 1, 7.5)],
    ("yv", (1.5,), MILD),
    ("kv", (1.5,), MILD),
    ("iv", (2,), MILD),
    ("polygamma", (2,), MILD),
    ("zeta", (2.5,), (1e-6, 1e20)),
    ("expn", (2,), MILD),
    ("gammainc", (2.5,), (1e-30, 60)),
    ("gammaincc", (0.5,), (1e-9, 900)),
    ("betainc", (0.5, 3), UNIT),
    ("betaincc", (2, 0.3), UNIT),
    ("hyp1f1", (1.5, 4), (-1e-6, 600)),
    ("hyp2f1", (0.5, 2, 1.25), (-1e-6, 0.999)),
]:
    FORMULAS[f"{name}{parameters}"] = (
        lambda f, x, name=name, parameters=parameters: getattr(f, name)(*parameters, x),
        limits,
    )


@pytest.mark.parametrize("name", FORMULAS)
def test_bounds_contain_the_true_values_and_slopes(name):
    formula, limits = FORMULAS[name]
    left, right = intervals(*limits, 24)
    found = enclose(functools.partial(formula, Runtime()), left, right)
    assert found.proved
    assert not found.undefined.any()
    assert not np.isnan([found.value, found.slope]).any()
    for k, (a, b) in enumerate(zip(left, right, strict=True)):
        for x in map(mp.mpf, {a, a + (b - a) * 0.37, b}):
            with mp.workdps(80):
                step = abs(x) * mp.mpf(10) ** -35
                value = formula(TRUE, x)
                slope = (formula(TRUE, x + step) - value) / step
                slack = abs(slope) * 1e-13 + abs(value) / step * 1e-75 + mp.mpf(1e-323)
                rounding = abs(value) * mp.mpf(1e-60)
                assert found.low[k] <= value + rounding, (a, b, x)
                assert found.high[k] >= value - rounding, (a, b, x)
                assert found.slope_low[k] <= slope + slack, (a, b, x)
                assert found.slope_high[k] >= slope - slack, (a, b, x)


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        (lambda x: x - np.sin(x), lambda x: x - mp.sin(x)),
        (lambda x: np.log1p(x) - x / (1 + x), lambda x: mp.log1p(x) - x / (1 + x)),
    ],
)
def test_known_ends_keep_a_cancelling_sum_tight(formula, true):
    edges = np.geomspace(1e-4, 1, 200)
    found, _ = enclose_with_ends(formula, edges[:-1], edges[1:])
    with mp.workdps(40):
        values = np.array([true(mp.mpf(x)) for x in edges], float)
    low, high = found.value[:, : edges.size - 1]
    assert (0.99 * values[:-1] < low).all() and (low <= values[:-1]).all()
    assert (values[1:] <= high).all() and (high < 1.01 * values[1:]).all()


@pytest.mark.parametrize("name", FORMULAS)
def test_bounds_close_in_on_a_short_interval(name):
    formula, limits = FORMULAS[name]
    x = 1.3 if limits[0] > 1 else 0.3
    found = enclose(functools.partial(formula, Runtime()), x, x + 1e-9)
    assert found.low == pytest.approx(found.high, rel=1e-6)
    assert found.slope_low == pytest.approx(found.slope_high, rel=1e-6)
    assert not found.maybe_undefined.any()


@pytest.mark.parametrize("name", FORMULAS)
def test_extreme_intervals_give_ordered_bounds(name):
    edges = [-INF, -1e308, -1e20, -1, -5e-324, 0, 5e-324, 1, 1e20, 1e308, INF]
    left, right = np.array([(a, b) for a in edges[:-1] for b in edges[1:] if a <= b]).T
    found = enclose(functools.partial(FORMULAS[name][0], Runtime()), left, right)
    assert not np.isnan([found.value, found.slope]).any()
    ordered = (found.low <= found.high) & (found.slope_low <= found.slope_high)
    assert (ordered | found.undefined).all(), np.array([left, right]).T[~ordered & ~found.undefined]


@pytest.mark.parametrize(
    "kernel",
    [
        lambda x: special.xlogy(1.5, x) - x,
        lambda x: 3 * np.log(x) - special.log_expm1(x),
        lambda x: -x - 2 * np.logaddexp(0, -x),
        lambda x: np.logaddexp(-x, -2 * x),
        lambda x: 2 * np.log(x) + special.log_besselk(2, x),
        lambda x: special.log_besseli(1.5, x) - 2 * x,
        lambda x: x * np.log(4) - special.gammaln(x + 1),
        lambda x: special.betaln(x, 0.5),
        lambda x: -np.log1p(x**2),
        lambda x: -special.log_cosh(x),
        lambda x: -np.hypot(1, x) + 0.5 * x,
        lambda x: np.log(np.exp(-x) + np.exp(-3 * x)),
    ],
)
def test_tails_are_proved_to_fall_with_finite_slopes(kernel):
    found = enclose(kernel, [50, 1e5, 1e150, 1e300], [1e5, 1e150, 1e300, 1e308])
    assert (found.slope_high < 0).all()
    assert np.isfinite(found.slope_low).all()


def test_an_overflowing_square_still_bounds_a_tail():
    found = enclose(lambda x: -np.log1p(x**2 / 4), 1e200, 1e300)
    assert found.high == pytest.approx(-400 * np.log(10) + np.log(4))


@pytest.mark.parametrize(
    ("function", "right"),
    [
        (lambda x: np.log(1 - x), 1),
        (lambda x: np.sqrt(1 - x**2), 1),
        (lambda x: np.sqrt(4 - x * x), 2),
        (lambda x: np.log1p(-(x**0.3)), 1),
        (lambda x: np.log1p(-x / 0.7), 0.7),
        (lambda x: np.log(1 - 2 * x), 0.5),
        (lambda x: np.log(1 - np.exp(-x)), 1e-20),
        (lambda x: np.log(np.sin(x)), np.pi),
        (lambda x: np.log(1 - np.cos(x)), 7),
        (lambda x: np.log(special.erf(x)), 7),
        (lambda x: special.xlogy(0.0, x - 1), 2),
    ],
)
def test_rounding_does_not_cross_into_the_undefined(function, right):
    assert not enclose(function, 0, right).maybe_undefined.any()


def test_the_logarithm_at_and_across_zero():
    found = enclose(np.log, [0, -1, -2, 0], [1, 1, -1, 0])
    assert found.maybe_undefined.tolist() == [False, True, True, False]
    assert found.undefined.tolist() == [False, False, True, False]
    assert found.value[:, [0, 1, 3]].tolist() == [[-INF, -INF, -INF], [0, 0, -INF]]


def test_a_zero_density_stays_zero():
    found = enclose(lambda x: 1.7 * np.log(np.maximum(1 - x, 0)) + x, 2, 3)
    assert found.high == -INF


def test_zero_times_an_unbounded_end():
    found = enclose(lambda x: x * (1 / x), [0, 1], [1, INF])
    assert found.value.tolist() == [[0, 0], [INF, INF]]


def test_a_branch_counts_only_where_it_may_be_taken():
    found = enclose(lambda x: np.where(x > 1, np.log(x - 1), x), [-1, 0.5, 2], [0, 2, 3])
    assert found.maybe_undefined.tolist() == [False, True, False]
    assert not found.undefined.any()
    assert found.slope[:, :2].T.tolist() == [[1, 1], [-INF, INF]]


def test_a_comparison_with_nan_is_false():
    found = enclose(lambda x: np.where(~(np.sqrt(x) >= 0), 5.0, 1.0), [-2, -1, 1], [-1, 1, 2])
    assert found.value.T.tolist() == [[5, 5], [1, 5], [1, 1]]


def test_an_indicator_is_a_step():
    found = enclose(lambda x: 2 * (x > 0), [-2, -1, 1], [-1, 1, 2])
    assert found.value.T.tolist() == [[0, 0], [0, 2], [2, 2]]
    assert found.slope_high.tolist() == [0, INF, 0]


def test_a_constant_formula_is_spread_over_the_intervals():
    found = enclose(lambda x, a: a, [0, 1], [1, 2], 3.0)
    assert found.high.tolist() == [3, 3]
    assert found.slope_high.tolist() == [0, 0]


@pytest.mark.parametrize("name", ["gammainc", "gammaincc", "betainc", "betaincc"])
def test_an_inverse_undoes_its_function(name):
    shapes = (2.5,) if name.startswith("gamma") else (2.5, 0.7)
    forward, inverse = getattr(special, name), getattr(special, name + "inv")
    found = enclose(lambda p: forward(*shapes, inverse(*shapes, p)), 0.3, 0.3001)
    assert found.proved
    assert 0.2999 < found.low <= 0.3 and 0.3001 <= found.high < 0.3002
    assert 0.99 < found.slope_low <= 1 <= found.slope_high < 1.01


@pytest.mark.parametrize(
    "function", [special.dawsn, lambda x: special.kv(x, x + 1), lambda x: special.gamma(x / 9 - 1)]
)
def test_a_function_without_a_rule_is_sampled_and_says_so(function):
    found = enclose(function, [0.5, 2], [2, 5])
    x = np.linspace([0.5, 2], [2, 5], 500)
    slopes = np.diff(function(x), axis=0) / np.diff(x, axis=0)
    assert not found.proved
    assert ((found.low <= function(x)) & (function(x) <= found.high)).all()
    assert ((found.slope_low <= slopes) & (slopes <= found.slope_high)).all()
