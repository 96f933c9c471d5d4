"""What the derived recipes share: their names, their runtime helpers and their algebra."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from varigen import functions
from varigen.emit.names import Names
from varigen.methods.cases import Curve
from varigen.plan import Function
from varigen.spec.model import Call, Formula, Support, UnivariateSpec
from varigen.symbolic.derive import standard_form
from varigen.symbolic.probes import parameter_domain
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.signs import Stretch, is_small
from varigen.symbolic.standard import StandardForm


class Workshop:
    """Collects the functions and the imports on which one method's recipes call."""

    def __init__(self, spec: UnivariateSpec) -> None:
        self.uniform = Call("uniform", spec.place)
        self._names = Names((*spec.symbols, "source", "count"))
        self._symbols: dict[str, sp.Symbol] = {}
        self._functions: dict[tuple[sp.Expr, sp.Symbol], Function] = {}
        self._helpers: dict[str, str] = {}

    def symbol(self, name: str) -> sp.Symbol:
        """A real symbol of this name, or of one like it if a parameter has the name."""
        if name not in self._symbols:
            self._symbols[name] = sp.Symbol(self._names.fresh(name), real=True)
        return self._symbols[name]

    def numerically(
        self, helper: str, curve: Curve, name: str, doc: str, *first: sp.Expr
    ) -> sp.Expr:
        """A call of a function in runtime/constants.py, on a curve that is emitted as `name`."""
        helper += "_on_integers" * bool(curve.variable.is_integer)
        if helper not in self._helpers:
            self._helpers[helper] = self._names.fresh(helper)
        key = curve.log, curve.variable
        if key not in self._functions:
            arguments = curve.variable, *curve.symbols
            self._functions[key] = Function(self._names.fresh(name), arguments, curve.log, doc)
        formula = sp.Symbol(self._functions[key].name)
        return sp.Function(self._helpers[helper])(formula, *first, *curve.span, *curve.symbols)

    @property
    def functions(self) -> tuple[Function, ...]:
        return tuple(self._functions.values())

    @property
    def imports(self) -> tuple[str, ...]:
        return tuple(
            f"from ._runtime.constants import {helper}" + f" as {local}" * (local != helper)
            for helper, local in sorted(self._helpers.items())
        )


def curve_of(form: StandardForm) -> Curve:
    return Curve(form.log_kernel, form.variable, Stretch(form.low, form.high))


def log_curve(
    spec: UnivariateSpec, function: sp.Expr, x: sp.Symbol, span: Stretch, when: sp.Basic
) -> Curve:
    """The logarithm of a function, written for the parameters that meet a condition."""
    domain = parameter_domain(spec).where(when).spanning(x, *span)
    return Curve(stable_log(function, domain if domain.size else None), x, span)


def form_of(spec: UnivariateSpec, density: sp.Expr, x: sp.Symbol, span: Stretch) -> StandardForm:
    """Derive another density over the spec's parameters, such as a proposal or a part."""
    formulas = {"pmf" if spec.discrete else "pdf": Formula(density, str(density), spec.place)}
    support = Support(span.low, span.high, spec.place)
    return standard_form(
        replace(spec, variable=x, support=support, formulas=formulas, truncate=None, methods={})
    )


def within(x: sp.Expr, span: Stretch, closed: bool = False) -> sp.Basic:
    above = [x >= span.low if closed else x > span.low] * (span.low != -sp.oo)
    below = [x <= span.high if closed else x < span.high] * (span.high != sp.oo)
    return sp.And(*above, *below)


def is_algebraic(expr: sp.Expr) -> bool:
    """Whether it needs no logarithms: arithmetic, roots and small powers of its symbols."""
    if any(part.free_symbols for part in expr.atoms(sp.Function) - expr.atoms(sp.sin, sp.cos)):
        return False
    powers = (power.exp for power in expr.atoms(sp.Pow) if power.free_symbols)
    return all(power.is_Rational and abs(power) <= 8 for power in powers)


def shortest(*forms: sp.Expr) -> sp.Expr:
    return min(forms, key=sp.count_ops)


def area_of(log_area: sp.Expr) -> sp.Expr:
    """The exponential of a sum of logarithms, as a product."""
    plain = functions.unfold(log_area).replace(sp.loggamma, lambda x: sp.log(sp.gamma(x)))
    factors = []
    for term in sp.Add.make_args(sp.expand_mul(plain)):
        power, logarithm = term.as_independent(sp.log, as_Add=False)
        factors.append(
            logarithm.args[0] ** power if isinstance(logarithm, sp.log) else sp.exp(term)
        )
    return sp.Mul(*factors).replace(_is_simple_beta, lambda beta: beta.rewrite(sp.gamma))


def _is_simple_beta(expr: sp.Basic) -> bool:
    return isinstance(expr, sp.beta) and all((2 * p).is_Integer and p < 20 for p in expr.args)


def tidy(expr: sp.Expr) -> sp.Expr:
    if not is_small(expr):
        return expr
    return shortest(expr, sp.powsimp(expr), sp.powsimp(sp.factor(expr)))
