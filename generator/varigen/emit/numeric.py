"""Run a formula at build time, exactly as its module will."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from varigen.emit.block import function_body
from varigen.plan import Function
from varigen.runtime import special
from varigen.runtime.types import Formula


def numpy_function(expr: sp.Basic, arguments: Sequence[sp.Symbol]) -> Formula:
    """The function that the printer writes for an expression."""
    return _compiled(sp.sympify(expr, strict=True), tuple(arguments))


@lru_cache(maxsize=256)
def _compiled(expr: sp.Basic, arguments: tuple[sp.Symbol, ...]) -> Formula:
    # Only the printer's own text is run; of the spec it holds numbers and checked names.
    body = function_body(Function("formula", arguments, expr, ""))
    header = f"def formula({', '.join(symbol.name for symbol in arguments)}):"
    scope: dict[str, Any] = {"np": np, "special": special}
    exec("\n    ".join([header, *body]), scope)
    return scope["formula"]
