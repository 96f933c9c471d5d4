"""Rough nanoseconds a draw in numpy, from which `auto` ranks a module's direct methods."""

from __future__ import annotations

import sympy as sp

from varigen.emit.printer import NUMPY_FUNCTIONS
from varigen.functions import Inverse, ndtri
from varigen.spec.model import Call, Recipe

_ARITHMETIC, _ELEMENTARY, _POWER, _SPECIAL, _ITERATIVE = 0.7, 10.0, 25.0, 30.0, 1000.0
_CHEAP_FUNCTIONS = (sp.Abs, sp.sign, sp.floor, sp.ceiling, sp.Piecewise)
UNIFORM_DRAW, _TABLE_DRAW, _SHAPED_DRAW = 5.0, 10.0, 60.0
_TYPICAL_PASSES, _TYPICAL_ACCEPTANCE, _SHARE_PAST_SQUEEZE = 20, 0.75, 0.25


def formula_cost(*formulas: sp.Basic) -> float:
    parts = {part for formula in formulas for part in sp.preorder_traversal(formula)}
    return sum(sorted(_operation_cost(part) for part in parts if part.args and part.free_symbols))


def recipe_cost(recipe: Recipe, acceptance: float | None = None) -> float:
    steps = [expr for _, expr in (*recipe.setup, *recipe.let)]
    cost = formula_cost(*steps, *recipe.results, recipe.require, recipe.squeeze)
    cost += sum(_draw_cost(call) for _, call in recipe.draws)
    cost += formula_cost(recipe.accept) * (1 if recipe.squeeze == sp.false else _SHARE_PAST_SQUEEZE)
    if loop := recipe.loop:
        one_pass = formula_cost(*(expr for _, expr in (*loop.let, *loop.update)), loop.until)
        cost += _TYPICAL_PASSES * (one_pass + 5 + sum(_draw_cost(call) for _, call in loop.draws))
    if recipe.parts:
        cost += 2 * _TABLE_DRAW + max(recipe_cost(part) for _, part in recipe.parts)
    if sp.And(recipe.require, recipe.accept) != sp.true:
        # Rounded, so that the last digits of a quadrature cannot change the emitted text.
        cost = (cost + 5) / max(round(acceptance or _TYPICAL_ACCEPTANCE, 2), 0.01)
    return max(cost / max(len(recipe.results), 1), 1)


def is_nested(recipe: Recipe) -> bool:
    """Whether it draws from a law whose parameters may vary."""
    return any(_draw_cost(call) == _SHAPED_DRAW for _, call in recipe.draws)


def _draw_cost(call: Call) -> float:
    if call.is_primitive:
        return UNIFORM_DRAW
    arguments = (*call.arguments, *dict(call.keywords).values())
    return _SHAPED_DRAW if any(argument.free_symbols for argument in arguments) else _TABLE_DRAW


def _operation_cost(expr: sp.Basic) -> float:
    if expr.is_Pow:
        return 2 * _ARITHMETIC if abs(expr.exp) in (sp.S.Half, 1, 2, 3, 4) else _POWER
    if not isinstance(expr, sp.Function) or isinstance(expr, _CHEAP_FUNCTIONS):
        return _ARITHMETIC * (len(expr.args) - 1)
    if isinstance(expr, Inverse) and not isinstance(expr, ndtri):
        return _ITERATIVE
    return _ELEMENTARY if type(expr).__name__ in NUMPY_FUNCTIONS else _SPECIAL
