"""From text to nodes, by YAML's events: nothing is constructed, and every size is counted."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from varigen.errors import Place, SpecError
from varigen.spec import limits
from varigen.spec.decoding import tidy
from varigen.spec.nodes import Entries, Items, Node, Text, is_empty
from varigen.spec.shield import reveal, shield
from varigen.spec.wording import quote

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "map", "seq")}
_CURLY_QUOTED = re.compile("[“„‘]([^“”„‘’]*)[”“’]")
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029]")


def compose(text: str, file: str) -> Node:
    """The one document in `text`."""
    has_tabs, text = "\t" in text, tidy(text, file)
    _check_length(text, Place(file))
    composer = _Composer(file)
    try:
        for event in yaml.parse(shield(text, file), _LOADER):
            composer.take(event)
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, file, has_tabs) from None
    if composer.root is None:
        raise SpecError(Place(file), "the file is empty", "give at least `support:` and `pdf:`")
    return composer.root


def _check_length(text: str, place: Place) -> None:
    """Count at a glance what would take seconds to parse."""
    remedy = "pass a large table as an array at run time"
    if text.count("\n") > limits.LINES:
        cause = f"the file is too large: the limit is {limits.LINES:,} lines"
        raise SpecError(place, cause, remedy)
    if max(line.count(",") for line in text.split("\n")) >= limits.TABLE_ENTRIES:
        cause = f"a table is too large: the limit is {limits.TABLE_ENTRIES:,} entries"
        raise SpecError(place, cause, remedy)
    if text.count(",") + text.count(":") > limits.VALUES:
        raise _too_many_values(place)


def _syntax_error(error: yaml.YAMLError, text: str, file: str, has_tabs: bool) -> SpecError:
    mark = getattr(error, "problem_mark", None)
    if getattr(error, "context", None) == "while scanning a simple key":
        mark = getattr(error, "context_mark", mark)
    lines = text.rstrip().split("\n")
    line = min(mark.line + 1, len(lines)) if mark else 1
    problem = getattr(error, "problem", None) or "it cannot be read"
    indentation = "with spaces, not tabs" if has_tabs else "alike"
    return SpecError(
        Place(file, line),
        f"not valid YAML at {quote(lines[line - 1].strip())}: {problem}",
        f"write `key: value`, indent the entries of a block {indentation}, and quote unusual text",
    )


def _too_many_values(place: Place) -> SpecError:
    return SpecError(
        place,
        f"the spec is too large: the limit is {limits.VALUES:,} keys and values, "
        "with every alias expanded",
        "use fewer aliases, or pass a large table as an array at run time",
    )


@dataclass
class _Open:
    """A list or mapping whose end has not come yet."""

    event: Any
    place: Place
    values_before: int
    characters_before: int
    children: list[Node] = field(default_factory=list)
    depth: int = 1


@dataclass(frozen=True)
class _Anchored:
    node: Node
    values: int
    characters: int
    depth: int


class _Composer:
    def __init__(self, file: str) -> None:
        self.place = Place(file)
        self.root: Node | None = None
        self.open: list[_Open] = []
        self.anchors: dict[str, _Anchored] = {}
        self.values = 0
        self.characters = 0

    def take(self, event: Any) -> None:
        if event.start_mark.line + 1 != self.place.line:
            self.place = Place(self.place.file, event.start_mark.line + 1)
        if (tag := getattr(event, "tag", None)) and tag not in _PLAIN_TAGS:
            cause = f"the YAML tag {quote(tag)} is not allowed: a spec is plain data"
            raise SpecError(self.place, cause, "remove it, or put the text in quotes")
        if isinstance(event, yaml.ScalarEvent):
            self.scalar(event)
        elif isinstance(event, yaml.CollectionStartEvent):
            self.open.append(_Open(event, self.place, self.values, self.characters))
            self.count(1, 0, 0)
        elif isinstance(event, yaml.CollectionEndEvent):
            self.close()
        elif isinstance(event, yaml.AliasEvent):
            self.alias(str(event.anchor))

    def count(self, values: int, characters: int, depth: int) -> None:
        self.values += values
        self.characters += characters
        if self.values > limits.VALUES or self.characters > limits.FILE_BYTES:
            raise _too_many_values(self.place)
        if len(self.open) + depth > limits.NESTING:
            cause = f"lists and mappings are nested too deeply: the limit is {limits.NESTING}"
            raise SpecError(self.place, cause, "flatten them")

    def scalar(self, event: Any) -> None:
        value, quoted = reveal(event.value), bool(event.style)
        if quoted:
            value = _CONTROL.sub(" ", value)
        elif curly := _CURLY_QUOTED.fullmatch(value):
            value, quoted = curly[1], True
        node = Text(self.place, value, quoted)
        self.count(1, len(value), 0)
        if event.anchor:
            self.anchors[event.anchor] = _Anchored(node, 1, len(value), 0)
        self.add(node, 0)

    def alias(self, name: str) -> None:
        if name not in self.anchors:
            cause = f"the alias {quote('*' + name)} has no finished anchor before it"
            raise SpecError(self.place, cause, "mark an earlier value with `&name`")
        anchored = self.anchors[name]
        self.count(anchored.values, anchored.characters, anchored.depth)
        self.add(anchored.node, anchored.depth)

    def close(self) -> None:
        done = self.open.pop()
        node: Node
        if isinstance(done.event, yaml.MappingStartEvent):
            node = _mapping(done.place, done.children)
        else:
            node = Items(done.place, tuple(done.children))
        if done.event.anchor:
            values = self.values - done.values_before
            characters = self.characters - done.characters_before
            self.anchors[done.event.anchor] = _Anchored(node, values, characters, done.depth)
        self.add(node, done.depth)

    def add(self, node: Node, depth: int) -> None:
        if self.open:
            parent = self.open[-1]
            parent.children.append(node)
            parent.depth = max(parent.depth, depth + 1)
            if len(self.open) == 1 and len(parent.children) > 2 * limits.ENTRIES:
                cause = f"the spec is too large: the limit is {limits.ENTRIES} top-level entries"
                raise SpecError(self.place, cause, "indent a table's rows under `table:`")
        elif not is_empty(node):
            if self.root is not None:
                cause = "a second YAML document begins here"
                raise SpecError(node.place, cause, "keep one spec in each file")
            self.root = node


def _mapping(place: Place, children: list[Node]) -> Entries:
    own: list[tuple[Text, Node]] = []
    inherited: list[tuple[Text, Node]] = []
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, Text):
            raise SpecError(key.place, "a key is a list or a mapping", "use a word or a number")
        if key.value != "<<" or key.quoted:
            own.append((key, value))
            continue
        for source in value.items if isinstance(value, Items) else (value,):
            if not isinstance(source, Entries):
                raise SpecError(key.place, "`<<` merges mappings only", "write `<<: *anchor`")
            inherited += source.entries + source.inherited
    return Entries(place, tuple(own), tuple(inherited))
