"""Pieces of the messages with which a spec is refused."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

DECIMAL_COMMA = "if this is a decimal comma, write a point, as in 0.5, and no thousands separator"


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
    if match := closest(word, names):
        return f"did you mean `{match}`?"
    return f"use one of: {', '.join(names)}" if names else "remove it"
