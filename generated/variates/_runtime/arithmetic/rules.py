"""Find the enclosure rule for a function."""

from __future__ import annotations

import functools

import numpy as np

from ..types import Array, Formula, Values
from . import elementary, logarithms, operators
from .enclosure import Condition, Enclosure, lift
from .intervals import magnitude
from .sampled import sampled

_NUMPY_RULES = operators.RULES | elementary.RULES | logarithms.RULES
_SUMS = ("add", "subtract")
_PERIODIC: dict[str, Formula] = {
    **dict.fromkeys(("sin", "cos", "tan", "jv", "yv"), lambda *x: magnitude(x[-1].value)[0]),
    "remainder": lambda a, b: magnitude(a.value)[0] / magnitude(b.value)[1],
}


def apply(function: Formula, arguments: tuple[Values, ...]) -> Values:
    name = function.__name__
    rule = _NUMPY_RULES.get(name) or _scipy_rules().get(name)
    result = rule(*arguments) if rule else sampled(function, *arguments)
    if isinstance(result, Enclosure):
        result.origin = (name, arguments)
    varying = [x for x in arguments if isinstance(x, Enclosure | Condition)]
    for x in varying:
        result.mesh = result.mesh or x.mesh
        _note_phase(result, x.phase)
    if name in _PERIODIC:
        _note_phase(result, _PERIODIC[name](*map(lift, arguments)))
    elif name in _SUMS and len(varying) == 2 and result.mesh:
        result.mesh.tighten(result)
    return result


def _note_phase(result: Enclosure | Condition, phase: Array | None) -> None:
    if phase is not None:
        result.phase = phase if result.phase is None else np.maximum(result.phase, phase)


@functools.cache
def _scipy_rules() -> dict[str, Formula]:
    """These import scipy.special, which most formulas never need."""
    from . import bessel_rules, special_rules

    return special_rules.RULES | bessel_rules.RULES
