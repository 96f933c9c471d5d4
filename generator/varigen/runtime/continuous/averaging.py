"""Stand in for oscillation that is too long or too fast to follow by its local average."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..types import Array
from . import floats, panels
from .panels import Panels, joined

_SLIGHT = 1e-14  # Unresolved panels whose errors add up to less than this are simply levelled.
_NEAR = 2**48  # floats between unresolved panels, a sixteenth of a binade, that one run spans
_PANEL = 2**51
_TAPS = np.linspace(-7, 7, 113)
_WINDOW = np.exp(-(_TAPS**2) / 2) * (3 - _TAPS**2)  # leaves cubics as they are
_WINDOW /= _WINDOW.sum()
# Windows of unrelated widths: a period that resonates with one of them is outvoted.
_WIDTHS = np.sqrt([2.0, 3.0, 5.0, 7.0, 11.0]) / 500


def averaged(log_density: Callable[[Array], Array], done: Panels, unresolved: Panels) -> Panels:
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
    smooth = joined(
        [
            _smoothed(log_density, left[first : first + 32], right[first : first + 32])
            for first in range(0, left.size, 32)
        ]
    )
    # The true cdf ripples about the smooth one, by less than the mass of a panel on the point of
    # being resolved: the highest of those that were left.
    highest = np.argmax(serious.log_bound - np.log(serious.right - serious.left))
    smooth.error[np.argmax(smooth.mass)] += serious.error[highest]
    return joined([done.take(outside), smooth])


def _runs(unresolved: Panels) -> tuple[Array, Array]:
    left, right = unresolved.left, unresolved.right
    apart = (floats.ulps(right[:-1], left[1:]) > _NEAR) | ((left[:-1] < 0) & (right[1:] > 0))
    return left[np.append(True, apart)], right[np.append(apart, True)]


def _smoothed(log_density: Callable[[Array], Array], left: Array, right: Array) -> Panels:
    width = right - left
    offsets = np.multiply.outer(np.outer(_WIDTHS, _TAPS), width)[:, :, None]
    x = panels.nodes(left, right) + offsets
    values = np.nan_to_num(np.exp(log_density(x) + np.log(width)), nan=0.0, posinf=0.0)
    means = np.sort(np.einsum("t,wtjn->wjn", _WINDOW, values), axis=0).clip(0)
    middle = len(_WIDTHS) // 2
    fit = panels.interpolate(
        left, right, np.log(means[middle]) - np.log(width), np.zeros(left.size)
    )
    dissent = np.diff(means[middle - 1 : middle + 2], axis=0).min(axis=0).mean(axis=0)
    fit.series[1:, fit.error > 0.01 * fit.mass] = 0.0
    return replace(fit, error=fit.error + dissent)
