"""What a spec says, once read: the input of every later stage.

A symbol's name is the Python name that generated code uses for it (`lambda_`), and its
assumptions are those that the spec's constraints or support imply. Numbers are exact.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from varigen.errors import Place

Example = Mapping[str, Any]
"""A value for every parameter, by Python name: a float, an int or nested lists of them."""

Assignment = tuple[sp.Symbol, sp.Expr]

PRIMITIVES = ("uniform", "sign", "integers")
"""Draws that need no other spec: `uniform` on (0, 1), `sign` and `integers(low, high)`."""


@dataclass(frozen=True)
class Formula:
    """An expression or a condition, with its cleaned one-line text and its origin."""

    expr: sp.Basic
    text: str
    place: Place


@dataclass(frozen=True)
class Parameter:
    symbol: sp.Symbol
    constraint: Formula | None = None
    integer: bool = False
    default: float | int | None = None
    description: str = ""
    rank: int = 0
    """0 for a number, 1 for a vector and 2 for a matrix."""
    optional: bool = False
    """Whether it may be None, as the values of a table may beside its weights."""

    @property
    def name(self) -> str:
        return str(self.symbol.name)


@dataclass(frozen=True)
class Call:
    """A draw from another spec, as in `gamma(a, scale=2)`, or from a primitive."""

    law: str
    place: Place
    arguments: tuple[sp.Expr, ...] = ()
    keywords: tuple[tuple[str, sp.Expr], ...] = ()

    @property
    def is_primitive(self) -> bool:
        # With arguments, `uniform` is the catalogue's law.
        plain = not (self.arguments or self.keywords)
        return self.law in PRIMITIVES and (plain or self.law != "uniform")


@dataclass(frozen=True)
class Loop:
    """State that is updated, all at once from its old values, until a condition holds.

    `until` is tested before every pass, the first included.
    """

    start: tuple[Assignment, ...]
    update: tuple[Assignment, ...]
    until: sp.Basic
    draws: tuple[tuple[sp.Symbol, Call], ...] = ()
    let: tuple[Assignment, ...] = ()


@dataclass(frozen=True)
class Recipe:
    """One algorithm, in the order in which it runs.

    `setup` depends on the parameters alone. A trial is accepted if `require` holds and either
    `squeeze` or `accept` does. A recipe has a `loop` or an acceptance test, not both; a mixture
    has `parts`, each a weight and a recipe, and besides them only `when` and `setup`.
    """

    results: tuple[sp.Expr, ...] = ()
    when: sp.Basic = sp.true
    setup: tuple[Assignment, ...] = ()
    draws: tuple[tuple[sp.Symbol, Call], ...] = ()
    loop: Loop | None = None
    let: tuple[Assignment, ...] = ()
    require: sp.Basic = sp.true
    squeeze: sp.Basic = sp.false
    accept: sp.Basic = sp.true
    parts: tuple[tuple[sp.Expr, Recipe], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Options:
    """An entry under `methods`; alone, it only asks for a general method."""

    place: Place
    description: str = ""
    when: sp.Basic = sp.true
    cost: float | None = None
    """Nanoseconds a draw, to overrule the estimate by which `auto` chooses."""


@dataclass(frozen=True, kw_only=True)
class Algorithm(Options):
    """A named recipe, a `transform` or a stated `composition`: the first case that applies."""

    cases: tuple[Recipe, ...]
    approximate: Formula | None = None
    """The stated bound on the Kolmogorov distance from the law, if the method is not exact."""


@dataclass(frozen=True, kw_only=True)
class Convolution(Options):
    """The sum of `terms` independent values of `term`, a formula in `draws`."""

    draws: tuple[tuple[sp.Symbol, Call], ...]
    term: sp.Expr
    terms: sp.Expr = sp.S.One


@dataclass(frozen=True, kw_only=True)
class Rejection(Options):
    proposal: Call | Formula | None = None
    """Another spec, or an unnormalised density on the law's own support."""
    constant: Formula | None = None
    """The user's C, for the normalised law and proposal."""


@dataclass(frozen=True)
class Support:
    """A closed interval whose ends may be infinite or depend on parameters."""

    low: sp.Expr
    high: sp.Expr
    place: Place


@dataclass(frozen=True, kw_only=True)
class Spec:
    """What all kinds of spec share."""

    name: str
    kind: str
    place: Place
    description: str = ""
    parameters: tuple[Parameter, ...] = ()
    constraints: tuple[Formula, ...] = ()
    method: str = "auto"
    method_place: Place | None = None
    examples: tuple[Example, ...] = ({},)
    references: tuple[str, ...] = ()
    equivalents: Mapping[str, str] = field(default_factory=dict)
    """Text under the keys `numpy`, `scipy` and `note`, for the catalogue page."""

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return tuple(parameter.symbol for parameter in self.parameters)

    @property
    def conditions(self) -> tuple[Formula, ...]:
        """Everything that valid parameters satisfy."""
        own = (parameter.constraint for parameter in self.parameters)
        return (*filter(None, own), *self.constraints)


@dataclass(frozen=True, kw_only=True)
class UnivariateSpec(Spec):
    """A law of kind `continuous` or `discrete`, given by formulas."""

    variable: sp.Symbol
    support: Support
    formulas: Mapping[str, Formula]
    """By key: pdf, logpdf, cdf, sf, hazard, pmf, logpmf, and ppf, whose variable is `level`."""
    level: sp.Symbol
    truncate: Support | None = None
    methods: Mapping[str, Options] = field(default_factory=dict)

    @property
    def discrete(self) -> bool:
        return self.kind == "discrete"

    @property
    def bounds(self) -> tuple[sp.Expr, sp.Expr]:
        """The support that is left after `truncate`."""
        low, high = self.support.low, self.support.high
        if self.truncate is None:
            return low, high
        return sp.Max(low, self.truncate.low), sp.Min(high, self.truncate.high)


@dataclass(frozen=True, kw_only=True)
class TableSpec(Spec):
    """A law of kind `table`: listed in the spec, or passed as arrays at run time."""

    values: tuple[int | float | str, ...] = ()
    weights: tuple[Formula, ...] = ()
    weights_from: str | None = None
    """The vector parameter that holds the weights; without one, all values weigh the same."""
    values_from: str | None = None
    """The vector parameter that holds the values; it is optional beside `weights_from`."""
    truncate: Support | None = None
