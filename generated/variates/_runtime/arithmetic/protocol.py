"""How a formula written for arrays reaches another arithmetic."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from ..types import Formula, Values


class Arithmetic(NDArrayOperatorsMixin):
    """Numbers that receive every operator, ufunc and special function through `apply`."""

    def apply(self, function: Formula, *arguments: Values) -> Values:
        """`function(*arguments)`, where `self` is one of the arguments."""
        raise NotImplementedError

    def __array_ufunc__(self, ufunc: Formula, method: str, *inputs: Values, **options: Any) -> Any:
        options.pop("out", None)  # These numbers are immutable: `x += 1` rebinds x.
        if method != "__call__" or options:
            return NotImplemented
        with np.errstate(all="ignore"):
            return self.apply(ufunc, *inputs)

    def __array_function__(self, function: Formula, types: Any, inputs: Any, options: Any) -> Any:
        if function is np.clip and len(inputs) == 3 and not options:
            return np.minimum(np.maximum(inputs[0], inputs[1]), inputs[2])
        if function is not np.where:
            return NotImplemented
        with np.errstate(all="ignore"):
            return self.apply(function, *inputs)

    def __bool__(self) -> bool:
        raise TypeError(f"{type(self).__name__} has no single truth value; use np.where")


def like_ufunc(function: Formula, name: str | None = None) -> Formula:
    """Make a function of float64 arrays silent, and let an `Arithmetic` take it over."""

    @functools.wraps(function)
    def dispatch(*arguments: Values) -> Values:
        with np.errstate(all="ignore"):
            for argument in arguments:
                if isinstance(argument, Arithmetic):
                    return argument.apply(dispatch, *arguments)
            return np.asarray(function(*[np.asarray(x, np.float64) for x in arguments]))[()]

    dispatch.__name__ = dispatch.__qualname__ = name or function.__name__
    return dispatch
