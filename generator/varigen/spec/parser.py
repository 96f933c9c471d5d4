"""A Pratt parser from tokens to sympy. No text is ever evaluated as code.

Precedence is Python's, with `^` for `**`. A product may be implied, as in `2x`, except where
readers disagree on how far it reaches, as in `1/2x` and `e^-2x`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import IntEnum

import sympy as sp

from varigen.spec import arithmetic, limits
from varigen.spec.arithmetic import as_condition, as_number, checked, is_condition
from varigen.spec.lookup import Lookup
from varigen.spec.tokens import FormulaError, Token, tokenize
from varigen.spec.vocabulary import FUNCTIONS, Function
from varigen.spec.wording import DECIMAL_COMMA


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


_END = Token("end", "")
_COMPARISONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "==": sp.Eq, "!=": sp.Ne}
_COMPARISONS["="] = sp.Eq
_DIVISIONS: dict[str, Callable[..., sp.Expr]] = {
    "/": lambda a, b: a / b,
    "//": lambda a, b: sp.floor(checked(a / b)),
    "%": sp.Mod,
}
_BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
_BRACKET_FUNCTIONS = {"|": "abs", "⌊": "floor", "⌈": "ceil"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_POWERS = ("**", "^")

Arguments = tuple[list[sp.Basic], list[tuple[str, sp.Basic]]]


class Parser:
    """Reads one formula, in which `names` are the spec's own."""

    def __init__(
        self, text: str, names: Mapping[str, sp.Basic], variable: sp.Symbol | None = None
    ) -> None:
        self.lookup = Lookup(names, variable)
        self.tokens = [part for token in tokenize(text) for part in self.lookup.split(token)]
        self.position = 0
        self.depth = 0
        self.closer = ""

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
        if self.peek() is not _END:
            cause = f"{self.peek()} follows the call, which must stand alone"
            raise FormulaError(cause, "do arithmetic on a draw under `let` or `return`")
        return law.text, arguments

    def peek(self, ahead: int = 0) -> Token:
        index = self.position + ahead
        return self.tokens[index] if index < len(self.tokens) else _END

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def accept(self, sign: str) -> bool:
        found = self.peek().text == sign
        self.position += found
        return found

    def expect(self, sign: str) -> None:
        if self.accept(sign):
            return
        found = self.peek()
        if found.text == ",":
            raise FormulaError("a comma stands outside a function's arguments", DECIMAL_COMMA)
        if found.kind == "number":
            cause = f"an operator is missing before {found}"
            raise FormulaError(cause, "write `*` or `**`, and no spaces within a number")
        cause = f"expected `{sign}` but found {found}" if sign else f"did not expect {found}"
        raise FormulaError(cause, "check the brackets, parentheses and operators")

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
        if sign in _POWERS:
            return Level.POWER, self.power
        return (Level.FACTORIAL, self.factorial) if sign == "!" else None

    def product_is_implied(self) -> bool:
        token = self.peek()
        opens = token.text in _BRACKETS and token.text != self.closer
        return token.kind == "name" or opens or token.text in _ROOTS

    def operand(self) -> sp.Basic:
        token = self.take()
        if token.kind == "number":
            return arithmetic.literal(token.text)
        if token.kind == "name":
            return self.name(token)
        if token.text in _BRACKETS:
            return self.bracket(token.text)
        if token.text in ("+", "-"):
            value = self.number(Level.SIGN)
            return -value if token.text == "-" else value
        if token.text == "not":
            return sp.Not(as_condition(self.expression(Level.NOT)))
        if token.text in _ROOTS:
            return self.root(token.text)
        raise FormulaError(
            f"expected a number, a name or a bracket but found {token}",
            "check the brackets, parentheses and operators",
        )

    def bracket(self, opener: str) -> sp.Basic:
        outer, self.closer = self.closer, _BRACKETS[opener]
        value = self.expression(Level.ANY)
        self.expect(self.closer)
        self.closer = outer
        if opener in _BRACKET_FUNCTIONS:
            return _apply(FUNCTIONS[_BRACKET_FUNCTIONS[opener]], [value])
        return value

    def root(self, sign: str) -> sp.Expr:
        bracketed = self.peek().text in _BRACKETS
        value = self.number(Level.SIGN)
        if not bracketed and self.product_is_implied() and not self.peek().spaced:
            raise _ambiguous(f"`{sign}` before a product", f"{sign}(2*x) or {sign}(2)*x")
        return _apply(FUNCTIONS[_ROOTS[sign]], [value])

    def name(self, token: Token) -> sp.Basic:
        function = self.lookup.function(token)
        exponent = self.function_exponent() if function and not self.lookup.own(token) else None
        if function is None or self.peek().text not in ("(", "[", "{"):
            return self.lookup.value(token, called=self.peek().text == "(")
        arguments, keywords = self.arguments(_BRACKETS[self.take().text])
        if keywords:
            raise FormulaError(f"{token} takes no named arguments", "write `==` for a comparison")
        if self.lookup.is_factor(token, function, arguments):
            if self.peek().text in (*_POWERS, "!") or self.after_division(token):
                raise _ambiguous(f"the implied product {token}(...)", f"{token.text}*(...)")
            return self.lookup.value(token) * as_number(arguments[0])
        if len(arguments) not in function.counts:
            counts = " to ".join(map(str, sorted({function.counts[0], function.counts[-1]})))
            remedy = DECIMAL_COMMA if len(arguments) > function.counts[-1] else "add the others"
            raise FormulaError(f"{token} takes {counts} argument(s), not {len(arguments)}", remedy)
        value = _apply(function, arguments)
        return value if exponent is None else arithmetic.power(value, exponent)

    def after_division(self, token: Token) -> bool:
        index = next(i for i, other in enumerate(self.tokens) if other is token)
        before = [other.text for other in self.tokens[:index] if other.text not in ("+", "-")]
        return bool(before) and before[-1] in (*_DIVISIONS, *_POWERS)

    def function_exponent(self) -> sp.Expr | None:
        """The 2 of `sin^2(x)` or `sin²(x)`."""
        ahead = [self.peek(index).text for index in range(4)]
        length, digits = (4, ahead[2]) if ahead[1::2] == ["(", ")"] else (2, ahead[1])
        if ahead[0] not in _POWERS or not digits.isdigit() or self.peek(length).text != "(":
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
        if self.product_is_implied() and not self.decay_follows():
            raise _ambiguous("an implied product after a division", "1/(2*x) or (1/2)*x")
        if sign != "/":
            arithmetic.check_argument(as_number(left) / right)
        return _DIVISIONS[sign](as_number(left), right)

    def decay_follows(self) -> bool:
        """Nobody divides by `exp(-x)`, so `1/√(2π) e^(-x²/2)` has one reading."""
        ahead = "".join(self.peek(index).text for index in range(4)).replace("**", "^")
        return ahead.startswith(("exp(-", "e^-", "e^(-", "e^{-"))

    def power(self, base: sp.Basic) -> sp.Expr:
        caret = self.take().text == "^"
        first, start = self.peek(), self.position
        exponent = self.number(Level.SIGN)
        if first.text not in _BRACKETS:
            is_numeral = first.kind == "number" and self.position == start + 1
            if self.exponent_may_go_on(base is sp.E, caret, is_numeral):
                raise _ambiguous("an exponent without parentheses", "e^(-2*x) or e^(-2)*x")
        return arithmetic.power(as_number(base), exponent)

    def exponent_may_go_on(self, natural: bool, caret: bool, is_numeral: bool) -> bool:
        """Might the writer mean what follows to be in the exponent, as in `e^-x^2/2`?"""
        token, implied = self.peek(), self.product_is_implied()
        if implied and not token.spaced:
            is_symbol = self.lookup.own(token) is not None
            return natural or is_symbol or not is_numeral
        if not (natural and (implied or caret and token.text in ("*", "/") and not token.spaced)):
            return False
        factor, after = (token, self.peek(1)) if implied else (self.peek(1), self.peek(2))
        if token.text == "/":
            return after.text != "!" and self.lookup.function(factor) is None
        return factor.kind in ("name", "number") and after.text not in ("(", "!", *_POWERS)

    def factorial(self, value: sp.Basic) -> sp.Expr:
        self.take()
        if self.peek().text == "!":
            raise _ambiguous("`!!`", "(k!)!, or the double factorial by gamma()")
        return _apply(FUNCTIONS["factorial"], [value])


def _apply(function: Function, arguments: list[sp.Basic]) -> sp.Expr:
    conditions = [as_condition(argument) for argument in arguments[: function.conditions]]
    numbers = [as_number(argument) for argument in arguments[function.conditions :]]
    for number in numbers:
        arithmetic.check_argument(number)
    return checked(function.build(*conditions, *numbers))


def _ambiguous(what: str, spellings: str) -> FormulaError:
    return FormulaError(
        f"{what} is ambiguous",
        f"write `*` for multiplication and add parentheses, as in {spellings}",
    )
