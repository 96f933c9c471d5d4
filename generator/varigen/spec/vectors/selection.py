"""Read a spec of kind `selection`: distinct members of a population, in random order."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, limits, nodes
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Items, Node
from varigen.spec.scope import constant, plain_number
from varigen.spec.vectors.formulas import refuse_arrays

KEYS = {
    **keys.HEADER,
    "population": keys.Key(keys.VALUE, "A count, a parameter (a count or a sequence) or a list."),
    "take": keys.Key(keys.FORMULA, "How many members are drawn; by default all."),
}


@dataclass(frozen=True, kw_only=True)
class SelectionSpec(Spec):
    population: Formula
    """Its size. If this is a lone parameter, the caller may pass the members in its place."""
    members: tuple[int | float | str, ...]
    """Those that the spec lists, if it does."""
    take: Formula


def read(header: Header) -> SelectionSpec:
    refuse_arrays(header, highest_rank=0)
    node = header.fields["population"]
    members: tuple[int | float | str, ...] = ()
    if isinstance(node, Items):
        members = _members(node)
        population = Formula(sp.Integer(len(members)), str(len(members)), node.place)
    else:
        population = header.scope.formula(node, "`population`")
    written = header.fields.get("take")
    take = header.scope.formula(written, "`take`") if written else population
    for count in (population, take):
        if not count.expr.is_integer:
            remedy = "declare its parameters as `integer`, or round it with floor()"
            raise SpecError(count.place, f"`{count.text}` is not always a whole number", remedy)
    fits = sp.And(take.expr >= 0, take.expr <= population.expr)
    needs = [Formula(fits, "`take` is between 0 and the population", take.place)]
    return SelectionSpec(
        **header.finish(["fisher_yates"], needs), population=population, members=members, take=take
    )


def _members(node: Node) -> tuple[int | float | str, ...]:
    """All numbers, or else all labels."""
    listed = nodes.items(node, "`population`", limits.TABLE_ENTRIES)
    texts = [nodes.text(item, "a member") for item in listed]
    if not texts:
        raise SpecError(node.place, "the population is empty", "list its members")
    if any(text.quoted or plain_number(text, "a member") is None for text in texts):
        return tuple(text.value for text in texts)
    return tuple(constant(text, "a member") for text in texts)
