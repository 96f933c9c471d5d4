"""Find the closed forms of a standard law, and keep those that prove accurate."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from varigen import functions as fn
from varigen.emit.numeric import numpy_function
from varigen.emit.printer import Unprintable
from varigen.runtime.errors import DensityError
from varigen.runtime.numerics import Numerics
from varigen.symbolic.cases import NoClosedForm, by_cases, joined
from varigen.symbolic.checks import INCOMPLETE, Trial
from varigen.symbolic.domain import Domain
from varigen.symbolic.kernel import plain
from varigen.symbolic.pieces import continuous_tails
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.sums import discrete_tails, of_running_sum
from varigen.symbolic.tails import NAMES, Span, Tails, tails

_LARGEST_KERNEL = 200
_AREA_PROBES = 4
_LARGEST_CONSTANT = 1e5
"""The runtime turns to its numerics at large shapes, but cannot see one that is a constant."""


@dataclass(frozen=True)
class Problem:
    span: Span
    shapes: Sequence[sp.Symbol]
    kernel: sp.Expr
    log_kernel: sp.Expr
    constant: sp.Expr | None
    """What the spec multiplies the kernel by, which may or may not normalise it."""
    primitive: sp.Expr | None
    """The kernel's antiderivative or running sum, if the spec states one."""
    ppf: sp.Expr | None
    """The spec's own, ready to print."""


def closed_forms(problem: Problem) -> tuple[Tails, list[str]]:
    """The forms, and the steps that led to them."""
    word = "sum" if problem.span.z.is_integer else "integral"
    try:
        found, steps = _checked(_derived(problem), problem)
    except NoClosedForm as stop:
        found, steps = Tails(), [f"The cdf has no closed form here, as {stop}."]
    if found.log_area is None and (log_area := _stated_area(problem)) is not None:
        steps.append(f"The spec's own constant gives the kernel's {word}, as numerics confirm.")
        found = Tails(log_area)
    return found, steps


def _derived(problem: Problem) -> Tails:
    span, discrete = problem.span, problem.span.z.is_integer
    if sp.count_ops(problem.kernel) > _LARGEST_KERNEL or problem.kernel.has(sp.Integral):
        raise NoClosedForm("the formula is too long or holds an integral")

    def work(inputs: sp.Tuple, domain: Domain) -> Tails:
        kernel, low, high, *primitive = inputs
        own = Span.of(span.z, low, high, span.u, domain)
        if primitive and not primitive[0].has(sp.Piecewise, sp.Abs, sp.Min, sp.Max):
            try:
                return (of_running_sum if discrete else tails)(primitive[0], own)
            except NoClosedForm:
                pass
        return (discrete_tails if discrete else continuous_tails)(kernel, own)

    stated = [] if problem.primitive is None else [_with_ndtr(plain(problem.primitive))]
    inputs = sp.Tuple(plain(problem.kernel), span.low, span.high, *stated)
    cases = by_cases(work, inputs, span.parameters)
    columns = ([(getattr(own, name), test) for own, test in cases] for name in NAMES)
    return Tails(*(None if any(f is None for f, _ in c) else joined(c) for c in columns))


def _with_ndtr(expr: sp.Expr) -> sp.Expr:
    """Unlike erf, ndtr is small in a tail."""
    expr = expr.replace(sp.erfc, lambda t: 1 - sp.erf(t))
    return expr.replace(sp.erf, lambda t: 2 * fn.ndtr(sp.sqrt(2) * t) - 1)


def _checked(found: Tails, problem: Problem) -> tuple[Tails, list[str]]:
    span = problem.span
    if found.cdf is None or found.sf is None:
        return found, ["The kernel's sum is a known series."]
    allowed = {span.z, span.u, *problem.shapes}
    formulas = sp.Tuple(*(f for name in NAMES if (f := getattr(found, name)) is not None))
    if not formulas.free_symbols <= allowed or formulas.has(sp.I, sp.zoo, sp.nan):
        raise NoClosedForm("the formula found does not hold for all parameters")
    if not np.isfinite(span.parameters.values(found.log_area)).all():
        raise NoClosedForm("the formula found leaves float64")
    if any(number > _LARGEST_CONSTANT for number in _constants_in(found)):
        raise NoClosedForm("its constants are too large for float64")
    trial = Trial(span, problem.shapes, problem.log_kernel - found.log_area, found.cdf, found.sf)
    if not trial.masses_hold():
        area = found.log_area if trial.masses_hold(in_tails=False) else None
        return Tails(area), ["The closed form of the cdf loses accuracy, so it is not used."]
    steps = ["The cdf and sf are closed forms, checked against the kernel far into both tails."]
    ppf, isf = _inverses(found, problem, trial)
    if ppf is not None and isf is not None:
        steps.append("The ppf and isf are closed forms, checked against the cdf and sf.")
        return replace(found, ppf=ppf, isf=isf), steps
    cause = "was not found" if found.ppf is None and problem.ppf is None else "loses accuracy"
    return replace(found, ppf=None, isf=None), [*steps, f"A closed form of the inverse {cause}."]


def _constants_in(found: Tails) -> Iterator[sp.Expr]:
    """The sizes of a fixed log area, and of the fixed shapes of special functions."""
    functions = sp.Tuple(found.cdf).atoms(*INCOMPLETE)
    parts = [found.log_area, *(shape for function in functions for shape in function.args[:-1])]
    return (abs(part.evalf(5)) for part in sp.Tuple(*parts) if part.is_number)


def _inverses(found: Tails, problem: Problem, trial: Trial) -> list[sp.Expr | None]:
    """The first accurate ppf and isf. Where a tail ends abruptly, one can serve for the other."""
    u = problem.span.u
    levels = problem.span.parameters.spanning(u, sp.S.Zero, sp.S.One)

    def options(own: list[sp.Expr | None], other: list[sp.Expr | None]) -> Iterator[sp.Expr]:
        yield from (inverse for inverse in own if inverse is not None)
        for inverse in (inverse for inverse in other if inverse is not None):
            yield stable(plain(inverse).xreplace({u: 1 - u}), levels)
            yield inverse.xreplace({u: 1 - u})

    lower, upper = [problem.ppf, found.ppf], [found.isf]
    return [
        next((form for form in options(*sides) if trial.inverse_holds(form, is_upper)), None)
        for is_upper, sides in ((False, (lower, upper)), (True, (upper, lower)))
    ]


def _stated_area(problem: Problem) -> sp.Expr | None:
    """An identity between smooth formulas that holds at several generic points holds at all."""
    span, constant = problem.span, problem.constant
    if constant is None or not constant.free_symbols <= set(problem.shapes) or not problem.shapes:
        return None
    if problem.kernel.has(sp.Piecewise, sp.Min, sp.Max, sp.sign, sp.floor, sp.Integral):
        return None
    log_area = -stable_log(constant, span.parameters)
    columns = [span.parameters.values(part) for part in (span.low, span.high, *problem.shapes)]
    rows, expected = np.column_stack(columns).astype(np.float64), span.parameters.values(log_area)
    if not np.isfinite(expected).all():
        return None
    sizes = np.abs(rows[:, 2:])
    ordinary = np.flatnonzero(((sizes > 0.3) & (sizes < 100)).all(axis=1))
    generic = ordinary[np.unique(rows[ordinary], axis=0, return_index=True)[1]]
    if len(generic) < _AREA_PROBES:
        return None
    try:
        log_kernel = numpy_function(problem.log_kernel, (span.z, *problem.shapes))
        for index in generic[np.linspace(0, len(generic) - 1, _AREA_PROBES).astype(int)]:
            with np.errstate(all="ignore"):
                law = Numerics(log_kernel, bool(span.z.is_integer), tuple(rows[index])).law
                if not abs(law.log_area - expected[index]) < 1e-9:
                    return None
    except (DensityError, OverflowError, Unprintable):
        return None
    return log_area
