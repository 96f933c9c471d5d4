"""The spellings on which readers disagree. A formula that holds one is refused, never guessed."""

from __future__ import annotations

import re

import sympy as sp

from varigen.spec.cursor import BRACKETS, POWERS, Cursor
from varigen.spec.tokens import FormulaError

_DECAYS = ("exp(-", "e^-", "e^(-", "e^{-")
_LIKE_A_DECAY = re.compile(r"(?!1\.?e)[0-9.]+e-[0-9]+")


def ambiguous(what: str, spellings: str) -> FormulaError:
    return FormulaError(
        f"{what} is ambiguous",
        f"write `*` for multiplication and add parentheses, as in {spellings}",
    )


def check_divisor(at: Cursor, dividend: sp.Basic) -> None:
    """`1/2x` has two readings. `3/8 (1 + x²)` has one, and nobody divides by `exp(-x)`."""
    if not at.product_is_implied():
        return
    ahead = "".join(at.peek(index).text for index in range(4)).replace("**", "^")
    is_fraction = dividend.is_Integer and at.peek(-2).text == "/" and at.peek(-1).kind == "number"
    is_coefficient = is_fraction and at.peek().spaced and at.peek().text not in ("pi", "π")
    if not (is_coefficient or ahead.startswith(_DECAYS)):
        raise ambiguous("an implied product after a division", "1/(2*x) or (1/2)*x")


def check_exponent(at: Cursor, start: int, base: sp.Basic, exponent: sp.Expr) -> None:
    """Refuse a power that began at `start` if what follows might be meant in its exponent."""
    caret = at.tokens[start - 1].text == "^"
    if caret and base == at.lookup.names.get("e") and at.lookup.variable in exponent.free_symbols:
        cause = "`e^` is ambiguous: `e` is both the spec's own name and Euler's number"
        raise FormulaError(cause, "write exp(...), or e**(...) for the spec's own")
    if at.tokens[start].text in BRACKETS:
        return
    if exponent in (1, -1) and at.peek().text == "/" and at.peek(1).kind == "number" and caret:
        raise ambiguous("a fraction as an exponent", "x^(1/2)")
    is_numeral = at.tokens[start].kind == "number" and at.position == start + 1
    if _exponent_may_go_on(at, base is sp.E, caret, is_numeral):
        raise ambiguous("an exponent without parentheses", "e^(-2*x) or e^(-2)*x")


def _exponent_may_go_on(at: Cursor, natural: bool, caret: bool, is_numeral: bool) -> bool:
    token, implied = at.peek(), at.product_is_implied()
    if implied and not token.spaced:
        return natural or at.lookup.own(token) is not None or not is_numeral
    if not (natural and (implied or caret and token.text in ("*", "/") and not token.spaced)):
        return False
    factor, after = (token, at.peek(1)) if implied else (at.peek(1), at.peek(2))
    if token.text == "/":
        # No exponent is divided by a factorial, a function or another exponential.
        divides_whole = after.text == "!" or {"e", "exp"} & {*at.group(1)}
        return not divides_whole and at.lookup.function(factor) is None
    return factor.kind in ("name", "number") and after.text not in ("(", "!", *POWERS)


def check_lost_superscript(at: Cursor) -> None:
    """Text copied from a page loses its superscripts, and `2e⁻³ˣ` arrives as `2e-3x`."""
    last, ahead = at.peek(-1), [at.peek(index) for index in range(3)]
    if last.kind == "number":
        lost = _LIKE_A_DECAY.fullmatch(last.text) and ahead[0].kind == "name"
    else:
        symbol = ahead[2] if ahead[1].kind == "number" else ahead[1]
        is_euler = last.text == "e" and not last.qualified and at.lookup.own(last) is None
        lost = is_euler and ahead[0].text == "-" and symbol.kind == "name" and not symbol.spaced
    if lost and not ahead[0].spaced:
        raise ambiguous("`e-` before a name", "exp(-3*x), 2e-3*x or e - x")


def check_bare_argument(at: Cursor, function: str) -> None:
    """`sin x` has one reading; `sin 2x`, `sin x/2` and `ln x^2` have two."""
    token = at.peek()
    goes_on = at.product_is_implied() and at.lookup.function(token) is None
    if goes_on or token.text in ("*", "/", "!", *POWERS):
        raise ambiguous(f"the reach of `{function}` without parentheses", f"{function}(2*x)")


def check_factor(at: Cursor, start: int) -> None:
    """`beta(x - 1)`, from `start`, is a product here, so it may not be taken as a whole."""
    name = at.tokens[start]
    before = [token.text for token in at.tokens[:start] if token.text not in ("+", "-")]
    if at.peek().text in (*POWERS, "!") or before and before[-1] in ("/", "//", "%", *POWERS):
        raise ambiguous(f"the implied product {name}(...)", f"{name.text}*(...)")
