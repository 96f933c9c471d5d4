"""Cut a formula into numbers, names and signs, in one spelling each."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from varigen.spec.wording import quote

NUMBER = r"(?:[0-9]+(?:_[0-9]+)*(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"

_SIGNS = {
    **dict.fromkeys("−–—‐‑‒﹣", "-"),
    **dict.fromkeys("·⋅×∗∙•\u2062", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≤⩽≦", "<="),
    **dict.fromkeys("≥⩾≧", ">="),
    **{"≠": "!=", "∧": "&", "∨": " or ", "¬": "~", "∣": "|", "ˆ": "^", "\u2061": ""},
    **{"∞": " inf ", "∈": " in ", "…": "...", "ℯ": "e"},
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵅᵝᵞᵟᶿ"
_SUPERSCRIPT_RUN = re.compile(f"[{_SUPERSCRIPTS}]+(?:[.·˙][⁰¹²³⁴⁵⁶⁷⁸⁹]+)?")
_RAISED_AGAIN = re.compile(f"(?<=[{_SUPERSCRIPTS[15:]}⁾])([⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
_VULGAR_FRACTION = re.compile("([0-9]*)([¼½¾⅐-⅞])")
_YAML_INFINITY = re.compile(r"(?<![\w.])\.inf\b|\bfloat\(['\"]\+?inf(?:inity)?['\"]\)", re.I)
_MODULE = r"(?:(?:numpy|np|jnp|torch|[mM]ath|scipy|special|sc|sp|sps|sympy|sym|mpmath|mp)\.)*"
# Other notations, each with its spelling here.
_DIALECTS = {
    re.compile(pattern): spelling
    for pattern, spelling in {
        r"^`(.+)`$": r"\1",
        r"^return |(?<=[\w)]) ?;$|(?<=\))\.$": "",
        r"(?<![0-9.])\.(?=[*/^])|(?<=[0-9])\.(?=\^)": "",  # MATLAB's .* and .^
        r"=>": ">=",
        r"=<": "<=",
        r"(?:(?<![\w.])(?:1|I|indicator)_|(?<=[\w)] )1)(?=[{(\[])": "indicator",
        r"(?<=[^\W\d_])_\{(\w+)\}": r"_\1",
    }.items()
}
_ON_INTERVAL = re.compile(
    r"(?<![\w.])(?:indicator|[1I])\{?([(\[])([^,()\[\]]+),([^,()\[\]]+)([)\]])\}?\((\w+)\)"
)
_TOKEN = re.compile(
    rf"""(?P<space>\s*)(?:(?P<number>{NUMBER})|(?P<module>{_MODULE})(?P<name>[^\W\d]\w*)
    |(?P<sign>\*\*|//|<=|>=|==|!=|&&|[-+*/%^!<>=&|~,()\[\]{{}}√∛⌊⌋⌈⌉])|(?P<other>\S))""",
    re.VERBOSE,
)
_SAME_SIGN = {"&&": "and", "&": "and", "~": "not"}
_WORD_SIGNS = ("and", "or", "not", "if", "else")
_REMEDIES = {
    "\\": "write arithmetic, not LaTeX: a/b, sqrt(x), exp(x)",
    "$": "write arithmetic, not LaTeX: a/b, sqrt(x), exp(x)",
    "#": "put a space before a comment",
    ":": "check the indentation: a deeper line continues the formula above it",
    "?": "write `a if condition else b`; if a symbol was lost, save the file in UTF-8 encoding",
    "\ufffd": "a symbol was lost: save the file in the UTF-8 encoding",
}


class FormulaError(Exception):
    """What is wrong with a formula; the scope adds which formula, and where."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


@dataclass(frozen=True)
class Token:
    kind: Literal["number", "name", "sign", "end"]
    text: str
    spaced: bool = False
    qualified: bool = False
    """Written after a module, as in `np.e`, and so not one of the spec's own names."""

    def __str__(self) -> str:
        return "the end" if self.kind == "end" else quote(self.text)


def plain(text: str) -> str:
    """The formula on one line, with pasted mathematics spelt as it is typed."""
    if not text.isascii():
        text = _SUPERSCRIPT_RUN.sub(_exponent, re.sub("[𝟙𝟏𝕀]", " indicator", text))
        text = _VULGAR_FRACTION.sub(lambda m: f"({m[1] and m[1] + '+'}{m[2]})", text)
        text = unicodedata.normalize("NFKC", text).translate(str.maketrans(_SIGNS))
    text = " ".join(_YAML_INFINITY.sub("inf", text).split())
    for pattern, spelling in _DIALECTS.items():
        text = pattern.sub(spelling, text)
    return _ON_INTERVAL.sub(_indicator, text)


def between(opener: str, low: str, name: str, high: str, closer: str) -> str:
    """The condition that `name` lies in an interval with these brackets."""
    return f"{low} {'<=' if opener == '[' else '<'} {name} {'<=' if closer == ']' else '<'} {high}"


def _indicator(found: re.Match[str]) -> str:
    opener, low, high, closer, name = found.groups()
    return f"({between(opener, low, name, high, closer)})"


def _exponent(run: re.Match[str]) -> str:
    raised = _RAISED_AGAIN.sub(r"**\1", run[0]).replace("·", ".").replace("˙", ".")
    return f"**({raised.replace('ᵅ', 'α')})"


def tokenize(text: str) -> Iterator[Token]:
    """The tokens of a formula that `plain` has prepared."""
    for found in _TOKEN.finditer(text):
        spaced = bool(found["space"])
        if mark := found["other"]:
            remedy = _REMEDIES.get(mark, "a formula holds arithmetic and known functions, no code")
            near = quote(text[max(0, found.end() - 12) : found.end() + 8])
            raise FormulaError(f"{quote(mark)} cannot stand in a formula, near {near}", remedy)
        if found["number"]:
            yield Token("number", found["number"], spaced)
        elif found["sign"] or found["name"] in _WORD_SIGNS:
            sign = found["sign"] or found["name"]
            yield Token("sign", _SAME_SIGN.get(sign, sign), spaced)
        else:
            yield Token("name", found["name"], spaced, bool(found["module"]))
