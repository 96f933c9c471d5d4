"""Read a `gaussian_process`: a mean in t, and a covariance in s and t."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from varigen.spec import keys
from varigen.spec.header import Header
from varigen.spec.intervals import read_interval
from varigen.spec.model import Formula, Spec, Support
from varigen.spec.nodes import Text
from varigen.spec.processes.common import check_parameters

METHODS = ("markov", "cholesky")
KEYS = {
    **keys.HEADER,
    "mean": keys.Key(keys.FORMULA, "The mean at time t; by default 0."),
    "covariance": keys.Key(keys.FORMULA, "The covariance of the values at times s and t."),
    "support": keys.Key(
        keys.INTERVAL, "The times at which the process is defined; by default all."
    ),
}


@dataclass(frozen=True, kw_only=True)
class GaussianSpec(Spec):
    s: sp.Symbol
    t: sp.Symbol
    mean: Formula
    covariance: Formula
    support: Support
    extent: ClassVar = ("times",)


def read(header: Header) -> GaussianSpec:
    check_parameters(header, (*GaussianSpec.extent, "s", "t"))
    fields, (s, t) = header.fields, sp.symbols("s t", real=True)
    scope = header.scope.including(t)
    mean = scope.formula(fields.get("mean") or Text(fields.place, "0"), "the formula `mean`")
    covariance = scope.including(s).formula(fields["covariance"], "the formula `covariance`")
    support = Support(-sp.oo, sp.oo, fields.place)
    if node := fields.get("support"):
        support = read_interval(node, header.scope, "t", "`support`")
    room = Formula(support.low < support.high, "the support is not empty", support.place)
    shared = header.finish(METHODS, [room])
    return GaussianSpec(**shared, s=s, t=t, mean=mean, covariance=covariance, support=support)
