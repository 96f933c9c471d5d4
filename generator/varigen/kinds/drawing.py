"""Checks at build time on the specs that a law of vectors draws from, and on its examples."""

from __future__ import annotations

from collections.abc import Sequence

from varigen.errors import SpecError
from varigen.plan import Library
from varigen.spec.model import Call, Formula, Spec, TableSpec, UnivariateSpec
from varigen.spec.wording import quote
from varigen.verify.vectors.arrays import value_at


def draws_integers(call: Call, library: Library) -> bool:
    """Whether the spec that is called draws integers; it is refused unless it draws one number."""
    called = library.find(call)
    if isinstance(called, UnivariateSpec):
        return called.discrete
    if isinstance(called, TableSpec) and called.values and not isinstance(called.values[0], str):
        return isinstance(called.values[0], int)
    cause = f"a draw from {call.law} is not one number"
    raise SpecError(call.place, cause, "call a law with a pdf, a pmf or a table of numbers")


def check_requirements(spec: Spec, requirements: Sequence[Formula]) -> None:
    for example in spec.examples:
        for test in requirements:
            try:
                met = bool(value_at(test.expr, example).all())
            except ValueError:  # vectors of different lengths
                met = False
            if not met:
                cause = f"the example {example!r:.80} breaks the constraint {quote(test.text)}"
                raise SpecError(test.place, cause, "give `examples` that meet it")
