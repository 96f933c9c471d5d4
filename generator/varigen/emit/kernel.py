"""Write a recipe a second time, one trial at a time, for numba.

The twin takes the same draws in the same order as the numpy function, so the two agree to
rounding. It gains by keeping values in registers, and by skipping what a trial does not need.
"""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp
from sympy.core.function import AppliedUndef

from varigen.emit.block import Block
from varigen.emit.printer import Binding, Code, NumpyPrinter, Unprintable
from varigen.emit.steps import (
    Definition,
    RecipeWriter,
    call_arguments,
    indented,
    inputs,
    listed,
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

    def print_And(self, expr: sp.And) -> Code:
        return self.join(" and ", expr.args, Binding.COMPARISON)

    def print_Or(self, expr: sp.Or) -> Code:
        return self.join(" or ", expr.args, Binding.COMPARISON)

    def print_Not(self, expr: sp.Not) -> Code:
        return Code(f"not {self.code(expr.args[0]).within(Binding.ATOM)}", Binding.LOGIC)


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
        steps = (*self.recipe.setup, *self.recipe.let)
        goals = self._goals()
        own = {symbol for symbol, _ in steps}
        if loop := self.recipe.loop:
            own |= {symbol for symbol, _ in (*loop.start, *loop.let)}
        columns = [symbol for symbol in inputs(needed(steps, goals), goals) if symbol not in own]
        block, trial = f"{name}_block", f"{name}_trial"
        return [
            self._twin(name, block, columns),
            self._block(block, trial, columns),
            Definition(
                trial,
                tuple(f"{symbol}: float" for symbol in columns),
                "tuple[float, bool]",
                tuple(self._trial()),
                decorator=self.scope.runtime("kernels.jit", "kernel"),
            ),
        ]

    def _goals(self) -> list[sp.Basic]:
        recipe, loop = self.recipe, self.recipe.loop
        looped = [*values((*loop.start, *loop.let, *loop.update)), loop.until] if loop else []
        return [*looped, recipe.require, *self.results, recipe.squeeze, recipe.accept]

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

    def _block(self, name: str, trial: str, columns: list[sp.Symbol]) -> Definition:
        results, accepted, index = map(self.names.fresh, ("values", "accepted", "i"))
        at, kind = self.scope.runtime("scalar", "at"), self.scope.runtime("types", "Values")
        drawn = dict(self.recipe.draws)
        elements = (
            f"{symbol}[{index}]" if symbol in drawn else f"{at}({symbol}, {index})"
            for symbol in columns
        )
        body = (
            f"{results}, {accepted} = np.empty({self.count}), np.empty({self.count}, np.bool_)",
            f"for {index} in range({self.count}):",
            f"    {results}[{index}], {accepted}[{index}] = {trial}({listed(elements)})",
            f"return {results}, {accepted}",
        )
        arguments = (f"{self.count}: int", *(f"{symbol}: {kind}" for symbol in columns))
        decorator = self.scope.runtime("kernels.jit", "kernel")
        return Definition(name, arguments, f"tuple[{kind}, {kind}]", body, decorator=decorator)

    def _trial(self) -> list[str]:
        recipe = self.recipe
        pending = needed((*recipe.setup, *recipe.let), self._goals())
        straight = [recipe.require, *self.results, recipe.squeeze, recipe.accept]
        block = Block(ScalarPrinter(self.varying), self.names, [*values(pending), *straight])

        def prepare(*goals: sp.Basic) -> None:
            for step in needed(pending, goals):
                block.assign(*step)
                pending.remove(step)

        def value(expr: sp.Basic) -> str:
            prepare(expr)
            return block.value(expr)

        if loop := recipe.loop:
            prepare(*values((*loop.start, *loop.let, *loop.update)), loop.until)
            block.lines += self._loop(loop)
        if recipe.require != sp.true:
            possible = value(recipe.require)
            block.lines += [f"if not ({possible}):", "    return 0.0, False"]
        result = value(self.results[0])
        if recipe.squeeze != sp.false:
            squeezed = value(recipe.squeeze)
            block.lines += [f"if {squeezed}:", f"    return {result}, True"]
        accepted = value(recipe.accept)
        return [*block.lines, f"return {result}, {accepted}"]

    def _loop(self, loop: Loop) -> list[str]:
        printer = ScalarPrinter(self.varying)
        let = needed(loop.let, values(loop.update))
        block = Block(ScalarPrinter(self.varying), self.names, values((*let, *loop.update)))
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
