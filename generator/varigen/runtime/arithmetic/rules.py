"""Find the enclosure rule for a function."""

from __future__ import annotations

import functools

from ..types import Formula, Values
from . import elementary, logarithms, operators
from .enclosure import Enclosure
from .sampled import sampled

_NUMPY_RULES = operators.RULES | elementary.RULES | logarithms.RULES


def apply(function: Formula, arguments: tuple[Values, ...]) -> Values:
    name = function.__name__
    rule = _NUMPY_RULES.get(name) or _scipy_rules().get(name)
    result = rule(*arguments) if rule else sampled(function, *arguments)
    if isinstance(result, Enclosure):
        result.origin = (name, arguments)
    return result


@functools.cache
def _scipy_rules() -> dict[str, Formula]:
    """These import scipy.special, which most formulas never need."""
    from . import bessel_rules, special_rules

    return special_rules.RULES | bessel_rules.RULES
