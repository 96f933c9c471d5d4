"""Read `parameters` and `constraints`, and give each symbol what they imply."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.intervals import interval_as_condition
from varigen.spec.model import Formula, Parameter
from varigen.spec.names import find_name
from varigen.spec.nodes import Entries, Fields, Items, Node, Text
from varigen.spec.scope import Scope, constant
from varigen.spec.tokens import plain
from varigen.spec.values import holds
from varigen.spec.wording import quote

_WORDS = {
    **dict.fromkeys(("real", "float", "number", "any", "r"), "real"),
    **dict.fromkeys(("integer", "int", "z"), "integer"),
    **{word: word for word in ("positive", "nonnegative", "negative", "vector", "matrix")},
}
_SIGNS = {"positive": "> 0", "nonnegative": ">= 0", "negative": "< 0"}
_SHAPES = ("a number", "a vector: a list of numbers", "a matrix: a list of equally long rows")
_TYPE_THEN_RANGE = re.compile(r"^(integer|int|real|float) ?(?=[<>(\[]|in [(\[])")
_SEPARATOR = re.compile(r"[()\[\]]|[,;](?![0-9])|\b(?:and|or|if)\b")


@dataclass
class _Declaration:
    """A parameter as written, before its symbol has any assumption but `real`."""

    key: Text
    symbol: sp.Symbol
    fields: Fields | None = None
    words: set[str] = field(default_factory=set)
    constraint: Formula | None = None


def read_parameters(fields: Fields) -> tuple[tuple[Parameter, ...], tuple[Formula, ...]]:
    """The parameters, and the constraints that tie several of them."""
    scope = Scope()
    written: list[tuple[_Declaration, Node]] = []
    for key, node in _entries(fields.get("parameters")):
        if len(written) == limits.PARAMETERS:
            cause = f"there are too many parameters: the limit is {limits.PARAMETERS}"
            raise SpecError(key.place, cause, "write some of them into the formula as numbers")
        symbol = scope.new_symbol(key, "a parameter")
        scope = scope.including(symbol)
        written.append((_Declaration(key, symbol), node))
    declarations = [_declare(declaration, node, scope) for declaration, node in written]
    listed = nodes.items(fields.get("constraints"), "`constraints`")
    constraints = [_possible(scope.condition(node, "the constraint")) for node in listed]
    own = [declaration.constraint for declaration in declarations]
    symbols = _assumed(declarations, [*filter(None, own), *constraints])
    parameters = tuple(_parameter(declaration, symbols) for declaration in declarations)
    return parameters, tuple(_restated(constraint, symbols) for constraint in constraints)


def read_value(node: Node, parameter: Parameter, what: str) -> Any:
    """A default or an example's value, of the parameter's rank and type."""

    def array(part: Node, rank: int) -> Any:
        if isinstance(part, Items) != (rank > 0):
            raise SpecError(part.place, f"{what} must be {_SHAPES[parameter.rank]}", "correct it")
        if rank == 0:
            return _number(part, parameter, what)
        rows = [array(item, rank - 1) for item in nodes.items(part, what, limits.TABLE_ENTRIES)]
        if not rows or rank == 2 and len({len(row) for row in rows}) > 1:
            raise SpecError(part.place, f"{what} is empty or has uneven rows", "fill it in")
        return rows

    return array(node, parameter.rank)


def _number(node: Node, parameter: Parameter, what: str) -> int | float:
    value = constant(node, what)
    if parameter.integer and not isinstance(value, int):
        cause = f"{what} is {value}, but `{parameter.name}` is an integer"
        raise SpecError(node.place, cause, "give a whole number that fits int64")
    return value


def _entries(node: Node | None) -> list[tuple[Text, Node]]:
    """Besides a mapping, a list will do: `[a, b > 0]`, or one mapping an item."""
    if node is None or isinstance(node, Entries):
        return nodes.entries(node, "`parameters`")
    found: list[tuple[Text, Node]] = []
    for item in nodes.items(node, "`parameters`"):
        if not isinstance(item, Text):
            found += _named(nodes.entries(item, "`parameters`"))
            continue
        for clause in _clauses(item.line):
            name = re.search(r"(?<![\w.])[^\W\d]\w*", clause)
            key = item.with_value(name[0] if name else clause)
            found.append((key, item.with_value("" if key.value == clause else clause)))
    return found


def _named(entries: list[tuple[Text, Node]]) -> list[tuple[Text, Node]]:
    """`{name: a, constraint: a > 0}` as `a: {constraint: a > 0}`."""
    rest = tuple(entry for entry in entries if nodes.fold(entry[0].value) != "name")
    name = next((value for key, value in entries if nodes.fold(key.value) == "name"), None)
    if isinstance(name, Text) and name.value.isidentifier() and name.value not in _WORDS:
        return [(name, Entries(name.place, rest))]
    return entries


def _declare(declaration: _Declaration, node: Node, scope: Scope) -> _Declaration:
    name, constraint = declaration.key.line, node
    what = f"the constraint of `{name}`"
    if isinstance(node, Entries):
        fields = declaration.fields = Fields(node, keys.PARAMETER, f"the parameter `{name}`")
        constraint = fields.get("constraint") or Items(node.place, ())
        if (flag := fields.get("integer")) and nodes.truth(flag, "`integer`"):
            declaration.words.add("integer")
    texts = []
    for source in _sources(constraint, what):
        text = plain(source.value)
        if (typed := _TYPE_THEN_RANGE.match(text)) and typed[1] not in scope.names:
            text = f"{typed[1]}, {text[typed.end() :]}"
        for clause in _clauses(text):
            words = _words(clause, name, scope)
            declaration.words |= words
            texts += [f"{name} {sign}" for word, sign in _SIGNS.items() if word in words]
            texts += [] if words else [_in_full(source.with_value(clause), name)]
    if texts:
        loose = len(texts) > 1 and any(re.search(r"\b(or|if)\b|\|", text) for text in texts)
        joined = " and ".join(f"({text})" if loose else text for text in texts)
        found = _possible(scope.condition(Text(constraint.place, joined), what))
        if found.expr.free_symbols and not found.expr.has(declaration.symbol):
            cause = f"{what}, {quote(found.text)}, does not mention `{name}`"
            raise SpecError(found.place, cause, "correct it, or move it under `constraints`")
        declaration.constraint = None if found.expr is sp.true else found
    return declaration


def _sources(node: Node, what: str) -> list[Text]:
    sources = [nodes.text(item, what) for item in nodes.items(node, what)]
    ends = [source.value for source in sources]
    if len(ends) == 2 and not any(re.search("[<>=≤≥]", end) or end in _WORDS for end in ends):
        return [Text(node.place, f"[{ends[0]}, {ends[1]}]")]
    for source in sources:
        if len(source.value) > limits.FORMULA_LENGTH:
            cause = f"{what} is too long: the limit is {limits.FORMULA_LENGTH:,} characters"
            raise SpecError(source.place, cause, "shorten it")
    return sources


def _clauses(text: str) -> list[str]:
    """Cut at commas outside brackets, and at `and` where no looser operator is present."""
    marks, depth = [], 0
    for mark in _SEPARATOR.finditer(text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if depth == 0 and mark[0] not in "()[]":
            marks.append(mark)
    loose = any(mark[0] in ("or", "if") for mark in marks)
    cuts = [mark for mark in marks if mark[0] in ",;" or mark[0] == "and" and not loose]
    starts = [0, *(cut.end() for cut in cuts)]
    ends = [*(cut.start() for cut in cuts), len(text)]
    return [text[start:end].strip() for start, end in zip(starts, ends, strict=True)]


def _words(clause: str, name: str, scope: Scope) -> set[str]:
    """The meaning of `positive integer` or `n in Z`; nothing if the clause is a formula."""
    words = re.sub(r"(?i)\bnon[- ]", "non", clause).split()
    if len(words) > 1 and find_name(words[0], scope.names) == find_name(name, scope.names):
        words = [word for word in words[1:] if word not in ("in", "is", "a", "an")]
    known = all(word.casefold() in _WORDS and word not in scope.names for word in words)
    return {_WORDS[word.casefold()] for word in words} if known else set()


def _in_full(clause: Text, name: str) -> str:
    """`> 0` and `(0, 1]` as conditions on `name`."""
    if re.fullmatch(r"(?:\w+ in )?N|naturals?(?: numbers?)?", clause.value):
        cause = f"{quote(clause.value)} is ambiguous: the natural numbers may begin at 0 or at 1"
        raise SpecError(clause.place, cause, "write `integer >= 0` or `integer >= 1`")
    if clause.value.startswith(("<", ">", "!=")):
        return f"{name} {clause.value}"
    if re.fullmatch(r"[-+0-9.eE]*[0-9]", clause.value):
        raise SpecError(
            clause.place,
            f"`{name}` is given the number {quote(clause.value)} in place of a constraint",
            f"write `{name}: {{constraint: {name} > 0, default: ...}}`, with its true range",
        )
    return interval_as_condition(clause.value, name) or clause.value


def _possible(constraint: Formula) -> Formula:
    if constraint.expr is sp.false:
        cause = f"the constraint {quote(constraint.text)} can never hold"
        raise SpecError(constraint.place, cause, "correct it")
    return constraint


def _assumed(
    declarations: list[_Declaration], conditions: list[Formula]
) -> dict[sp.Symbol, sp.Symbol]:
    """Each plain symbol's twin with a sign, where one comparison or a chain of them gives it."""
    facts = {d.symbol: {"integer" if "integer" in d.words else "real": True} for d in declarations}
    links = [link for condition in conditions for link in sp.And.make_args(condition.expr)]
    links = [link for link in links if isinstance(link, sp.Lt | sp.Le | sp.Gt | sp.Ge)]
    symbols: dict[sp.Symbol, sp.Symbol] = {}
    while True:
        known, symbols = symbols, {s: sp.Symbol(s.name, **facts[s]) for s in facts}
        if symbols == known:
            return symbols
        for link in links:
            strict = isinstance(link, sp.Lt | sp.Gt)
            if link.gts in facts:
                _add_sign(facts[link.gts], link.lts.xreplace(symbols), strict, "positive")
            if link.lts in facts:
                _add_sign(facts[link.lts], -link.gts.xreplace(symbols), strict, "negative")


def _add_sign(facts: dict[str, bool], bound: sp.Expr, strict: bool, sign: str) -> None:
    """Record `sign` for a symbol that lies beyond `bound` on that side of zero."""
    opposite = "negative" if sign == "positive" else "positive"
    if opposite in facts or f"non{sign}" in facts or not bound.is_nonnegative:
        return
    facts[sign if strict or bound.is_positive else f"non{opposite}"] = True


def _restated(constraint: Formula, symbols: Mapping[sp.Symbol, sp.Symbol]) -> Formula:
    """The constraint in the final symbols, kept from collapsing under their own assumptions."""

    def restate(part: sp.Basic) -> sp.Basic:
        if not part.args:
            return symbols.get(part, part)
        arguments = [restate(argument) for argument in part.args]
        if part.is_Relational or isinstance(part, sp.floor | sp.ceiling | sp.Mod):
            return part.func(*arguments, evaluate=False)
        return part.func(*arguments)

    return replace(constraint, expr=restate(constraint.expr))


def _parameter(declaration: _Declaration, symbols: Mapping[sp.Symbol, sp.Symbol]) -> Parameter:
    words, fields = declaration.words, declaration.fields
    constraint = declaration.constraint and _restated(declaration.constraint, symbols)
    parameter = Parameter(
        symbols[declaration.symbol],
        constraint,
        integer="integer" in words,
        description=" ".join(fields.prose("description").split()) if fields else "",
        rank=2 if "matrix" in words else int("vector" in words),
    )
    node = fields.get("default") if fields else None
    if node is None:
        return parameter
    what = f"the default of `{parameter.name}`"
    if parameter.rank:
        raise SpecError(node.place, f"{what} is not allowed: it is an array", "remove it")
    default = read_value(node, parameter, what)
    for link in sp.And.make_args(constraint.expr) if constraint else ():
        if link.free_symbols == {parameter.symbol} and not holds(link, {parameter.name: default}):
            assert constraint is not None
            cause = f"{what}, {default}, breaks its constraint {quote(constraint.text)}"
            raise SpecError(node.place, cause, "change one of them")
    return replace(parameter, default=default)
