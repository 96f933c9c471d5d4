"""Enclosure rules for the gamma, error and hypergeometric families.

These take scipy's values to be right within `ULPS`. Where a function's parameters or argument
lie outside what its rule covers, it is sampled.
"""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy import special as scipy

from .. import special
from ..types import Array, Formula, Values
from . import intervals as iv
from . import series
from .curves import POSITIVE, Curve, Image, even, falling, rising, turning, within
from .enclosure import Enclosure, derived, lift
from .intervals import ONE, SIDE, Bounds
from .operators import add_slopes
from .sampled import covering, family, sampled

ULPS = 1 << 12
LOOSE_ULPS = 1 << 20
"""For slopes, and for the functions that scipy evaluates to ten digits or so."""

FLUSHED = 1e-300
"""Below this, some of scipy's functions give 0."""

_PROBABILITY = (0.0, 1.0)
_ROOT_PI = math.sqrt(math.pi)
_GAMMA_MINIMUM = 1.4616321449683623


def _digamma_value(x: Array) -> Array:
    return np.where(x == 0, -np.inf, scipy.digamma(x))


def _zeta_image(s: float) -> Image:
    def zeta(q: Array) -> Array:
        leading = q ** (1 - s) / (s - 1)
        return np.where(q > 1e17 * s, leading, np.where(q == 0, np.inf, scipy.zeta(s, q)))

    return within(falling(zeta, ULPS, FLUSHED), *POSITIVE)


_digamma = rising(_digamma_value, 32, 1e-15)
_gammaln = Curve(turning(scipy.gammaln, _GAMMA_MINIMUM, ulps=16, margin=1e-15), _digamma)


def _hurwitz(s: float) -> Curve | None:
    if s <= 1:
        return None
    return Curve(_zeta_image(s), lambda q: iv.scale(_zeta_image(s + 1)(q), -s), POSITIVE)


def _zeta(s: Values, *q: Values) -> Enclosure:
    return family(special.zeta, _hurwitz, low=0.0)(s, *q) if q else sampled(special.zeta, s)


def _polygamma(n: float) -> Formula | None:
    if n == 0:
        return special.digamma
    if n < 0 or n > 100 or not n.is_integer():
        return None
    return lambda x: (-1) ** (n + 1) * scipy.gamma(n + 1) * special.zeta(n + 1, x)


def _digamma_gap(a: Array, b: Array) -> Array:
    """digamma(a + b) - digamma(a), without their cancellation."""
    near = a + np.arange(series.STIRLING_FROM).reshape(-1, 1, 1)
    gap = (1 / (1 + near / b) / near).sum(axis=0)
    a = a + series.STIRLING_FROM
    growth = np.log1p(b / a)
    powers = np.array([1, 2, 4, 6, 8, 10]).reshape(-1, 1, 1)
    weights = np.array([1 / 2, 1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132]).reshape(-1, 1, 1)
    return gap + growth - (weights * a**-powers * np.expm1(-powers * growth)).sum(axis=0)


def _betaln(a: Values, b: Values) -> Enclosure:
    """It falls in both arguments; each partial rises in its own and falls in the other."""
    a, b = lift(a), lift(b)
    ends = special.betaln(a.value[::-1], b.value[::-1])
    ends = np.where((a.value == 0) | (b.value == 0), np.inf, ends[::-1])[::-1]
    slope = iv.ZERO
    for own, other in ((a, b), (b, a)):
        if own.slope is not iv.ZERO:
            gap = iv.widen(_digamma_gap(own.value[::-1], other.value), LOOSE_ULPS)
            partial = iv.negate(np.maximum(gap, 0.0))
            slope = add_slopes(slope, iv.multiply(partial, own.slope))
    return derived(iv.widen(ends + SIDE * 1e-13, 256), slope, a, b)


def _stirling_slope(n: Array) -> Array:
    weights = [(2 * k + 1) * top / bottom for k, (top, bottom) in enumerate(series.STIRLING[:8])]
    large = -series.horner(weights, n**-2.0) * n**-2.0
    small = np.where(n == 0, -np.inf, scipy.digamma(n + 1) - np.log(n) - 0.5 / n)
    return np.where(n < series.STIRLING_FROM, small, large)


def _bell(height: float, rate: float) -> Image:
    """height exp(-rate x**2)."""
    curve = falling(lambda x: height * np.exp(-rate * x * x), ULPS, FLUSHED)
    return within(even(curve), *POSITIVE)


def _negated(image: Image) -> Image:
    return lambda x: iv.negate(image(x))


def _erfcx_slope(x: Array) -> Array:
    large = series.horner([1, -3 / 2, 15 / 4, -105 / 8, 945 / 16], x**-2.0) * x**-2.0
    return np.where(x > 40, -large / _ROOT_PI, 2 * x * scipy.erfcx(x) - 2 / _ROOT_PI)


def _log_ndtr_slope(x: Array) -> Array:
    return math.sqrt(2 / math.pi) / scipy.erfcx(-x / math.sqrt(2))


def _inverse(value: Image, derivative: Image, domain: tuple[float, float]) -> Curve:
    """The inverse of a monotone function that has this `derivative`."""
    return Curve(value, lambda y: iv.reciprocal(derivative(value(y))), domain)


_erf_slope = _bell(2 / _ROOT_PI, 1.0)
_ndtr_slope = _bell(1 / math.sqrt(2 * math.pi), 0.5)


def _density(log_kernel: Formula, log_area: float) -> Image:
    def image(x: Bounds) -> Bounds:
        area = Enclosure(iv.widen(iv.point(log_area) + SIDE * 1e-13, 256), iv.ZERO)
        density: Values = np.exp(log_kernel(Enclosure(x, iv.ZERO)) - area)
        return density.value

    return image


def _gamma_density(a: float) -> Image:
    return _density(lambda x: special.xlogy(a - 1, x) - x, scipy.gammaln(a))


def _beta_density(a: float, b: float) -> Image:
    return _density(
        lambda x: special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x), special.betaln(a, b)
    )


def _incomplete(name: str, density: Formula, support: tuple[float, float]) -> dict[str, Formula]:
    """The rules for a regularised incomplete integral, its complement and their inverses."""

    def curve(suffix: str, *shapes: float) -> Curve | None:
        if not shapes or min(shapes) <= 0:
            return None
        upper = suffix.startswith("c")
        function = functools.partial(getattr(scipy, name + suffix), *shapes)
        value = (falling if upper else rising)(function, LOOSE_ULPS, FLUSHED)
        slope = _negated(density(*shapes)) if upper else density(*shapes)
        if suffix.endswith("inv"):
            return _inverse(within(value, *support), slope, _PROBABILITY)
        return Curve(within(value, *_PROBABILITY), slope, support)

    return {
        name + suffix: family(getattr(special, name + suffix), functools.partial(curve, suffix))
        for suffix in ("", "c", "inv", "cinv")
    }


def _expn(n: float) -> Curve | None:
    def image(order: float) -> Image:
        function = functools.partial(scipy.expn, int(order))
        return within(falling(function, LOOSE_ULPS, FLUSHED), *POSITIVE)

    return Curve(image(n), _negated(image(n - 1)), POSITIVE) if n >= 1 and n % 1 == 0 else None


def _expi_slope(x: Bounds) -> Bounds:
    return iv.divide(rising(np.exp)(x), x)


def _lambertw(x: Values, branch: Values = 0) -> Enclosure:
    lower = bool(branch)
    monotone = (falling if lower else rising)(lambda x: special.lambertw(x, branch), ULPS)
    value = within(monotone, -np.inf, -1.0) if lower else within(monotone, -1.0, np.inf)

    def derivative(x: Bounds) -> Bounds:
        w = value(x)
        return iv.divide(falling(lambda w: np.exp(-w))(w), iv.add(w, ONE))

    return Curve(value, derivative, (-math.exp(-1), 0.0 if lower else np.inf))(x)


def _hypergeometric(function: Formula, high: float) -> Formula:
    """With positive parameters, 1F1 and 2F1 are positive, rising and convex from 0 on.

    By Euler's integral that holds below 0 as well, if the last parameter exceeds another.
    """

    def curve(*parameters: float) -> Formula | None:
        if min(parameters) <= 0:
            return None
        *tops, bottom = parameters
        value, shifted = [
            within(rising(functools.partial(function, *row), LOOSE_ULPS, FLUSHED), *POSITIVE)
            for row in (parameters, [x + 1 for x in parameters])
        ]
        rule = Curve(value, lambda x: iv.scale(shifted(x), math.prod(tops) / bottom))
        low = -np.inf if bottom > min(tops) else 0.0
        return covering(functools.partial(function, *parameters), rule, low, high)

    return family(function, curve)


RULES: dict[str, Formula] = {
    "gammaln": covering(special.gammaln, _gammaln, 0.0),
    "gamma": covering(special.gamma, lambda x: np.exp(_gammaln(x)), 0.0),
    "digamma": covering(special.digamma, Curve(_digamma, _zeta_image(2)), 0.0),
    "polygamma": family(special.polygamma, _polygamma, low=0.0),
    "zeta": _zeta,
    "betaln": covering(special.betaln, _betaln, 0.0),
    "beta": covering(special.beta, lambda a, b: np.exp(_betaln(a, b)), 0.0),
    "stirling_error": Curve(
        falling(special.stirling_error, 64), rising(_stirling_slope, LOOSE_ULPS), POSITIVE
    ),
    "erf": Curve(within(rising(scipy.erf, 32), -1.0, 1.0), _erf_slope),
    "erfc": Curve(within(falling(scipy.erfc, ULPS, FLUSHED), 0.0, 2.0), _negated(_erf_slope)),
    "erfcx": Curve(falling(scipy.erfcx, ULPS), rising(_erfcx_slope, LOOSE_ULPS)),
    "ndtr": Curve(within(rising(scipy.ndtr, ULPS, FLUSHED), *_PROBABILITY), _ndtr_slope),
    "log_ndtr": Curve(
        within(rising(scipy.log_ndtr, ULPS, FLUSHED), -np.inf, 0.0),
        within(falling(_log_ndtr_slope, LOOSE_ULPS, FLUSHED), *POSITIVE),
    ),
    "erfinv": _inverse(rising(scipy.erfinv, 64), _erf_slope, (-1.0, 1.0)),
    "erfcinv": _inverse(falling(scipy.erfcinv, 64), _negated(_erf_slope), (0.0, 2.0)),
    "ndtri": _inverse(rising(scipy.ndtri, 64), _ndtr_slope, _PROBABILITY),
    **_incomplete("gammainc", _gamma_density, POSITIVE),
    **_incomplete("betainc", _beta_density, _PROBABILITY),
    "expn": family(special.expn, _expn),
    "exp1": functools.partial(family(special.expn, _expn), 1),
    "expi": Curve(turning(scipy.expi, 0.0, ulps=ULPS, margin=FLUSHED), _expi_slope),
    "ellipk": Curve(
        rising(scipy.ellipk, ULPS),
        rising(lambda m: scipy.elliprd(0, 1, 1 - m) / 6, ULPS, FLUSHED),
        (-np.inf, 1.0),
    ),
    "ellipe": Curve(
        falling(scipy.ellipe, ULPS),
        falling(lambda m: -scipy.elliprd(0, 1 - m, 1) / 6, ULPS, FLUSHED),
        (-np.inf, 1.0),
    ),
    "lambertw": _lambertw,
    "hyp1f1": _hypergeometric(special.hyp1f1, np.inf),
    "hyp2f1": _hypergeometric(special.hyp2f1, 1.0),
}
