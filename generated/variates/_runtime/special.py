"""The functions of a formula that numpy lacks.

Any other name comes from scipy.special, which loads when first used. Like ufuncs, all of them
broadcast and accept an `Enclosure` or a `Precise`; none of them warns.
"""

from __future__ import annotations

import importlib
import math
from types import ModuleType

import numpy as np

from .arithmetic import series
from .arithmetic.protocol import like_ufunc
from .arithmetic.series import patched
from .types import Array, Formula, Values

_LOG_2 = math.log(2)
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


def __getattr__(name: str) -> Formula:
    if name.startswith("_") or not callable(getattr(_scipy(), name, None)):
        raise AttributeError(f"there is no special function {name!r}")
    function = globals()[name] = like_ufunc(getattr(_scipy(), name), name)
    return function


def _scipy() -> ModuleType:
    return importlib.import_module("scipy.special")


@like_ufunc
def xlogy(x: Array, y: Array) -> Values:
    """x log(y), and 0 where x is 0."""
    return _times_logarithm(x, np.log(y), y)


@like_ufunc
def xlog1py(x: Array, y: Array) -> Values:
    """x log(1 + y), and 0 where x is 0."""
    return _times_logarithm(x, np.log1p(y), y)


def _times_logarithm(x: Array, logarithm: Array, y: Array) -> Array:
    return x * logarithm if x.all() else np.where((x == 0) & (y == y), 0.0, x * logarithm)


@like_ufunc
def expit(x: Array) -> Values:
    """1 / (1 + exp(-x))."""
    return patched(1 / (1 + np.exp(-x)), x < -700, np.exp, x)


@like_ufunc
def logit(p: Array) -> Values:
    """log(p / (1 - p))."""
    excess = 2 * p - 1
    values = np.copysign(np.log1p(np.abs(excess) / np.minimum(p, 1 - p)), excess)
    return patched(values, (p < 1e-300) | (p > 1), lambda p: np.log(p / (1 - p)), p)


@like_ufunc
def log1mexp(x: Array) -> Values:
    """log(1 - exp(x)), for x <= 0."""
    return patched(np.log1p(-np.exp(x)), x > -_LOG_2, lambda x: np.log(-np.expm1(x)), x)


@like_ufunc
def log_expm1(x: Array) -> Values:
    """log(exp(x) - 1), for x >= 0."""
    return np.where(x > 40, x, np.log(np.expm1(x)))


@like_ufunc
def log1pmx(x: Array) -> Values:
    """log(1 + x) - x."""
    values = np.log1p(np.minimum(x, 1e308)) - x
    return patched(values, np.abs(x) < 0.25, series.small_log1pmx, x)


@like_ufunc
def log_cosh(x: Array) -> Values:
    """log(cosh(x))."""
    size = np.abs(x)
    return np.where(size > 20, size - _LOG_2, np.log1p(2 * np.square(np.sinh(size / 2))))


@like_ufunc
def stirling_error(n: Array) -> Values:
    """log(n!) less Stirling's approximation (n + 1/2) log(n) - n + log(2 pi)/2, for n >= 0."""
    values = series.large_stirling_error(n)
    return patched(values, n < series.STIRLING_FROM, series.small_stirling_error, n)


@like_ufunc
def betaln(a: Array, b: Array) -> Values:
    """log|B(a, b)|, free of the cancellation between its log-gammas."""
    a, b = np.minimum(a, b), np.maximum(a, b)
    gammaln = _scipy().gammaln
    values = gammaln(a) + (gammaln(b) - gammaln(a + b))
    return patched(values, (a > 0) & (b >= series.STIRLING_FROM), _large_betaln, a, b)


def _large_betaln(a: Array, b: Array) -> Array:
    growth = np.log1p(a / b)
    shared = stirling_error(b) - stirling_error(a + b) - (b - 0.5) * growth
    one_large = _scipy().gammaln(a) + a * (1 - np.log(b) - growth)
    both_large = _LOG_ROOT_2PI + stirling_error(a) - np.log(a) / 2 - a * np.log1p(b / a)
    values = shared + np.where(a < series.STIRLING_FROM, one_large, both_large)
    return np.where(b == np.inf, -np.inf, values)


@like_ufunc
def betaincinv(a: Array, b: Array, u: Array) -> Values:
    """The x at which betainc(a, b, x) is u. Far out its leading term serves, where scipy fails."""
    values = _scipy().betaincinv(a, b, u)
    return patched(values, np.isnan(values) & (u < 1e-10), _leading_beta_quantile, a, b, u)


@like_ufunc
def betainccinv(a: Array, b: Array, u: Array) -> Values:
    """The x at which betaincc(a, b, x) is u."""
    values = _scipy().betainccinv(a, b, u)
    failed = np.isnan(values) & (u < 1e-10)
    return patched(values, failed, lambda a, b, u: 1 - _leading_beta_quantile(b, a, u), a, b, u)


def _leading_beta_quantile(a: Array, b: Array, u: Array) -> Array:
    x = np.exp((np.log(u) + np.log(a) + betaln(a, b)) / a)
    shift = x * (b - 1) / (a + 1)
    return np.where((np.abs(shift) < 1e-6) & (x < 1e-6) & (b > 0), x * (1 + shift), np.nan)


@like_ufunc
def log_besselk(order: Array, x: Array) -> Values:
    """log K(order, x), also where K itself is beyond float64."""
    from .arithmetic import bessel

    return bessel.log_k(order, x)


@like_ufunc
def log_besseli(order: Array, x: Array) -> Values:
    """log I(order, x), also where I itself is beyond float64."""
    from .arithmetic import bessel

    return bessel.log_i(order, x)


@like_ufunc
def lambertw(x: Array, branch: Values = 0) -> Values:
    """The real w with w exp(w) = x: at least -1 on branch 0, at most -1 on branch -1."""
    values = _scipy().lambertw(x, np.asarray(branch, np.int64), 1e-12)
    values = np.where(values.imag == 0, values.real, np.nan)
    values = np.where((x == 0) & (branch == -1), -np.inf, values)
    gap = (x + math.exp(-1)) - 1.2428753672788363e-17  # x + 1/e, to the last bit
    near = (gap < 1e-3) & (x >= -math.exp(-1)) & ((branch == 0) | (branch == -1))
    values = patched(values, near, _lambertw_near_branch_point, gap, branch)
    return patched(values, (x > -1e-290) & (x < 0) & (branch == -1), _lambertw_near_zero, x)


def _lambertw_near_branch_point(gap: Array, branch: Array) -> Array:
    root = np.sqrt(2 * math.e * np.maximum(gap, 0)) * (1 + 2 * branch)
    return series.horner(series.LAMBERT, root)


def _lambertw_near_zero(x: Array) -> Array:
    w = logarithm = np.log(-x)
    for _ in range(6):
        w = logarithm - np.log(-w)
    return w


@like_ufunc
def airy_ai(x: Array) -> Values:
    """The Airy function Ai."""
    return np.where(x > 200, 0.0, _scipy().airy(x)[0])


@like_ufunc
def zeta(s: Array, *q: Array) -> Values:
    """Riemann's zeta(s), or Hurwitz's zeta(s, q) for q > -1000."""
    return _scipy().zeta(s, *map(_without_far_negatives, q))


@like_ufunc
def polygamma(n: Array, x: Array) -> Values:
    """The nth derivative of digamma, for x > -1000."""
    return _scipy().polygamma(n, _without_far_negatives(x))


def _without_far_negatives(x: Array) -> Array:
    """scipy walks up from a negative argument in steps of 1, however long that takes."""
    return np.where(x > -1000, x, np.nan)


@like_ufunc
def hyp1f1(a: Array, b: Array, x: Array) -> Values:
    """Kummer's function. Far out its leading term serves, where scipy would hang or give NaN."""
    scipy = _scipy()
    scale = (1 + np.abs(a)) * (1 + np.abs(a) + np.abs(b))
    overflows = (x > 1e4 * scale) & ((a > 0) | (a % 1 != 0))
    # The thousandth term of the series is enough to overflow.
    overflows |= (a > 0) & (b > 0) & (x * np.minimum(a / b, (a + 1000) / (b + 1000)) > 800)
    algebraic = (x < -1e17 * scale) & ((b > a) | ((b - a) % 1 != 0))
    values = scipy.hyp1f1(a, b, np.where(overflows | algebraic, 0.0, x))
    values = np.where(algebraic, scipy.poch(b - a, a) * (-x) ** -a, values)
    return np.where(overflows, scipy.gammasgn(a) * scipy.gammasgn(b) * np.inf, values)


def running_integral(function: Formula, start: Values, z: Values, *shapes: Values) -> Values:
    """The integral of a non-negative `function(t, *shapes)` from `start` to `z`."""
    from .arithmetic import integral

    return integral.running_integral(function, start, z, *shapes)
