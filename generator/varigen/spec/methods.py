"""Read `methods`: the options of general methods, and named recipes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.model import Algorithm, Call, Convolution, Formula, Options, Recipe, Rejection
from varigen.spec.names import new_name
from varigen.spec.nodes import Entries, Fields, Node, Text
from varigen.spec.recipes import Steps
from varigen.spec.scope import Scope, constant
from varigen.spec.wording import closest, quote


def read_methods(node: Node | None, scope: Scope, variable: sp.Symbol) -> dict[str, Options]:
    methods: dict[str, Options] = {}
    for key, value in nodes.entries(node, "`methods`", any_case=True):
        name = nodes.fold(key.value)
        if name == "auto" or new_name(key.with_value(name), "a method").rstrip("_") != name:
            raise SpecError(key.place, f"{quote(name)} cannot name a method", "choose another name")
        methods[name] = replace(_method(name, key, value, scope, variable), place=key.place)
    return methods


def ranges(methods: Mapping[str, Options]) -> Iterator[Formula]:
    """The range of each method and case, which verification must visit."""
    for name, method in methods.items():
        yield Formula(method.when, f"the method `{name}`", method.place)
        remaining = method.when
        for number, case in enumerate(method.cases if isinstance(method, Algorithm) else (), 1):
            yield Formula(remaining & case.when, f"case {number} of `{name}`", method.place)
            remaining &= ~case.when


def _method(name: str, key: Text, node: Node, scope: Scope, variable: sp.Symbol) -> Options:
    what = f"the method `{name}`"
    if name == "rejection":
        return _rejection(Fields(node, keys.REJECTION, what), scope, variable)
    if name == "convolution":
        return _convolution(Fields(node, keys.CONVOLUTION, what), scope)
    written = {nodes.fold(entry.value) for entry, _ in nodes.entries(node, what)}
    has_steps = bool(written & {*keys.STEPS, "cases"})
    if name not in keys.GENERAL_METHODS and not has_steps:
        match = closest(name, keys.GENERAL_METHODS)
        remedy = f"did you mean `{match}`?" if match else "give it `draw:` and `return:`"
        raise SpecError(key.place, f"`{name}` is neither a general method nor a recipe", remedy)
    if name in ("composition", "transform") or name not in keys.GENERAL_METHODS:
        fields = Fields(node, keys.ALGORITHM, what)
        if has_steps or name == "transform":
            return _algorithm(fields, scope)
    return Options(**_options(Fields(node, keys.OPTIONS, what), scope))


def _options(fields: Fields, scope: Scope) -> dict[str, Any]:
    cost = fields.get("cost")
    nanoseconds = None if cost is None else float(constant(cost, "`cost`"))
    if cost is not None and not (nanoseconds or 0) > 0:
        raise SpecError(cost.place, "`cost` is not positive", "give the nanoseconds of one draw")
    return {
        "place": fields.place,
        "description": fields.prose("description"),
        "when": _when(fields, scope),
        "cost": nanoseconds,
    }


def _when(fields: Fields, scope: Scope) -> sp.Basic:
    return scope.condition(fields["when"], "`when`").expr if "when" in fields else sp.true


def _algorithm(fields: Fields, scope: Scope) -> Algorithm:
    cases: list[Recipe] = []
    for node in nodes.items(fields.get("cases"), "`cases`"):
        case = Fields(node, keys.CASE, "a case")
        cases.append(replace(Steps(scope, fields, case).recipe(), when=_when(case, scope)))
    cases = cases or [Steps(scope, fields).recipe()]
    # One case may be a constant, as at p = 0, but not all.
    if not any(case.draws or case.parts or case.loop for case in cases):
        raise SpecError(fields.place, "the recipe draws nothing", "add `draw:`")
    distance = fields.get("approximate")
    return Algorithm(
        **_options(fields, scope),
        cases=tuple(cases),
        approximate=None if distance is None else scope.formula(distance, "`approximate`"),
    )


def _convolution(fields: Fields, scope: Scope) -> Convolution:
    steps = Steps(scope, fields)
    if "of" in fields:
        steps.refuse_beside("of", ("draw", "term"), "give `of`, or else `draw` and `term`")
        draws = steps.unnamed_draws(nodes.items(fields["of"], "`of`"))
    else:
        draws = steps.draws()
    if not draws:
        cause = "the convolution draws nothing"
        raise SpecError(fields.place, cause, "give `of`, or else `draw` and `term`")
    if "of" in fields:
        term = sp.Add(*(symbol for symbol, _ in draws))
    else:
        term = steps.scope.formula(fields["term"], "`term`").expr
    terms = scope.formula(fields["terms"], "`terms`").expr if "terms" in fields else sp.S.One
    if terms.is_number and not (terms.is_integer and terms.is_positive):
        raise SpecError(fields["terms"].place, "`terms` is not a count", "give a whole number")
    return Convolution(**_options(fields, scope), draws=draws, term=term, terms=terms)


def _rejection(fields: Fields, scope: Scope, variable: sp.Symbol) -> Rejection:
    proposal, bound = fields.get("proposal"), fields.get("constant")
    if bound is not None and proposal is None:
        raise SpecError(bound.place, "`constant` has no proposal to bound", "add `proposal:`")
    return Rejection(
        **_options(fields, scope),
        proposal=None if proposal is None else _proposal(proposal, scope, variable),
        constant=None if bound is None else scope.formula(bound, "`constant`"),
    )


def _proposal(node: Node, scope: Scope, variable: sp.Symbol) -> Call | Formula:
    if isinstance(node, Entries):
        fields = Fields(node, keys.PROPOSAL, "`proposal`")
        if "pdf" in fields and "pmf" in fields:
            raise SpecError(node.place, "`proposal` has both `pdf` and `pmf`", "keep one")
        node = fields["pmf" if "pmf" in fields else "pdf"]
    elif variable.name not in re.findall(
        r"[^\W\d]\w*\b(?! *=)", nodes.text(node, "`proposal`").value
    ):
        return scope.call(node, "`proposal`")
    return scope.with_variable(variable).formula(node, "the proposal")
