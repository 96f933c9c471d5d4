"""A table of the integral of a non-negative function, over all of float64.

Panels start as octaves of the distance from the origin. Each is halved until a polynomial fits
it and the interval bounds on the function's slope leave no room for a feature between the nodes.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ..errors import DensityError
from ..types import Array, Formula
from . import precise
from .enclosure import enclose

_ORDER = 20
_NODES = chebyshev.chebpts1(_ORDER)
_TOLERANCE = 2e-13
_LARGEST = np.finfo(np.float64).max
_ROUNDS = 120

_CORE = (1e-20, 800.0)
"""Integrals for which both exp(-integral) and its complement matter to a draw."""

_CORE_SPLITS = 100_000
_OTHER_SPLITS = 6_000
_ACCEPTABLE_ERROR = 1e-9
_MASS_ENDS = 40.0


@dataclass(frozen=True)
class Table:
    """The integral up to a distance from the origin, as a polynomial on each panel."""

    origin: float
    edges: Array
    totals: Array
    means: Array
    """Column k gives the function's mean from edge k onward, in powers of a position in [-1, 1]."""
    exponent: float
    """Before the first edge, the integral is this power of the distance."""
    beyond: float
    """The integral after the last edge."""

    def __call__(self, distance: Array) -> Array:
        panel = self.edges[1:-1].searchsorted(distance, "right")
        left = self.edges.take(panel)
        step = distance - left
        position = step / (self.edges.take(panel + 1) - left) * 2 - 1
        mean = self.means[-1].take(panel)
        for coefficients in self.means[-2::-1]:
            mean *= position
            mean += coefficients.take(panel)
        values = self.totals.take(panel) + step * np.maximum(mean, 0.0)
        np.minimum(values, self.totals.take(panel + 1), out=values)
        early = distance < self.edges[0]
        if early.any():
            ratio = np.maximum(distance[early] / self.edges[0], 0.0)
            values[early] = self.totals[0] * ratio**self.exponent
        values[distance > self.edges[-1]] = self.beyond
        return values


@functools.lru_cache(maxsize=32)
def tabulate(function: Formula, start: float, shapes: tuple[float, ...]) -> Table:
    origin = start if start > -np.inf else 0.0
    measure = functools.partial(_measure, function, origin, tuple(map(np.float64, shapes)))
    edges = _octaves(start)
    panels = _without_broken_start(measure(edges[:-1], edges[1:]), start)
    head, exponent = _extrapolated_head(panels, start)
    budgets = [_CORE_SPLITS, _OTHER_SPLITS]
    for _ in range(_ROUNDS):
        panels = _until_broken(panels)
        chosen = _choose(panels, _totals(panels, head), budgets, origin)
        if not chosen.size:
            break
        left, right = panels["left"][chosen], panels["right"][chosen]
        middle = left + (right - left) / 2
        panels[chosen] = measure(left, middle)
        panels = np.insert(panels, chosen + 1, measure(middle, right))
    return _finish(_until_broken(panels), origin, head, exponent)


def _octaves(start: float) -> Array:
    """Distances from the origin; they go no nearer to it than a double-double resolves."""
    nearest = -1000 if start in (0, -np.inf) else max(int(np.frexp(start)[1]) - 90, -1000)
    edges = np.append(np.ldexp(1.0, np.arange(nearest, 1024)), _LARGEST)
    return edges if start > -np.inf else np.concatenate([-edges[-2::-1], [0.0], edges])


_PANEL = np.dtype(
    [
        *[(name, np.float64) for name in ("left", "right", "area", "error", "hidden")],
        ("broken", np.int64),  # how many nodes gave no finite, non-negative value
        ("infinite", bool),
        ("series", np.float64, _ORDER),
    ]
)


def _measure(
    function: Formula, origin: float, shapes: tuple[float, ...], left: Array, right: Array
) -> Array:
    width = right - left
    values = _values(function, origin, shapes, left, width)
    sound = (values >= 0) & (values < np.inf)
    panels = np.empty(left.size, _PANEL)
    panels["left"], panels["right"] = left, right
    panels["broken"] = _ORDER - sound.sum(axis=1)
    panels["infinite"] = (values == np.inf).any(axis=1)
    values = np.where(sound, values, 0.0)
    to_series, weights, _ = _matrices()
    panels["series"] = series = np.einsum("pn,nk->pk", values, to_series)
    panels["area"] = np.einsum("pn,n->p", values, weights) * width
    panels["error"] = np.abs(series[:, -3:]).max(axis=1) * width

    # A slope far steeper than the samples show may be a spike, or a jump beside an edge.
    bounds = enclose(function, origin + left, origin + right, *shapes)
    steepest = np.abs(bounds.slope).max(axis=0) * width
    largest, spread = values.max(axis=1), np.ptp(values, axis=1)
    unseen = np.maximum(bounds.high - largest, values.min(axis=1) - bounds.low)
    suspect = (steepest > 50 * spread + largest) & (unseen > 0.1 * spread)
    panels["hidden"] = np.where(suspect & (origin + left < origin + right), unseen * width, 0.0)
    return panels


def _values(
    function: Formula, origin: float, shapes: tuple[float, ...], left: Array, width: Array
) -> Array:
    """The function at each panel's nodes."""
    steps = width[:, None] * ((_NODES + 1) / 2)
    points = origin + (left[:, None] + steps)
    values = np.array(np.broadcast_to(function(points, *shapes), points.shape), np.float64)
    # Beside a pole or a root, rounding the nodes would show in the values.
    narrow = width < 2.0**-8 * np.abs(origin + left)
    changes = np.abs(np.diff(values, axis=1))
    smooth = changes.max(axis=1) < 0.9 * changes.sum(axis=1)
    steep = smooth & (np.ptp(values, axis=1) > 0.01 * values.max(axis=1))
    again = narrow & (steep | (np.abs(left) < 2.0**-40 * abs(origin)))
    if again.any():
        nodes = precise.Precise(origin, left[again, None]) + steps[again]
        values[again] = precise.evaluate(function, nodes, *shapes).high
    return values


@functools.cache
def _matrices() -> tuple[Array, Array, Array]:
    """Values to Chebyshev series; values to their mean; series to the running mean's powers."""
    to_series = chebyshev.chebvander(_NODES, _ORDER - 1) * (2 / _ORDER)
    to_series[:, 0] /= 2
    whole, to_mean = np.empty(_ORDER), np.zeros((_ORDER, _ORDER))
    for k, unit in enumerate(np.eye(_ORDER)):
        mean = chebyshev.chebdiv(chebyshev.chebint(unit[: k + 1], lbnd=-1), [1, 1])[0]
        whole[k], to_mean[k, : k + 1] = mean.sum(), chebyshev.cheb2poly(mean)
    return to_series, np.einsum("nk,k->n", to_series, whole), to_mean


def _without_broken_start(panels: Array, start: float) -> Array:
    """Skip the extreme octaves at which the formula overflows."""
    sound = np.flatnonzero(panels["broken"] == 0)
    if sound.size < 2:
        raise DensityError("the rate is negative, infinite or undefined", start)
    return panels[sound[0] :]


def _extrapolated_head(panels: Array, start: float) -> tuple[float, float]:
    """The integral before the first panel, and its exponent, from the trend of the octaves."""
    areas = panels["area"][:17]
    if areas[0] < 1e-300 or panels["broken"][:17].any():
        return 0.0, 1.0 if start > -np.inf else -1.0
    growth = np.log(areas[-1] / areas[0]) / (areas.size - 1)
    if not growth > 1e-13:
        raise DensityError("the integral of the rate diverges", start)
    exponent = growth / np.log(2) * (1 if start > -np.inf else -1)
    return areas[0] / np.expm1(growth), exponent


def _until_broken(panels: Array) -> Array:
    """The panels up to, and with, the first on which the function has ended for good."""
    ended = np.flatnonzero(panels["broken"] == _ORDER)
    return panels[: ended[0] + 1] if ended.size else panels


def _totals(panels: Array, head: float) -> Array:
    """The running sum, with the rounding of each step added back."""
    terms = np.append(head, panels["area"])
    sums = np.cumsum(terms)
    lost = np.cumsum(np.append(0.0, terms[1:] - np.diff(sums)))
    return np.where(np.isfinite(lost), sums + lost, sums)


def _divisible(panels: Array) -> Array:
    return panels["right"] - panels["left"] > 1.5 * np.abs(np.spacing(panels["left"]))


def _unfitted(panels: Array, totals: Array) -> Array:
    return panels["error"] > _TOLERANCE * totals[:-1] + 1e-305


def _choose(panels: Array, totals: Array, budgets: list[int], origin: float) -> Array:
    """The panels to halve next. Those that hold the mass have a budget of their own."""
    before = totals[:-1]
    rough = _unfitted(panels, totals) | (panels["broken"] % _ORDER > 0)
    suspect = panels["hidden"] > _TOLERANCE * before + _CORE[0]
    suspect &= panels["right"] - panels["left"] > np.abs(np.spacing(origin + panels["left"]))
    open_ = _divisible(panels) & (panels["broken"] < _ORDER) & (before < np.inf)
    core = (totals[1:] > _CORE[0]) & (before < _CORE[1])

    first = np.flatnonzero(open_ & rough & core)[: budgets[0]]
    others = np.flatnonzero(open_ & ((rough & ~core) | (suspect & ~rough & (before < _CORE[1]))))
    remoteness = np.abs(np.log(totals[1:][others] + 1e-305))
    others = others[np.argsort(remoteness, kind="stable")[: min(budgets[1], 256)]]
    budgets[0] -= first.size
    budgets[1] -= others.size
    return np.sort(np.concatenate([first, others]))


def _finish(panels: Array, origin: float, head: float, exponent: float) -> Table:
    last = panels[-1]
    ended = last["broken"] == _ORDER
    panels = panels[:-1] if ended else panels
    totals = _totals(panels, head)
    unfitted = _unfitted(panels, totals)
    errors = panels["error"] * (unfitted & _divisible(panels) & (totals[:-1] < _MASS_ENDS))
    if np.nansum(errors) > _ACCEPTABLE_ERROR:
        at = origin + panels["left"][np.nanargmax(errors)]
        raise DensityError("the rate varies too fast to be integrated", at)

    means = np.einsum("pk,kj->jp", panels["series"], _matrices()[2])
    flat = unfitted | ~np.isfinite(means).all(axis=0)
    means[:, flat] = 0.0
    means[0, flat] = (panels["area"] / (panels["right"] - panels["left"]))[flat]
    if ended:
        beyond = np.inf if last["infinite"] else np.nan
    else:
        beyond = totals[-1] if last["area"] <= 1e-17 * totals[-1] < np.inf else np.inf
    edges = np.append(panels["left"], panels["right"][-1])
    return Table(origin, edges, totals, np.ascontiguousarray(means), exponent, beyond)
