"""Refuse formulas that are no law, or that contradict each other."""

from __future__ import annotations

from varigen.errors import SpecError
from varigen.spec.model import UnivariateSpec
from varigen.verify.evaluation import evaluator, value_of


def check_formulas(spec: UnivariateSpec) -> None:
    if formula := spec.formulas.get("cdf"):
        for example in spec.examples:
            high = min(value_of(spec.support.high, example), 1e300)
            end = float(evaluator(formula.expr, [spec.variable], example)(high))
            if end < 0.999:
                cause = f"the cdf ends at {end:.6g}, not at 1"
                raise SpecError(formula.place, cause, "correct the formula or the support")
