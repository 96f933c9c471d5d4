"""Vectors of independent components, divided by their sum or by their length."""

from __future__ import annotations

import sympy as sp

from varigen.emit.block import Block
from varigen.emit.printer import NumpyPrinter
from varigen.emit.steps import Definition, call_arguments, listed
from varigen.emit.text import plain
from varigen.emit.vectors import SummingWriter, draw_code
from varigen.errors import SpecError
from varigen.kinds.drawing import check_requirements, draws_integers
from varigen.plan import Library, MethodPlan, Plan
from varigen.spec.model import Call, Recipe
from varigen.spec.vectors.normalised import Components, NormalisedSpec
from varigen.verify.vectors.normalised import verify
from varigen.walk import calls_in

__all__ = ["emit", "plan", "verify"]


def plan(spec: NormalisedSpec, library: Library) -> Plan:
    for call in calls_in(spec):
        draws_integers(call, library)
    for way in spec.methods.values():
        for _, call in way.draws:
            if call.law == "integers":
                raise SpecError(call.place, "a component cannot use `integers`", "call a spec")
    check_requirements(spec, spec.requirements)
    return Plan(
        spec=spec,
        template="normalised.py.jinja",
        methods=tuple(_method(name, way) for name, way in spec.methods.items()),
        default=spec.method,
        calls=calls_in(spec),
        results={"logpdf": spec.log_density.expr} if spec.log_density else {},
        steps=(
            "Each component is drawn by the first method whose condition all elements meet, and "
            f"the vector is divided by its {('sum', 'length')[spec.norm - 1]}.",
        ),
    )


def _method(name: str, way: Components) -> MethodPlan:
    component = sp.exp(way.formula.expr, evaluate=False) if way.logarithms else way.formula.expr
    return MethodPlan(
        name=name,
        derivation="given",
        summary=way.description or "The components that the spec states.",
        recipes=(Recipe(results=(component,), when=way.when, draws=way.draws),),
    )


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec, writer = plan.spec, SummingWriter(plan, library, module)
    assert isinstance(spec, NormalisedSpec)
    writer.hoist(part for way in spec.methods.values() for part in (way.when, way.formula.expr))
    writer.hoist([spec.log_density.expr] if spec.log_density else [])
    functions, ways = [], []
    for name, way in spec.methods.items():
        functions.append(_components(writer, f"_by_{name}", way))
        parts = [repr(name), functions[-1].name, *["logarithms=True"] * way.logarithms]
        if way.when != sp.true:
            parts += [f"applies={writer.code(way.when)}", f"needs={plain(way.when)!r}"]
        ways.append(listed(parts))
    if spec.log_density:
        doc = "The log density that the spec states."
        functions.append(writer.log_density(spec.point, spec.log_density, doc))
    vectors = [parameter.name for parameter in spec.parameters if parameter.rank]
    return writer.files(
        Law=writer.scope.runtime("vectors.normalised", "Normalised"),
        functions=functions,
        ways=ways,
        length=writer.code(spec.length.expr) if spec.length else f"{vectors[0]}.size",
        density="pdf" if spec.log_density else None,
        point=spec.point,
    )


def _components(writer: SummingWriter, name: str, way: Components) -> Definition:
    result = writer.named(way.formula.expr)
    printer = NumpyPrinter([symbol for symbol, _ in way.draws])
    block = Block(printer, writer.scope.local_names(), [*call_arguments(way.draws), result])
    for symbol, call in way.draws:
        block.lines.append(f"{symbol} = {_draw(writer, block, call)}")
    returned = block.value(result)
    returns = writer.scope.runtime("types", "Array")
    body = (*block.lines, f"return {returned}")
    return Definition(name, writer.declared(), returns, body, way.description)


def _draw(writer: SummingWriter, block: Block, call: Call) -> str:
    if call.is_primitive:
        return f"{writer.source}.{call.law}(int(np.prod(size))).reshape(size)"
    return draw_code(call, writer.scope, block.value, writer.source)
