"""Logarithms of the modified Bessel functions, at any order and argument."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ..types import Array
from .series import horner, patched

DEBYE_FROM = 40.0
"""From this hypot(order, x) on, Debye's expansion is exact to rounding."""

_DEBYE_TERMS = 13
_LOG_2 = math.log(2)


def log_k(order: Array, x: Array) -> Array:
    order = np.abs(order)
    far = np.hypot(order, x) >= DEBYE_FROM
    # Orders this small change nothing, and subnormal ones make kve fail.
    values = np.log(special.kve(np.where(far | (order < 1e-100), 0, order), x)) - x
    values = patched(values, (values == np.inf) & (x > 0), _log_k_near_zero, order, x)
    return patched(values, far & (x > 0), functools.partial(_debye, -1), order, x)


def log_i(order: Array, x: Array) -> Array:
    order = np.where(order == np.floor(order), np.abs(order), order)
    far = np.hypot(order, x) >= DEBYE_FROM
    values = np.log(special.ive(np.where(far & (x > 0), 0, order), x)) + np.abs(x)
    values = patched(values, far & (x > 0), functools.partial(_debye, 1), np.abs(order), x)
    values = patched(values, far & (x > 0) & (order < 0), _reflect, values, -order, x)
    values = patched(values, ~far & (x > 0) & (order < -1), _reflected_log_i, -order, x)
    return patched(values, (x >= 0) & (x < 1) & (order > -1), _log_i_near_zero, order, x)


def _reflected_log_i(order: Array, x: Array) -> Array:
    return _reflect(log_i(order, x), order, x)


def _reflect(log_of_i: Array, order: Array, x: Array) -> Array:
    """I(-v) = I(v) + 2/pi sin(pi v) K(v)."""
    nearest = np.rint(order)
    weight = 2 / np.pi * np.sin(np.pi * (order - nearest)) * (1 - 2 * (nearest % 2))
    term = np.log(np.abs(weight)) + log_k(order, x)
    difference = log_of_i + np.log1p(-np.exp(term - log_of_i))
    return np.where(weight > 0, np.logaddexp(log_of_i, term), difference)


def _log_i_near_zero(order: Array, x: Array) -> Array:
    excess = np.zeros_like(x)
    for k in range(10, 0, -1):
        excess = (1 + excess) * (x * x / 4) / (k * (order + k))
    leading = special.xlogy(order, x) - order * _LOG_2 - special.gammaln(order + 1)
    return leading + np.log1p(excess)


def _log_k_near_zero(order: Array, x: Array) -> Array:
    """The leading power; at small orders its mirror image x**order counts as well."""
    depth = _LOG_2 - np.log(x)
    width = 2 * (depth - np.euler_gamma)
    small = np.log(width * special.exprel(-order * width)) + special.gammaln(order + 1)
    return np.where(order < 0.5, small, special.gammaln(order)) + order * depth - _LOG_2


def _debye(sign: int, order: Array, x: Array) -> Array:
    """The uniform expansion of log I (sign 1) or log K (sign -1) in 1/hypot(order, x)."""
    radius = np.hypot(order, x)
    ratio = order / x
    angle = np.where(ratio < np.inf, np.arcsinh(ratio), np.log(order) - np.log(x) + _LOG_2)
    square = np.square(order / radius)
    excess = np.zeros_like(radius)
    for coefficients in _debye_polynomials()[:0:-1]:
        excess = (excess + horner(coefficients, square)) * (sign / radius)
    constant = math.log(2 * math.pi if sign > 0 else 2 / math.pi)
    values = sign * (radius - order * angle) - (np.log(radius) + constant) / 2 + np.log1p(excess)
    return np.where(radius == np.inf, sign * (x - order) * np.inf, values)


@functools.cache
def _debye_polynomials() -> list[list[float]]:
    """The coefficients of u_k(p) / p**k in powers of p**2."""
    p = Polynomial([0, 1])
    u = Polynomial([1])
    found = []
    for k in range(_DEBYE_TERMS):
        found.append(u.coef[k::2].tolist())
        u = p**2 * (1 - p**2) * u.deriv() / 2 + ((1 - 5 * p**2) * u).integ() / 8
    return found
