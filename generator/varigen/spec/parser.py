"""A Pratt parser from tokens to sympy. No text is ever evaluated as code.

Precedence is Python's, with `^` for `**`. A product may be implied, as in `2x`, except where
readers disagree on how far it reaches, as in `1/2x` and `e^-2x`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import IntEnum

import sympy as sp

from varigen.spec import arithmetic, doubts, limits
from varigen.spec.arithmetic import as_condition, as_number, checked, is_condition
from varigen.spec.cursor import BRACKETS, CHECK_SYNTAX, POWERS, ROOTS, Cursor
from varigen.spec.lookup import Lookup
from varigen.spec.tokens import FormulaError, Token
from varigen.spec.vocabulary import FUNCTIONS


class Level(IntEnum):
    """How tightly an operator binds."""

    ANY = 0
    CHOICE = 1
    OR = 2
    AND = 3
    NOT = 4
    COMPARISON = 5
    SUM = 6
    PRODUCT = 7
    SIGN = 8
    POWER = 9
    FACTORIAL = 10


_COMPARISONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "!=": sp.Ne}
_COMPARISONS["="] = sp.Eq
_DIVISIONS: dict[str, Callable[..., sp.Expr]] = {
    "/": lambda a, b: a / b,
    "//": lambda a, b: sp.floor(checked(a / b)),
    "%": sp.Mod,
}
_BRACKET_FUNCTIONS = {"|": "abs", "⌊": "floor", "⌈": "ceil"}

Arguments = tuple[list[sp.Basic], list[tuple[str, sp.Basic]]]


class Parser(Cursor):
    """Reads one formula, in which `names` are the spec's own."""

    def __init__(
        self, text: str, names: Mapping[str, sp.Basic], variable: sp.Symbol | None = None
    ) -> None:
        super().__init__(text, Lookup(names, variable))
        self.depth = 0

    def formula(self) -> sp.Basic:
        value = self.expression(Level.ANY)
        self.expect("")
        return value

    def call(self) -> tuple[str, Arguments]:
        """A law with its arguments, as in `gamma(a, scale=2)`, or a bare name."""
        law = self.take()
        if law.kind != "name":
            raise FormulaError(
                f"{law} is not the name of a law", "write a call, as in normal(0, 1)"
            )
        arguments = self.arguments() if self.accept("(") else ([], [])
        if self.peek().kind != "end":
            cause = f"{self.peek()} follows the call, which must stand alone"
            raise FormulaError(cause, "do arithmetic on a draw under `let` or `return`")
        return law.text, arguments

    def expression(self, level: Level) -> sp.Basic:
        """Everything from here on that binds more tightly than `level`."""
        self.depth += 1
        if self.depth > limits.FORMULA_NESTING:
            cause = (
                f"the formula is nested too deeply: the limit is {limits.FORMULA_NESTING} levels"
            )
            raise FormulaError(cause, "flatten it")
        value = checked(self.operand())
        while (rule := self.infix(value)) and rule[0] > level:
            value = checked(rule[1](value))
        self.depth -= 1
        return value

    def number(self, level: Level) -> sp.Expr:
        return as_number(self.expression(level))

    def infix(self, left: sp.Basic) -> tuple[Level, Callable[[sp.Basic], sp.Basic]] | None:
        sign = self.peek().text
        if sign == "if":
            return Level.CHOICE, self.choice
        if sign == "or" or sign == "|" != self.closer and is_condition(left):
            return Level.OR, self.disjunction
        if sign == "and":
            return Level.AND, self.conjunction
        if sign in _COMPARISONS:
            return Level.COMPARISON, self.comparison
        if sign in ("+", "-"):
            return Level.SUM, self.sum
        if sign == "*" or sign in _DIVISIONS or self.product_is_implied():
            return Level.PRODUCT, self.product
        if sign in POWERS:
            return Level.POWER, self.power
        return (Level.FACTORIAL, self.factorial) if sign == "!" else None

    def operand(self) -> sp.Basic:
        token = self.take()
        if token.kind == "number":
            doubts.check_lost_superscript(self)
            return arithmetic.literal(token.text)
        if token.kind == "name":
            return self.name(token)
        if token.text in BRACKETS:
            return self.bracket(token.text)
        if token.text in ("+", "-"):
            value = self.number(Level.SIGN)
            return -value if token.text == "-" else value
        if token.text == "not":
            return sp.Not(as_condition(self.expression(Level.NOT)))
        if token.text in ROOTS:
            return self.root(token.text)
        cause = f"expected a number, a name or a bracket but found {token}"
        raise FormulaError(cause, CHECK_SYNTAX)

    def bracket(self, opener: str) -> sp.Basic:
        outer, self.closer = self.closer, BRACKETS[opener]
        value = self.expression(Level.ANY)
        self.expect(self.closer)
        self.closer = outer
        if opener in _BRACKET_FUNCTIONS:
            return FUNCTIONS[_BRACKET_FUNCTIONS[opener]].apply([value])
        return value

    def root(self, sign: str) -> sp.Expr:
        bracketed = self.peek().text in BRACKETS
        value = self.number(Level.SIGN)
        if not bracketed and self.product_is_implied() and not self.peek().spaced:
            raise doubts.ambiguous(f"`{sign}` before a product", f"{sign}(2*x) or {sign}(2)*x")
        return FUNCTIONS[ROOTS[sign]].apply([value])

    def name(self, token: Token) -> sp.Basic:
        start, own = self.position - 1, self.lookup.own(token)
        function = self.lookup.function(token)
        if own is None and token.text == "E" and self.peek().text in POWERS:
            return self.sympy_exponential(token)
        if own is None and token.text == "Piecewise" and self.accept("("):
            return self.sympy_piecewise()
        exponent = self.function_exponent() if function and own is None else None
        if function and self.peek().text in ("(", "[", "{"):
            arguments, keywords = self.arguments(BRACKETS[self.take().text])
            if keywords:
                remedy = "write `==` for a comparison"
                raise FormulaError(f"{token} takes no named arguments", remedy)
        elif function and own is None and (self.peek().kind == "name" or self.peek().text == "|"):
            arguments = [self.number(Level.FACTORIAL)]
            doubts.check_bare_argument(self, token.text)
        else:
            doubts.check_lost_superscript(self)
            return self.lookup.value(token, called=self.peek().text == "(")
        if self.lookup.is_factor(token, function, arguments):
            doubts.check_factor(self, start)
            return self.lookup.value(token) * as_number(arguments[0])
        value = function.apply(arguments, str(token))
        return value if exponent is None else arithmetic.power(value, exponent)

    def sympy_exponential(self, token: Token) -> sp.Expr:
        """Only in `E**x` is E Euler's number; elsewhere it is an energy that was not declared."""
        value = self.power(sp.E)
        if value.is_number and not token.qualified:
            raise self.lookup.unknown(token, called=False)
        return value

    def sympy_piecewise(self) -> sp.Expr:
        pieces = []
        while self.accept("("):
            value = self.number(Level.ANY)
            self.expect(",")
            pieces.append((value, as_condition(self.expression(Level.ANY))))
            self.expect(")")
            self.accept(",")
        self.expect(")")
        if not pieces or pieces[-1][1] is not sp.true:
            raise FormulaError("`Piecewise` has no last resort", "end it with (0, True)")
        return sp.Piecewise(*pieces)

    def function_exponent(self) -> sp.Expr | None:
        """The 2 of `sin^2(x)` or `sin²x`."""
        ahead = [self.peek(index).text for index in range(4)]
        length, digits = (4, ahead[2]) if ahead[1::2] == ["(", ")"] else (2, ahead[1])
        if ahead[0] not in POWERS or not digits.isdigit():
            return None
        self.position += length
        return arithmetic.literal(digits)

    def arguments(self, closer: str = ")") -> Arguments:
        outer, self.closer = self.closer, closer
        arguments: list[sp.Basic] = []
        keywords: list[tuple[str, sp.Basic]] = []
        while not self.accept(closer):
            if self.peek().kind == "name" and self.peek(1).text == "=":
                name, _ = self.take().text, self.take()
                keywords.append((name, self.expression(Level.ANY)))
            elif keywords:
                raise FormulaError("an unnamed argument follows a named one", "name it too")
            else:
                arguments.append(self.expression(Level.ANY))
            if not self.accept(","):
                self.expect(closer)
                break
        self.closer = outer
        return arguments, keywords

    def choice(self, then: sp.Basic) -> sp.Basic:
        self.take()
        condition = as_condition(self.expression(Level.CHOICE))
        self.expect("else")
        otherwise = self.expression(Level.ANY)
        if is_condition(then) and is_condition(otherwise):
            return condition & then | ~condition & otherwise
        return arithmetic.choose(condition, as_number(then), as_number(otherwise))

    def disjunction(self, left: sp.Basic) -> sp.Basic:
        self.take()
        return sp.Or(as_condition(left), as_condition(self.expression(Level.OR)))

    def conjunction(self, left: sp.Basic) -> sp.Basic:
        self.take()
        return sp.And(as_condition(left), as_condition(self.expression(Level.AND)))

    def comparison(self, left: sp.Basic) -> sp.Basic:
        links = []
        while self.peek().text in _COMPARISONS:
            relation = _COMPARISONS[self.take().text]
            right = self.number(Level.COMPARISON)
            arithmetic.check_real(sp.Tuple(left, right))
            links.append(relation(as_number(left), right))
            left = right
        return sp.And(*links)

    def sum(self, left: sp.Basic) -> sp.Expr:
        terms = [as_number(left)]
        while self.peek().text in ("+", "-"):
            sign = -1 if self.take().text == "-" else 1
            terms.append(sign * self.number(Level.SUM))
        return sp.Add(*terms)

    def product(self, left: sp.Basic) -> sp.Expr:
        sign = "*" if self.product_is_implied() else self.take().text
        right = self.number(Level.PRODUCT)
        if sign == "*":
            return as_number(left) * right
        doubts.check_divisor(self, left)
        if sign != "/":
            arithmetic.check_argument(as_number(left) / right)
        return _DIVISIONS[sign](as_number(left), right)

    def power(self, base: sp.Basic) -> sp.Expr:
        self.take()
        start = self.position
        exponent = self.number(Level.SIGN)
        doubts.check_exponent(self, start, base, exponent)
        return arithmetic.power(as_number(base), exponent)

    def factorial(self, value: sp.Basic) -> sp.Expr:
        self.take()
        if self.peek().text == "!":
            raise doubts.ambiguous("`!!`", "(k!)!, or the double factorial by gamma()")
        return FUNCTIONS["factorial"].apply([value])
