"""What derivation hands to the emitter, and what `explain` shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import sympy as sp

from varigen.spec.model import Call, Recipe, Spec


class Library(Protocol):
    """The other specs that one spec can call."""

    def find(self, call: Call) -> Spec:
        """The spec that is called; a `SpecError` if there is none."""

    def bind(self, call: Call) -> dict[sp.Symbol, sp.Expr]:
        """The value of each of its parameters, defaults included."""

    def module(self, call: Call) -> str:
        """The name of its module in the built package."""


class DoesNotApply(Exception):
    """A method cannot serve this spec; the message says why."""


@dataclass(frozen=True)
class Function:
    """A module-level function of one formula."""

    name: str
    arguments: tuple[sp.Symbol, ...]
    body: sp.Expr
    doc: str


@dataclass(frozen=True, kw_only=True)
class MethodPlan:
    name: str
    derivation: Literal["symbolic", "numeric", "given"]
    summary: str
    recipes: tuple[Recipe, ...] = ()
    """Code to emit, in the spec's own variable and parameters; the first that applies is run."""
    general: bool = False
    """Whether the runtime's sampler of this name serves wherever no recipe applies."""
    functions: tuple[Function, ...] = ()
    """What the recipes refer to by name, as a symbol or as an undefined function."""
    imports: tuple[str, ...] = ()
    """Import statements for the runtime functions that the recipes call by name."""
    cost: float | None = None
    """Nanoseconds a draw; estimated from the recipes if absent."""
    automatic: bool = True
    """Whether `auto` may choose the recipes."""
    distance: sp.Expr | None = None
    """The bound on the Kolmogorov distance from the law, for an approximate method."""
    acceptance: float | None = None
    """The chance that a trial is accepted at the first example."""
    results: Mapping[str, sp.Basic] = field(default_factory=dict)
    """The mathematics worth showing, by label: C, the box, the weights."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    spec: Spec
    template: str
    methods: tuple[MethodPlan, ...]
    default: str = "auto"
    refusals: Mapping[str, str] = field(default_factory=dict)
    """Why each of the other methods does not apply."""
    calls: tuple[Call, ...] = ()
    """The other specs that the module draws from."""
    results: Mapping[str, sp.Basic] = field(default_factory=dict)
    steps: tuple[str, ...] = ()
    """How the results were derived, and what is proved or only estimated."""
    notices: tuple[str, ...] = ()
    """What the build tells the user, such as a fallback."""
    details: Any = None
    """What this kind's template needs besides: a `StandardForm` for a univariate law."""
