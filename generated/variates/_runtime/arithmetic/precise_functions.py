"""The transcendental functions of double-double numbers."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from .. import special
from ..types import Array, Formula, Values
from . import series
from .precise import PI, Precise, corrected, interpolated, ldexp, lift, pair, where

_LOG_2 = Fraction("0.69314718055994530941723212145817656807550013436025525412068")
_HALF_PI = PI / 2
_LOG_ROOT_2PI = Fraction("0.91893853320467274178032973640561763986139747363778341281715")

_STEPS = 256
"""Exponentials are tabulated at this many points in each power of two."""

_STIRLING_FROM = 25


def _rounded(x: Fraction) -> Precise:
    return pair(np.float64(x), np.float64(x - Fraction(float(x))))


LOG_2 = _rounded(_LOG_2)
LOG_ROOT_2PI = _rounded(_LOG_ROOT_2PI)
_EXPM1 = [_rounded(Fraction(1, math.factorial(k))) for k in range(1, 11)]
_SINE = [_rounded(Fraction((-1) ** k, math.factorial(2 * k + 1))) for k in range(14)]
_ATANH = [_rounded(Fraction(1, 2 * k + 3)) for k in range(8)]
_STIRLING = [_rounded(Fraction(*ratio)) for ratio in series.STIRLING]


def _polynomial(coefficients: Sequence[Precise], x: Precise, leading: int) -> Precise:
    """Horner's rule; the terms after the `leading` ones are so small that float64 serves."""
    total = lift(series.horner([float(c) for c in coefficients[leading:]], x.high))
    for coefficient in coefficients[leading - 1 :: -1]:
        total = total * x + coefficient
    return total


def _patched(values: Precise, chosen: Values, function: Formula, *arguments: Precise) -> Precise:
    """`values`, but `function` where chosen; it is evaluated there alone."""
    if not np.any(chosen):
        return values
    values = values.broadcast_to(values.shape)
    chosen = np.broadcast_to(chosen, values.shape)
    patch = lift(function(*[x.broadcast_to(values.shape)[chosen] for x in arguments]))
    values.high[chosen], values.low[chosen] = patch.high, patch.low
    return values


def _reduced(x: Precise, period: Fraction) -> tuple[Array, Precise]:
    """The nearest multiple of the period, and the rest to full relative accuracy."""
    head = float(period)
    count = np.rint(x.high / head)
    return count, x - lift(count) * lift(head) - count * _rounded(period - Fraction(head))


@functools.cache
def _expm1_table() -> Precise:
    """2**(j / _STEPS) - 1 for |j| <= _STEPS / 2, worked out in wide integers."""
    one = 1 << 160
    step = 2 * one
    for _ in range(_STEPS.bit_length() - 1):
        step = math.isqrt(step * one)
    power, parts = math.isqrt(one * one // 2), []
    for _ in range(_STEPS + 1):
        high = float(power - one)
        parts.append((high / one, (power - one - int(high)) / one))
        power = power * step // one
    parts[_STEPS // 2] = (0.0, 0.0)
    return pair(*np.array(parts).T)


def _exponential(x: Precise) -> tuple[Precise, Array]:
    """The excess and the exponent for which exp(x) = (1 + excess) 2**exponent."""
    count, rest = _reduced(where(np.abs(x.high) < 750, x, 0.0), _LOG_2 / _STEPS)
    exponent, index = np.divmod(count.astype(np.int32) + _STEPS // 2, _STEPS)
    coarse, fine = _expm1_table()[index], rest * _polynomial(_EXPM1, rest, 5)
    return coarse + (fine + coarse * fine), exponent


def exp(x: Precise) -> Precise:
    excess, exponent = _exponential(x)
    return where(np.abs(x.high) < 750, ldexp(1 + excess, exponent), np.exp(x.high))


def expm1(x: Precise) -> Precise:
    excess, exponent = _exponential(x)
    value = _patched(excess, exponent != 0, lambda x: exp(x) - 1, x)
    return where(np.abs(x.high) < 750, value, np.expm1(x.high))


def _logarithm(x: Precise, excess: Precise | None = None) -> Precise:
    """One Newton step from float64; `excess` is x - 1, if that is known better than x."""
    fraction, exponent = np.frexp(x.high)
    exponent = exponent - (fraction < math.sqrt(0.5))
    near = ldexp(x, -exponent) - 1
    if excess is not None:
        near = where(exponent == 0, excess, near)
    guess = np.log1p(near.high)
    miss = (near - expm1(lift(guess))).high
    value = corrected(guess, miss / (1 + near.high)) + LOG_2 * exponent
    return where((x.high > 0) & (x.high < np.inf), value, np.log(x.high))


def log(x: Precise) -> Precise:
    return _logarithm(x)


def log1p(x: Precise) -> Precise:
    return _logarithm(1 + x, x)


def power(x: Precise, y: Precise) -> Precise:
    if y.shape == () and y.low == 0 and abs(y.high) <= 16 and (2 * y.high) % 1 == 0:
        return _small_power(x, float(y))
    whole = np.floor(y) == y
    size = exp(y * log(np.abs(x)))
    value = _patched(size, x.high < 0, lambda size, y: where(y % 2 == 1, -size, size), size, y)
    ordinary = np.isfinite(x.high) & (x.high != 0) & np.isfinite(y.high)
    return where(ordinary, where((x.high < 0) & ~whole, np.nan, value), x.high**y.high)


def _small_power(x: Precise, exponent: float) -> Precise:
    """A whole or half power by squaring, which keeps exact results exact."""
    if exponent < 0:
        return 1 / _small_power(x, -exponent)
    if exponent % 1:
        return _small_power(x, exponent - 0.5) * np.sqrt(x)
    if exponent <= 1:
        return x if exponent else lift(np.ones(x.shape))
    half = _small_power(x, exponent // 2)
    return half * half * x if exponent % 2 else half * half


def logaddexp(a: Values, b: Values) -> Precise:
    larger = np.maximum(a, b)
    return where(np.isinf(larger), larger, larger + log1p(exp(-np.abs(a - b))))


def hypot(a: Precise, b: Precise) -> Precise:
    rough = np.hypot(a.high, b.high)
    exponent = np.frexp(rough)[1]
    squares = np.square(ldexp(a, -exponent)) + np.square(ldexp(b, -exponent))
    return where(np.isfinite(rough), ldexp(np.sqrt(squares), exponent), rough)


def log1mexp(x: Precise) -> Precise:
    return _patched(log1p(-exp(x)), x.high > -0.7, lambda x: log(-expm1(x)), x)


def log1pmx(x: Precise) -> Precise:
    def small(x: Precise) -> Precise:
        u = x / (2 + x)
        return u * (2 * u * u * _polynomial(_ATANH, u * u, 4) - x)

    value = where(x.high == np.inf, -np.inf, log1p(x) - x)
    return _patched(value, np.abs(x.high) < 0.02, small, x)


def logit(p: Precise) -> Precise:
    central = np.abs(p.high - 0.5) < 0.25
    return _patched(log(p / (1 - p)), central, lambda p: log1p((2 * p - 1) / (1 - p)), p)


def expit(x: Precise) -> Precise:
    small = exp(-np.abs(x))
    return where(x.high < 0, small, 1.0) / (1 + small)


def sinh(x: Precise) -> Precise:
    half = exp(np.abs(x) - LOG_2)
    return -np.sign(x.high) * half * expm1(-2 * np.abs(x))


def tanh(x: Precise) -> Precise:
    less = expm1(-2 * np.abs(x))
    return -np.sign(x.high) * less / (2 + less)


def log_cosh(x: Precise) -> Precise:
    large = np.abs(x) - LOG_2
    return where(large.high > 40, large, log1p(2 * np.square(sinh(x / 2))))


def arcsinh(x: Precise) -> Precise:
    size = np.abs(x)
    value = log1p(size + size * (size / (1 + hypot(lift(1.0), size))))
    return np.sign(x.high) * _patched(value, size.high > 1e20, lambda x: log(x) + LOG_2, size)


def arccosh(x: Precise) -> Precise:
    return 2 * arcsinh(np.sqrt((x - 1) / 2))


def _sine(x: Precise, quarters: int) -> Precise:
    """sin(x + quarters pi/2)."""
    count, rest = _reduced(x, _HALF_PI)
    if np.any(np.abs(count) > 2.0**40):  # So large a count is itself rounded.
        more, rest = _reduced(rest, _HALF_PI)
        count = count % 4 + more
    sine = rest * _polynomial(_SINE, rest * rest, 9)
    quadrant = (count + quarters) % 4
    size = where(quadrant % 2 == 1, np.sqrt(1 - sine * sine), sine)
    value = where(quadrant >= 2, -size, size)
    rough = functools.partial(interpolated, np.cos if quarters else np.sin)
    return _patched(value, np.abs(x.high) > 1e21, rough, x)


def _large_stirling_error(n: Precise) -> Precise:
    inverse = 1 / n
    return inverse * _polynomial(_STIRLING, inverse * inverse, 7)


def _large_gammaln(x: Precise) -> Precise:
    return (x - 0.5) * (log(x) - 1) + (LOG_ROOT_2PI - 0.5) + _large_stirling_error(x)


def _small_gammaln(x: Precise) -> Precise:
    rising = x
    for k in range(1, _STIRLING_FROM):
        rising = rising * (x + k)
    return where((x == 1) | (x == 2), 0.0, _large_gammaln(x + _STIRLING_FROM) - log(rising))


def _reflected_gammaln(x: Precise) -> Precise:
    pi = _rounded(2 * _HALF_PI)
    return log(pi / np.abs(np.sin(pi * (x - np.floor(x + 0.5))))) - gammaln(1 - x)


def gammaln(x: Precise) -> Precise:
    value = _patched(_large_gammaln(x), (x.high >= 0) & (x < _STIRLING_FROM), _small_gammaln, x)
    return _patched(value, x.high < 0, _reflected_gammaln, x)


def gamma(x: Precise) -> Precise:
    rough = functools.partial(interpolated, special.gamma)
    return _patched(exp(gammaln(x)), x.high <= 0, rough, x)


def stirling_error(n: Precise) -> Precise:
    def small(n: Precise) -> Precise:
        return gammaln(n + 1) - (n + 0.5) * log(n) + n - LOG_ROOT_2PI

    return _patched(_large_stirling_error(n), n < _STIRLING_FROM, small, n)


def betaln(a: Values, b: Values) -> Precise:
    a, b = np.minimum(a, b), np.maximum(a, b)
    large = (a.high > 0) & (b >= _STIRLING_FROM)
    value = _patched(a + b, ~large, lambda a, b: gammaln(a) + gammaln(b) - gammaln(a + b), a, b)
    return where(b.high == np.inf, -np.inf, _patched(value, large, _large_betaln, a, b))


def _large_betaln(a: Precise, b: Precise) -> Precise:
    errors = _large_stirling_error(b) - _large_stirling_error(a + b)
    return gammaln(a) + a * (1 - log(a + b)) - (b - 0.5) * log1p(a / b) + errors


def _log_bessel(function: Formula, sign: int) -> Formula:
    """Far out, the exponent that other terms cancel is precise; the rest is float64."""

    def rule(order: Precise, x: Precise) -> Precise:
        from . import bessel

        def far(order: Precise, x: Precise) -> Precise:
            exponent = hypot(order, x) - order * arcsinh(order / x)
            return sign * exponent + bessel.debye_rest(sign, order.high, x.high)

        usable = (x.high > 1) & (x.high < np.inf) & ((order.high > -1) | (sign < 0))
        usable &= np.hypot(order.high, x.high) >= bessel.DEBYE_FROM
        return _patched(interpolated(function, order, x), usable, far, order, x)

    return rule


def log_ndtr(x: Precise) -> Precise:
    """Far below 0, the square that other terms cancel is precise; the rest is float64."""

    def far(x: Precise) -> Precise:
        return np.log(special.erfcx(-x.high / math.sqrt(2)) / 2) - x * x / 2

    return _patched(interpolated(special.log_ndtr, x), x.high < -5, far, x)


def erf(x: Precise) -> Precise:
    """Near ±1, the small rest is kept whole, as a difference of two such values needs."""
    rest = interpolated(special.erfc, np.abs(x))
    return where(np.abs(x.high) > 1, np.sign(x.high) * (1 - rest), interpolated(special.erf, x))


def erfc(x: Precise) -> Precise:
    rest = interpolated(special.erfc, np.abs(x))
    return where(x.high < 0, 2 - rest, rest)


def ndtr(x: Precise) -> Precise:
    rest = interpolated(special.ndtr, -np.abs(x))
    return where(x.high > 0, 1 - rest, rest)


def _share(name: str, opposite: str) -> Formula:
    """As `ndtr`, for one of two functions that add up to 1."""

    def rule(*arguments: Precise) -> Precise:
        own, other = getattr(special, name), getattr(special, opposite)  # late: it loads scipy
        value = interpolated(own, *arguments)
        return _patched(value, value.high > 0.5, lambda *x: 1 - interpolated(other, *x), *arguments)

    return rule


def arctan(x: Precise) -> Precise:
    """One Newton step from float64."""
    guess = lift(np.arctan(x.high))
    sine, cosine = _sine(guess, 0), _sine(guess, 1)
    miss = ((x * cosine - sine) / (cosine + x * sine)).high
    return corrected(guess.high, miss)


def _times(logarithm: Formula) -> Formula:
    return lambda x, y: where((x.high == 0) & (y == y), 0.0, x * logarithm(y))


RULES: dict[str, Formula] = {
    "exp": exp,
    "expm1": expm1,
    "log": log,
    "log1p": log1p,
    "power": power,
    "cbrt": lambda x: np.sign(x.high) * exp(log(np.abs(x)) / 3),
    "hypot": hypot,
    "logaddexp": logaddexp,
    "xlogy": _times(log),
    "xlog1py": _times(log1p),
    "log1mexp": log1mexp,
    "log_expm1": lambda x: x + log1mexp(-x),
    "log1pmx": log1pmx,
    "log_cosh": log_cosh,
    "expit": expit,
    "logit": logit,
    "sin": lambda x: _sine(x, 0),
    "cos": lambda x: _sine(x, 1),
    "tan": lambda x: _sine(x, 0) / _sine(x, 1),
    "sinh": sinh,
    "cosh": lambda x: 1 + 2 * np.square(sinh(x / 2)),
    "tanh": tanh,
    "arcsinh": arcsinh,
    "arccosh": arccosh,
    "arctanh": lambda x: np.sign(x.high) * log1p(2 * np.abs(x) / (1 - np.abs(x))) / 2,
    "gamma": gamma,
    "gammaln": gammaln,
    "betaln": betaln,
    "stirling_error": stirling_error,
    "arctan": arctan,
    "erf": erf,
    "erfc": erfc,
    "ndtr": ndtr,
    "log_ndtr": log_ndtr,
    "gammainc": _share("gammainc", "gammaincc"),
    "gammaincc": _share("gammaincc", "gammainc"),
    "betainc": _share("betainc", "betaincc"),
    "betaincc": _share("betaincc", "betainc"),
    "log_besselk": _log_bessel(special.log_besselk, -1),
    "log_besseli": _log_bessel(special.log_besseli, 1),
}
