"""Write a recipe as a numpy function that makes a block of trials."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy as sp

from varigen.emit.block import Block
from varigen.emit.printer import Binding, Code, NumpyPrinter
from varigen.emit.steps import (
    Definition,
    RecipeWriter,
    as_targets,
    as_tuple,
    call_arguments,
    indented,
    inputs,
    listed,
    loop_formulas,
    needed,
    values,
)
from varigen.spec.model import Assignment, Loop, Recipe


class _RecipePrinter(NumpyPrinter):
    def power(self, base: sp.Expr, exponent: sp.Expr) -> Code:
        # numpy has a short cut for squares alone; any other power costs as much as two logarithms.
        if exponent == 3:
            factor = self.code(base).within(Binding.ATOM)
            return Code(f"{factor} ** 2 * {factor}", Binding.PRODUCT)
        if exponent == 4:
            return Code(f"({super().power(base, sp.Integer(2)).text}) ** 2", Binding.POWER)
        return super().power(base, exponent)


def parts_of(recipe: Recipe) -> list[Recipe]:
    """A mixture's parts, each able to stand alone."""
    return [replace(part, setup=(*recipe.setup, *part.setup)) for _, part in recipe.parts]


class NumpyRecipe(RecipeWriter):
    def definition(self, name: str, doc: str, part_names: Sequence[str] = ()) -> Definition:
        body = self._mixture(part_names) if self.recipe.parts else self._trial()
        return Definition(name, self.arguments, self.trial, tuple(body), doc)

    def _block(self, upcoming: Iterable[sp.Basic]) -> Block:
        return Block(_RecipePrinter(self.varying), self.names, upcoming)

    def _mixture(self, part_names: Sequence[str]) -> list[str]:
        weights = [weight for weight, _ in self.recipe.parts]
        setup = needed(self.recipe.setup, weights)
        block = self._block([*values(setup), *weights])
        _assign(block, setup)
        pairs = zip(map(block.value, weights), part_names, strict=True)
        parts = self.names.fresh("parts")
        block.lines.append(f"{parts} = [{listed(f'({weight}, {name})' for weight, name in pairs)}]")
        arguments = [self.source, self.count, parts, as_tuple(self.spec.symbols)]
        arguments += ["np.int64"] * (self.spec.kind == "discrete")
        mixed = f"{self.scope.runtime('recipes', 'mixture')}({listed(arguments)})"
        return [*block.lines, f"return {self.trial}({mixed})"]

    def _trial(self) -> list[str]:
        recipe = self.recipe
        steps = (*recipe.setup, *recipe.let)
        squeezed = recipe.squeeze != sp.false
        tests = [recipe.require, recipe.squeeze if squeezed else recipe.accept]
        goals = [*call_arguments(recipe.draws), *loop_formulas(recipe.loop), *tests, *self.results]
        early = needed(steps, goals)
        late = [step for step in needed(steps, [recipe.accept]) if step not in early]

        formulas = [*values(early), *values(late), *tests, recipe.accept, *self.results]
        formulas += [*self.computed_arguments(), *loop_formulas(recipe.loop)]
        conversions, exact = self.as_floats(formulas)
        block = self._block([*values(early), *call_arguments(recipe.draws), *tests, *self.results])
        block.lines += conversions
        _assign(block, [step for step in early if step in recipe.setup])
        if block.lines:
            block.lines.append("")
        for target, call in recipe.draws:
            self.draw(block, target, call, exact)
        if recipe.loop:
            block.lines += self._loop(recipe.loop)
        _assign(block, [step for step in early if step not in recipe.setup])

        if squeezed:
            return self._squeezed(block, late, exact)
        parts = []
        if (test := sp.And(*tests, evaluate=sp.true in tests)) != sp.true:
            parts.append(self.names.fresh("accepted"))
            block.assign(parts[0], test)
        parts.insert(0, self._values(block))
        return [*block.lines, self.returned(parts, exact)]

    def _values(self, block: Block) -> str:
        codes = [block.value(result) for result in self.results]
        return as_tuple(codes) if len(codes) > 1 else codes[0]

    def _squeezed(
        self, block: Block, late: list[Assignment], exact: dict[sp.Symbol, sp.Symbol]
    ) -> list[str]:
        recipe = self.recipe
        result, accepted, unsure = map(self.names.fresh, ("values", "accepted", "unsure"))
        columns = inputs(late, [recipe.accept])
        if (code := self._values(block)).isidentifier() and code not in map(str, columns):
            result = code
        else:
            block.lines.append(f"{result} = {code}")
        if recipe.require == sp.true:
            block.assign(accepted, recipe.squeeze)
            undecided = f"~{accepted}"
        else:
            possible = sp.Symbol(self.names.fresh("possible"))
            block.assign(possible, recipe.require)
            block.assign(accepted, sp.And(possible, recipe.squeeze, evaluate=False))
            undecided = f"{possible} & ~{accepted}"

        select = self.scope.runtime("recipes", "select")
        full = self._block([*values(late), recipe.accept])
        _assign(full, late)
        full.assign(f"{accepted}[{unsure}]", recipe.accept)
        return [
            *block.lines,
            "",
            "# The full test, only where the squeeze did not decide.",
            f"{unsure} = np.flatnonzero({undecided})",
            *[f"{as_targets(columns)} = {select}({listed([unsure, *columns])})"] * bool(columns),
            *full.lines,
            self.returned([result, accepted], exact),
        ]

    def _loop(self, loop: Loop) -> list[str]:
        state = [symbol for symbol, _ in loop.start]
        updates = [dict(loop.update).get(symbol, symbol) for symbol in state]
        let = needed(loop.let, updates)
        own = {*state, *dict(loop.draws)}
        used = inputs(let, [*updates, *call_arguments(loop.draws), loop.until])
        fixed = [symbol for symbol in used if symbol not in own]
        kind = self.scope.runtime("types", "Values")
        arguments = listed(f"{symbol}: {kind}" for symbol in (*state, *fixed))
        step, done = self.names.fresh("step"), self.names.fresh("done")

        one_pass = self._block([*call_arguments(loop.draws), *values(let), *updates])
        for target, call in loop.draws:
            self.draw(one_pass, target, call, {})
        _assign(one_pass, let)
        updated = as_tuple([one_pass.value(update) for update in updates])
        test = self._block([loop.until])
        finished = test.value(loop.until)

        start = as_tuple(list(map(_RecipePrinter(self.varying), values(loop.start))))
        run = [step, done, self.count, f"state={start}"]
        run += [f"fixed={as_tuple(fixed)}"] * bool(fixed)
        return [
            f"def {step}({self.count}: int, {arguments}) -> tuple[{kind}, ...]:",
            *indented([*one_pass.lines, f"return {updated}"]),
            f"def {done}({arguments}) -> {kind}:",
            *indented([*test.lines, f"return {finished}"]),
            f"{as_targets(state)} = {self.scope.runtime('recipes', 'iterate')}({listed(run)})",
        ]


def _assign(block: Block, steps: Iterable[Assignment]) -> None:
    for symbol, expr in steps:
        block.assign(symbol, expr)
