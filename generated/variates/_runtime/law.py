"""The frozen laws that modules with a pdf or a pmf return."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, lru_cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

from . import drawing, quantiles
from .densities import log_density
from .errors import DensityError
from .family import Family
from .frozen import Frozen
from .numerics import naming, numerics
from .parameters import real, require, require_finite
from .setting import Setting, everywhere, overlap
from .types import Array, Sampler, Values

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .source import Source

_MANY_DRAWS = 1e12

L = TypeVar("L", bound="Law")


def remembered(make: Callable[..., L]) -> Callable[..., L]:
    """Keep the laws of the last few scalar parameters, so that a repeated call skips the checks."""
    recent = lru_cache(maxsize=8, typed=True)(make)

    def law(*arguments: Any, reused: bool = False) -> L:
        plain = not reused and all(isinstance(x, float | int | str | None) for x in arguments)
        return recent(*arguments) if plain else make(*arguments, reused)

    return law


class Law(Frozen):
    """A law that is given by formulas, at fixed parameters."""

    def __init__(
        self,
        family: Family,
        method: str | None,
        parameters: dict[str, Values],
        reused: bool = True,
        window: tuple[Values, ...] = (),
    ) -> None:
        """`reused` is false for a law that serves one call, and so must earn a table's set-up."""
        for name, value in parameters.items():
            require_finite(name, value)
        self._setting = Setting(family, parameters, window)
        if reused and self._setting.shape:
            self._setting = self._setting.mapped(np.copy)
        self.method = family.default if method is None else method
        self.batch_shape = self._setting.shape
        self._reused = reused
        drawing.check_method(self._setting, self.method)

    def __repr__(self) -> str:
        return f"<{self._setting}, method {self.method}>"

    def __reduce__(self) -> tuple[Any, ...]:
        setting = self._setting
        return _restore, (setting.family.module, self.method, setting.parameters, setting.window)

    @property
    def parameters(self) -> dict[str, Values]:
        """The parameters' values, by name."""
        return dict(self._setting.parameters)

    def _fill(self, source: Source, out: Array, shape: tuple[int, ...], start: int) -> None:
        setting, (routes, table_from) = self._setting, self._choice
        if table_from <= (_MANY_DRAWS if self._reused else math.prod(shape)) and self._has_table:
            routes = ()
        if setting.shape:
            for offset in range(0, out.size, drawing.CHUNK):
                chunk = out[offset : offset + drawing.CHUNK]
                part = setting.flat(shape, slice(start + offset, start + offset + chunk.size))
                drawing.fill(source, chunk, part, routes, self.method)
        elif routes or self.method not in ("auto", "table"):
            drawing.fill(source, out, setting, routes, self.method)
        else:
            self._table.fill(source, out)

    @cached_property
    def _choice(self) -> drawing.Choice:
        return drawing.choose(self._setting, self.method)

    @cached_property
    def _has_table(self) -> bool:
        return drawing.has_table(self._setting)

    @cached_property
    def _table(self) -> Sampler:
        setting = self._setting
        with naming(setting), np.errstate(all="ignore"):
            table = numerics(setting).sampler("table")
            form = setting.standard
            if form.span is not None:
                table = table.placed(form.location, form.scale, *form.support)
        return table

    def _ends(self, shape: tuple[int, ...], part: slice) -> tuple[Values, Values]:
        return self._setting.flat(shape, part).standard.support

    def truncate(self, low: ArrayLike | None = None, high: ArrayLike | None = None) -> Self:
        """The law given that low <= X <= high. A recipe gives way to `auto`, which is exact."""
        setting = self._setting
        ends = self._window_end("low", low, -np.inf), self._window_end("high", high, np.inf)
        require(ends[0] <= ends[1], "the interval holds some mass", low=ends[0], high=ends[1])
        if setting.window:
            ends = overlap(ends, setting.window)
        method = self.method if self.method in setting.family.general else "auto"
        law = type(self)(setting.family, method, setting.parameters, window=ends)
        law._check_mass()
        return law

    def _window_end(self, name: str, end: Any, default: float) -> Values:
        return default if end is None else real(name, end)

    def _check_mass(self) -> None:
        setting = self._setting
        low, high = setting.standard.support
        if not everywhere(low <= high if setting.family.discrete else low < high):
            raise DensityError(f"{setting}: the interval holds no mass")
        if setting.has_one_shape:
            with naming(setting), np.errstate(all="ignore"):
                numerics(setting).check()

    def cdf(self, x: ArrayLike) -> Values:
        """P(X <= x)."""
        return self._evaluate(quantiles.probability, x, False)

    def sf(self, x: ArrayLike) -> Values:
        """P(X > x), accurate far into the upper tail."""
        return self._evaluate(quantiles.probability, x, True)

    def ppf(self, u: ArrayLike) -> Values:
        """The least x with P(X <= x) >= u."""
        return self._evaluate(quantiles.quantile, real("u", u), False)

    def isf(self, u: ArrayLike) -> Values:
        """The least x with P(X > x) <= u, accurate far into the upper tail."""
        return self._evaluate(quantiles.quantile, real("u", u), True)

    def _evaluate(self, function: Any, points: Any, *arguments: Any) -> Values:
        points = np.asarray(points)
        if not (self._setting.family.discrete and points.dtype.kind == "i"):
            points = np.asarray(real("x", points))
        with np.errstate(all="ignore"):
            return self._spread(function(self._setting, points, *arguments))

    def _spread(self, values: Values) -> Values:
        """The values at the parameters' shape, even those that do not depend on them."""
        shape = np.broadcast_shapes(self.batch_shape, np.shape(values))
        return np.broadcast_to(values, shape).copy()[()]

    def support(self) -> tuple[Values, Values]:
        """The ends of the closed interval that holds every draw."""
        low, high = self._setting.standard.support
        return self._spread(low), self._spread(high)

    def mean(self) -> Values:
        """The mean; infinite or NaN where its integral diverges."""
        form = self._setting.standard
        return self._spread(form.location + form.scale * self._moment("mean"))

    def var(self) -> Values:
        """The variance; infinite or NaN where its integral diverges."""
        return self._spread(self._setting.standard.scale**2 * self._moment("var"))

    def _moment(self, name: str) -> Array:
        with np.errstate(all="ignore"):
            return quantiles.by_numerics(self._setting, 0.0, lambda law, _: getattr(law, name)())


class ContinuousLaw(Law):
    """A law with a density."""

    dtype = np.dtype(np.float64)

    def logpdf(self, x: ArrayLike) -> Values:
        """The logarithm of the normalised density."""
        return self._evaluate(log_density, x)

    def pdf(self, x: ArrayLike) -> Values:
        """The normalised density."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(x))


class DiscreteLaw(Law):
    """A law on the integers."""

    dtype = np.dtype(np.int64)

    def logpmf(self, k: ArrayLike) -> Values:
        """The logarithm of P(X = k)."""
        return self._evaluate(log_density, k)

    def pmf(self, k: ArrayLike) -> Values:
        """P(X = k)."""
        with np.errstate(under="ignore"):
            return np.exp(self.logpmf(k))

    def _window_end(self, name: str, end: Any, default: float) -> Values:
        if isinstance(end, int | np.integer):
            return int(end)
        return (np.ceil if default < 0 else np.floor)(super()._window_end(name, end, default))


def _restore(
    module: str, method: str, parameters: dict[str, Values], window: tuple[Values, ...]
) -> Law:
    law = import_module(module).freeze(**parameters, method=method)
    return law.truncate(*window) if window else law
