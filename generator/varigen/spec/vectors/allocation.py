"""Read a spec of kind `allocation`: a total, shared out among weighted categories."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.header import Header
from varigen.spec.model import Call, Formula, Parameter, Spec
from varigen.spec.names import find_name
from varigen.spec.vectors import formulas
from varigen.spec.wording import quote, suggest

COUNT = sp.Symbol("count", integer=True, positive=True)
WEIGHT, REST = sp.symbols("weight rest", positive=True)

KEYS = {
    **keys.HEADER,
    "total": keys.Key(keys.FORMULA, "What the counts add up to."),
    "weights": keys.Key(keys.TEXT, "The vector parameter that holds the weights."),
    "probabilities": keys.Key(keys.TEXT, "Like `weights`, for a vector that must sum to 1."),
    "split": keys.Key(keys.TEXT, "How much of `count` goes to a `weight`, and not to the `rest`."),
    "require": formulas.REQUIRE,
    "logpmf": keys.Key(keys.FORMULA, "The normalised log probability of the counts k."),
}


@dataclass(frozen=True, kw_only=True)
class AllocationSpec(Spec):
    total: Formula
    weights: Parameter
    sums_to_one: bool
    split: Call
    """In `COUNT`, `WEIGHT`, `REST` and the parameters that are numbers."""
    requirements: tuple[Formula, ...]
    point: sp.Symbol
    log_density: Formula | None


def read(header: Header) -> AllocationSpec:
    fields, spec = header.fields, header.spec
    formulas.refuse_arrays(header, highest_rank=1)
    if "weights" in fields and "probabilities" in fields:
        cause = "`weights` cannot stand beside `probabilities`"
        raise SpecError(fields["weights"].place, cause, "keep one of them")
    sums_to_one = "probabilities" in fields
    point, log_density = formulas.read_log_density(header, "logpmf", "k")
    total = formulas.with_sums(fields["total"], header.scope, "`total`")
    return AllocationSpec(
        **header.finish(["splitting"]),
        total=formulas.one_number(total, spec, "`total`"),
        weights=_weights(header, "probabilities" if sums_to_one else "weights"),
        sums_to_one=sums_to_one,
        split=_split(header),
        requirements=formulas.read_requirements(header),
        point=point,
        log_density=log_density,
    )


def _weights(header: Header, key: str) -> Parameter:
    node = nodes.text(header.fields[key], f"`{key}`")
    vectors = {parameter.name: parameter for parameter in header.spec.parameters if parameter.rank}
    if (name := find_name(node.line, vectors)) is None:
        remedy = suggest(node.line, vectors) if vectors else "declare it as `vector`"
        raise SpecError(node.place, f"{quote(node.line)} is not a vector parameter", remedy)
    return vectors[name]


def _split(header: Header) -> Call:
    node = header.fields["split"]
    for symbol in (COUNT, WEIGHT, REST):
        if symbol.name in header.scope.names:
            cause = f"`{symbol}` cannot name a parameter: it has a meaning in `split`"
            raise SpecError(header.fields["parameters"].place, cause, "choose another name")
    call = header.scope.including(COUNT, WEIGHT, REST).call(node, "`split`")
    arguments = sp.Tuple(*call.arguments, *dict(call.keywords).values())
    if formulas.rank_of(arguments, header.spec):
        remedy = "write it in count, weight, rest and the parameters that are numbers"
        raise SpecError(node.place, "`split` uses a whole vector", remedy)
    return call
