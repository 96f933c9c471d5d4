"""What a name in a formula stands for. The spec's own names come before built-in ones."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from varigen.spec import limits
from varigen.spec.names import find_name
from varigen.spec.tokens import FormulaError, Token
from varigen.spec.vocabulary import CONSTANTS, FUNCTIONS, UNCLEAR, Function, find_function
from varigen.spec.wording import closest


@dataclass(frozen=True)
class Lookup:
    names: Mapping[str, sp.Basic]
    variable: sp.Symbol | None

    def own(self, token: Token) -> sp.Basic | None:
        if token.kind != "name" or token.qualified:
            return None
        name = find_name(token.text, self.names)
        return None if name is None else self.names[name]

    def function(self, token: Token) -> Function | None:
        if token.kind != "name" or token.text in self.names and token.text not in FUNCTIONS:
            return None
        return find_function(token.text)

    def value(self, token: Token, called: bool = False) -> sp.Basic:
        own = self.own(token)
        if own is not None:
            return own
        if token.qualified and token.text == "E":
            return sp.E
        if token.text in CONSTANTS:
            return CONSTANTS[token.text]
        raise self.unknown(token, called)

    def is_factor(self, token: Token, function: Function, arguments: list[sp.Basic]) -> bool:
        """Is `beta(x - 1)` a product, where `beta` is both a function and the spec's own name?"""
        own = self.own(token)
        if own is None or len(arguments) != 1:
            return False
        if 1 not in function.counts or function.conditions:
            return True
        symbols = arguments[0].free_symbols
        if self.variable in symbols and own not in symbols and not self.variable.is_integer:  # type: ignore[union-attr]
            raise FormulaError(
                f"{token}(...) is ambiguous: it is both a parameter and a function",
                f"write {token.text}*(...) for the product, special.{token.text}(...) for the call",
            )
        return False

    def split(self, token: Token, after: Token) -> list[Token]:
        """Mathematics has no signs between letters: `λx`, `2πσ` and `axe^x` are products."""
        if token.kind != "name" or token.qualified or self.own(token) is not None:
            return [token]
        if token.text in CONSTANTS or find_function(token.text):
            return [token]
        endings = FUNCTIONS if after.text == "(" else ["e"] * (after.text in ("^", "**"))
        words = [*self.names, *filter(self.is_letter, token.text), "π", "pi", *endings]
        parts = _parts(token.text, words)
        if parts is None or token.text.isascii() and not self.is_plainly_a_product(parts):
            return [token]
        return [replace(token, text=parts[0]), *(Token("name", part) for part in parts[1:])]

    def is_plainly_a_product(self, parts: list[str]) -> bool:
        """`ax` is one, but `xm`, `dx` and `kT` may as well be names that were not declared."""
        if self.variable is None or len(set(parts)) < len(parts) or parts[0] == "d":
            return False
        *factors, last = parts
        is_short = all(len(part) == 1 or part == "pi" for part in factors)
        if last in self.names:
            return is_short and last == self.variable.name
        return is_short and (last in ("e", "exp") or self.variable.name in factors and last != "pi")

    def is_letter(self, letter: str) -> bool:
        return find_name(letter, self.names) is not None

    def unknown(self, token: Token, called: bool) -> FormulaError:
        name = token.text
        if name in ("for", "where", "when", "otherwise") and not called:
            remedy = "give the range under `support`, or write `a if condition else b`"
            return FormulaError(f"the word {token} cannot stand in a formula", remedy)
        if name in UNCLEAR:
            return FormulaError(f"the function {token} is ambiguous", UNCLEAR[name])
        known = [*self.names, *(FUNCTIONS if called else ("pi", "inf"))]
        hints = [f"did you mean `{match}`?"] if (match := closest(name, known)) else []
        if parts := _parts(name, [*self.names, "pi", "e", *(FUNCTIONS if called else ())]):
            hints = [f"for a product, write {'*'.join(parts)};"]
        if called:
            remedy = " ".join([*hints, "a formula may call only the listed mathematical functions"])
            return FormulaError(f"unknown function {token}", remedy)
        if name in FUNCTIONS:
            hints = [f"for the function, write {name}(...) with parentheses;"]
        hints.append("if it is a parameter, declare it under `parameters`")
        if self.variable is not None and len(name) == 1:
            hints[-1] += f"; if it is the variable, add `variable: {name}`"
        if self.names:
            hints.append(f"(known here: {', '.join(self.names)})")
        return FormulaError(f"unknown name {token}", " ".join(hints))


def _parts(name: str, words: Collection[str]) -> list[str] | None:
    """The words that make up `name`, if there are several and only one way to choose them."""
    if len(name) > limits.NAME_LENGTH:
        return None
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(name) + 1):
        starts = [start for start in range(end) if name[start:end] in words]
        ways.append([[*way, name[start:end]] for start in starts for way in ways[start]][:2])
    return ways[-1][0] if len(ways[-1]) == 1 and len(ways[-1][0]) > 1 else None
