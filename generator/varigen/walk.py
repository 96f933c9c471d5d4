"""Find things anywhere inside a spec, a plan or a recipe."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import TypeVar

import sympy as sp

from varigen.spec.model import Call

T = TypeVar("T")


def _instances(tree: object, kind: type[T]) -> Iterator[T]:
    if isinstance(tree, kind):
        yield tree
    elif is_dataclass(tree):
        for field in fields(tree):
            yield from _instances(getattr(tree, field.name), kind)
    elif isinstance(tree, Mapping | tuple | list):
        for item in tree.values() if isinstance(tree, Mapping) else tree:
            yield from _instances(item, kind)


def symbols_in(tree: object) -> set[sp.Symbol]:
    return {symbol for expr in _instances(tree, sp.Basic) for symbol in expr.free_symbols}


def calls_in(tree: object) -> tuple[Call, ...]:
    """The calls of other specs, in order and without repeats."""
    return tuple(dict.fromkeys(call for call in _instances(tree, Call) if not call.is_primitive))
