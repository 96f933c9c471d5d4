"""Stand in for oscillation that is too long or too fast to follow by its local average."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..types import Array
from . import floats, panels
from .panels import Panels, joined

LogDensity = Callable[[Array], Array]

_SLIGHT = 1e-12  # Unresolved panels whose errors add up to less than this are simply levelled.
_SETTLED = 1e-12
_NEAR = 2**48  # floats between unresolved panels, a sixteenth of a binade, that one run spans
_PANEL = 2**51
# Where windows disagree, others are tried: the taps, a factor on the width, and the most panels.
# More taps resonate with fewer periods, and a narrow window sees a chirp as one period.
_TAPS = 113
_RETRIES = ((113, 1e-3, 128), (113, 1e-6, 128), (907, 1.0, 96), (907, 1e-4, 32), (7_253, 1.0, 12))
_POINTS_AT_ONCE = 1 << 18
# Windows of unrelated widths: a period that resonates with one of them is outvoted.
_WIDTHS = np.sqrt([2.0, 3.0, 5.0, 7.0, 11.0]) / 500


def averaged(log_density: LogDensity, done: Panels, unresolved: Panels) -> Panels:
    """All the panels, with smooth ones in place of the unresolved."""
    by_error = np.argsort(unresolved.error, kind="stable")
    slight = np.cumsum(unresolved.error[by_error]) < _SLIGHT
    rest, serious = unresolved.take(by_error[slight]), unresolved.take(by_error[~slight])
    done = joined([done, panels.level(rest.left, rest.right, rest.mass, rest.error)])
    if not serious.size:
        return done
    starts, stops = _runs(serious.take(np.argsort(serious.left)))
    run = np.searchsorted(starts, done.left, side="right") - 1
    outside = (run < 0) | (done.left >= stops[run])
    ways = np.maximum(floats.ulps(starts, stops) // _PANEL, 1)
    left, right, _ = floats.divide(starts, stops, ways)
    smooth = _smoothed(log_density, left, right, _TAPS, 1.0)
    for taps, factor, most in _RETRIES:
        worst = np.argsort(-smooth.error, kind="stable")[:most]
        worst = worst[smooth.error[worst] > _SETTLED]
        again = _smoothed(log_density, left[worst], right[worst], taps, factor)
        better = again.error < smooth.error[worst] / 2
        smooth.put(worst[better], again.take(better))
    done = done.take(outside)
    smooth.error[np.argmax(smooth.mass)] += _ripple(done, np.append(starts, stops))
    return joined([done, smooth])


def _ripple(done: Panels, borders: Array) -> float:
    """The true cdf swings about the smooth one, by part of the mass of a resolved panel nearby."""
    order = np.argsort(done.left)
    nearby = np.searchsorted(done.left[order], borders)[:, None] + np.arange(-32, 32)
    return float(done.mass[order.take(nearby, mode="clip")].max()) / 4 if done.size else np.inf


def _runs(unresolved: Panels) -> tuple[Array, Array]:
    left, right = unresolved.left, unresolved.right
    apart = (floats.ulps(right[:-1], left[1:]) > _NEAR) | ((left[:-1] < 0) & (right[1:] > 0))
    return left[np.append(True, apart)], right[np.append(apart, True)]


def _smoothed(
    log_density: LogDensity, left: Array, right: Array, taps: int, factor: float
) -> Panels:
    width, places = right - left, np.linspace(-7, 7, taps)
    window = np.exp(-(places**2) / 2) * (3 - places**2)  # leaves cubics as they are
    means = np.empty((len(_WIDTHS), panels.NODES.size, left.size))
    batch = max(_POINTS_AT_ONCE // (taps * len(_WIDTHS) * panels.NODES.size), 1)
    for first in range(0, left.size, batch):
        part = slice(first, first + batch)
        offsets = np.multiply.outer(np.outer(factor * _WIDTHS, width[part]), places)[:, None]
        x = panels.nodes(left[part], right[part])[..., None] + offsets
        values = np.exp(log_density(x) + np.log(width[part, None]))
        means[..., part] = np.einsum("...t,t", np.where(values < np.inf, values, 0.0), window)
    means = np.sort(means / window.sum(), axis=0).clip(0)
    middle = len(_WIDTHS) // 2
    fit = panels.interpolate(
        left, right, np.log(means[middle]) - np.log(width), np.zeros(left.size)
    )
    dissent = np.diff(means[middle - 1 : middle + 2], axis=0).min(axis=0).mean(axis=0)
    fit.series[1:, fit.error > 0.01 * fit.mass] = 0.0
    return replace(fit, error=fit.error + dissent)
