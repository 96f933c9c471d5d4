"""A spec as a tree of text with line numbers, and the checks on its shape.

Nothing here is typed by YAML's rules: `010`, `1e-3` and `no` are text until a reader asks.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from varigen.errors import Place, SpecError
from varigen.spec import limits
from varigen.spec.wording import DECIMAL_COMMA, quote, suggest

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclass(frozen=True, slots=True)
class Text:
    place: Place
    value: str
    quoted: bool = False

    @property
    def line(self) -> str:
        return " ".join(self.value.split())

    def with_value(self, value: str) -> Text:
        return replace(self, value=value)


@dataclass(frozen=True, slots=True)
class Items:
    place: Place
    items: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Entries:
    place: Place
    entries: tuple[tuple[Text, Node], ...]
    inherited: tuple[tuple[Text, Node], ...] = ()
    """What merge keys brought in; the mapping's own entries overrule it."""


Node = Text | Items | Entries


def is_empty(node: Node | None) -> bool:
    if isinstance(node, Text):
        return not node.quoted and node.value in ("", "~", "null", "Null", "NULL")
    return node is None


def fold(word: str) -> str:
    """The form in which words of the language are compared: `Ratio-of-uniforms` is allowed."""
    return re.sub(r"[\s-]+", "_", word.strip()).casefold()


def text(node: Node, what: str) -> Text:
    if not isinstance(node, Text):
        found = "a list" if isinstance(node, Items) else "a mapping"
        raise SpecError(
            node.place,
            f"{what} must be a single value, not {found}",
            "check the indentation; put text that begins with a bracket in quotes",
        )
    if is_empty(node):
        raise SpecError(node.place, f"{what} has no value", "write one after the colon")
    return node


def truth(node: Node, what: str) -> bool:
    word = text(node, what).line
    if word.casefold() not in _TRUTH:
        raise SpecError(node.place, f"{what} is {quote(word)}", "write true or false")
    return _TRUTH[word.casefold()]


def items(node: Node | None, what: str, limit: int = limits.ENTRIES) -> tuple[Node, ...]:
    """The items of a list; a lone value stands for a list of one."""
    if node is None or is_empty(node):
        return ()
    found = node.items if isinstance(node, Items) else (node,)
    _check_count(len(found), limit, node.place, what)
    return found


def entries(
    node: Node | None, what: str, *, any_case: bool = False, limit: int = limits.ENTRIES
) -> list[tuple[Text, Node]]:
    """The entries of a mapping, in order, none of them repeated."""
    if node is None or is_empty(node) or isinstance(node, Items) and not node.items:
        return []
    if not isinstance(node, Entries):
        found = quote(node.value) if isinstance(node, Text) else "a list"
        raise SpecError(
            node.place,
            f"{what} must be a mapping of `key: value` entries, not {found}",
            "write each entry on its own line, with a colon and a space after the key",
        )
    _check_count(len(node.entries) + len(node.inherited), limit, node.place, what)
    _refuse_split_numbers(node, what)
    spelling = fold if any_case else str
    own: dict[str, tuple[Text, Node]] = {}
    for key, value in node.entries:
        if spelling(key.value) in own:
            raise repeated(key, own[spelling(key.value)][0])
        own[spelling(key.value)] = key, value
    merged: dict[str, tuple[Text, Node]] = {}
    for key, value in node.inherited:
        merged.setdefault(spelling(key.value), (key, value))
    return list((merged | own).values())


def repeated(key: Text, first: Text) -> SpecError:
    return SpecError(
        key.place,
        f"the key {quote(key.value)} is repeated: line {first.place.line} has it too",
        "remove the duplicate, so that nothing is given twice",
    )


def _refuse_split_numbers(node: Entries, what: str) -> None:
    """YAML reads `{a: 2,5}` as `a: 2` and a key 5 without a value."""
    for (_, before), (key, value) in zip(node.entries, node.entries[1:], strict=False):
        if is_empty(value) and key.value[:1].isdigit() and isinstance(before, Text):
            cause = f"in {what}, {quote(key.value)} follows {quote(before.value)} and has no value"
            raise SpecError(key.place, cause, f"give it one; {DECIMAL_COMMA}")


def _check_count(count: int, limit: int, place: Place, what: str) -> None:
    if count > limit:
        cause = f"{what} is too large: it has {count:,} entries, and the limit is {limit:,}"
        raise SpecError(place, cause, "shorten it")


class Fields:
    """A mapping whose keys are words of the language, in any case."""

    def __init__(self, node: Node, known: Iterable[str], what: str) -> None:
        self.place = node.place
        self.what = what
        self._nodes: dict[str, Node] = {}
        names = list(known)
        for key, value in entries(node, what, any_case=True):
            if fold(key.value) not in names:
                cause = f"unknown key {quote(key.value)} in {what}"
                raise SpecError(key.place, cause, suggest(key.value, names))
            self._nodes[fold(key.value)] = value

    def __contains__(self, key: str) -> bool:
        return key in self._nodes

    def __getitem__(self, key: str) -> Node:
        if key not in self._nodes:
            raise SpecError(self.place, f"{self.what} has no `{key}`", f"add `{key}:`")
        return self._nodes[key]

    def get(self, key: str) -> Node | None:
        """The value of a key that may be absent or left empty."""
        node = self._nodes.get(key)
        return None if is_empty(node) else node

    def prose(self, key: str) -> str:
        node = self.get(key)
        return "" if node is None else text(node, f"`{key}`").value.strip()
