"""The cdf, the survival function and their inverses: closed forms first, else numerics."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from .continuous.refusals import Unresolved
from .numerics import naming, numerics
from .setting import Setting, everywhere
from .types import Array, Values

_REACH = 1e150
"""Past this, the product or the ratio of two shapes may leave float64."""


def by_numerics(setting: Setting, points: Values, work: Callable[[Any, Array], Values]) -> Array:
    """Apply `work` to each distinct `Density` or `Mass` and the points that belong to it."""
    shape = np.broadcast_shapes(setting.shape, np.shape(points))
    flat = np.broadcast_to(points, shape).reshape(-1)
    if not flat.size:
        return np.empty(shape)
    if setting.has_one_shape:
        with naming(setting):
            return np.broadcast_to(work(numerics(setting).law, flat), flat.shape).reshape(shape)
    values = np.empty(flat.shape)
    for index, element in setting.flat(shape).groups():
        with naming(element):
            values[index] = work(numerics(element).law, flat[index])
    return values.reshape(shape)


def probability(setting: Setting, x: Array, upper: bool) -> Array:
    """P(X <= x), or P(X > x) if `upper`."""
    form, (low, high) = setting.standard, setting.span
    z = x if form.span is None else (x - form.location) / form.scale
    if setting.family.discrete and z.dtype.kind == "f":
        z = np.floor(z)
    below = (x < form.support[0]) if setting.family.discrete else (x <= form.support[0])
    above = x >= form.support[1]
    name = "sf" if upper else "cdf"
    if closed := _closed(setting, name):
        values = closed(np.clip(z, low, high).astype(np.float64), *setting.real_shapes)
    else:
        values = by_numerics(setting, z, lambda law, points: getattr(law, name)(points))
    values = np.where(above, float(not upper), np.where(below, float(upper), np.clip(values, 0, 1)))
    return np.where(np.isnan(x), np.nan, values)


def quantile(setting: Setting, level: Array, upper: bool) -> Array:
    """The least x with P(X <= x) >= level, or with P(X > x) <= level if `upper`."""
    form, name = setting.standard, "isf" if upper else "ppf"
    if closed := _closed(setting, name):
        z = closed(level, *setting.real_shapes)
    else:
        z = by_numerics(setting, level, lambda law, points: getattr(law, name)(points))
    if setting.family.discrete and _closed(setting, "sf" if upper else "cdf"):
        z = _least(setting, z, level, upper)
    x = np.clip(z if form.span is None else form.location + form.scale * z, *form.support)
    if level.size and not (level.min() > 0 and level.max() < 1):
        at_zero, at_one = form.support[::-1] if upper else form.support
        x = np.where(level == 0, at_zero, np.where(level == 1, at_one, x))
        x = np.where((level >= 0) & (level <= 1), x, np.nan)
    return np.asarray(x, np.float64)


def _least(setting: Setting, k: Array, level: Array, upper: bool) -> Array:
    """Mend a quantile that is one off at a level that the closed cdf takes exactly."""

    def reached(k: Array) -> Array:
        value = probability(setting, np.asarray(k), upper)
        return value <= level if upper else value >= level

    return np.where(reached(k - 1), k - 1, np.where(reached(k), k, k + 1))


def _closed(setting: Setting, name: str) -> Any:
    if setting.window or not everywhere(_suits_closed_forms(setting)):
        return None
    guard(setting)
    return getattr(setting.family, name)


def _suits_closed_forms(setting: Setting) -> Values:
    shapes, suits = setting.real_shapes, True
    for shape in map(abs, shapes):
        if setting.family.largest_shape < np.inf:
            suits = suits & (shape <= setting.family.largest_shape)
        if len(shapes) > 1:
            suits = suits & (shape < _REACH) & ((shape > 1 / _REACH) | (shape == 0))
    return suits


def guard(setting: Setting) -> None:
    """Refuse parameters at which the formula is no density, as no closed form would notice."""
    if setting.family.guarded and math.prod(setting.shape):
        for _, element in setting.flat(setting.shape).groups():
            with naming(element), suppress(Unresolved):
                numerics(element).check()


def closed_form_serves(setting: Setting) -> Values:
    """For each element, whether the closed-form inverse is accurate enough to draw by."""
    serves = _suits_closed_forms(setting)
    if setting.window:
        _, nearer, farther = _window_tails(setting)
        serves = serves & (nearer - farther > np.maximum(1e-5 * nearer, 1e-280))
    return serves


def closed_draws(setting: Setting, uniform: Array) -> Array:
    """The closed-form inverse at levels strictly inside (0, 1)."""
    family: Any = setting.family
    form, shapes = setting.standard, setting.real_shapes
    if setting.window:
        upper, nearer, farther = _window_tails(setting)
        level = farther + np.where(upper, 1 - uniform, uniform) * (nearer - farther)
        if everywhere(upper) or not np.any(upper):
            z = (family.isf if np.any(upper) else family.ppf)(level, *shapes)
        else:
            z = np.where(upper, family.isf(level, *shapes), family.ppf(level, *shapes))
        z = np.clip(z, *setting.span)
    else:
        z = family.ppf(uniform, *shapes)
    if family.discrete:
        return np.clip(np.broadcast_to(z, uniform.shape), *form.support)
    return z if form.span is None else form.location + form.scale * z


def _window_tails(setting: Setting) -> tuple[Array, Array, Array]:
    """Whether a window lies in the upper tail, and that tail's mass beyond each of its ends."""
    whole = setting.untruncated()
    low, high = map(np.asarray, setting.standard.support)
    below_low = probability(whole, low, upper=False)
    upper = below_low > 0.5
    nearer = np.where(upper, probability(whole, low, True), probability(whole, high, False))
    return upper, nearer, np.where(upper, probability(whole, high, True), below_low)
