"""Read a `point_process`: a Poisson process whose rate is a formula in the time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from varigen.spec import keys
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Text
from varigen.spec.processes.common import check_parameters

METHODS = ("inversion", "thinning")
KEYS = {
    **keys.HEADER,
    "variable": keys.Key(keys.TEXT, "The name of the time; by default t."),
    "rate": keys.Key(keys.FORMULA, "The expected events a unit of time, from time 0 on."),
}


@dataclass(frozen=True, kw_only=True)
class PointSpec(Spec):
    time: sp.Symbol
    rate: Formula
    extent: ClassVar = ("horizon", "count")
    """The arguments that say how much of a path is wanted."""


def read(header: Header) -> PointSpec:
    check_parameters(header, PointSpec.extent)
    fields = header.fields
    name = fields.get("variable") or Text(fields.place, "t")
    time = header.scope.new_symbol(name, "the time", positive=True)
    rate = header.scope.with_variable(time).formula(fields["rate"], "the formula `rate`")
    return PointSpec(**header.finish(METHODS), time=time, rate=rate)
