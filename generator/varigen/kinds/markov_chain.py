"""Markov chains on finitely many states, in discrete or in continuous time."""

from __future__ import annotations

from typing import Any

import sympy as sp

from varigen.emit.printer import NumpyPrinter
from varigen.emit.process import Argument, ProcessWriter
from varigen.errors import SpecError
from varigen.plan import Library, MethodPlan, Plan
from varigen.runtime.processes import chains, rows
from varigen.spec.model import Call, Example
from varigen.spec.processes.chain import METHODS, ChainSpec
from varigen.survey import shown
from varigen.verify.processes.chain import matrix_at, verify

__all__ = ["emit", "plan", "verify"]

_STEP = "next state is found by bisection in the running sums of the current state's row."
_LISTED_ROWS = 24


def plan(spec: ChainSpec, library: Library) -> Plan:
    for example in spec.examples:
        _check(spec, example)
    summary = f"After an exponential stay, the {_STEP}" if spec.continuous else f"The {_STEP}"
    states = spec.states or range(len(spec.rows))
    results = {
        f"{spec.key} from {states[index]} to {states[column]}": entry
        for index, row in enumerate(spec.rows[:_LISTED_ROWS])
        for column, entry in row.entries.items()
    }
    total = 0 if spec.continuous else 1
    return Plan(
        spec=spec,
        template="markov_chain.py.jinja",
        methods=(MethodPlan(name=METHODS[0], derivation="given", summary=summary),),
        default=spec.method,
        calls=(Call("exponential", spec.place),) * spec.continuous,
        results=results,
        steps=(f"Checked at every call: each row sums to {total}, to within rounding.",),
    )


def _check(spec: ChainSpec, example: Example) -> None:
    check = rows.leaving_rates if spec.continuous else rows.check_probabilities
    try:
        check(spec.key, chains.square(spec.key, matrix_at(spec, example), spec.states), spec.states)
    except ValueError as error:
        place = spec.key_place
        if spec.rows and isinstance(error, rows.BadRow):
            place = spec.rows[error.row].place
        cause = f"{error}, at {shown(example)}" if example else str(error)
        remedy = "correct it" + ", or give constraints and `examples` that rule this out" * bool(
            example
        )
        raise SpecError(place, cause, remedy) from None


def emit(plan: Plan, library: Library, module: str) -> dict[str, str]:
    spec = plan.spec
    assert isinstance(spec, ChainSpec)
    labelled = spec.states is not None and isinstance(spec.states[0], str)
    start = Argument("start", "str | ArrayLike" if labelled else "int | ArrayLike")
    length = Argument("horizon", "float") if spec.continuous else Argument("steps", "int")
    writer = ProcessWriter(plan, library, module, (start, length))
    matrix = writer.scope.names.fresh(spec.key) if spec.matrix is None else spec.matrix.name
    return writer.files(matrix=matrix, rows=_rows(spec), states=writer.scope.names.fresh("STATES"))


def _rows(spec: ChainSpec) -> list[str]:
    """Each row as an entry of a dict display."""
    states: Any = spec.states or range(len(spec.rows))
    cells = (
        ", ".join(f"{states[column]!r}: {_entry(entry)}" for column, entry in row.entries.items())
        for row in spec.rows
    )
    return [f"{state!r}: {{{text}}}" for state, text in zip(states, cells, strict=False)]


def _entry(entry: sp.Expr) -> str:
    decimal = entry.is_Rational and not entry.is_Integer and 10**9 % entry.q == 0
    return repr(float(entry)) if decimal else NumpyPrinter()(entry)
