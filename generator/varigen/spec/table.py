"""Read a law of kind `table`: values and weights listed in the spec, or passed at run time."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.header import Header
from varigen.spec.intervals import read_interval
from varigen.spec.model import Formula, Support, TableSpec
from varigen.spec.names import find_name
from varigen.spec.nodes import Fields, Items, Node, Text
from varigen.spec.scope import Scope, constant, plain_number
from varigen.spec.tokens import NUMBER
from varigen.spec.wording import DECIMAL_COMMA, quote, suggest

_NUMERAL = re.compile(rf"[+-]?{NUMBER}(?:/[1-9][0-9]*)?")
_COMMA_NUMERAL = re.compile(r"[+-]?[0-9.]+,[0-9,.]+")
_SMALL_INTEGER = re.compile(r"-?[0-9]{1,18}")


def read(header: Header) -> TableSpec:
    fields = header.fields
    if "table" in fields or any(isinstance(fields.get(k), Items) for k in ("weights", "values")):
        return _listed(header)
    weights, values = _vector(header, "weights"), _vector(header, "values")
    if weights is None and values is None:
        remedy = "add `table:`, or name vector parameters with `weights:` or `values:`"
        raise SpecError(fields.place, "the table has no values or weights", remedy)
    if weights is not None:
        parameters = [replace(p, optional=p.name == values) for p in header.spec.parameters]
        header = replace(header, spec=replace(header.spec, parameters=tuple(parameters)))
    shared = header.finish(keys.GENERAL_METHODS)
    for example in shared["examples"] if weights and values else ():
        if example[values] is not None and len(example[values]) != len(example[weights]):
            cause = f"an example's `{values}` and `{weights}` differ in length"
            raise SpecError(fields["examples"].place, cause, "give one weight for each value")
    return TableSpec(**shared, weights_from=weights, values_from=values, truncate=_truncate(header))


def _vector(header: Header, key: str) -> str | None:
    if key not in header.fields:
        return None
    node = nodes.text(header.fields[key], f"`{key}`")
    vectors = [parameter.name for parameter in header.spec.parameters if parameter.rank == 1]
    if (name := find_name(node.line, vectors)) is None:
        remedy = suggest(node.line, vectors) if vectors else "declare it as `vector`"
        raise SpecError(node.place, f"{quote(node.line)} is not a vector parameter", remedy)
    return name


def _truncate(header: Header) -> Support | None:
    node = header.fields.get("truncate")
    return read_interval(node, header.scope, "k", "`truncate`") if node else None


def _listed(header: Header) -> TableSpec:
    fields = header.fields
    rows = _rows(fields)
    place = (fields.get("table") or fields).place
    if not rows:
        raise SpecError(place, "the table is empty", "list each value with its weight")
    scalars = Scope().including(*(p.symbol for p in header.spec.parameters if not p.rank))
    weights = _weights([weight for _, weight in rows], scalars)
    values = _values([value for value, _ in rows])
    if all(weight.expr == 0 for weight in weights):
        raise SpecError(place, "every weight of the table is zero", "make one positive")
    truncate = _truncate(header)
    if truncate is not None and isinstance(values[0], str):
        raise SpecError(truncate.place, "labels have no order to truncate by", "remove `truncate`")
    varying = [weight for weight in weights if not weight.expr.is_number]
    needs = [Formula(w.expr >= 0, f"the weight {w.text} >= 0", w.place) for w in varying]
    shared = header.finish(keys.GENERAL_METHODS, needs)
    return TableSpec(**shared, values=values, weights=weights, truncate=truncate)


def _rows(fields: Fields) -> list[tuple[Text, Node]]:
    """Each value with its weight, from `table` or from the two lists."""
    if "table" in fields:
        if other := fields.get("weights") or fields.get("values"):
            cause = "`table` cannot stand beside `weights` or `values`"
            raise SpecError(other.place, cause, "keep one form")
        return nodes.entries(fields["table"], "the table", limit=limits.TABLE_ENTRIES)
    values = nodes.items(fields.get("values"), "the table", limits.TABLE_ENTRIES)
    weights = nodes.items(fields.get("weights"), "the table", limits.TABLE_ENTRIES)
    values = values or tuple(Text(w.place, str(index)) for index, w in enumerate(weights))
    weights = weights or tuple(Text(value.place, "1") for value in values)
    if len(values) != len(weights):
        cause = f"the table has {len(values)} values but {len(weights)} weights"
        raise SpecError(fields["weights"].place, cause, f"list as many of each; {DECIMAL_COMMA}")
    return [(nodes.text(v, "a value"), w) for v, w in zip(values, weights, strict=True)]


def _weights(written: list[Node], scope: Scope) -> tuple[Formula, ...]:
    texts = [nodes.text(node, "a weight") for node in written]
    formulas = [text for text in texts if not _NUMERAL.fullmatch(text.value.rstrip("% "))]
    if len(formulas) > limits.TABLE_FORMULAS:
        cause = f"too many weights are formulas: the limit is {limits.TABLE_FORMULAS:,}"
        raise SpecError(formulas[-1].place, cause, "give plain numbers, or a `pmf`")
    return tuple(_weight(text, scope) for text in texts)


def _weight(text: Text, scope: Scope) -> Formula:
    percent = (
        plain_number(text.with_value(text.value[:-1].strip()), "a weight")
        if text.value[-1:] == "%"
        else None
    )
    weight = (
        scope.formula(text, "a weight")
        if percent is None
        else Formula(percent / 100, text.value, text.place)
    )
    value = weight.expr
    if value.p < 0 if value.is_Rational else value.is_negative or value.has(sp.oo, -sp.oo):
        cause = f"the weight {quote(weight.text)} is negative or infinite"
        raise SpecError(weight.place, cause, "give finite weights of zero or more")
    return weight


def _values(written: list[Text]) -> tuple[Any, ...]:
    """All ints, all floats or all labels."""
    values: list[Any] = [_number(text) for text in written]
    if None in values:
        for text in written:
            if not text.quoted and _COMMA_NUMERAL.fullmatch(text.value):
                cause = f"the value {quote(text.value)} is ambiguous: a number or a label"
                raise SpecError(text.place, cause, f"put a label in quotes; {DECIMAL_COMMA}")
        values = [text.value for text in written]
    elif not all(isinstance(value, int) for value in values):
        values = [float(value) for value in values]
    seen: dict[Any, Text] = {}
    for value, text in zip(values, written, strict=True):
        if seen.setdefault(value, text) is not text:
            raise nodes.repeated(text, seen[value])
    return tuple(values)


def _number(text: Text) -> int | float | None:
    """The number that a value spells. JSON quotes every key, so only `"007"` marks a label."""
    spelling = text.value.replace("−", "-")
    if text.quoted and re.match("0[0-9]", spelling) or not _NUMERAL.fullmatch(spelling):
        return None
    if _SMALL_INTEGER.fullmatch(spelling):
        return int(spelling)
    value = constant(text.with_value(spelling), "a value of the table")
    if spelling.lstrip("+-").isdigit() and not isinstance(value, int):
        cause = f"the value {quote(spelling)} is too large for int64"
        raise SpecError(text.place, cause, "write it as a float, with a decimal point")
    return value
