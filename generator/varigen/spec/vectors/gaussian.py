"""Read a spec of kind `gaussian_vector`: a mean and a covariance, as formulas in the parameters."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Items, Node
from varigen.spec.vectors.formulas import one_number, rank_of

KEYS = {
    **keys.HEADER,
    "mean": keys.Key(keys.VALUE, "A list of formulas, or one for all elements; by default 0."),
    "covariance": keys.Key(keys.VALUE, "Rows of formulas, or a formula in a matrix parameter."),
}


@dataclass(frozen=True, kw_only=True)
class GaussianVectorSpec(Spec):
    """Each formula is one that acts on the elements of array parameters, or nested `Tuple`s."""

    mean: Formula
    covariance: Formula


def read(header: Header) -> GaussianVectorSpec:
    fields = header.fields
    covariance = _array(header, fields["covariance"], "`covariance`", 2)
    mean = Formula(sp.S.Zero, "0", fields.place)
    if node := fields.get("mean"):
        mean = _array(header, node, "`mean`", 1)
    return GaussianVectorSpec(**header.finish(["cholesky"]), mean=mean, covariance=covariance)


def _array(header: Header, node: Node, what: str, rank: int) -> Formula:
    if isinstance(node, Items):
        return _listed(header, node, what, rank)
    formula = header.scope.formula(node, what)
    if rank_of(formula.expr, header.spec) not in ((2,) if rank == 2 else (0, 1)):
        form = ("vector", "matrix")[rank - 1]
        remedy = f"list its elements, or use a parameter that is declared as `{form}`"
        raise SpecError(node.place, f"{what} must be a {form}", remedy)
    return formula


def _listed(header: Header, node: Node, what: str, rank: int) -> Formula:
    if not rank:
        entry = f"an element of {what}"
        return one_number(header.scope.formula(nodes.text(node, entry), entry), header.spec, entry)
    parts = [_listed(header, item, what, rank - 1) for item in nodes.items(node, what)]
    uneven = rank == 2 and any(len(row.expr) != len(parts) for row in parts)
    if uneven or not parts:
        cause = f"{what} is {'not square' if uneven else 'empty'}"
        raise SpecError(node.place, cause, "give one row and one column for each element")
    text = f"[{', '.join(part.text for part in parts)}]"
    return Formula(sp.Tuple(*(part.expr for part in parts)), text, node.place)
