"""Choose how to draw from a setting, and do it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from . import quantiles, recipes
from .continuous.refusals import Divergent, Unresolved
from .counts import to_counts
from .errors import NotApplicable
from .family import Route
from .numerics import naming, numerics
from .setting import Setting, as_real, everywhere
from .types import Array, Values

if TYPE_CHECKING:
    from .source import Source

# Rough nanoseconds. They are constants, not timings, so that a seed always gives the same draws.
TABLE_DRAW = 8.0
TABLE_SET_UP = 5e6

CHUNK = 1 << 18
"""Draws at a time when parameters are arrays."""

_WINDOWED_INVERSION = Route("inversion", cost=200.0)
_SHARE_DRAWN_TWICE = 1 / 8
"""So few elements are cheaper to draw with another's parameters, and overwrite, than to skip."""

_Fill: TypeAlias = Callable[[Array, Setting], None]


def check_method(setting: Setting, method: str) -> None:
    """Refuse a method that the module lacks, or whose range does not hold the parameters."""
    family = setting.family
    if method == "auto":
        return
    if method not in family.methods:
        raise ValueError(f"method = {method!r} is none of {', '.join(('auto', *family.methods))}")
    limits = family.ranges if method in family.general else family.routes
    if not (routes := [route for route in limits if route.method == method]):
        return
    covered: Values = False
    with np.errstate(all="ignore"):
        for route in routes:
            covered = covered | _in_range(route, setting)
    if not everywhere(covered):
        needs = " or ".join(route.needs for route in routes)
        example = setting.flat(setting.shape).take(int(np.argmin(covered)))
        raise NotApplicable(f"method {method!r} needs {needs}, which {example} does not meet")


class Choice(NamedTuple):
    routes: Sequence[Route]
    """To try in order; the general sampler serves what they leave."""
    table_from: float = np.inf
    """The number of draws from which a table is quicker, its set-up included."""


def choose(setting: Setting, method: str) -> Choice:
    routes = _routes(setting, method)
    if method != "auto" or not setting.has_one_shape:
        return Choice(routes)
    with np.errstate(all="ignore"):
        best = next((route for route in routes if everywhere(_applies(route, setting))), None)
    if best is None or best.cost <= TABLE_DRAW:
        return Choice((best,) if best else ())
    # One table serves a whole location-scale family, so its set-up is paid only once.
    return Choice(
        (best,), TABLE_SET_UP / (best.cost - TABLE_DRAW) if setting.standard.shapes else 0
    )


def has_table(setting: Setting) -> bool:
    """False for a law that float64 cannot follow by intervals, though a route still may."""
    try:
        with naming(setting), np.errstate(all="ignore"):
            numerics(setting).sampler("table")
    except (Unresolved, Divergent):
        return False
    return True


def _routes(setting: Setting, method: str) -> list[Route]:
    family = setting.family
    if setting.window:
        closed = method in ("auto", "inversion") and not setting.has_one_shape
        return [_WINDOWED_INVERSION] if closed and family.ppf and not family.discrete else []
    if method == "auto":
        automatic = (route for route in family.routes if route.cost < np.inf)
        return sorted(automatic, key=lambda route: route.cost)
    return [route for route in family.routes if route.method == method]


def _applies(route: Route, setting: Setting) -> Values:
    if route.trial is None:
        return quantiles.closed_form_serves(setting)
    return _in_range(route, setting)


def _in_range(route: Route, setting: Setting) -> Values:
    return True if route.when is None else route.when(*map(as_real, setting.parameters.values()))


def fill(
    source: Source, out: Array, setting: Setting, routes: Sequence[Route], method: str
) -> None:
    """Fill `out` from a setting that is scalar, or flat and as long as `out`."""
    with np.errstate(all="ignore"):
        if routes or setting.shape:
            quantiles.guard(setting)
        _fill_by_routes(source, out, setting, routes, method)


def _fill_by_routes(
    source: Source, out: Array, setting: Setting, routes: Sequence[Route], method: str
) -> None:
    """Give each element to the first route that applies to it."""

    def by_first(values: Array, part: Setting) -> None:
        if not routes:
            _fill_generally(source, values, part, method)
        elif (trial := routes[0].trial) is None:
            _fill_by_inverse(source, values, part)
        else:
            block = CHUNK if routes[0].nested else 0
            recipes.fill(source, values, trial, tuple(part.parameters.values()), block)
        if values.dtype.kind == "f":
            _confine(values, part)

    def by_others(values: Array, part: Setting) -> None:
        _fill_by_routes(source, values, part, routes[1:], method)

    applies: Values = _applies(routes[0], setting) if routes else True
    if everywhere(applies):
        by_first(out, setting)
    elif not np.any(applies):
        by_others(out, setting)
    elif 2 * np.count_nonzero(applies) > out.size:
        _fill_in_two(out, setting, applies, by_first, by_others)
    else:
        _fill_in_two(out, setting, ~applies, by_others, by_first)


def _fill_in_two(out: Array, setting: Setting, most: Array, usual: _Fill, other: _Fill) -> None:
    few = np.flatnonzero(~most)
    if few.size > out.size * _SHARE_DRAWN_TWICE:
        _fill_at(np.flatnonzero(most), out, setting, usual)
    else:
        usual(out, setting.mapped(partial(_overwritten, few, np.argmax(most))))
    _fill_at(few, out, setting, other)


def _overwritten(index: Array, model: np.intp, column: Array) -> Array:
    column = column.copy()
    column[index] = column[model]
    return column


def _fill_at(index: Array, out: Array, setting: Setting, fill: _Fill) -> None:
    values = np.empty(index.size, out.dtype)
    fill(values, setting.take(index))
    out[index] = values


def _fill_generally(source: Source, out: Array, setting: Setting, method: str) -> None:
    if method in ("auto", "rejection") and not setting.has_one_shape:
        from .varying import rejection

        if (left := rejection.fill(source, out, setting)).size:
            out[left] = _fill_by_law(
                source, np.empty(left.size, out.dtype), setting.take(left), method
            )
    else:
        _fill_by_law(source, out, setting, method)
    if setting.standard.span is not None:
        out *= setting.standard.scale
        out += setting.standard.location


def _fill_by_law(source: Source, out: Array, setting: Setting, method: str) -> Array:
    """Standard draws, with a set-up for each distinct law."""
    for index, element in setting.groups():
        values = out if isinstance(index, slice) else np.empty(index.size, out.dtype)
        with naming(element):
            numerics(element).sampler("table" if method == "auto" else method).fill(source, values)
        if values is not out:
            out[index] = values
    return out


def _fill_by_inverse(source: Source, out: Array, setting: Setting) -> None:
    for start in range(0, out.size, recipes.BLOCK):
        block = slice(start, start + recipes.BLOCK)
        part = setting.take(block) if setting.shape and out.size > recipes.BLOCK else setting
        values = quantiles.closed_draws(part, source.uniform(out[block].size))
        out[block] = to_counts(source, values) if setting.family.discrete else values


def _confine(values: Array, setting: Setting) -> None:
    """Undo rounding past an end of the support, and refuse what is not finite."""
    low, high = setting.standard.support
    least, most = (values.min(), values.max()) if values.size > 1 else (values[0],) * 2
    if not -np.inf < least <= most < np.inf:
        if np.isnan(least):
            raise FloatingPointError(f"{setting} gave a draw that is not a number")
        raise OverflowError(
            f"{setting} has mass beyond the range of float64, and a draw fell there"
        )
    if not everywhere((low <= least) & (most <= high)):
        slack = 1e-9 * np.maximum(
            abs(values), setting.standard.scale + abs(setting.standard.location)
        )
        if np.any((values < low - slack) | (values > high + slack)):
            raise FloatingPointError(f"{setting} gave a draw outside its support")
        np.clip(values, low, high, out=values)
