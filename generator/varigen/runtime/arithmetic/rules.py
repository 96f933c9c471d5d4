"""Find the enclosure rule for a function."""

from __future__ import annotations

from ..types import Formula, Values
from . import elementary, operators
from .enclosure import Enclosure
from .sampled import sampled

_RULES = operators.RULES | elementary.RULES


def apply(function: Formula, arguments: tuple[Values, ...]) -> Values:
    name = function.__name__
    rule = _RULES.get(name)
    result = rule(*arguments) if rule else sampled(function, *arguments)
    if isinstance(result, Enclosure):
        result.origin = (name, arguments)
    return result
