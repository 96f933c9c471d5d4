"""Stand in for oscillation that is too long or too fast to follow by its local average."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..types import Array
from . import floats, panels
from .panels import Panels, joined

LogDensity = Callable[[Array], Array]

_SLIGHT = 1e-14  # Unresolved panels whose errors add up to less than this are simply levelled.
_SETTLED = 1e-12
_NEAR = 2**48  # floats between unresolved panels, a sixteenth of a binade, that one run spans
_PANEL = 2**51
_TAPS = (113, 907, 7_253)  # More taps resonate with fewer periods; they go where they are needed.
_MOST_RETRIED = (96, 12)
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
    smooth = _smoothed(log_density, left, right, _TAPS[0])
    for taps, most in zip(_TAPS[1:], _MOST_RETRIED, strict=True):
        worst = np.argsort(-smooth.error, kind="stable")[:most]
        if (worst := worst[smooth.error[worst] > _SETTLED]).size:
            smooth.put(worst, _smoothed(log_density, left[worst], right[worst], taps))
    # The true cdf ripples about the smooth one, by less than the mass of a panel on the point of
    # being resolved: the weightiest of those that were left.
    highest = np.argmax(serious.log_weight)
    smooth.error[np.argmax(smooth.mass)] += serious.error[highest]
    return joined([done.take(outside), smooth])


def _runs(unresolved: Panels) -> tuple[Array, Array]:
    left, right = unresolved.left, unresolved.right
    apart = (floats.ulps(right[:-1], left[1:]) > _NEAR) | ((left[:-1] < 0) & (right[1:] > 0))
    return left[np.append(True, apart)], right[np.append(apart, True)]


def _smoothed(log_density: LogDensity, left: Array, right: Array, taps: int) -> Panels:
    width, places = right - left, np.linspace(-7, 7, taps)
    window = np.exp(-(places**2) / 2) * (3 - places**2)  # leaves cubics as they are
    means = np.empty((len(_WIDTHS), panels.NODES.size, left.size))
    batch = max(_POINTS_AT_ONCE // (taps * means[..., 0].size), 1)
    for first in range(0, left.size, batch):
        part = slice(first, first + batch)
        offsets = np.multiply.outer(np.outer(_WIDTHS, width[part]), places)[:, None]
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
