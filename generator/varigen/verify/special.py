"""The functions of a formula, in mpmath's terms and at its working precision."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from varigen.functions import Defined

AT_ANY_SIZE = (abs, min, max, mpmath.sign, mpmath.asinh, mpmath.acosh)
"""The functions that stay quick however large their argument."""
_LARGEST_ORDER = 5_000
"""Past this mpmath's series take seconds, so a function counts as undefined."""


def definition(expr: Any) -> sp.Expr | None:
    """The formula that a function stands for, unless it is evaluated whole."""
    if isinstance(expr, Defined) and type(expr).__name__ not in _BY_NAME:
        return expr.unfold()
    return None


def arguments(expr: Any) -> tuple[Any, ...]:
    return (*expr.ap, *expr.bq, expr.argument) if isinstance(expr, sp.hyper) else tuple(expr.args)


def function(expr: Any) -> Callable[..., Any]:
    if isinstance(expr, sp.hyper):
        upper = len(expr.ap)
        return lambda *values: _hypergeometric(values[:upper], values[upper:-1], values[-1])
    name = type(expr).__name__
    return _BY_NAME.get(name) or getattr(mpmath, name.lower())


def _with_poles(gamma: Callable[..., Any]) -> Callable[..., Any]:
    def extended(x: Any) -> Any:
        try:
            return gamma(x)
        except ValueError:
            return mpmath.inf

    return extended


def _log_gamma(x: Any) -> Any:
    return mpmath.loggamma(x).real


def _binomial(n: Any, k: Any) -> Any:
    rest = mpmath.fsub(n, k, prec=1_200)
    if min(n, k, rest) < 0:
        return mpmath.binomial(n, k)
    return mpmath.factorial(n) / (mpmath.factorial(k) * mpmath.factorial(rest))


def _beta(a: Any, b: Any) -> Any:
    return mpmath.gammaprod([a, b], [mpmath.fadd(a, b, prec=1_200)])


def _bessel_k(order: Any, x: Any) -> Any:
    """The trapezoid rule on the integral of exp(-x cosh t) cosh(order t), good to 1e-14.

    mpmath's own takes a tenth of a second at a whole order.
    """
    if not (1e-280 < x < 1e280 and abs(order) < 1e3) or mpmath.mp.prec > 400:
        return mpmath.besselk(order, x)
    nu, z = abs(float(order)), float(x)
    peak, width = math.asinh(nu / z), min(math.hypot(nu, z) ** -0.5, 0.4)
    end = peak + 2 * math.asinh(math.sqrt(400 / math.hypot(nu, z)))
    t = np.arange(0, end, width / 3)
    exponent = nu * t - 2 * (math.sqrt(z) * np.sinh(t / 2)) ** 2
    terms = np.exp(exponent - exponent.max()) * (1 + np.exp(-2 * nu * t)) / 2
    area = float(terms.sum() - terms[0] / 2) * width / 3
    return area * mpmath.exp(float(exponent.max())) * mpmath.exp(mpmath.fneg(x, exact=True))


def _erfc(x: Any) -> Any:
    if abs(x) < 1e30:
        return mpmath.erfc(x)
    square = mpmath.fmul(x, mpmath.fneg(x, exact=True), exact=True)
    return mpmath.exp(square) / (x * mpmath.sqrt(mpmath.pi)) if x > 0 else 2


def _ndtr(x: Any) -> Any:
    with mpmath.extraprec(2 * max(mpmath.mag(x), 0) if mpmath.isfinite(x) else 0):
        return _erfc(-x / mpmath.sqrt(2)) / 2


def _root(rising: Callable[[Any], Any], place: Callable[[Any], Any]) -> Any:
    """Where `rising` passes zero, by bisection of a variable that `place` maps to its domain."""
    low, high = mpmath.mpf(-12), mpmath.mpf(12)
    for _ in range(mpmath.mp.prec):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(place(mpmath.sinh(middle))) < 0 else (low, middle)
    return place(mpmath.sinh(high))


def _ndtri(p: Any) -> Any:
    if p > 0.5:
        return -_ndtri(1 - p)
    if p <= 0:
        return mpmath.nan if p else -mpmath.inf
    with mpmath.extraprec(min(-mpmath.mag(p), 1_200)):
        return mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)


def _hypergeometric(upper: Any, lower: Any, x: Any) -> Any:
    if max(map(abs, (*upper, *lower))) > _LARGEST_ORDER:
        return mpmath.nan
    return mpmath.hyper(upper, lower, x, maxterms=20_000, maxprec=8_000)


def _polygamma(order: Any, x: Any) -> Any:
    return mpmath.psi(order, x) if max(order, -x) < _LARGEST_ORDER else mpmath.nan


def _lower_gamma(a: Any, x: Any) -> Any:
    if x < 0 or a < 1e-30:
        return mpmath.nan
    return _rest(_upper_gamma, a, x) if x > a + 1 else mpmath.gammainc(a, 0, x, regularized=True)


def _upper_gamma(a: Any, x: Any) -> Any:
    if x < 0 or a < 1e-30:
        return mpmath.nan
    return mpmath.gammainc(a, x, regularized=True) if x > a + 1 else _rest(_lower_gamma, a, x)


def _rest(share: Callable[..., Any], *arguments: Any) -> Any:
    with mpmath.extraprec(40):
        return 1 - share(*arguments)


def _lower_beta(a: Any, b: Any, x: Any) -> Any:
    """By the continued fraction, as mpmath's series takes minutes at a large shape."""
    if not (0 < x < 1 and a > 0 and b > 0):
        return x if x in (0, 1) else mpmath.nan
    rest = mpmath.fsub(1, x, prec=1_200)
    if x * (b + 1) > rest * (a + 1):
        return _rest(_lower_beta, b, a, rest)
    enough = +mpmath.eps
    with mpmath.extraprec(20 + max(mpmath.mag(a + b), 0)):
        value, upper, lower = mpmath.mpf(1), mpmath.mpf(1), mpmath.mpf(0)
        for step in range(1, 20_000):
            m = step // 2
            factor = -(a + m) * (a + b + m) if step % 2 else m * (b - m)
            term = factor * x / ((a + step - 1) * (a + step))
            upper, lower = 1 + term / upper, 1 / (1 + term * lower)
            value *= upper * lower
            if step % 2 and abs(upper * lower - 1) < enough or not term:
                return x**a * rest**b / (a * _beta(a, b) * value)
    return mpmath.nan


def _share(t: Any) -> Any:
    return 1 / (1 + mpmath.exp(-t))


_BY_NAME: dict[str, Callable[..., Any]] = {
    "Abs": abs,
    "Min": min,
    "Max": max,
    "Mod": lambda x, y: x % y,
    "Heaviside": lambda x, at_zero=0.5: int(x > 0) if x else at_zero,
    "conjugate": mpmath.conj,
    "catalan": lambda n: _binomial(2 * n, n) / (n + 1),
    "ceiling": mpmath.ceil,
    "gamma": _with_poles(mpmath.gamma),
    "factorial": _with_poles(mpmath.factorial),
    "loggamma": _with_poles(_log_gamma),
    "binomial": _binomial,
    "beta": _beta,
    "lowergamma": lambda a, x: _lower_gamma(a, x) * mpmath.gamma(a),
    "uppergamma": mpmath.gammainc,
    "gammainc": _lower_gamma,
    "gammaincc": _upper_gamma,
    "betainc": _lower_beta,
    "betaincc": lambda a, b, x: _lower_beta(b, a, mpmath.fsub(1, x, prec=1_200)),
    "polygamma": _polygamma,
    "besselk": _bessel_k,
    "erfc": _erfc,
    "erfcinv": lambda y: -_ndtri(y / 2) / mpmath.sqrt(2),
    "elliptic_k": mpmath.ellipk,
    "elliptic_e": mpmath.ellipe,
    "ndtr": _ndtr,
    "ndtri": _ndtri,
    "gammaincinv": lambda a, p: _root(lambda x: _lower_gamma(a, x) - p, mpmath.exp),
    "gammainccinv": lambda a, p: _root(lambda x: p - _upper_gamma(a, x), mpmath.exp),
    "betaincinv": lambda a, b, p: _root(lambda x: _lower_beta(a, b, x) - p, _share),
    "betainccinv": lambda a, b, p: _root(lambda x: p - _lower_beta(b, a, 1 - x), _share),
}
