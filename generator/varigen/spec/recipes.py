"""Read the steps of a recipe. Each step may use the names of those before it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from varigen.errors import SpecError
from varigen.spec import keys, nodes
from varigen.spec.arithmetic import is_condition
from varigen.spec.model import Assignment, Call, Loop, Recipe
from varigen.spec.names import find_name
from varigen.spec.nodes import Fields, Node, Text
from varigen.spec.scope import Scope
from varigen.spec.wording import quote, suggest

Draws = tuple[tuple[sp.Symbol, Call], ...]

_TESTS = ("require", "squeeze", "accept")


class Steps:
    """The steps of one recipe, from its `layers`: the shared ones, then a case's own."""

    def __init__(self, scope: Scope, *layers: Fields) -> None:
        self.scope = scope
        self.layers = layers
        self.place = layers[-1].place

    def last(self, key: str) -> Node | None:
        return next((layer[key] for layer in reversed(self.layers) if key in layer), None)

    def entries(self, key: str) -> list[tuple[Text, Node]]:
        return [
            entry for layer in self.layers for entry in nodes.entries(layer.get(key), f"`{key}`")
        ]

    def define(self, name: Node, what: str, **assumptions: bool) -> sp.Symbol:
        symbol = self.scope.new_symbol(name, what, **assumptions)
        self.scope = self.scope.including(symbol)
        return symbol

    def assignments(self, key: str) -> tuple[Assignment, ...]:
        found = []
        for name, node in self.entries(key):
            value = self.scope.anything(node, f"the value of {quote(name.line)}").expr
            symbol = self.define(name, "a value")
            if is_condition(value):
                # A value is a number, so the name of a condition stands for it being 1.
                self.scope = replace(
                    self.scope, names={**self.scope.names, symbol.name: symbol > 0}
                )
                value = sp.Piecewise((1, value), (0, True))
            found.append((symbol, value))
        return tuple(found)

    def draws(self) -> Draws:
        found = []
        for name, node in self.entries("draw"):
            call = self.scope.call(node, f"the draw {quote(name.line)}")
            is_uniform = call.is_primitive and call.law == "uniform"
            found.append(
                (self.define(name, "a draw", **{"positive": True} if is_uniform else {}), call)
            )
        return tuple(found)

    def unnamed_draws(self, calls: Sequence[Node]) -> Draws:
        """The draws of `of`, under names that are free."""
        found = []
        for number, node in enumerate(calls, start=1):
            call = self.scope.call(node, "`of`")
            name = "X" if len(calls) == 1 else f"X{number}"
            while name in self.scope.names:
                name += "_"
            found.append((self.define(Text(node.place, name), "a draw"), call))
        return tuple(found)

    def condition(self, key: str, default: sp.Basic) -> sp.Basic:
        node = self.last(key)
        return default if node is None else self.scope.condition(node, f"`{key}`").expr

    def refuse_beside(self, key: str, others: Sequence[str], remedy: str) -> None:
        for other in others:
            if (node := self.last(other)) is not None:
                raise SpecError(node.place, f"`{other}` cannot stand beside `{key}`", remedy)

    def recipe(self) -> Recipe:
        setup = self.assignments("setup")
        if parts := self.last("parts"):
            others = [key for key in keys.STEPS if key not in ("setup", "parts")]
            self.refuse_beside("parts", others, "move it into the parts")
            return Recipe(setup=setup, parts=self.parts(parts))
        draws = self.draws()
        loop = self.loop()
        let = self.assignments("let")
        tests = self.tests()
        if law := self.last("of"):
            self.refuse_beside("of", ("return", "loop", "let", *_TESTS), "use `draw` and `return`")
            draws += self.unnamed_draws([law])
        results = (draws[-1][0],) if law else self.results()
        return Recipe(results, sp.true, setup, draws, loop, let, *tests)

    def tests(self) -> tuple[sp.Basic, sp.Basic, sp.Basic]:
        if (squeeze := self.last("squeeze")) and not self.last("accept"):
            raise SpecError(squeeze.place, "`squeeze` has no full test", "add `accept:`")
        return (
            self.condition("require", sp.true),
            self.condition("squeeze", sp.false),
            self.condition("accept", sp.true),
        )

    def results(self) -> tuple[sp.Expr, ...]:
        results = nodes.items(self.last("return"), "`return`")
        if len(results) not in (1, 2):
            cause = f"the recipe returns {len(results)} results"
            raise SpecError(self.place, cause, "give `return:` a formula, or a list of two")
        return tuple(self.scope.formula(node, "`return`").expr for node in results)

    def parts(self, node: Node) -> tuple[tuple[sp.Expr, Recipe], ...]:
        found = []
        for item in nodes.items(node, "`parts`"):
            fields = Fields(item, keys.PART, "a part")
            weight = self.scope.formula(fields["weight"], "`weight`").expr
            if weight.is_extended_negative:
                raise SpecError(item.place, "the part's weight is negative", "correct it")
            found.append((weight, Steps(self.scope, fields).recipe()))
        if not found:
            raise SpecError(node.place, "`parts` is empty", "list the parts of the mixture")
        return tuple(found)

    def loop(self) -> Loop | None:
        """The loop; of its names, only those of the state are known after it."""
        node = self.last("loop")
        if node is None:
            return None
        self.refuse_beside("loop", _TESTS, "a recipe loops or rejects; move one to another spec")
        fields = Fields(node, keys.LOOP, "`loop`")
        state: dict[str, sp.Symbol] = {}
        start = []
        for name, value in nodes.entries(fields["start"], "`start`"):
            first = self.scope.formula(value, f"the start of {quote(name.line)}").expr
            symbol = self.define(name, "the loop's state")
            state[symbol.name] = symbol
            start.append((symbol, first))
        until = self.scope.condition(fields["until"], "`until` (which sees only the state)").expr
        body = Steps(self.scope, fields)
        draws, let = body.draws(), body.assignments("let")
        update = body.updates(fields["update"], state)
        if not until.free_symbols & {symbol for symbol, _ in update}:
            cause = "`until` uses nothing that `update` changes, so the loop cannot end"
            raise SpecError(fields["until"].place, cause, "test the loop's state")
        return Loop(tuple(start), update, until, draws, let)

    def updates(self, node: Node, state: dict[str, sp.Symbol]) -> tuple[Assignment, ...]:
        found = []
        for key, value in nodes.entries(node, "`update`"):
            name = find_name(key.line, state)
            if name is None:
                cause = f"`update` names {quote(key.line)}, which `start` does not"
                raise SpecError(key.place, cause, suggest(key.line, state))
            found.append((state[name], self.scope.formula(value, f"the update of `{name}`").expr))
        return tuple(found)
