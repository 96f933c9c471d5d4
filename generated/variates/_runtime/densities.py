"""The normalised log density or log mass."""

from __future__ import annotations

from typing import Any

import numpy as np

from .quantiles import by_numerics, guard
from .setting import Setting
from .types import Array, Values

_LARGEST_PLAIN_SHAPE = 1e4
"""Past this, the terms of a log density cancel by more digits than float64 can spare."""


def log_density(setting: Setting, x: Array) -> Array:
    form, discrete = setting.standard, setting.family.discrete
    inside = (x >= form.support[0]) & (x <= form.support[1]) & np.isfinite(x)
    if discrete and x.dtype.kind == "f":
        inside &= x == np.floor(x)
    z = x if form.span is None else np.clip((x - form.location) / form.scale, *setting.span)
    values = _standard(setting, z)
    if not discrete and np.any(undefined := np.isnan(values) & inside):
        values = np.where(undefined, _limit(setting, z), values)
    values = np.where(inside, np.fmax(values, -np.inf) - np.log(form.scale), -np.inf)
    return np.where(np.isnan(x), np.nan, values)


def _standard(setting: Setting, z: Array) -> Array:
    family: Any = setting.family
    log_area = None if setting.window else family.log_area
    if log_area is None or not np.isfinite(constant := log_area(*setting.real_shapes)).all():
        return by_numerics(setting, z, lambda law, points: law.log_density(points))
    guard(setting)

    def normalised(z: Values, *shapes: Values) -> Values:
        return family.log_kernel(z, *shapes) - family.log_area(*shapes)

    if setting.shapes_within(_LARGEST_PLAIN_SHAPE) and not family.cancels:
        if np.all(abs(constant) < 10 * _LARGEST_PLAIN_SHAPE):
            return family.log_kernel(z.astype(np.float64), *setting.real_shapes) - constant
        # The large numbers are the formula's own, and its constant was rounded when it was written.
        return by_numerics(setting, z, lambda law, points: law.log_density(points))
    from .arithmetic import precise

    return precise.evaluate(normalised, z, *setting.standard.shapes).high


def _limit(setting: Setting, z: Array) -> Array:
    """The value that the formula tends to where, as written, it is 0/0."""
    step = np.maximum(abs(z) * 1e-15, 1e-100) * np.where(z < setting.span[1], 1, -1)
    near, far = _standard(setting, z + step), _standard(setting, z + 16 * step)
    return np.where(abs(near - far) < 0.05, near, np.copysign(np.inf, near - far))
