"""Read a spec of kind `normalised`: independent components over their sum or their length."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.header import Header
from varigen.spec.model import Call, Formula, Options, Spec
from varigen.spec.names import new_name
from varigen.spec.nodes import Fields, Node
from varigen.spec.vectors import formulas
from varigen.spec.wording import quote, suggest

_NORMS = {"sum": 1, "length": 2}
_METHOD = {
    "description": keys.OPTIONS["description"],
    "when": keys.Key(keys.CONDITION, "What every element must meet for the method to apply."),
    "draw": keys.STEPS["draw"],
    "component": keys.Key(keys.FORMULA, "One component, as a formula in the draws."),
    "log_component": keys.Key(keys.FORMULA, "Its logarithm, where it could underflow."),
}
_METHOD_SHAPE = {
    "type": "object",
    "properties": {name: key.shape for name, key in _METHOD.items()},
    "additionalProperties": False,
}
KEYS = {
    **keys.HEADER,
    "divide_by": keys.Key({"enum": list(_NORMS)}, "What the components are divided by."),
    "length": keys.Key(keys.FORMULA, "How many components; by default as in a vector parameter."),
    "require": formulas.REQUIRE,
    "logpdf": keys.Key(keys.FORMULA, "The normalised log density of the vector x."),
    "methods": keys.Key(keys.mapping_of(_METHOD_SHAPE), "Ways to draw a component."),
}


@dataclass(frozen=True, kw_only=True)
class Components(Options):
    draws: tuple[tuple[sp.Symbol, Call], ...]
    formula: Formula
    logarithms: bool


@dataclass(frozen=True, kw_only=True)
class NormalisedSpec(Spec):
    norm: int
    """1 for the sum and 2 for the Euclidean length."""
    length: Formula | None
    requirements: tuple[Formula, ...]
    point: sp.Symbol
    log_density: Formula | None
    methods: Mapping[str, Components]
    """`auto` takes the first that applies."""


def read(header: Header) -> NormalisedSpec:
    formulas.refuse_arrays(header, highest_rank=1)
    listed = nodes.entries(header.fields["methods"], "`methods`", any_case=True)
    methods = {
        nodes.fold(new_name(key, "a method")): _method(header, node, key.line)
        for key, node in listed
    }
    if not methods or "auto" in methods:
        cause = "`methods` must name a way to draw the components, and not call it `auto`"
        raise SpecError(header.fields["methods"].place, cause, "give one `draw` and `component`")
    ranges = [
        Formula(method.when, f"the method `{name}`", method.place)
        for name, method in methods.items()
        if not method.when.has(formulas.Sum) and not formulas.rank_of(method.when, header.spec)
    ]
    point, log_density = formulas.read_log_density(header, "logpdf", "x")
    return NormalisedSpec(
        **header.finish(methods, ranges=ranges),
        norm=_norm(header.fields["divide_by"]),
        length=_length(header),
        requirements=formulas.read_requirements(header),
        point=point,
        log_density=log_density,
        methods=methods,
    )


def _norm(node: Node) -> int:
    word = nodes.text(node, "`divide_by`").line
    if nodes.fold(word) not in _NORMS:
        raise SpecError(node.place, f"cannot divide by {quote(word)}", suggest(word, _NORMS))
    return _NORMS[nodes.fold(word)]


def _length(header: Header) -> Formula | None:
    if "length" not in header.fields and any(p.rank for p in header.spec.parameters):
        return None
    length = header.scope.formula(header.fields["length"], "`length`")
    return formulas.one_number(length, header.spec, "`length`")


def _method(header: Header, node: Node, name: str) -> Components:
    fields = Fields(node, _METHOD, f"the method `{name}`")
    scope, draws = header.scope, []
    for key, value in nodes.entries(fields["draw"], "`draw`"):
        draws.append((scope.new_symbol(key, "a draw"), scope.call(value, "the draw")))
        scope = scope.including(draws[-1][0])
    logarithms = "log_component" in fields
    if logarithms and "component" in fields:
        raise SpecError(fields.place, "the component is given twice", "keep one of the two forms")
    written = fields["log_component" if logarithms else "component"]
    formula = formulas.with_sums(written, scope, "the component", summable=header.scope)
    if not any(formula.expr.has(symbol) for symbol, _ in draws):
        raise SpecError(written.place, "the component uses no draw", "write it in terms of `draw`")
    conditions = [
        formulas.with_sums(item, header.scope, "`when`", condition=True)
        for item in nodes.items(fields.get("when"), "`when`")
    ]
    return Components(
        place=node.place,
        description=" ".join(fields.prose("description").split()),
        when=sp.And(*(formulas.checked_sums(test, header.spec).expr for test in conditions)),
        draws=tuple(draws),
        formula=formulas.checked_sums(formula, header.spec),
        logarithms=logarithms,
    )
