"""Read a `markov_chain`: its `transition` matrix, or its `generator` in continuous time."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from varigen.errors import Place, SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Entries, Node, Text
from varigen.spec.processes.common import array_named, check_parameters, scalars, suited
from varigen.spec.scope import Scope
from varigen.spec.wording import quote, suggest

MOST_STATES = 1_000
MOST_ENTRIES = 20_000

METHODS = ("binary_search",)
_ROW = keys.either(keys.list_of(keys.FORMULA), keys.mapping_of(keys.FORMULA), keys.NOTHING)
_MATRIX = keys.either(keys.TEXT, keys.list_of(_ROW), keys.mapping_of(_ROW))
KEYS = {
    **keys.HEADER,
    "states": keys.Key(keys.list_of(keys.FORMULA), "The states' labels; by default 0, 1, ..."),
    "transition": keys.Key(_MATRIX, "The probabilities from each state, or a matrix parameter."),
    "generator": keys.Key(_MATRIX, "The rates from each state, or a matrix parameter."),
}

_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


@dataclass(frozen=True)
class Row:
    entries: Mapping[int, sp.Expr]
    """By column, without the zeros."""
    place: Place


@dataclass(frozen=True, kw_only=True)
class ChainSpec(Spec):
    key: str
    """`transition` or `generator`."""
    key_place: Place
    states: tuple[int | str, ...] | None
    matrix: sp.Symbol | None
    """The parameter that holds the matrix, unless the spec lists its `rows`."""
    rows: tuple[Row, ...] = ()

    @property
    def continuous(self) -> bool:
        return self.key == "generator"

    @property
    def extent(self) -> tuple[str, str]:
        return "start", "horizon" if self.continuous else "steps"


def read(header: Header) -> ChainSpec:
    fields = header.fields
    if ("transition" in fields) == ("generator" in fields):
        remedy = "give `transition` for a chain in steps, or `generator` for one in continuous time"
        raise SpecError(fields.place, "a chain needs one of `transition` and `generator`", remedy)
    key = "generator" if "generator" in fields else "transition"
    node = fields[key]
    matrix = array_named(header, node, 2)
    check_parameters(header, ("start", "horizon" if key == "generator" else "steps"), (matrix,))
    names = _names(fields.get("states"), node)
    rows = () if matrix is not None else _rows(node, key, names, scalars(header))
    needs = [
        Formula(entry >= 0, f"{entry} >= 0", row.place)
        for index, row in enumerate(rows)
        for column, entry in row.entries.items()
        if entry.free_symbols and (column != index or key == "transition")
    ]
    shared = header.finish(METHODS, needs)
    if matrix is not None:
        count = len(names) or 3
        ring = [[(j - i) % count == 1 for j in range(count)] for i in range(count)]
        stay, move = (-2, 2) if key == "generator" else (0.25, 0.75)
        example = [
            [stay * (i == j) + move * ring[i][j] for j in range(count)] for i in range(count)
        ]
        shared = suited(header, shared, {matrix.name: example})
    states = _labels(names) if names else None
    return ChainSpec(
        **shared, key=key, key_place=node.place, states=states, matrix=matrix, rows=rows
    )


def _names(states: Node | None, matrix: Node) -> list[str]:
    """The states as they are spelt: under `states`, or else as the keys of the rows."""
    texts = [nodes.text(item, "a state") for item in nodes.items(states, "`states`", MOST_STATES)]
    if not texts and isinstance(matrix, Entries):
        texts = [name for name, _ in nodes.entries(matrix, "the matrix", limit=MOST_STATES)]
    seen: dict[str, Text] = {}
    for text in texts:
        if len(text.line) > limits.NAME_LENGTH:
            cause = f"the state {quote(text.line)} is longer than {limits.NAME_LENGTH} characters"
            raise SpecError(text.place, cause, "shorten it")
        if seen.setdefault(text.line, text) is not text:
            raise SpecError(text.place, f"the state {quote(text.line)} is repeated", "list it once")
    return list(seen)


def _labels(names: list[str]) -> tuple[int | str, ...]:
    return tuple(map(int, names)) if all(map(_WHOLE_NUMBER.fullmatch, names)) else tuple(names)


def _rows(node: Node, key: str, names: list[str], scope: Scope) -> tuple[Row, ...]:
    if isinstance(node, Text):
        remedy = "list the rows, or name a parameter that is declared as `matrix`"
        raise SpecError(node.place, f"`{key}` is {quote(node.line)}, which is no matrix", remedy)
    if not names:
        names = [str(index) for index, _ in enumerate(nodes.items(node, f"`{key}`", MOST_STATES))]
    columns = {name: index for index, name in enumerate(names)}
    written = _by_state(node, columns, f"`{key}`")
    if not names or len(written) < len(names):
        missing = next(
            (f" for {quote(name)}" for name in names if columns[name] not in written), ""
        )
        remedy = "give every state a row; {} is that of an absorbing state"
        raise SpecError(node.place, f"`{key}` has no row{missing}", remedy)
    cells = [_by_state(written[i], columns, f"row {i} of `{key}`") for i in range(len(names))]
    texts = [nodes.text(cell, "an entry").value for row in cells for cell in row.values()]
    formulas = [text for text in texts if not re.fullmatch(r"[-+0-9.e/]+", text)]
    if len(texts) - texts.count("0") > MOST_ENTRIES or len(formulas) > limits.TABLE_FORMULAS:
        limit = f"{MOST_ENTRIES:,} entries, {limits.TABLE_FORMULAS:,} of them formulas"
        remedy = "declare a `matrix` parameter, and pass the matrix at run time"
        raise SpecError(node.place, f"`{key}` is too large: the limit is {limit}", remedy)
    return tuple(_row(i, row, key, scope, written[i].place) for i, row in enumerate(cells))


def _by_state(node: Node, columns: Mapping[str, int], what: str) -> dict[int, Node]:
    """The items of a full list, or the entries of a mapping that may leave states out."""
    if isinstance(node, Entries) or nodes.is_empty(node):
        entries = nodes.entries(node, what, limit=MOST_STATES)
        for name, _ in entries:
            if name.line not in columns:
                cause = f"{what} names {quote(name.line)}, which is no state"
                remedy = (
                    f"give it a row ({{}} if it is absorbing), or {suggest(name.line, columns)}"
                )
                raise SpecError(name.place, cause, remedy)
        return {columns[name.line]: value for name, value in entries}
    items = nodes.items(node, what, MOST_STATES)
    if len(items) != len(columns):
        cause = f"{what} has {len(items)} entries, but there are {len(columns)} states"
        raise SpecError(node.place, cause, "give one for each state")
    return dict(enumerate(items))


def _row(index: int, cells: Mapping[int, Node], key: str, scope: Scope, place: Place) -> Row:
    entries = {column: scope.formula(cells[column], "an entry").expr for column in sorted(cells)}
    for column, entry in entries.items():
        if entry.is_negative and (column != index or key == "transition"):
            cause = f"row {index} of `{key}` has the negative entry {entry} in column {column}"
            raise SpecError(cells[column].place, cause, "correct it")
    if key == "generator":
        entries.setdefault(index, -sp.Add(*entries.values()))
    elif not entries:
        entries[index] = sp.S.One
    return Row(
        {column: entries[column] for column in sorted(entries) if entries[column] != 0}, place
    )
