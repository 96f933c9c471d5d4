"""The ratio of a law to its proposal: whether it has a bound, and what that is."""

from __future__ import annotations

import math
from itertools import islice

import sympy as sp

from varigen.emit.text import plain
from varigen.methods.cases import Case, Excluded, Range, value_at
from varigen.methods.proposal import Proposal
from varigen.methods.writing import Workshop, area_of, curve_of, log_curve, tidy
from varigen.plan import DoesNotApply
from varigen.runtime.constants import BOUNDLESS
from varigen.runtime.errors import DensityError
from varigen.spec.model import Assignment, Example, Formula, UnivariateSpec
from varigen.spec.values import holds
from varigen.survey import shown
from varigen.symbolic.extrema import supremum
from varigen.symbolic.region import Region
from varigen.symbolic.rewrite import stable_log
from varigen.symbolic.signs import Stretch
from varigen.symbolic.standard import StandardForm

_LEAST_ACCEPTANCE = 1e-4
_PROBES_OF_A_CONSTANT = 16
_TOLERANCE = 1e-8


class Envelope:
    """Everything here is written in the proposal's variable."""

    def __init__(self, spec: UnivariateSpec, form: StandardForm, proposal: Proposal) -> None:
        self.spec, self.form, self.proposal = spec, form, proposal
        w = proposal.curve.variable
        shift = sp.cancel((proposal.location - form.location) / form.scale)
        self._stretch = sp.cancel(proposal.scale / form.scale)
        z = {form.variable: shift + self._stretch * w}
        span = Stretch(
            *(
                end if end.is_infinite else sp.cancel((end - shift) / self._stretch)
                for end in (form.low, form.high)
            )
        )
        ratio = form.kernel.xreplace(z) / proposal.kernel
        # By branches, like factors cancel; but folding many conditions takes exponential time.
        ratio = sp.piecewise_fold(ratio) if ratio.count(sp.Rel) < 4 else ratio
        self.ratio = ratio.replace(sp.Mul, lambda *factors: sp.powsimp(sp.Mul(*factors)))
        (low, high), (first, last) = spec.bounds, proposal.bounds
        self._covers = sp.And(first <= low, high <= last)
        self.parameters = Range(spec, "rejection", proposal.needs, self._covers)
        self.curve = log_curve(spec, self.ratio, w, span, self.parameters.when)
        self.symbols = sp.Tuple(self.curve.log, *span).free_symbols - {w}

    def check(self, constant: Formula | None) -> None:
        """Refuse a proposal that fails at an example, or a constant that fails there or nearby."""
        for example in Range(self.spec, "rejection").examples:
            at = f", at {shown(example)}" if example else ""
            try:
                if fault := self._fault(example):
                    raise DoesNotApply(fault + at)
            except DensityError as error:
                raise DoesNotApply(f"the proposal is no envelope: {error.cause}{at}") from None
        if constant is None:
            return
        probes = self.parameters.probes(self.symbols | constant.expr.free_symbols)
        for point in (*self.parameters.examples, *islice(probes, _PROBES_OF_A_CONSTANT)):
            try:
                least = self.log_constant(point)
            except DensityError:
                continue
            stated = value_at(constant.expr, point)
            if least < 700 and not stated >= math.exp(least - _TOLERANCE):
                at = f" at {shown(point)}" if point else ""
                raise DoesNotApply(
                    f"the constant {constant.text} is too small for an envelope: "
                    f"f/g reaches {math.exp(least):.9g}{at}"
                )

    def _fault(self, example: Example) -> str | None:
        if not holds(self.proposal.needs, example):
            return f"the proposal's parameters break its constraints, {plain(self.proposal.needs)}"
        if not holds(self._covers, example):
            ends = plain(sp.Tuple(*self.proposal.bounds))
            return f"the proposal is no envelope: its support {ends} does not cover the law's"
        self.proposal.curve.log_area(example)
        bound = self.curve.bound(example)
        if bound.log_value > BOUNDLESS:
            x = value_at(self.proposal.location, example)
            x += value_at(self.proposal.scale, example) * bound.at
            cause = "the ratio of the density to the proposal is unbounded"
            if abs(bound.at) > 1e100:
                return (
                    f"{cause}, as the proposal's {'right' if x > 0 else 'left'} tail is too light"
                )
            return f"{cause} near {self.spec.variable} = {x:.6g}, so it is no envelope"
        if self.log_constant(example) > -math.log(_LEAST_ACCEPTANCE):
            return f"the envelope is so loose that under {_LEAST_ACCEPTANCE:.2%} of trials pass"
        return None

    def closed_forms(self) -> list[Case[sp.Expr]]:
        """The greatest ratio of the kernels, wherever it can be derived."""

        def derive(region: Region) -> sp.Expr:
            peak = supremum(self.ratio, self.curve.variable, self.curve.span, region)
            if peak.height == sp.oo:
                raise Excluded
            return peak.height

        def agrees(peak: sp.Expr, point: Example) -> bool:
            try:
                self.proposal.curve.log_area(point)
            except DensityError:
                return False
            return self.curve.peaks_at(stable_log(peak), point)

        if self.spec.discrete:
            return []
        derived = self.parameters.cases(derive, self.symbols)
        others = () if self.proposal.call else self.proposal.curve.symbols
        checked = (
            self.parameters.confirmed(case, self.symbols, agrees, others) for case in derived
        )
        return [case for case in checked if case]

    def log_constant(self, point: Example, peak: sp.Expr | None = None) -> float:
        """The logarithm of C, the bound on the ratio of the normalised densities."""
        top = (
            self.curve.bound(point).log_value if peak is None else value_at(stable_log(peak), point)
        )
        areas = self.proposal.curve.log_area(point) - curve_of(self.form).log_area(point)
        return top + areas + math.log(value_at(self._stretch, point))

    def log_areas(self, shop: Workshop) -> tuple[Assignment, Assignment]:
        """Those of the law's kernel and of the proposal's, by name."""
        own, proposed = self.form.log_area, self.proposal.log_area
        if own is None:
            doc = "The logarithm of the law's kernel."
            own = shop.numerically("log_integral", curve_of(self.form), "_log_target", doc)
        if proposed is None:
            doc = "The logarithm of the proposal's kernel."
            proposed = shop.numerically("log_integral", self.proposal.curve, "_log_proposal", doc)
        return (
            (shop.symbol("log_area"), own - sp.log(self._stretch)),
            (shop.symbol("log_proposal_area"), proposed),
        )

    def constant(self, peak: sp.Expr) -> sp.Expr | None:
        """C as a formula, if both areas have one."""
        if self.form.log_area is None or self.proposal.log_area is None:
            return None
        return tidy(peak * self._stretch * area_of(self.proposal.log_area - self.form.log_area))
