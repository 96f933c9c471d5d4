"""Evaluate a spec's formula on arrays, by sympy's own printer and not by the emitter's."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Mapping
from functools import lru_cache
from types import ModuleType
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from varigen.functions import Defined
from varigen.runtime.types import Array
from varigen.spec.model import Call
from varigen.spec.vectors.formulas import Sum

_Total = sp.Function("total_of")
_FUNCTIONS = {
    "total_of": lambda values: np.sum(values, axis=-1, keepdims=np.ndim(values) > 1),
    **{name: getattr(special, name) for name in ("xlogy", "xlog1py", "betaln", "binom")},
}


def value_at(expr: sp.Basic, values: Mapping[str, Any]) -> Array:
    """The formula as floats, with each symbol taken by name; NaN where it is undefined."""
    if isinstance(expr, sp.Tuple):
        return np.array([value_at(part, values) for part in expr])
    names, function = _function(sp.sympify(expr))
    with np.errstate(all="ignore"):
        result = np.asarray(function(*(np.asarray(values[name], np.float64) for name in names)))
        return np.where(result.imag == 0, result.real, np.nan).astype(np.float64)


@lru_cache(maxsize=256)
def _function(expr: sp.Basic) -> tuple[list[str], Callable[..., Any]]:
    def foreign(part: sp.Basic) -> bool:
        return isinstance(part, Defined) and not hasattr(special, type(part).__name__)

    while any(map(foreign, expr.atoms(Defined))):
        expr = expr.replace(foreign, Defined.unfold)
    expr = expr.replace(Sum, _Total).replace(sp.binomial, sp.Function("binom"))
    long = (number for number in expr.atoms(sp.Rational) if max(abs(number.p), number.q) > 2**53)
    expr = expr.xreplace({number: sp.Float(number, 17) for number in long})
    symbols = sorted(expr.free_symbols, key=str)
    function = sp.lambdify(symbols, expr, [_FUNCTIONS, "scipy", "numpy"], dummify=True)
    return [symbol.name for symbol in symbols], function


def drawn(
    module: ModuleType, call: Call, values: Mapping[str, Any], size: Any, rng: np.random.Generator
) -> Array:
    """Draws from a spec that `module` calls, which its own build has verified."""
    if call.is_primitive:
        uniform = 1 - rng.random(size)
        return uniform if call.law == "uniform" else np.where(uniform > 0.5, 1.0, -1.0)
    arguments = (value_at(argument, values) for argument in call.arguments)
    keywords = {name: value_at(argument, values) for name, argument in call.keywords}
    return _called(module, call).sample(*arguments, **keywords, size=size, rng=rng)


def _called(module: ModuleType, call: Call) -> ModuleType:
    shadowed = f"{module.__package__}.catalogue_{call.law}"
    imported = [item.__name__ for item in vars(module).values() if isinstance(item, ModuleType)]
    name = shadowed if shadowed in imported else f"{module.__package__}.{call.law}"
    return importlib.import_module(name)
