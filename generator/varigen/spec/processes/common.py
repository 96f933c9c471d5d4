"""What the readers of processes share."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.spec.header import Header
from varigen.spec.model import Example
from varigen.spec.names import find_name
from varigen.spec.nodes import Node, Text
from varigen.spec.scope import Scope
from varigen.spec.values import holds


def check_parameters(
    header: Header, reserved: Collection[str], arrays: Collection[Any] = ()
) -> None:
    """No parameter may bear a name that the kind needs, nor be an array that it does not use."""
    for parameter in header.spec.parameters:
        name, place = parameter.name, header.fields["parameters"].place
        if name in reserved:
            cause = f"`{name}` cannot name a parameter: a {header.spec.kind} has its own `{name}`"
            raise SpecError(place, cause, "remove it from `parameters`, or choose another name")
        if parameter.rank and parameter.symbol not in arrays:
            cause = f"`{name}` is an array, and this spec has no use for one"
            raise SpecError(place, cause, "make it a number, or remove it")


def scalars(header: Header) -> Scope:
    return Scope().including(*(p.symbol for p in header.spec.parameters if not p.rank))


def array_named(header: Header, node: Node, rank: int) -> sp.Symbol | None:
    """The parameter of this rank whose name is all that the node holds."""
    arrays = {p.name: p.symbol for p in header.spec.parameters if p.rank == rank}
    name = find_name(node.line, arrays) if isinstance(node, Text) else None
    return None if name is None else arrays[name]


def suited(header: Header, shared: dict[str, Any], values: Example) -> dict[str, Any]:
    """Where the spec gives no examples, put values that suit the kind into the chosen one."""
    example = {**shared["examples"][0], **values}
    allowed = all(holds(condition.expr, example) for condition in header.spec.conditions)
    return (
        shared | {"examples": (example,)} if allowed and "examples" not in header.fields else shared
    )
