"""Read a spec of kind `joint`: a density of several variables, or the law of each in turn."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.errors import Place, SpecError
from varigen.spec import keys, nodes
from varigen.spec.header import Header
from varigen.spec.intervals import read_interval
from varigen.spec.model import Call, Formula, Spec, Support
from varigen.spec.names import find_name
from varigen.spec.nodes import Node
from varigen.spec.scope import Scope
from varigen.spec.vectors.formulas import refuse_arrays

METHODS = ("conditional", "rejection")
_MOST_VARIABLES = 32

KEYS = {
    **keys.HEADER,
    "variables": keys.Key(
        keys.mapping_of(keys.INTERVAL), "Each with its interval, which may use earlier variables."
    ),
    "pdf": keys.DENSITY_FORMULAS["pdf"],
    "logpdf": keys.DENSITY_FORMULAS["logpdf"],
    "conditionals": keys.Key(
        keys.mapping_of(keys.TEXT), "Each variable with its law given the earlier ones."
    ),
}


@dataclass(frozen=True, kw_only=True)
class JointSpec(Spec):
    variables: tuple[sp.Symbol, ...]
    supports: tuple[Support, ...]
    """One for each variable, or none beside `conditionals` alone."""
    density: Formula | None
    logarithmic: bool
    """Whether `density` is the `logpdf`."""
    conditionals: tuple[Call, ...]
    """One for each variable, or none."""


def read(header: Header) -> JointSpec:
    fields = header.fields
    refuse_arrays(header, highest_rank=0)
    given = [key for key in ("pdf", "logpdf") if key in fields]
    if len(given) == 2:
        raise SpecError(fields["logpdf"].place, "the density is given twice", "keep one form")
    if not given and "conditionals" not in fields:
        remedy = "add `pdf`, `logpdf` or `conditionals`"
        raise SpecError(fields.place, "the spec has no formula for its law", remedy)
    if given or "variables" in fields:
        variables, supports = _variables(fields["variables"], header.scope)
    else:
        variables, supports = _named(fields["conditionals"], header.scope), ()
    density = None
    if given:
        scope = header.scope.including(*variables)
        density = scope.formula(fields[given[0]], f"the formula `{given[0]}`")
    listed = "conditionals" in fields
    needs = [
        Formula(support.low < support.high, f"the interval of {name} is not empty", support.place)
        for name, support in zip(variables, supports, strict=False)
        if not sp.Tuple(support.low, support.high).has(*variables)
    ]
    return JointSpec(
        **header.finish(METHODS, needs),
        variables=variables,
        supports=supports,
        density=density,
        logarithmic="logpdf" in given,
        conditionals=_conditionals(fields["conditionals"], header.scope, variables)
        if listed
        else (),
    )


def _named(node: Node, scope: Scope) -> tuple[sp.Symbol, ...]:
    symbols = []
    for key, _ in nodes.entries(node, "the list of variables", limit=_MOST_VARIABLES):
        symbols.append(scope.new_symbol(key, "a variable"))
        scope = scope.including(symbols[-1])
    if not symbols:
        raise SpecError(node.place, "the spec has no variables", "list them in the order of a draw")
    return tuple(symbols)


def _variables(node: Node, scope: Scope) -> tuple[tuple[sp.Symbol, ...], tuple[Support, ...]]:
    plain = _named(node, scope)
    variables, supports = [], []
    for index, (_, written) in enumerate(nodes.entries(node, "`variables`")):
        name = plain[index].name
        within = scope.including(*plain[index + 1 :])
        support = read_interval(written, within, name, f"the interval of `{name}`")
        _refuse_later(sp.Tuple(support.low, support.high), plain[index:], support.place)
        # A density's value on an edge is immaterial, so x counts as positive on [0, 1].
        sign = {"positive": True} if support.low.is_nonnegative else {}
        variables.append(sp.Symbol(name, real=True, **sign))
        supports.append(support)
        scope = scope.including(variables[-1])
    return tuple(variables), tuple(supports)


def _conditionals(node: Node, scope: Scope, variables: tuple[sp.Symbol, ...]) -> tuple[Call, ...]:
    entries, names = nodes.entries(node, "`conditionals`"), [symbol.name for symbol in variables]
    if [find_name(key.line, names) for key, _ in entries] != names:
        cause = "`conditionals` does not list the variables in their order"
        raise SpecError(node.place, cause, f"give one law for each of {', '.join(names)}")
    calls = []
    for index, (key, written) in enumerate(entries):
        call = scope.including(*variables).call(written, f"the law of `{key.line}`")
        if call.is_primitive:
            if call.law != "uniform":
                cause = f"`{call.law}` is a draw for recipes, not a law"
                raise SpecError(call.place, cause, "call a spec; `varigen list` names them")
            call = Call(call.law, call.place, (sp.S.Zero, sp.S.One))
        arguments = sp.Tuple(*call.arguments, *dict(call.keywords).values())
        _refuse_later(arguments, variables[index:], call.place)
        calls.append(call)
    return tuple(calls)


def _refuse_later(expr: sp.Basic, remaining: tuple[sp.Symbol, ...], place: Place) -> None:
    for symbol in remaining:
        if expr.has(symbol):
            cause = f"`{remaining[0]}` depends on `{symbol}`, which does not come before it"
            raise SpecError(place, cause, "list each variable after those that it depends on")
