"""Independent components, divided by their sum or by their length."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..arrays import shown
from ..errors import NotApplicable
from ..parameters import require
from ..types import Array, Formula, Values
from .base import VectorLaw, density_at

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..source import Source
    from ..structured import Origin

_SAFE_NORMS = 1e-150, 1e150  # between which neither a square nor a reciprocal leaves float64
_OFF_THE_SURFACE = 1e-6
_MOST_ROUNDS = 100
_LONG_ROW = 2_048  # Such a row is drawn alone, as one law is quicker to draw from than many.


class Components(NamedTuple):
    """One way to draw the components."""

    method: str
    draw: Callable[..., Array]
    """Takes the source, a size, and parameters that broadcast to that size."""
    logarithms: bool = False
    """Whether it gives the components' logarithms."""
    applies: Values = True
    needs: str = ""
    """The condition `applies`, in words."""


class Normalised(VectorLaw):
    """A point of the unit simplex (`norm` 1) or of the unit sphere (`norm` 2)."""

    def __init__(
        self,
        origin: Origin,
        parameters: tuple[Values, ...],
        length: Values,
        norm: int,
        ways: tuple[Components, ...],
        method: str,
        log_density: Formula | None = None,
    ) -> None:
        super().__init__(origin)
        require((length >= 1) & (length % 1 == 0), "the length is a count from 1", length=length)
        self.length, self._norm = int(length), norm
        # As floats, whose powers do not wrap around, and with -0 as 0.
        self._parameters = tuple(value + 0.0 for value in parameters)
        self._log_density = log_density
        for name, value in origin.arguments.items():
            if np.ndim(value) and len(value) != self.length:
                raise ValueError(f"{name} = {shown(value)} must have {self.length} elements")
        self._alike = not any(map(np.ndim, parameters))
        if not self._alike:
            self._block = min(self.length << 18, 1 << 21)
        self._way = self._choose(ways, method)
        self.method = self._way.method

    def _choose(self, ways: tuple[Components, ...], method: str) -> Components:
        asked = [way for way in ways if method in ("auto", way.method)]
        if not asked:
            known = ", ".join(("auto", *(way.method for way in ways)))
            raise ValueError(f"method = {method!r} is none of {known}")
        for way in asked:
            if np.all(way.applies):
                return way
        needs = " or ".join(way.needs for way in asked)
        raise NotApplicable(f"method {method!r} needs {needs}, which {self} does not meet")

    def _fill(self, source: Source, out: Array) -> None:
        components, norms = self._attempt(source, len(out))
        # Components that are all zero have no direction; the law is that of the others.
        for _ in range(_MOST_ROUNDS):
            lost = np.flatnonzero(norms == 0)
            if not lost.size:
                components /= norms
                out[...] = components.T
                return
            components[:, lost], norms[lost] = self._attempt(source, lost.size)
        raise FloatingPointError(f"{self} keeps drawing components that are all zero")

    def _attempt(self, source: Source, count: int) -> tuple[Array, Array]:
        """Components, a column for each draw, with their norms."""
        components = self._components(source, count)
        if self._way.logarithms:
            components -= components.max(axis=0)
            np.exp(components, out=components)
        elif self._norm == 1 and components.min() < 0:
            raise FloatingPointError(f"{self} drew a negative component")
        norms = self._norms(components)
        if not _SAFE_NORMS[0] < norms.min() <= norms.max() < _SAFE_NORMS[1]:
            largest = abs(components).max(axis=0)
            if not np.isfinite(largest).all():
                raise FloatingPointError(f"{self} drew a component that is not a finite number")
            components /= np.where(largest > 0, largest, 1.0)
            norms = self._norms(components)
        return components, norms

    def _components(self, source: Source, count: int) -> Array:
        draw, parameters = self._way.draw, self._parameters
        if self._alike or count < _LONG_ROW:
            columns = (value[:, None] if np.ndim(value) else value for value in parameters)
            return np.asarray(draw(source, (self.length, count), *columns), np.float64)
        components = np.empty((self.length, count))
        for row, out in enumerate(components):
            out[:] = draw(
                source, count, *(value[row] if np.ndim(value) else value for value in parameters)
            )
        return components

    def _norms(self, components: Array) -> Array:
        if self._norm == 1:
            return components.sum(axis=0)
        return np.sqrt(np.einsum("i...,i...->...", components, components))

    def logpdf(self, x: ArrayLike) -> Values:
        """The log density: of all elements but one on the simplex, and by area on the sphere."""
        if self._log_density is None:
            raise NotImplementedError(f"the spec of {self} states no `logpdf`")
        points = self._points("x", x)
        with np.errstate(all="ignore"):
            inside = abs(self._norms(np.moveaxis(points, -1, 0)) - 1) <= _OFF_THE_SURFACE
            if self._norm == 1:
                inside &= (points >= 0).all(axis=-1)
            values = np.atleast_1d(self._log_density(points, *self._parameters))[..., 0]
        return density_at(points, inside, values)

    def pdf(self, x: ArrayLike) -> Values:
        """The density."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(x))
