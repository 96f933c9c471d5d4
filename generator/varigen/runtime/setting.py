"""A family at particular parameter values, which may be arrays."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .family import Family, Standard
from .types import Array, Values

if TYPE_CHECKING:
    from .numerics import Numerics


class Setting:
    """Parameter values and, for a truncated law, the window's two ends."""

    def __init__(
        self, family: Family, parameters: dict[str, Values], window: tuple[Values, ...] = ()
    ) -> None:
        self.family = family
        self.parameters = parameters
        self.window = window
        self.numerics: Numerics | None = None
        arrays = [value for value in (*parameters.values(), *window) if is_array(value)]
        try:
            self.shape = np.broadcast(*arrays).shape if arrays else ()
        except ValueError:
            shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in parameters.items())
            raise ValueError(f"the parameters' shapes do not broadcast: {shapes}") from None

    def __str__(self) -> str:
        shown = (
            f"{name}={np.array2string(value, threshold=6) if is_array(value) else value}"
            for name, value in self.parameters.items()
        )
        window = ".truncate({}, {})".format(*self.window) if self.window else ""
        return f"{self.family.name}({', '.join(shown)}){window}"

    @cached_property
    def standard(self) -> Standard:
        with np.errstate(all="ignore"):
            form = self.family.standardise(*self.parameters.values())
            if not everywhere(form.support[0] <= form.support[1]):
                raise ValueError(f"{self} has an empty support")
            if not everywhere((form.scale > 0) & (form.scale + abs(form.location) < np.inf)):
                raise OverflowError(f"{self} has a location or scale beyond float64")
            return self._windowed(form) if self.window else form

    def _windowed(self, form: Standard) -> Standard:
        support = overlap(form.support, self.window)
        if form.span is None:
            return form._replace(support=support)
        ends = tuple((end - form.location) / form.scale for end in self.window)
        return form._replace(support=support, span=overlap(form.span, ends))

    @property
    def span(self) -> tuple[Values, Values]:
        return self.standard.span or self.standard.support

    @property
    def key(self) -> tuple[Values, ...]:
        """All that the law of z depends on."""
        return (*self.span, *self.standard.shapes)

    @cached_property
    def has_one_shape(self) -> bool:
        """Whether the parameters vary in location and scale at most."""
        return not self.shape or not any(map(is_array, self.key))

    @property
    def real_shapes(self) -> tuple[Values, ...]:
        return tuple(map(as_real, self.standard.shapes))

    def shapes_within(self, limit: float) -> bool:
        return all(everywhere(abs(shape) <= limit) for shape in self.real_shapes)

    def untruncated(self) -> Setting:
        return Setting(self.family, self.parameters)

    def mapped(self, change: Callable[[Array], Values]) -> Setting:
        """The setting with every array changed alike."""

        def changed(value: Values) -> Values:
            return change(value) if is_array(value) else value

        parameters = {name: changed(value) for name, value in self.parameters.items()}
        return Setting(self.family, parameters, tuple(map(changed, self.window)))

    def take(self, index: Array | slice | int) -> Setting:
        """Some elements of a flat setting."""
        return self.mapped(lambda column: column[index])

    def flat(self, shape: tuple[int, ...], part: slice = slice(None)) -> Setting:
        """A part of the setting, once broadcast to a shape and flattened."""

        def flattened(array: Array) -> Array:
            if array.size == 1:
                return array.flat[0]
            if array.shape == shape and array.flags.c_contiguous:
                return array.reshape(-1)[part]
            return np.broadcast_to(array, shape).flat[part]

        return self.mapped(flattened)

    def groups(self) -> Iterator[tuple[Array | slice, Setting]]:
        """Each distinct law of z in a flat setting: where it stands, and one element with it."""
        if self.has_one_shape:
            yield slice(None), self.take(0) if self.shape else self
            return
        columns = [column for column in self.key if is_array(column)]
        order = np.lexsort(columns)
        changes = np.any([column[order[1:]] != column[order[:-1]] for column in columns], axis=0)
        for index in np.split(order, np.flatnonzero(changes) + 1):
            if index.size:
                yield index, self.take(index[0])


def is_array(value: Values) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0


def everywhere(holds: Values) -> bool:
    """`np.all`, at a fraction of its cost for a scalar."""
    return bool(holds.all() if is_array(holds) else holds)


def as_real(value: Values) -> Values:
    return value.astype(np.float64, copy=False) if is_array(value) else np.float64(value)


def overlap(first: tuple[Values, ...], second: tuple[Values, ...]) -> tuple[Values, Values]:
    if any(map(is_array, (*first, *second))):
        return np.maximum(first[0], second[0]), np.minimum(first[1], second[1])
    # Unlike numpy's, these keep a large integer exact beside an infinity.
    return max(first[0], second[0]), min(first[1], second[1])
