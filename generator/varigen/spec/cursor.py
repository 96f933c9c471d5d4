"""A place among a formula's tokens, and what lies ahead of it."""

from __future__ import annotations

from varigen.spec.lookup import Lookup
from varigen.spec.tokens import FormulaError, Token, tokenize
from varigen.spec.wording import DECIMAL_COMMA

BRACKETS = {"(": ")", "[": "]", "{": "}", "|": "|", "⌊": "⌋", "⌈": "⌉"}
ROOTS = {"√": "sqrt", "∛": "cbrt"}
POWERS = ("**", "^")
CHECK_SYNTAX = "check the brackets, parentheses and operators"

_END = Token("end", "")


class Cursor:
    def __init__(self, text: str, lookup: Lookup) -> None:
        self.lookup = lookup
        written = [*tokenize(text), _END]
        pairs = zip(written, written[1:], strict=False)
        self.tokens = [part for token, after in pairs for part in lookup.split(token, after)]
        self.position = 0
        self.closer = ""

    def peek(self, ahead: int = 0) -> Token:
        index = self.position + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else _END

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
            remedy = f"give the range under `support`; {DECIMAL_COMMA}"
            raise FormulaError("a comma stands outside a function's arguments", remedy)
        if found.kind == "number":
            cause = f"an operator is missing before {found}"
            raise FormulaError(cause, "write `*` or `**`, and no spaces within a number")
        cause = f"expected `{sign}` but found {found}" if sign else f"did not expect {found}"
        raise FormulaError(cause, "add `else 0`" if sign == "else" else CHECK_SYNTAX)

    def product_is_implied(self) -> bool:
        token = self.peek()
        opens = token.text in BRACKETS and token.text != self.closer
        return token.kind == "name" or opens or token.text in ROOTS

    def group(self, ahead: int) -> list[str]:
        """The tokens within the parenthesis that opens there, if one does."""
        texts, depth = [token.text for token in self.tokens[self.position + ahead :]], 0
        for index, text in enumerate(texts):
            depth += (text == "(") - (text == ")")
            if depth <= 0:
                return texts[1:index]
        return []
