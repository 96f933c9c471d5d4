"""Write a recipe a second time, one trial at a time, for numba.

The twin takes the same draws in the same order as the numpy function, so the two agree to
rounding. It gains by keeping values in registers, and by ending each loop on its own.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from varigen.emit.block import Block
from varigen.emit.names import Names
from varigen.emit.printer import Binding, Code, NumpyPrinter, Unprintable
from varigen.emit.steps import (
    Definition,
    RecipeWriter,
    call_arguments,
    indented,
    inputs,
    listed,
    loop_formulas,
    needed,
    values,
)
from varigen.spec.model import Assignment, Loop

# What runtime/scalar.py offers in place of runtime/special.py.
_SCALAR_SPECIALS = frozenset(
    ("erf", "erfc", "expit", "gamma", "gammaln", "log1pmx", "logit", "stirling_error", "xlogy")
)


class ScalarPrinter(NumpyPrinter):
    def special(self, name: str, arguments: Iterable[sp.Basic]) -> Code:
        if name not in _SCALAR_SPECIALS:
            raise Unprintable(name)
        return super().special(name, arguments)

    def print_Function(self, expr: sp.Function) -> Code:
        if isinstance(expr, AppliedUndef):
            raise Unprintable(str(expr.func))
        return super().print_Function(expr)

    def print_Integral(self, expr: sp.Integral) -> Code:
        raise Unprintable("an integral")

    def choice(self, condition: sp.Basic, then: Code, otherwise: Code) -> Code:
        text = f"{then.within(Binding.LOGIC)} if {self(condition)} else {otherwise.text}"
        return Code(text, Binding.CHOICE)

    def print_Not(self, expr: sp.Not) -> Code:
        return Code(f"not {self.code(expr.args[0]).within(Binding.ATOM)}", Binding.LOGIC)


class _Pass(NamedTuple):
    """A loop over a block: the first gives every result, a second tests what a squeeze left."""

    name: str
    test: sp.Basic
    result: sp.Expr | None = None


class KernelRecipe(RecipeWriter):
    @property
    def pays(self) -> bool:
        """Whether there is a branch or a loop to gain on, in parameters that could vary."""
        recipe = self.recipe
        if len(recipe.results) != 1 or not self.spec.parameters:
            return False
        if recipe.loop:
            return not recipe.loop.draws
        return recipe.accept != sp.true

    def definitions(self, name: str) -> list[Definition]:
        """The twin, its loop and its trial; `Unprintable` if numba lacks a function."""
        recipe = self.recipe
        squeezed = recipe.squeeze != sp.false
        first = _Pass(
            f"{name}_trial", recipe.squeeze if squeezed else recipe.accept, self.results[0]
        )
        passes = [first, _Pass(f"{name}_full_test", recipe.accept)] if squeezed else [first]
        columns = self._columns([goal for one in passes for goal in self._goals(one)])
        return [
            self._twin(name, f"{name}_block", columns),
            self._block(f"{name}_block", passes, columns),
            *map(self._element, passes),
        ]

    def _goals(self, one: _Pass) -> list[sp.Basic]:
        results = [] if one.result is None else [one.result]
        return [*loop_formulas(self.recipe.loop), self.recipe.require, *results, one.test]

    def _columns(self, goals: list[sp.Basic]) -> list[sp.Symbol]:
        """The draws and the parameters on which the goals depend."""
        steps = (*self.recipe.setup, *self.recipe.let)
        own = {symbol for symbol, _ in steps}
        if loop := self.recipe.loop:
            own |= {symbol for symbol, _ in (*loop.start, *loop.let)}
        return [symbol for symbol in inputs(needed(steps, goals), goals) if symbol not in own]

    def _twin(self, name: str, run: str, columns: list[sp.Symbol]) -> Definition:
        arguments = call_arguments(self.recipe.draws)
        setup = needed(self.recipe.setup, arguments)
        conversions, exact = self.as_floats([*columns, *values(setup), *self.computed_arguments()])
        block = Block(NumpyPrinter(self.varying), self.names, [*values(setup), *arguments])
        block.lines += conversions
        for symbol, expr in setup:
            block.assign(symbol, expr)
        for target, call in self.recipe.draws:
            self.draw(block, target, call, exact)
        result = self.returned([f"*{run}({listed([self.count, *columns])})"], exact)
        return Definition(name, self.arguments, self.trial, (*block.lines, result))

    def _block(self, name: str, passes: list[_Pass], columns: list[sp.Symbol]) -> Definition:
        results, accepted, index = map(self.names.fresh, ("values", "accepted", "i"))
        at, kind = self.scope.runtime("scalar", "at"), self.scope.runtime("types", "Values")
        drawn = dict(self.recipe.draws)

        def call(one: _Pass) -> str:
            elements = (
                f"{symbol}[{index}]" if symbol in drawn else f"{at}({symbol}, {index})"
                for symbol in self._columns(self._goals(one))
            )
            return f"{one.name}({listed(elements)})"

        body = [
            f"{results}, {accepted} = np.empty({self.count}), np.empty({self.count}, np.bool_)",
            f"for {index} in range({self.count}):",
            f"    {results}[{index}], {accepted}[{index}] = {call(passes[0])}",
        ]
        for one in passes[1:]:
            body.append(f"for {index} in {self.scope.runtime('scalar', 'unset')}({accepted}):")
            body.append(f"    {accepted}[{index}] = {call(one)}")
        body.append(f"return {results}, {accepted}")
        arguments = (f"{self.count}: int", *(f"{symbol}: {kind}" for symbol in columns))
        decorator = self.scope.runtime("kernels.jit", "kernel")
        return Definition(name, arguments, f"tuple[{kind}, {kind}]", (*body,), decorator=decorator)

    def _element(self, one: _Pass) -> Definition:
        """One trial's share of a pass. It has no early exit, so that its loop can be vectorised."""
        recipe, goals = self.recipe, self._goals(one)
        test = sp.And(recipe.require, one.test, evaluate=sp.true in (recipe.require, one.test))
        returned = [test] if one.result is None else [one.result, test]
        pending = needed((*recipe.setup, *recipe.let), goals)
        names = self.scope.local_names()
        block = Block(ScalarPrinter(self.varying), names, [*values(pending), *returned])
        if recipe.loop:
            for step in needed(pending, loop_formulas(recipe.loop)):
                block.assign(*step)
                pending.remove(step)
            block.lines += self._loop(recipe.loop, names)
        for step in pending:
            block.assign(*step)
        result = listed([block.value(expr) for expr in returned])
        return Definition(
            one.name,
            tuple(f"{symbol}: float" for symbol in self._columns(goals)),
            "bool" if one.result is None else "tuple[float, bool]",
            (*block.lines, f"return {result}"),
            decorator=self.scope.runtime("kernels.jit", "inline"),
        )

    def _loop(self, loop: Loop, names: Names) -> list[str]:
        printer = ScalarPrinter(self.varying)
        let = needed(loop.let, values(loop.update))
        block = Block(ScalarPrinter(self.varying), names, values((*let, *loop.update)))
        for step in let:
            block.assign(*step)
        update = _at_once(loop.update, [block.value(expr) for expr in values(loop.update)])
        start = [f"{expr}.0" if expr.is_Integer else printer(expr) for expr in values(loop.start)]
        return [
            _at_once(loop.start, start),
            f"for _ in range({self.scope.runtime('recipes', 'MOST_PASSES')}):",
            *indented([f"if {printer(loop.until)}:", "    break", *block.lines, update]),
            "else:",
            f"    raise RuntimeError({self.scope.runtime('recipes', 'ENDLESS_LOOP')})",
        ]


def _at_once(steps: Iterable[Assignment], codes: Iterable[str]) -> str:
    return f"{listed(symbol for symbol, _ in steps)} = {listed(codes)}"
