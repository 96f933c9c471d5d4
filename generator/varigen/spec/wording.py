"""Pieces of the messages with which a spec is refused."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

DECIMAL_COMMA = "if this is a decimal comma, write a point, as in 0.5, and no thousands separator"

# What people call the keys, where the spelling is no clue.
_SYNONYMS = {
    "pdf": "density formula function f p expression equation distribution",
    "pmf": "mass probability",
    "sf": "survival ccdf",
    "ppf": "quantile inverse icdf inverse_cdf",
    "support": "range domain bounds interval limits min max low high",
    "parameters": "args arguments constants",
    "constraint": "type range domain bounds min max",
    "default": "value",
    "description": "doc title comment",
    "return": "result",
}


def quote(text: str, longest: int = 60) -> str:
    """Spec text made safe and short for one line of a terminal."""
    shown = text if len(text) <= longest else text[: longest - 3] + "..."
    return "`" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "`"


def closest(word: str, known: Iterable[str]) -> str | None:
    by_folded = {name.casefold(): name for name in sorted(known)}
    matches = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=0.7)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for a word that is not among the known ones."""
    names = list(known)
    meant = (name for name in names if word.casefold() in _SYNONYMS.get(name, "").split())
    if match := next(meant, None) or closest(word.partition("(")[0], names):
        return f"did you mean `{match}`?"
    return f"use one of: {', '.join(names)}" if names else "remove it"
