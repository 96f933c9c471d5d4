"""Read an interval as it is written: `[0, inf]`, `(0, 1]`, `0 < x < 1`, `real`, `0, 1, ..., n`."""

from __future__ import annotations

import re
from dataclasses import dataclass

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import limits, nodes
from varigen.spec.model import Support
from varigen.spec.nodes import Entries, Items, Node, Text
from varigen.spec.scope import Scope
from varigen.spec.tokens import between, plain
from varigen.spec.wording import DECIMAL_COMMA, quote

_WHOLE_LINE = ("real", "reals", "r", "real line", "all", "all reals", "integer", "integers", "z")
_POSITIVE = ("positive", "positive reals", "positive integers", "r+", "r_+", "r^+", "r**(+)", "z+")
_NAMED = {
    **dict.fromkeys(_WHOLE_LINE, "[-inf, inf]"),
    **dict.fromkeys(_POSITIVE, "(0, inf]"),
    **dict.fromkeys(("nonnegative", "non-negative", "n0", "n_0"), "[0, inf]"),
}
_MEMBER = re.compile(r"(?:\w+ )?in (?=\S)")
_RANGE = re.compile(r"(.+?) ?(?:\.\.\.?| to ) ?(.+)")
_END_KEYS = (("low", "high"), ("min", "max"), ("lower", "upper"), ("from", "to"))
_DOTS = ("...", "..")
_SPELLINGS = "write [low, high], as in [0, inf], or a comparison, as in 0 < x < 1"

_FOR_A_GAP = f"{_SPELLINGS}; for a gap, use where() in the formula"


@dataclass(frozen=True)
class _End:
    value: sp.Expr
    open: bool = False


def read_interval(
    node: Node, scope: Scope, variable: str, what: str, whole: bool = False
) -> Support:
    """A closed interval for `variable`; with `whole`, that of the whole numbers within it."""
    source = _as_text(node, what)
    text = _MEMBER.sub("", source.value, count=1) if _MEMBER.match(source.value) else source.value
    text = _NAMED.get(text.casefold(), text)
    if text.casefold() in ("n", "naturals", "natural numbers"):
        cause = f"{what} {quote(text)} is ambiguous: it may begin at 0 or at 1"
        raise SpecError(node.place, cause, "write [0, inf] or [1, inf]")
    if parts := _bracketed(text):
        low, high = _from_brackets(source.with_value(text), parts, scope, what, whole)
    elif _compares(text):
        links = [f"{variable} {s}" if s.startswith(("<", ">")) else s for s in _split(text)]
        joined = " and ".join(links) if links and all(map(_compares, links)) else text
        low, high = _from_comparison(source.with_value(joined), scope, variable, what)
    else:
        low, high = _from_parts(source, _split(text.strip("{}")), scope, what, whole)
    ends = _whole_ends(low, high) if whole else (low.value, high.value)
    width = ends[1] - ends[0]
    if width is sp.nan or width.is_extended_negative or width.is_zero and not whole:
        cause = f"{what} {quote(source.value)} is empty"
        raise SpecError(node.place, cause, "put the lower end first, and below the upper")
    return Support(*ends, node.place)


def interval_as_condition(text: str, name: str) -> str | None:
    """`(0, 1]` or `p in (0, 1]` as `0 < p <= 1`; None if the text is no interval."""
    text = _MEMBER.sub("", text, count=1) if _MEMBER.match(text) else text
    parts = _bracketed(text)
    if parts is None or len(parts) != 2:
        return None
    return between(text[0], parts[0], name, parts[1], text[-1])


def _compares(text: str) -> bool:
    return "<" in text or ">" in text


def _as_text(node: Node, what: str) -> Text:
    """Undo YAML's reading of `[0, 1]` as a list and of `{0, 1, ...}` as a mapping."""
    if isinstance(node, Entries):
        ends = {nodes.fold(key.value): end for key, end in node.entries}
        for low, high in _END_KEYS:
            if len(node.entries) == 2 and ends.keys() == {low, high}:
                return _as_text(Items(node.place, (ends[low], ends[high])), what)
    if isinstance(node, Items):
        for item in node.items:
            if isinstance(item, Items):
                raise SpecError(item.place, f"{what} is not one interval", _FOR_A_GAP)
            if nodes.is_empty(item) or isinstance(item, Text) and item.value == "None":
                cause = f"an end of {what} has no value"
                raise SpecError(item.place, cause, "for no end, write inf or -inf")
        parts = [nodes.text(item, f"an end of {what}").value for item in nodes.items(node, what)]
        text = parts[0] if len(parts) == 1 else f"[{', '.join(parts)}]"
    elif isinstance(node, Entries):
        if not all(nodes.is_empty(value) for _, value in node.entries):
            raise SpecError(node.place, f"{what} must be an interval, not a mapping", _SPELLINGS)
        text = f"{{{', '.join(key.value for key, _ in node.entries)}}}"
    else:
        text = nodes.text(node, what).value
    if len(text) > limits.FORMULA_LENGTH:
        cause = f"{what} is too long: the limit is {limits.FORMULA_LENGTH:,} characters"
        raise SpecError(node.place, cause, "shorten it")
    return Text(node.place, plain(text))


def _split(text: str) -> list[str]:
    """Cut at the commas and semicolons outside brackets; nothing if brackets do not pair up."""
    parts, depth, start = [], 0, 0
    for index, mark in enumerate(text):
        depth += (mark in "([{") - (mark in ")]}")
        if depth < 0:
            return []
        if mark in ",;" and depth == 0:
            parts.append(text[start:index].strip())
            start = index + 1
    return [*parts, text[start:].strip()]


def _bracketed(text: str) -> list[str] | None:
    parts = _split(text[1:-1]) if text[:1] in ("[", "(", "]") and text[-1] in "])[" else []
    return parts if len(parts) > 1 else None


def _from_brackets(
    source: Text, parts: list[str], scope: Scope, what: str, whole: bool
) -> tuple[_End, _End]:
    low, high = _from_parts(source, parts, scope, what, whole)
    brackets = source.value[0] + source.value[-1]
    if whole and brackets == "()" and not (low.value.is_infinite and high.value.is_infinite):
        raise SpecError(
            source.place,
            f"{what} {quote(source.value)} is ambiguous: a pair of ends, or an open interval",
            "put the first and the last whole number in square brackets",
        )
    return _End(low.value, brackets[0] != "["), _End(high.value, brackets[1] != "]")


def _from_parts(
    source: Text, parts: list[str], scope: Scope, what: str, whole: bool
) -> tuple[_End, _End]:
    def end(text: str) -> sp.Expr:
        return scope.formula(source.with_value(text), f"an end of {what}").expr

    if len(parts) == 1 and (found := _RANGE.fullmatch(parts[0])):
        return _End(end(found[1])), _End(end(found[2]))
    is_listing = source.value[:1] == "{" or len(parts) > 2 or any(p in _DOTS for p in parts[1:])
    if whole and parts and is_listing:
        return _from_listing(source, [None if part in _DOTS else end(part) for part in parts], what)
    if len(parts) != 2:
        remedy = f"{_SPELLINGS}; {DECIMAL_COMMA}" if len(parts) > 2 else _FOR_A_GAP
        cause = f"{what} {quote(source.value)} is not one interval with two ends"
        raise SpecError(source.place, cause, remedy)
    return _End(end(parts[0])), _End(end(parts[1]))


def _from_listing(source: Text, values: list[sp.Expr | None], what: str) -> tuple[_End, _End]:
    """`0, 1, ..., n`, where None stands for the dots."""
    for left, right in zip(values, values[1:], strict=False):
        if left is not None and right is not None and right - left != 1:
            cause = f"{what} {quote(source.value)} does not go in steps of one"
            raise SpecError(source.place, cause, "list the values in a `table`")
    first, last = values[0], values[-1]
    return _End(-sp.oo if first is None else first), _End(sp.oo if last is None else last)


def _from_comparison(source: Text, scope: Scope, variable: str, what: str) -> tuple[_End, _End]:
    x = sp.Symbol(variable, real=True)
    condition = scope.with_variable(x).condition(source, what).expr
    lows, highs = [], []
    for link in () if condition is sp.true else sp.And.make_args(condition):
        ordered = isinstance(link, sp.Lt | sp.Le | sp.Gt | sp.Ge)
        strict = isinstance(link, sp.Lt | sp.Gt)
        if ordered and link.gts == x and not link.lts.has(x):
            lows.append(_End(link.lts, strict))
        elif ordered and link.lts in (x, abs(x)) and not link.gts.has(x):
            highs.append(_End(link.gts, strict))
            lows += [] if link.lts == x else [_End(-link.gts, strict)]
        else:
            lows += [_End(x), _End(x)]
    if len(lows) > 1 or len(highs) > 1:
        cause = f"{what} {quote(source.value)} is not one interval of `{variable}`"
        raise SpecError(source.place, cause, _FOR_A_GAP)
    return (lows or [_End(-sp.oo)])[0], (highs or [_End(sp.oo)])[0]


def _whole_ends(low: _End, high: _End) -> tuple[sp.Expr, sp.Expr]:
    return (
        sp.floor(low.value) + 1 if low.open else sp.ceiling(low.value),
        sp.ceiling(high.value) - 1 if high.open else sp.floor(high.value),
    )
