"""Read a law of one variable that is given by formulas: the kinds `continuous` and `discrete`."""

from __future__ import annotations

import re

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.header import Header
from varigen.spec.intervals import read_interval
from varigen.spec.methods import ranges, read_methods
from varigen.spec.model import Formula, Support, UnivariateSpec
from varigen.spec.names import find_name
from varigen.spec.nodes import Fields, Node, Text
from varigen.spec.scope import Scope
from varigen.spec.tokens import plain

_ARGUMENT = re.compile(r"\w+\((?:\w ?= ?)?([^\W\d]\w*)(?:[,;|][^()]*)?\) ?(?::=|=(?!=)|∝)")
_COMPARED = re.compile(r"(?:[^<>]+<=? ?)?([^\W\d]\w*)(?: ?[<>]| in )")
_LOGARITHM = re.compile(r"(?:log|ln) ?\w+\([^()]*\) ?=(?!=)")


def read(header: Header) -> UnivariateSpec:
    fields, scope = header.fields, header.scope
    discrete = header.spec.kind == "discrete"
    _refuse_arrays(header)
    law_keys = _law_keys(fields, discrete)
    name = _variable_name(fields, scope, law_keys, discrete)
    support = read_interval(_support_node(fields), scope, name, "the support", discrete)
    variable = _variable(name, support, discrete)
    inner = scope.with_variable(variable)
    formulas = {key: inner.formula(fields[key], f"the formula `{key}`") for key in law_keys}
    level = _level(scope, name)
    if "ppf" in fields:
        formulas["ppf"] = _ppf(fields["ppf"], scope, level)
    cut = fields.get("truncate")
    truncate = read_interval(cut, scope, name, "`truncate`", discrete) if cut else None
    methods = read_methods(fields.get("methods"), scope, variable)
    needs = _room(support, truncate, discrete)
    return UnivariateSpec(
        **header.finish([*keys.GENERAL_METHODS, *methods], needs, list(ranges(methods))),
        variable=variable,
        support=support,
        formulas=formulas,
        level=level,
        truncate=truncate,
        methods=methods,
    )


def _refuse_arrays(header: Header) -> None:
    for parameter in header.spec.parameters:
        if parameter.rank:
            raise SpecError(
                header.fields["parameters"].place,
                f"`{parameter.name}` is an array, which a formula cannot use",
                "declare it as a number: arrays of it broadcast at run time",
            )


def _law_keys(fields: Fields, discrete: bool) -> list[str]:
    own, foreign = keys.DENSITY_FORMULAS, keys.MASS_FORMULAS
    if discrete:
        own, foreign = foreign, own
    for key in foreign:
        if key in fields:
            cause = f"`{key}` does not belong to a {'discrete' if discrete else 'continuous'} law"
            raise SpecError(fields[key].place, cause, "give a pdf or a pmf, and a `kind` to match")
    found = [key for key in (*own, *keys.CUMULATIVE_FORMULAS) if key in fields]
    for key in found:
        if isinstance(fields[key], nodes.Entries) and key == "pmf":
            cause = "`pmf` must be a formula, not a mapping"
            raise SpecError(fields[key].place, cause, "list values and weights under `table:`")
        if _LOGARITHM.match(_typed(fields[key])) and not key.startswith("log"):
            cause = f"`{key}` is given as a logarithm"
            raise SpecError(fields[key].place, cause, "put it under `logpdf` or `logpmf`")
    if not found:
        remedy = "add one of pdf, logpdf, cdf, sf, hazard, pmf, logpmf and table"
        raise SpecError(fields.place, "the spec has no formula for its law", remedy)
    return found


def _support_node(fields: Fields) -> Node:
    if "support" not in fields:
        remedy = "say where the law lives, as in `support: [0, inf]` or `support: real`"
        raise SpecError(fields.place, "the spec has no `support`", remedy)
    return fields["support"]


def _typed(node: Node) -> str:
    return plain(node.value[: limits.FORMULA_LENGTH]) if isinstance(node, Text) else ""


def _variable_name(fields: Fields, scope: Scope, law_keys: list[str], discrete: bool) -> str:
    """The name under `variable`, the usual one, or else that in `f(t) = ...` or `t > 0`."""
    if node := fields.get("variable"):
        return str(scope.new_symbol(node, "the variable").name)
    name = "k" if discrete else "x"
    support, texts = _typed(_support_node(fields)), [_typed(fields[key]) for key in law_keys]
    used = set(re.findall(r"[^\W\d]\w*", " ".join(texts)))
    if name in scope.names or name not in used:
        marks = [*map(_ARGUMENT.match, texts), _COMPARED.match(support)]
        for other in (*(mark[1] for mark in marks if mark), "x"):
            if other in used and find_name(other, scope.names) is None:
                return str(scope.new_symbol(Text(fields.place, other), "the variable").name)
    if name in scope.names:
        cause = f"`{name}` is a parameter, and also the variable's default name"
        raise SpecError(fields["parameters"].place, cause, "name the variable with `variable:`")
    return name


def _variable(name: str, support: Support, discrete: bool) -> sp.Symbol:
    """A density's value at one point is immaterial, so x counts as positive on [0, inf]."""
    assumptions = {"integer" if discrete else "real": True}
    if support.low.is_nonnegative:
        may_be_zero = discrete and not support.low.is_positive
        assumptions["nonnegative" if may_be_zero else "positive"] = True
    return sp.Symbol(name, **assumptions)


def _level(scope: Scope, variable: str) -> sp.Symbol:
    name = "u"
    while name in scope.names or name == variable:
        name += "_"
    return sp.Symbol(name, positive=True)


def _ppf(node: Node, scope: Scope, level: sp.Symbol) -> Formula:
    """The level may be called u, p or q, whichever is no parameter."""
    spellings = {name: sp.Symbol(name, positive=True) for name in (level.name, "u", "p", "q")}
    free = [symbol for name, symbol in spellings.items() if name not in scope.names]
    found = scope.including(*free).formula(nodes.text(node, "`ppf`"), "the formula `ppf`")
    used = [symbol for symbol in free if found.expr.has(symbol)]
    if len(used) != 1:
        cause = f"`ppf` must be a formula in one of {', '.join(symbol.name for symbol in free)}"
        raise SpecError(node.place, cause, "use that one name for the level, from 0 to 1")
    return Formula(found.expr.xreplace({used[0]: level}), found.text, found.place)


def _room(support: Support, truncate: Support | None, discrete: bool) -> list[Formula]:
    """The conditions under which some of the support is left."""
    below = sp.Le if discrete else sp.Lt
    needs = [Formula(below(support.low, support.high), "the support is not empty", support.place)]
    if truncate is not None:
        pairs = [(truncate, truncate), (truncate, support), (support, truncate)]
        overlap = sp.And(*(below(first.low, second.high) for first, second in pairs))
        if overlap is sp.false:
            cause = "`truncate` leaves no mass: it lies outside the support"
            raise SpecError(truncate.place, cause, "move it into the support")
        needs.append(Formula(overlap, "`truncate` meets the support", truncate.place))
    return needs
