"""Formulas over vectors: they act on each element, and `sum(...)` adds the elements up."""

from __future__ import annotations

import re
from dataclasses import replace

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Node
from varigen.spec.scope import Scope
from varigen.spec.wording import quote

Sum = sp.Function("sum", real=True)

REQUIRE = keys.Key(keys.CONDITION, "Conditions on the parameters that may use sum(...).")

_SUM = re.compile(r"(?<![^\W\d])sum ?\(")
_MOST_SUMS = 32


def with_sums(
    node: Node, scope: Scope, what: str, summable: Scope | None = None, condition: bool = False
) -> Formula:
    """A formula or a condition; within a sum, only the names of `summable` are known."""
    source = nodes.text(node, what)
    text = source.line
    sums: dict[sp.Expr, sp.Expr] = {}
    if len(text) > limits.FORMULA_LENGTH or len(_SUM.findall(text)) > _MOST_SUMS:
        cause = f"{what} is too long, or has more than the limit of {_MOST_SUMS} sums"
        raise SpecError(node.place, cause, "shorten it")
    while (found := _SUM.search(text)) and (end := _closing(text, found.end())):
        inner = with_sums(source.with_value(text[found.end() : end]), summable or scope, what)
        name = f"sum{len(sums) + 1}"
        while name in scope.names or name in text:
            name += "_"
        symbol = sp.Symbol(name, real=True)
        scope, sums[symbol] = scope.including(symbol), Sum(inner.expr)
        text = f"{text[: found.start()]}({name}){text[end + 1 :]}"
    formula = (scope.condition if condition else scope.formula)(source.with_value(text), what)
    # sympy writes the loggamma of an integer as the log of a gamma, which overflows.
    logs = (log for log in formula.expr.atoms(sp.log) if isinstance(log.args[0], sp.gamma))
    whole = {log: sp.loggamma(log.args[0].args[0].xreplace(sums), evaluate=False) for log in logs}
    return replace(formula, expr=formula.expr.xreplace(sums | whole), text=source.line)


def _closing(text: str, start: int) -> int | None:
    depth = 1
    for index in range(start, len(text)):
        depth += (text[index] == "(") - (text[index] == ")")
        if not depth:
            return index
    return None


def read_requirements(header: Header) -> tuple[Formula, ...]:
    listed = nodes.items(header.fields.get("require"), "`require`")
    found = (with_sums(node, header.scope, "`require`", condition=True) for node in listed)
    return tuple(checked_sums(formula, header.spec) for formula in found)


def read_log_density(header: Header, key: str, name: str) -> tuple[sp.Symbol, Formula | None]:
    """The name of a whole draw, and its stated log density."""
    while name in header.scope.names:
        name += "_"
    point = sp.Symbol(name, real=True)
    if (node := header.fields.get(key)) is None:
        return point, None
    formula = with_sums(node, header.scope.including(point), f"`{key}`")
    return point, one_number(formula, header.spec, f"`{key}`", point)


def rank_of(expr: sp.Basic, spec: Spec, *vectors: sp.Symbol) -> int:
    """0 for a number, 1 for a vector and 2 for a matrix."""
    ranks = {parameter.symbol: parameter.rank for parameter in spec.parameters}
    ranks |= dict.fromkeys(vectors, 1)
    outside = expr.xreplace({part: sp.Dummy(real=True) for part in expr.atoms(Sum)})
    return max((ranks.get(symbol, 0) for symbol in outside.free_symbols), default=0)


def checked_sums(formula: Formula, spec: Spec, *vectors: sp.Symbol) -> Formula:
    if any(rank_of(part.args[0], spec, *vectors) != 1 for part in formula.expr.atoms(Sum)):
        cause = f"{quote(formula.text)} takes the sum of something that is not a vector"
        raise SpecError(formula.place, cause, "declare the parameter as `vector`")
    return formula


def one_number(formula: Formula, spec: Spec, what: str, *vectors: sp.Symbol) -> Formula:
    if rank_of(formula.expr, spec, *vectors):
        cause = f"{what}, {quote(formula.text)}, is an array, and must be one number"
        raise SpecError(formula.place, cause, "use parameters that are numbers")
    return checked_sums(formula, spec, *vectors)


def refuse_arrays(header: Header, highest_rank: int) -> None:
    for parameter in header.spec.parameters:
        if parameter.rank > highest_rank:
            form = ("vector", "matrix")[parameter.rank - 1]
            cause = f"`{parameter.name}` is a {form}, which kind {header.spec.kind} cannot use"
            raise SpecError(header.fields["parameters"].place, cause, "declare it as a number")
