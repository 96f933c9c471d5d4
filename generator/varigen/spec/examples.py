"""The parameter values at which a build verifies: those given, and as many more as it needs."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import effort, nodes
from varigen.spec.model import Example, Formula, Parameter, Spec
from varigen.spec.names import find_name
from varigen.spec.nodes import Node
from varigen.spec.parameters import read_value
from varigen.spec.values import evaluate, holds
from varigen.spec.wording import quote, suggest

# Values at which formulas seldom degenerate, the best behaved first.
_REALS = (2.5, 1.5, 3.5, 4.5, 0.3, 0.6, 0.75, 0.15, 7.5, -1.5, -0.5, -2.5, 12.5, 40, 150, 0.02)
_INTEGERS = (5, 8, 3, 12, 2, 20, 50, 200, -3)
_LAST_RESORTS = (1, 0, -1, 1500, 10**5, -20, -200)
_VECTORS = ([0.2, 0.5, 0.3], [2, 5, 3], [-2, -5, -3])
_MATRICES = ([[0.6, 0.3, 0.1], [0.3, 0.5, 0.2], [0.1, 0.2, 0.7]], [[3, 1, 1], [1, 4, 2], [1, 2, 5]])
_SEARCH_STEPS = 5_000


def read_examples(
    node: Node | None, spec: Spec, needs: Sequence[Formula] = (), ranges: Sequence[Formula] = ()
) -> tuple[Example, ...]:
    """Complete examples that meet the constraints and `needs`, with one in each of `ranges`.

    The text of a need says what it asks, as in "the support is not empty".
    """
    conditions = [*spec.conditions, *needs]
    examples = [_given(item, spec, needs) for item in nodes.items(node, "`examples`")]
    _check_defaults(spec)
    if not examples:
        examples.append(_first(spec, conditions))
    for wanted in ranges:
        if not any(holds(wanted.expr, example) for example in examples):
            found = _search(spec.parameters, [*conditions, wanted], examples[0])
            if found is None:
                cause = f"found no valid parameter values for {wanted.text}"
                raise SpecError(wanted.place, cause, "correct its `when`, or add an example in it")
            examples.append(found)
    return tuple(examples)


def _given(node: Node, spec: Spec, needs: Sequence[Formula]) -> Example:
    parameters = {parameter.name: parameter for parameter in spec.parameters}
    given: dict[str, Any] = {}
    for key, value in nodes.entries(node, "an example"):
        name = find_name(key.line, parameters)
        if name is None:
            cause = f"the example names {quote(key.line)}, which is no parameter"
            raise SpecError(key.place, cause, suggest(key.line, parameters))
        if name in given:
            raise nodes.repeated(key, key)
        given[name] = read_value(value, parameters[name], f"the example's `{name}`")
    example = {name: given.get(name, parameter.default) for name, parameter in parameters.items()}
    for name, found in example.items():
        if found is None and not parameters[name].optional:
            cause = f"the example has no value for `{name}`"
            raise SpecError(node.place, cause, "add one, or give the parameter a default")
    for condition in (*spec.conditions, *needs):
        names = sorted(symbol.name for symbol in condition.expr.free_symbols)
        if all(example[name] is not None for name in names) and not holds(condition.expr, example):
            values = quote(", ".join(f"{name} = {example[name]}" for name in names))
            cause = f"the example with {values} breaks the constraint {quote(condition.text)}"
            raise SpecError(node.place, cause, f"correct it, or line {condition.place.line}")
    return example


def _check_defaults(spec: Spec) -> None:
    defaults = {p.name: p.default for p in spec.parameters if p.default is not None}
    for condition in spec.conditions:
        names = {symbol.name for symbol in condition.expr.free_symbols}
        if names <= defaults.keys() and not holds(condition.expr, defaults):
            cause = f"the defaults break the constraint {quote(condition.text)}"
            raise SpecError(condition.place, cause, "change a default or the constraint")


def _first(spec: Spec, conditions: Sequence[Formula]) -> Example:
    found = _search(spec.parameters, conditions, {})
    if found is None:
        wanted = quote(" and ".join(condition.text for condition in conditions), longest=200)
        raise SpecError(
            conditions[0].place if conditions else spec.place,
            f"found no parameter values for which {wanted}",
            "check that these can hold together, and give `examples`",
        )
    return found


def _search(
    parameters: Sequence[Parameter], conditions: Sequence[Formula], near: Example
) -> Example | None:
    """Depth first, testing each condition as soon as its parameters have values."""
    links = [link for condition in conditions for link in sp.And.make_args(condition.expr)]
    links.sort(key=sp.default_sort_key)
    order = {parameter.symbol: index for index, parameter in enumerate(parameters)}
    due: dict[int, list[sp.Basic]] = {}
    for link in links:
        due.setdefault(max((order[s] for s in link.free_symbols), default=-1), []).append(link)
    steps = itertools.count()

    def extend(chosen: dict[str, Any]) -> Example | None:
        index = len(chosen)
        if not all(holds(link, chosen) for link in due.get(index - 1, ())):
            return None
        if index == len(parameters):
            return chosen
        parameter = parameters[index]
        for value in _candidates(parameter, due.get(index, []), chosen, near):
            if next(steps) > _SEARCH_STEPS:
                return None
            if (found := extend({**chosen, parameter.name: value})) is not None:
                return found
        return None

    try:
        with effort.counted():
            return extend({})
    except effort.Exhausted:
        return None


def _candidates(
    parameter: Parameter, links: list[sp.Basic], chosen: Example, near: Example
) -> list[Any]:
    earlier = [near[parameter.name]] if near.get(parameter.name) is not None else []
    if parameter.rank:
        arrays = _VECTORS if parameter.rank == 1 else _MATRICES
        return [*earlier, *arrays[parameter.integer :]]
    bounds = sorted(set(_bounds(parameter.symbol, links, chosen)))
    usual = _INTEGERS if parameter.integer else _REALS
    # Equal parameters would hide one written for the other.
    fresh = sorted(usual, key=lambda value: value in chosen.values())
    values = [*earlier, *fresh, *_between(bounds), *_LAST_RESORTS, *bounds]
    if parameter.integer:
        values = [round(value) for value in values if abs(value) < 2**62]
    return list(dict.fromkeys(values))


def _bounds(symbol: sp.Symbol, links: list[sp.Basic], chosen: Example) -> Iterator[float]:
    """Where each comparison would change, were it linear in `symbol`."""
    for relation in (found for link in links for found in link.atoms(sp.Rel)):
        if any(isinstance(chosen.get(other.name), list) for other in relation.free_symbols):
            continue
        if not relation.has(symbol):
            continue
        left, right = (
            [evaluate(side, {**chosen, symbol.name: x}) for x in (1, 2)] for side in relation.args
        )
        slope = (left[1] - left[0]) - (right[1] - right[0])
        offset = (2 * right[0] - right[1]) - (2 * left[0] - left[1])
        if symbol in relation.args and not all(side.has(symbol) for side in relation.args):
            slope, offset = 1, (right if relation.lhs == symbol else left)[0]
        if slope and abs(offset) < 1e300 and abs(slope) < 1e300 and abs(offset / slope) < 1e300:
            yield offset / slope


def _between(bounds: list[float]) -> Iterator[float]:
    for low, high in itertools.pairwise(bounds):
        inside = low + 0.4 * (high - low)
        yield from (float(f"{inside:.3g}"), inside)
    for bound in bounds:
        yield from (float(f"{factor * bound:.3g}") for factor in (1.5, 0.6))
        yield from (bound + 1, bound - 1)
