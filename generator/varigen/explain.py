"""Show a plan: what was derived, how, and why the other methods do not apply."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import sympy as sp

from varigen.emit.text import plain
from varigen.plan import MethodPlan, Plan
from varigen.spec.model import Call, Recipe
from varigen.survey import shown


def as_data(plan: Plan) -> dict[str, Any]:
    """What `explain --json` prints."""
    return {
        "name": plan.spec.name,
        "kind": plan.spec.kind,
        "default": plan.default,
        "results": _texts(plan.results),
        "steps": list(plan.steps),
        "notices": list(plan.notices),
        "methods": {method.name: _method_data(method) for method in plan.methods},
        "not_applicable": dict(plan.refusals),
    }


def _method_data(method: MethodPlan) -> dict[str, Any]:
    data: dict[str, Any] = {
        "derivation": method.derivation,
        "summary": method.summary,
        "exact": method.distance is None,
        "results": _texts(method.results),
    }
    if method.acceptance is not None:
        data["acceptance"] = float(method.acceptance)
    if method.distance is not None:
        data["distance"] = plain(method.distance)
    return data


def _texts(results: Mapping[str, sp.Basic]) -> dict[str, str]:
    return {label: plain(expr) for label, expr in results.items()}


def as_text(plan: Plan) -> str:
    spec = plan.spec
    lines = [f"{spec.name} ({spec.kind}); default method: {plan.default}"]
    lines += _section("Derived", _equations(plan.results))
    lines += _section(
        "How", [part for step in (*plan.steps, *plan.notices) for part in _item(step)]
    )
    for method in plan.methods:
        body = [*textwrap.wrap(method.summary, 96), *_equations(method.results)]
        if method.acceptance is not None:
            at = f" at {shown(spec.examples[0])}" if spec.parameters else ""
            body.append(f"acceptance{at}: {method.acceptance:.6g}")
        body += [line for recipe in method.recipes for line in recipe_lines(recipe)]
        lines += _section(f"Method {method.name} ({method.derivation})", body)
    reasons = [part for name, why in plan.refusals.items() for part in _item(f"{name}: {why}")]
    return "\n".join(lines + _section("Not applicable", reasons))


def recipe_lines(recipe: Recipe) -> list[str]:
    """An algorithm as pseudocode."""
    steps = list(_steps(recipe))
    return steps if recipe.when == sp.true else [f"when {plain(recipe.when)}:", *_indented(steps)]


def _steps(recipe: Recipe) -> Iterator[str]:
    yield from _equations(dict(recipe.setup))
    yield from (f"draw {symbol} from {_call(call)}" for symbol, call in recipe.draws)
    if loop := recipe.loop:
        yield f"start with {', '.join(_equations(dict(loop.start)))}; until {plain(loop.until)}:"
        one_pass = _steps(Recipe(draws=loop.draws, let=loop.let))
        yield from _indented([*one_pass, ", ".join(_equations(dict(loop.update)))])
    yield from _equations(dict(recipe.let))
    for words, test, absent in (
        ("reject unless", recipe.require, sp.true),
        ("accept at once if", recipe.squeeze, sp.false),
        ("accept if", recipe.accept, sp.true),
    ):
        if test != absent:
            yield f"{words} {plain(test)}"
    for weight, part in recipe.parts:
        yield from (f"with weight {plain(weight)}:", *_indented(list(_steps(part))))
    if recipe.results:
        yield f"return {' and '.join(map(plain, recipe.results))}"


def _call(call: Call) -> str:
    parts = [
        *map(plain, call.arguments),
        *(f"{key}={plain(value)}" for key, value in call.keywords),
    ]
    return f"{call.law}({', '.join(parts)})" if parts else call.law


def _equations(results: Mapping[Any, sp.Basic]) -> list[str]:
    return [f"{label} = {plain(expr)}" for label, expr in results.items()]


def _item(text: str) -> list[str]:
    return textwrap.wrap(text, 96, initial_indent="- ", subsequent_indent="  ")


def _indented(lines: list[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _section(title: str, lines: list[str]) -> list[str]:
    return ["", title, *_indented(lines)] if lines else []
