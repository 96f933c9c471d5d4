"""All that the page says of one law, as plain data that a worker process can hand back."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sympy as sp
from markupsafe import Markup

from varigen.build import stages
from varigen.explain import recipe_lines
from varigen.library import Shelf, SpecFile
from varigen.plan import MethodPlan, Plan
from varigen.report import mathml, paths, scalars, trials, vectors
from varigen.report.canvas import Picture, house_style
from varigen.report.subject import Subject
from varigen.spec.model import Example, Formula, Parameter, Spec, TableSpec, UnivariateSpec
from varigen.spec.vectors.joint import JointSpec
from varigen.verify.verdict import Verdict

_LISTED_ROWS = 12

Equations = tuple[tuple[str, Markup], ...]
"""Each label with its typeset value."""


@dataclass(frozen=True)
class Method:
    name: str
    derivation: str
    summary: str
    acceptance: float | None = None
    results: Equations = ()
    algorithm: str = ""


@dataclass(frozen=True)
class Chapter:
    name: str
    kind: str
    description: str
    references: tuple[str, ...]
    stated: Equations
    parameters: tuple[tuple[Markup, str], ...]
    derived: Equations
    steps: tuple[str, ...]
    notices: tuple[str, ...]
    default: str
    methods: tuple[Method, ...]
    refusals: Mapping[str, str]
    verdict: Verdict
    example: Example
    extent: Mapping[str, Any]
    pictures: tuple[Picture, ...]


def examine(name: str, source: SpecFile, shelf: Shelf, package: Path) -> Chapter:
    """Derive, verify and draw one law of a built package."""
    spec, plan = source.spec, stages.derive(source, shelf)
    verdict = stages.verify(name, source, package)
    subject = Subject(
        name, plan, shelf.library(source), package, spec.examples[0], paths.extent(plan)
    )
    pictures, faults = _pictures(subject, expected=not verdict.failures)
    stated = dict(_stated(spec))
    derived = {k: v for k, v in plan.results.items() if _is_news(spec, v, stated)}
    return Chapter(
        name=name,
        kind=spec.kind.replace("_", " "),
        description=spec.description,
        references=spec.references,
        stated=_typeset(stated),
        parameters=(
            *map(_parameter, spec.parameters),
            *((mathml.typeset(constraint.expr), "") for constraint in spec.constraints),
        ),
        derived=_typeset(derived),
        steps=plan.steps,
        notices=(*plan.notices, *faults),
        default=plan.default,
        methods=_methods(plan, verdict),
        refusals=plan.refusals,
        verdict=verdict,
        example=spec.examples[0],
        extent=subject.extent,
        pictures=pictures,
    )


def _pictures(subject: Subject, expected: bool) -> tuple[tuple[Picture, ...], list[str]]:
    """A law that overflows, or that failed, may not get as far as all its pictures."""
    if isinstance(subject.spec, UnivariateSpec):
        painters = [scalars.of_law, trials.of_methods]
    elif isinstance(subject.spec, TableSpec):
        painters = [scalars.of_table]
    else:
        painters = [paths.of_process if subject.extent else vectors.of_vectors]
    pictures: list[Picture] = []
    faults = []
    for painter in painters:
        try:
            with house_style(), warnings.catch_warnings(action="ignore"):
                pictures += painter(subject)
        except Exception as error:
            if expected and os.environ.get("VARIGEN_DEBUG"):
                raise
            faults.append(f"a picture is missing ({type(error).__name__}: {error})")
    return tuple(pictures), faults


def _stated(spec: Spec) -> Iterator[tuple[str, sp.Basic]]:
    if isinstance(spec, UnivariateSpec):
        for key, formula in spec.formulas.items():
            yield f"{key}({spec.level if key == 'ppf' else spec.variable})", formula.expr
        yield "support", mathml.Between(spec.bounds[0], spec.variable, spec.bounds[1])
    elif isinstance(spec, TableSpec):
        for value, weight in list(zip(spec.values, spec.weights, strict=True))[:_LISTED_ROWS]:
            yield f"weight of {value}", weight.expr
        if len(spec.values) > _LISTED_ROWS:
            yield "further values", sp.Integer(len(spec.values) - _LISTED_ROWS)
    else:
        for field in dataclasses.fields(spec):
            formula = getattr(spec, field.name)
            if isinstance(formula, Formula) and formula.expr != sp.Tuple():
                log = "log " * getattr(spec, "logarithmic", False)
                yield log + field.name.replace("_", " "), formula.expr
    if isinstance(spec, JointSpec):
        for variable, ends in zip(spec.variables, spec.supports, strict=False):
            yield f"support of {variable}", mathml.Between(ends.low, variable, ends.high)


def _is_news(spec: Spec, result: sp.Basic, stated: Mapping[str, sp.Basic]) -> bool:
    return isinstance(spec, UnivariateSpec) or result not in stated.values()


def _parameter(parameter: Parameter) -> tuple[Markup, str]:
    kind = ("integer" if parameter.integer else "real") + ("", " vector", " matrix")[parameter.rank]
    default = "" if parameter.default is None else f", default {parameter.default}"
    shown = parameter.constraint.expr if parameter.constraint else parameter.symbol
    return mathml.typeset(shown), f"{kind}{default}. {parameter.description}"


def _methods(plan: Plan, verdict: Verdict) -> tuple[Method, ...]:
    auto = Method("auto", "", "Chooses among the methods below, from the arguments.")
    is_checked = any(check.subject == "auto" for check in verdict.checks)
    return (*[auto] * is_checked, *map(_method, plan.methods))


def _method(plan: MethodPlan) -> Method:
    algorithm = "\n".join(line for recipe in plan.recipes for line in recipe_lines(recipe))
    results = _typeset(plan.results)
    return Method(plan.name, plan.derivation, plan.summary, plan.acceptance, results, algorithm)


def _typeset(results: Mapping[str, sp.Basic]) -> Equations:
    return tuple((label, mathml.typeset(expr)) for label, expr in results.items())
