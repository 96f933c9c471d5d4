"""Test a table's module against the spec's own weights, summed in mpmath."""

from __future__ import annotations

from itertools import accumulate
from types import ModuleType
from typing import Any

import mpmath
import numpy as np

from varigen.errors import SpecError
from varigen.spec.model import Example, TableSpec
from varigen.verify import fit
from varigen.verify.evaluation import value_of
from varigen.verify.verdict import Check, Verdict

_DRAWS = 400_000
_TOLERANCE = 1e-10
_UNDERFLOW = 1e-290


def reference(spec: TableSpec, example: Example, where: str = "") -> dict[Any, Any]:
    """The probability of each value; a `SpecError` if the table is no law at this example."""
    values = example.get(spec.values_from or "") or spec.values
    if spec.weights:
        weights = [_number(weight.expr, example) for weight in spec.weights]
    else:
        given = example.get(spec.weights_from or "", [1] * len(values))
        weights = list(map(mpmath.mpf, given))
    totals: dict[Any, Any] = {}
    for index, (value, weight) in enumerate(
        zip(values or range(len(weights)), weights, strict=True)
    ):
        if not 0 <= weight < mpmath.inf:
            place = spec.weights[index].place if spec.weights else spec.place
            cause = f"the weight of {value!r} is negative, infinite or undefined{where}"
            raise SpecError(place, cause, "give finite weights of zero or more")
        totals[value] = totals.get(value, 0) + weight
    if spec.truncate:
        low, high = (
            float(value_of(end, example)) for end in (spec.truncate.low, spec.truncate.high)
        )
        totals = {value: weight * (low <= value <= high) for value, weight in totals.items()}
    if not (total := mpmath.fsum(totals.values())):
        cause = "no mass is left after `truncate`" if spec.truncate else "every weight is zero"
        place = (spec.truncate or spec).place
        raise SpecError(place, cause + where, "keep a value of positive weight")
    return {value: weight / total for value, weight in totals.items()}


def _number(expr: Any, example: Example) -> Any:
    return mpmath.mpf(expr.p) / expr.q if expr.is_Rational else value_of(expr, example)


def verify(spec: TableSpec, module: ModuleType) -> Verdict:
    checks = []
    for example in spec.examples:
        law = reference(spec, example)
        for stream, subject in enumerate(("functions", "auto", *module.METHODS)):
            try:
                if subject == "functions":
                    fault = _wrong_function(module.freeze(**example), law)
                else:
                    frozen = module.freeze(**example, method=subject)
                    fault = _wrong_draws(frozen.sample(_DRAWS, rng=fit.generator(stream)), law)
            except (ValueError, ArithmeticError) as error:
                fault = f"{type(error).__name__}: {error}"
            passed = "they match the weights" if subject == "functions" else f"{_DRAWS:,} draws fit"
            checks.append(Check(subject, example, "failed" if fault else "passed", fault or passed))
    return Verdict(tuple(checks))


def _wrong_draws(draws: Any, law: dict[Any, Any]) -> str | None:
    found, times = np.unique(draws, return_counts=True)
    counts = dict(zip(found.tolist(), times.tolist(), strict=True))
    for value in counts:
        if not law.get(value):
            return f"{value!r} was drawn, though it has no weight"
    values = list(law)
    return fit.misfit(
        [counts.get(value, 0) for value in values],
        list(map(float, law.values())),
        label=lambda index: f"on {values[index]!r}",
    )


def _wrong_function(frozen: Any, law: dict[Any, Any]) -> str | None:
    numeric = not isinstance(next(iter(law)), str)
    values = sorted(law) if numeric else list(law)
    masses = [law[value] for value in values]
    due = {"pmf": masses}
    if numeric:
        due |= {"cdf": list(accumulate(masses)), "sf": [*accumulate([0, *masses[:0:-1]])][::-1]}
    for name, exact in due.items():
        wanted, got = np.array(exact, np.float64), getattr(frozen, name)(values)
        wrong = ~(np.abs(got - wanted) <= _TOLERANCE * wanted + _UNDERFLOW)
        if wrong.any():
            at = int(np.argmax(wrong))
            return f"{name}({values[at]!r}) is {got[at]:.12g}, where {wanted[at]:.12g} is due"
    if numeric:
        mass = np.array(masses, np.float64)
        held = mass > _TOLERANCE
        for name, inverse, sign in (("cdf", "ppf", -1), ("sf", "isf", 1)):
            levels = np.array(due[name], np.float64) + sign * mass / 2
            if (getattr(frozen, inverse)(levels) != np.array(values, np.float64))[held].any():
                return f"{inverse} is not the inverse of {name}"
    return None
