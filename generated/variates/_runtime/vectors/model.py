"""How a generated module describes a joint law to the runtime."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..types import Array, Formula, Values


class Conditional(NamedTuple):
    """The law of a variable given the earlier ones, as location + scale*z.

    Without `cdf`, the law of z is the same for all of their values, and a table serves it.
    """

    log_kernel: Formula
    span: tuple[Values, Values]
    shapes: tuple[Values, ...] = ()
    """What the formulas take besides z or a level."""
    location: Values = 0.0
    scale: Values = 1.0
    cdf: Formula | None = None
    ppf: Formula | None = None
    log_area: Formula | None = None


class Variable(NamedTuple):
    """Its functions take the earlier variables, and then the parameters."""

    name: str
    interval: Callable[..., tuple[Values, Values]] | None = None
    moving: bool = False
    """Whether the interval depends on earlier variables."""
    law: Callable[..., Any] | None = None
    """Gives a `Conditional`, or a frozen law if the spec lists one."""


class Model(NamedTuple):
    """Formulas take the variables and then the parameters, and most take them on the box.

    On the box, a variable with a moving interval gives way to its share of that interval, or to
    its offset from the interval's one finite end.
    """

    variables: tuple[Variable, ...]
    listed: bool = False
    integers: bool = False
    log_density: Formula | None = None
    """In the variables themselves, up to a constant."""
    log_kernel: Formula | None = None
    """The same on the box."""
    leading_log_kernel: Formula | None = None
    """The marginal, on the box, of the leading variables that have no `law`."""
    signs: tuple[tuple[Formula, str], ...] = ()
    """What must be nowhere negative on the box, each with the complaint if it is."""


class Region:
    """Where the draws lie at given parameters, and the box that is mapped onto it."""

    def __init__(self, variables: Sequence[Variable], parameters: tuple[Values, ...]) -> None:
        self._variables, self._parameters = variables, parameters
        self.box = tuple(self._side(index) for index in range(len(variables)))

    def _side(self, index: int) -> tuple[float, float]:
        variable = self._variables[index]
        with np.errstate(all="ignore"):
            low, high = map(float, self.interval([np.float64(np.nan)] * index))
        if variable.moving:
            if np.isinf(low) or np.isinf(high):
                return (low, 0.0) if np.isinf(low) else (0.0, high)
            return 0.0, 1.0
        if not low < high:
            raise ValueError(f"the interval of {variable.name}, which starts at {low}, is empty")
        return low, high

    def interval(self, earlier: Sequence[Values]) -> tuple[Values, Values]:
        """The ends of the variable that follows these."""
        ends = self._variables[len(earlier)].interval
        low, high = ends(*earlier, *self._parameters) if ends else (-np.inf, np.inf)
        # On an edge of the region, rounding can make the ends cross.
        return low, np.where(high < low, low, high)[()]

    def placed(self, coordinates: Array) -> list[Values]:
        """The leading variables at points of the box."""
        values: list[Values] = []
        for variable, side, place in zip(self._variables, self.box, coordinates, strict=False):
            low, high = self.interval(values)
            if variable.moving and side == (0, 1):
                place = low + place * (high - low)
            elif variable.moving:
                place = place + (low if side[0] == 0 else high)
            values.append(np.clip(place, low, high))
        return values

    def holds(self, values: Sequence[Array]) -> Values:
        inside = np.isfinite(values).all(axis=0)
        for index, value in enumerate(values):
            low, high = self.interval(values[:index])
            inside = inside & (low <= value) & (value <= high)
        return inside

    def shown(self, coordinates: Array) -> str:
        with np.errstate(all="ignore"):
            pairs = zip(self._variables, self.placed(coordinates), strict=False)
        return ", ".join(f"{variable.name} = {value:.6g}" for variable, value in pairs)
