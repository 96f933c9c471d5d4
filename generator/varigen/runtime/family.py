"""How a generated module describes its law to the runtime."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .types import Formula, Values

if TYPE_CHECKING:
    from .recipes import Trial


class Standard(NamedTuple):
    """The law at given parameters, as x = location + scale*z."""

    support: tuple[Values, Values]
    """The ends of x."""
    span: tuple[Values, Values] | None = None
    """The ends of z, where they differ from those of x."""
    location: Values = 0.0
    scale: Values = 1.0
    shapes: tuple[Values, ...] = ()
    """The parameters on which the law of z depends."""


class Route(NamedTuple):
    """A way to draw with no set-up, so that each draw may have its own parameters."""

    method: str
    trial: Callable[..., Trial] | None = None
    """A recipe; without one, the route is the closed-form inverse."""
    cost: float = np.inf
    """Rough nanoseconds a draw; `auto` takes the cheapest route and never an infinite one."""
    when: Formula | None = None
    needs: str = ""
    """The condition `when`, in words for an error message."""
    nested: bool = False
    """Whether most of the work lies in other laws' recipes, which should get long blocks."""


class Family(NamedTuple):
    """A univariate law for all its parameters. The formulas take z and the shapes."""

    module: str
    standardise: Callable[..., Standard]
    log_kernel: Formula
    methods: tuple[str, ...]
    general: tuple[str, ...]
    """The methods that the runtime serves from `log_kernel` wherever no route of theirs applies."""
    routes: tuple[Route, ...] = ()
    ranges: tuple[Route, ...] = ()
    """The conditions to which the spec confines some of the general methods."""
    default: str = "auto"
    discrete: bool = False
    log_area: Formula | None = None
    cdf: Formula | None = None
    sf: Formula | None = None
    ppf: Formula | None = None
    isf: Formula | None = None
    largest_shape: float = np.inf
    """Past this, `cdf` and its kin lose accuracy and quadrature takes over."""
    cancels: bool = False
    """Whether the terms of `log_kernel` may cancel where the density is low."""
    guarded: bool = False
    """Whether the constraints admit parameters at which the formula is no density."""

    @property
    def name(self) -> str:
        return self.module.rpartition(".")[2]
