"""Read nodes as formulas, conditions, numbers and calls, among the names known at that point."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import sympy as sp
from mpmath.libmp import NoConvergence

from varigen.errors import SpecError
from varigen.spec import arithmetic, effort, limits, nodes
from varigen.spec.model import Call, Formula
from varigen.spec.names import module_name, new_name, python_name
from varigen.spec.nodes import Items, Node, Text
from varigen.spec.parser import Parser
from varigen.spec.tokens import NUMBER, FormulaError, plain
from varigen.spec.wording import quote

_DEFINITION = re.compile(
    r"(?:(?:log ?|ln )?\w+(?:[(\[][\w\s,;|=<>]*[)\]])? ?(?::=|=(?!=)|∝)|∝|=(?!=)|lambda [\w, ]+:) ?"
)
_PLAIN_NUMBER = re.compile(rf"([+-]?{NUMBER})(?:/([1-9][0-9]*))?")
# What sympy and mpmath raise for a value outside a function's domain.
_UNDEFINED = (
    ArithmeticError,
    AttributeError,
    ValueError,
    TypeError,
    NotImplementedError,
    NoConvergence,
)


@dataclass(frozen=True)
class Scope:
    """The names that a formula may use, by Python name."""

    names: Mapping[str, sp.Basic] = field(default_factory=dict)
    variable: sp.Symbol | None = None

    def including(self, *symbols: sp.Symbol) -> Scope:
        return replace(self, names={**self.names, **{symbol.name: symbol for symbol in symbols}})

    def with_variable(self, variable: sp.Symbol) -> Scope:
        return replace(self.including(variable), variable=variable)

    def new_symbol(self, node: Node, what: str, **assumptions: bool) -> sp.Symbol:
        """A real symbol under a name that is still free."""
        name = new_name(nodes.text(node, f"the name of {what}"), what)
        if name in self.names:
            cause = f"`{name}` cannot name {what}: that name is taken, and would be used twice"
            raise SpecError(node.place, cause, "choose another name")
        return sp.Symbol(name, real=True, **assumptions)

    def anything(self, node: Node, what: str) -> Formula:
        """A number or a condition."""
        source = _source(node, what)
        with _reading(source, what) as text:
            value = Parser(text, self.names, self.variable).formula()
            arithmetic.check_real(value)
        return Formula(value, text, node.place)

    def formula(self, node: Node, what: str) -> Formula:
        """A number; a leading `f(x) =` is dropped, and a condition counts as 0 or 1."""
        source = _source(node, what)
        if (number := plain_number(source, what)) is not None:
            return Formula(number, source.value, source.place)
        with _reading(source, what) as text:
            head = _DEFINITION.match(text)
        if head and head.end() < len(text):
            source = source.with_value(text[head.end() :])
        found = self.anything(source, what)
        with _reading(source, what):
            return replace(found, expr=arithmetic.as_number(found.expr))

    def condition(self, node: Node, what: str) -> Formula:
        """A condition, or a list of conditions that must all hold."""
        parts = [self.anything(item, what) for item in nodes.items(node, what) or (node,)]
        for part in parts:
            with _reading(Text(part.place, part.text), what):
                arithmetic.as_condition(part.expr)
        if len(parts) == 1:
            return parts[0]
        joined = " and ".join(f"({part.text})" for part in parts)
        return self.anything(Text(node.place, joined), what)

    def call(self, node: Node, what: str) -> Call:
        """A draw from another spec or from a primitive."""
        with _reading(nodes.text(node, what), what) as text:
            law, (arguments, keywords) = Parser(text, self.names).call()
            named = {python_name(name): arithmetic.as_number(value) for name, value in keywords}
            if len(named) < len(keywords):
                raise FormulaError("a named argument is repeated", "give each once")
            arithmetic.check_real(sp.Tuple(*arguments, *named.values()))
            if law == "integers":
                arguments += [
                    named.pop(end) for end in ("low", "high")[len(arguments) :] if end in named
                ]
            if law in ("sign", "integers") and (named or len(arguments) != 2 * (law == "integers")):
                cause = f"`{law}` has the wrong arguments"
                raise FormulaError(cause, "write `sign` or `integers(low, high)`")
            positional = tuple(map(arithmetic.as_number, arguments))
        return Call(module_name(law, node.place), node.place, positional, tuple(named.items()))


def plain_number(node: Text, what: str) -> sp.Rational | None:
    """The value of a decimal number or a fraction, without the cost of the parser."""
    found = _PLAIN_NUMBER.fullmatch(node.value)
    if found is None:
        return None
    try:
        value = arithmetic.literal(found[1])
        return value / arithmetic.literal(found[2]) if found[2] else value
    except FormulaError as error:
        raise SpecError(node.place, f"in {what}, {error.cause}", error.remedy) from None


def constant(node: Node, what: str) -> int | float:
    """A finite number, which may be written as a formula; an int if it is whole and fits int64."""
    value = Scope().formula(node, what).expr
    if value.is_Integer and -(2**63) <= value < 2**63:
        return int(value)
    with _reading(_source(node, what), what):
        number = value.p / value.q if value.is_Rational and abs(value) < 1e308 else float(value)
    if not math.isfinite(number) or number == 0 and value != 0:
        cause = f"{what} is infinite, too large or too small for float64"
        raise SpecError(node.place, cause, "give a finite number between 1e-308 and 1e308 in size")
    return float(number)


def _source(node: Node, what: str) -> Text:
    """YAML takes a formula that is wholly in square brackets for a list of one."""
    if isinstance(node, Items) and len(node.items) == 1:
        node = node.items[0]
    return nodes.text(node, what)


@contextmanager
def _reading(node: Text, what: str) -> Iterator[str]:
    """Yield the plain text of a formula, and give any fault in it a place."""
    try:
        if len(node.value) > limits.FORMULA_LENGTH:
            cause = f"the formula is too long: the limit is {limits.FORMULA_LENGTH:,} characters"
            raise FormulaError(cause, "shorten it")
        with effort.counted():
            yield plain(node.value)
    except FormulaError as error:
        cause = f"in {what} {quote(node.line)}: {error.cause}"
        raise SpecError(node.place, cause, error.remedy) from None
    except (RecursionError, effort.Exhausted):
        cause = f"in {what} {quote(node.line)}: the formulas are past the limit of intricacy"
        remedy = "nest fewer conditions, and work out large constants beforehand"
        raise SpecError(node.place, cause, remedy) from None
    except _UNDEFINED as error:
        cause = f"in {what} {quote(node.line)}: a part is undefined or not a real number"
        raise SpecError(node.place, cause, "check each function's arguments") from error
