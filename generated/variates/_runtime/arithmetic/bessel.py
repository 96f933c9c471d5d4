"""Logarithms of the modified Bessel functions, at any order and argument."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from ..types import Array, Values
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


def log_k_slope(order: Values, x: Array) -> Array:
    """The derivative of log K in x, for order >= 0."""
    near = -np.exp(log_k(order - 1, x) - log_k(order, x)) - order / x
    far = _debye_rest_slope(-1, order, x) - np.hypot(order / x, 1)
    slope = np.where(np.hypot(order, x) >= DEBYE_FROM, far, near)
    return np.where(x == 0, -np.inf, np.where(x == np.inf, -1.0, slope))


def i_ratio(order: Values, x: Array) -> Array:
    """I(order + 1, x) / I(order, x), which is the derivative of log I less order/x."""
    near = np.exp(log_i(order + 1, x) - log_i(order, x))
    far = _debye_rest_slope(1, order, x) + x / (np.hypot(order, x) + order)
    ratio = np.where(np.hypot(order, x) >= DEBYE_FROM, far, near)
    return np.where(x < 1e-9, x / (2 * order + 2), np.where(x == np.inf, 1.0, ratio))


def _debye(sign: int, order: Array, x: Array) -> Array:
    """The uniform expansion of log I (sign 1) or log K (sign -1) in 1/hypot(order, x)."""
    radius = np.hypot(order, x)
    ratio = order / x
    angle = np.where(ratio < np.inf, np.arcsinh(ratio), np.log(order) - np.log(x) + _LOG_2)
    values = sign * (radius - order * angle) + debye_rest(sign, order, x)
    return np.where(radius == np.inf, sign * (x - order) * np.inf, values)


def debye_rest(sign: int, order: Array, x: Array) -> Array:
    """The slowly varying terms of Debye's expansion."""
    radius = np.hypot(order, x)
    constant = math.log(2 * math.pi if sign > 0 else 2 / math.pi)
    excess = _debye_sum(_debye_polynomials(), sign / radius, order / radius)
    return np.log1p(excess) - (np.log(radius) + constant) / 2


def _debye_rest_slope(sign: int, order: Array, x: Array) -> Array:
    radius = np.hypot(order, x)
    table = _debye_polynomials()
    k, j = np.indices(table.shape)
    excess, change = [
        _debye_sum(weights, sign / radius, order / radius)
        for weights in (table, table * (k + 2 * j))
    ]
    return -(x / radius / radius) * (0.5 + change / (1 + excess))


def _debye_sum(table: Array, step: Array, p: Array) -> Array:
    """The sum of table[k, j] step**k p**(2 j) over k >= 1."""
    total, square = np.zeros_like(step), p * p
    for k in range(_DEBYE_TERMS - 1, 0, -1):
        total = (total + horner(table[k, : k + 1].tolist(), square)) * step
    return total


@functools.cache
def _debye_polynomials() -> Array:
    """Row k holds the coefficients of u_k(p) / p**k in powers of p**2."""
    p = Polynomial([0, 1])
    u = Polynomial([1])
    table = np.zeros((_DEBYE_TERMS, _DEBYE_TERMS))
    for k in range(_DEBYE_TERMS):
        table[k, : k + 1] = u.coef[k::2]
        u = p**2 * (1 - p**2) * u.deriv() / 2 + ((1 - 5 * p**2) * u).integ() / 8
    return table
