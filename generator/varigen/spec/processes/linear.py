"""Read a `linear_process`: an autoregression, a moving average or both, of normal noise."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.header import Header
from varigen.spec.model import Formula, Spec
from varigen.spec.nodes import Text
from varigen.spec.processes.common import array_named, check_parameters, scalars, suited

METHODS = ("filter",)
_LAGS = keys.some(keys.FORMULA)
KEYS = {
    **keys.HEADER,
    "autoregressive": keys.Key(_LAGS, "The weights of the earlier values, or a vector parameter."),
    "moving_average": keys.Key(_LAGS, "The weights of the earlier noise, or a vector parameter."),
    "sigma": keys.Key(keys.FORMULA, "The standard deviation of the noise; by default 1."),
    "mean": keys.Key(keys.FORMULA, "The mean of the series; by default 0."),
}


@dataclass(frozen=True, kw_only=True)
class LinearSpec(Spec):
    autoregressive: Formula
    moving_average: Formula
    """Each is a vector parameter, or a `Tuple` of the weights of lags 1, 2 and so on."""
    sigma: Formula
    mean: Formula
    extent: ClassVar = ("steps",)


def read(header: Header) -> LinearSpec:
    fields, scope = header.fields, scalars(header)
    values, noise = _lags(header, "autoregressive"), _lags(header, "moving_average")
    check_parameters(header, LinearSpec.extent, (values.expr, noise.expr))
    sigma, mean = (
        scope.formula(fields.get(key) or Text(fields.place, default), f"`{key}`")
        for key, default in (("sigma", "1"), ("mean", "0"))
    )
    if sigma.expr.is_negative:
        raise SpecError(sigma.place, "`sigma` is negative", "give the noise's standard deviation")
    needs = [Formula(sigma.expr >= 0, f"{sigma.text} >= 0", sigma.place)]
    shared = header.finish(METHODS, needs)
    if values.expr.is_Symbol:
        shared = suited(header, shared, {values.expr.name: [0.5, 0.2]})
    elif "examples" not in fields:
        # This is enough for a stationary series, though not needed for one.
        damped = Formula(sp.Add(*map(sp.Abs, values.expr)) < 1, "", values.place)
        with suppress(SpecError):
            shared = header.finish(METHODS, [*needs, damped])
    return LinearSpec(**shared, autoregressive=values, moving_average=noise, sigma=sigma, mean=mean)


def _lags(header: Header, key: str) -> Formula:
    node = header.fields.get(key)
    if node and (vector := array_named(header, node, 1)) is not None:
        return Formula(vector, vector.name, node.place)
    scope, what = scalars(header), f"a weight under `{key}`"
    weights = [scope.formula(item, what) for item in nodes.items(node, f"`{key}`")]
    text = f"[{', '.join(weight.text for weight in weights)}]"
    return Formula(sp.Tuple(*(w.expr for w in weights)), text, (node or header.fields).place)
