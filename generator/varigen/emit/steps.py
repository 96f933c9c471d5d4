"""What the numpy and the numba forms of a recipe share: its steps, its draws and its result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from varigen.emit.block import Block
from varigen.emit.printer import NumpyPrinter
from varigen.emit.scope import Scope
from varigen.spec.model import Assignment, Call, Loop, Recipe, Spec
from varigen.walk import symbols_in


@dataclass(frozen=True)
class Definition:
    """A generated function; the template lays it out."""

    name: str
    arguments: tuple[str, ...]
    returns: str
    body: tuple[str, ...]
    doc: str = ""
    decorator: str = ""


def needed(steps: Sequence[Assignment], goals: Iterable[sp.Basic]) -> list[Assignment]:
    """The steps on which the goals depend, in their order."""
    wanted = symbols_in(tuple(goals))
    kept = []
    for symbol, expr in reversed(steps):
        if symbol in wanted:
            kept.append((symbol, expr))
            wanted |= expr.free_symbols
    return kept[::-1]


def inputs(steps: Sequence[Assignment], goals: Iterable[sp.Basic]) -> list[sp.Symbol]:
    """What the steps and goals use and do not define, by name."""
    used = symbols_in((*goals, *values(steps)))
    return sorted(used - {symbol for symbol, _ in steps}, key=str)


def values(steps: Sequence[Assignment]) -> list[sp.Basic]:
    return [expr for _, expr in steps]


def call_arguments(draws: Iterable[tuple[sp.Symbol, Call]]) -> list[sp.Basic]:
    calls = [call for _, call in draws]
    return [part for call in calls for part in (*call.arguments, *dict(call.keywords).values())]


def loop_formulas(loop: Loop | None) -> list[sp.Basic]:
    if loop is None:
        return []
    steps = (*loop.start, *loop.let, *loop.update)
    return [*values(steps), *call_arguments(loop.draws), loop.until]


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))


def as_tuple(items: Sequence[object]) -> str:
    return f"({listed(items)}{',' * (len(items) == 1)})"


def as_targets(items: Sequence[object]) -> str:
    return listed(items) if len(items) > 1 else as_tuple(items)


def indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines]


class RecipeWriter:
    """The common part of writing one recipe as a function of `(source, count, *parameters)`."""

    def __init__(self, recipe: Recipe, spec: Spec, scope: Scope) -> None:
        self.recipe, self.spec, self.scope = recipe, spec, scope
        self.trial = scope.runtime("recipes", "Trial")
        self.names = scope.local_names()
        self.source, self.count = self.names.fresh("source"), self.names.fresh("count")
        self.base, self.results = self._split_base()
        self.varying = self._varying()
        self.integers = [parameter.symbol for parameter in spec.parameters if parameter.integer]

    @property
    def arguments(self) -> tuple[str, ...]:
        source = f"{self.source}: {self.scope.runtime('source', 'Source')}"
        kind = self.scope.runtime("types", "Values")
        return (source, f"{self.count}: int", *(f"{name}: {kind}" for name in self.spec.symbols))

    def _split_base(self) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
        """Take integer parameters out of a count's sum, as float64 would round a large one."""
        results = self.recipe.results
        if self.spec.kind != "discrete" or len(results) != 1:
            return sp.S.Zero, results
        whole = [parameter.symbol for parameter in self.spec.parameters if parameter.integer]
        choices = results[0].args if isinstance(results[0], sp.Piecewise) else ()
        if not choices or symbols_in([test for _, test in choices]) - set(self.spec.symbols):
            choices = ((results[0], sp.true),)
        bases, rests = [], []
        for value, test in choices:
            base = sp.Add(*(t for t in sp.Add.make_args(value) if t in whole or -t in whole))
            bases.append((base, test))
            rests.append((value - base, test))
        return sp.Piecewise(*bases), (sp.Piecewise(*rests),)

    def _varying(self) -> set[sp.Symbol]:
        recipe = self.recipe
        return symbols_in(recipe) - {*self.spec.symbols, *dict(recipe.setup)}

    def as_floats(
        self, formulas: Iterable[sp.Basic]
    ) -> tuple[list[str], dict[sp.Symbol, sp.Symbol]]:
        """Lines that turn the formulas' integer parameters to floats; and the exact ones."""
        used = symbols_in(tuple(formulas))
        passed = {*call_arguments(self.recipe.draws), *self.base.free_symbols}
        lines, exact = [], {}
        for symbol in (symbol for symbol in self.integers if symbol in used):
            if symbol in passed:
                exact[symbol] = sp.Symbol(self.names.fresh(f"exact_{symbol}"))
                lines.append(f"{exact[symbol]}, {symbol} = {symbol}, np.float64({symbol})")
            else:
                lines.append(f"{symbol} = np.float64({symbol})")
        return lines, exact

    def draw(
        self, block: Block, target: sp.Symbol, call: Call, exact: dict[sp.Symbol, sp.Symbol]
    ) -> None:
        parts = [block.value(exact.get(argument, argument)) for argument in call.arguments]
        parts += [f"{key}={block.value(exact.get(value, value))}" for key, value in call.keywords]
        if call.is_primitive:
            code = f"{self.source}.{call.law}({listed([*parts, self.count])})"
        else:
            options = f"size={self.count}, rng={self.source}"
            code = f"{self.scope.law(call)}.sample({listed([*parts, options])})"
        block.lines.append(f"{target} = {code}")

    def returned(self, parts: Sequence[str], exact: dict[sp.Symbol, sp.Symbol]) -> str:
        if self.base != 0:
            parts = [*parts, f"base={NumpyPrinter()(self.base.xreplace(exact))}"]
        return f"return {self.trial}({listed(parts)})"

    def computed_arguments(self) -> list[sp.Basic]:
        """The arguments of draws that are formulas, and so are worked out in floats."""
        return [part for part in call_arguments(self.recipe.draws) if not part.is_Symbol]
