"""The module of a law of several variables."""

from __future__ import annotations

import sympy as sp

from varigen.emit.block import Block
from varigen.emit.printer import NumpyPrinter
from varigen.emit.steps import Definition, as_tuple, call_arguments, listed
from varigen.emit.structured import StructuredWriter
from varigen.emit.text import plain
from varigen.emit.vectors import arguments_of
from varigen.joint.chart import is_moving
from varigen.joint.program import Program
from varigen.plan import Function, Library, Plan
from varigen.symbolic.standard import StandardForm
from varigen.walk import symbols_in


def write(
    plan: Plan, library: Library, module: str, program: Program, integers: bool
) -> dict[str, str]:
    writer = _Writer(plan, library, module, program)
    fields = {
        "variables": as_tuple([writer.variable(i) for i in range(len(program.spec.variables))])
    }
    fields |= dict.fromkeys(["listed"] * bool(program.spec.conditionals), "True")
    fields |= dict.fromkeys(["integers"] * integers, "True")
    for field in ("log_density", "log_kernel", "leading_log_kernel"):
        if function := getattr(program, field):
            fields[field] = writer.define(function)
    if program.signs:
        fields["signs"] = as_tuple(
            [f"({writer.define(f)}, {cause!r})" for f, cause in program.signs]
        )
    return writer.files(
        Law=writer.scope.runtime("vectors.joint", "Joint"),
        functions=writer.definitions.values(),
        fields=fields,
        density="pdf" if program.log_density or program.spec.conditionals else None,
        point=writer.scope.names.fresh("point"),
    )


class _Writer(StructuredWriter):
    def __init__(self, plan: Plan, library: Library, module: str, program: Program) -> None:
        super().__init__(plan, library, module, map(str, symbols_in(program)))
        self.program = program
        self.definitions: dict[str, Definition] = {}
        self._values = self.scope.runtime("types", "Values")

    def define(self, function: Function) -> str:
        self.definitions[function.name] = self.function(function)
        return function.name

    def variable(self, index: int) -> str:
        """Define the functions of a variable, and give the code of its entry in the model."""
        spec = self.program.spec
        x = spec.variables[index]
        parts = [repr(x.name)]
        if spec.density:
            ends = spec.supports[index].low, spec.supports[index].high
            block, returns = self._block(index, *ends), f"tuple[{self._values}, {self._values}]"
            result = listed(map(block.value, ends))
            parts.append(self._given(index, f"_interval_of_{x}", returns, block, result))
            parts += ["moving=True"] * is_moving(spec, index)
        if spec.conditionals:
            parts.append(f"law={self._listed(index)}")
        elif self.program.forms and (form := self.program.forms[index]):
            parts.append(f"law={self._derived(index, form)}")
        return f"{self.scope.runtime('vectors.model', 'Variable')}({listed(parts)})"

    def _listed(self, index: int) -> str:
        x, call = self.program.spec.variables[index], self.program.spec.conditionals[index]
        block = self._block(index, *call_arguments([(x, call)]))
        result = f"{self.scope.law(call)}.freeze({listed(arguments_of(call, block.value))})"
        return self._given(
            index, f"_law_of_{x}", self.scope.runtime("frozen", "Frozen"), block, result
        )

    def _derived(self, index: int, form: StandardForm) -> str:
        x, formulas = self.program.spec.variables[index], self.program.formulas(index)
        block = self._block(index, form.location, form.scale, form.low, form.high)
        parts = [self.define(formulas.pop("log_kernel"))]
        parts.append(f"span=({block.value(form.low)}, {block.value(form.high)})")
        parts += [f"shapes={as_tuple(form.shapes)}"] * bool(form.shapes)
        parts += [f"location={block.value(form.location)}"] * (form.location != 0)
        parts += [f"scale={block.value(form.scale)}"] * (form.scale != 1)
        parts += [f"{field}={self.define(function)}" for field, function in formulas.items()]
        earlier = listed(self.program.spec.variables[:index])
        doc = f"The law of {x} given {earlier}" if index else f"The marginal law of {x}"
        if form.variable != x:
            doc += f", as {plain(form.location + form.scale * form.variable)}"
        kind = self.scope.runtime("vectors.model", "Conditional")
        return self._given(
            index, f"_law_of_{x}", kind, block, f"{kind}({listed(parts)})", f"{doc}."
        )

    def _block(self, index: int, *upcoming: sp.Basic) -> Block:
        printer = NumpyPrinter(self.program.spec.variables[:index])
        return Block(printer, self.scope.local_names(), upcoming)

    def _given(
        self, index: int, name: str, returns: str, block: Block, result: str, doc: str = ""
    ) -> str:
        """Define a function of the earlier variables and the parameters."""
        arguments = tuple(f"{symbol}: {self._values}" for symbol in self.program.arguments(index))
        body = (*block.lines, f"return {result}")
        self.definitions[name] = Definition(name, arguments, returns, body, doc)
        return name
