"""Rejection: draw from a proposal g, and accept with chance f/(C g), where C = sup f/g."""

from __future__ import annotations

import math

import sympy as sp

from varigen import functions
from varigen.methods import proposal as proposals
from varigen.methods.cases import Range, value_at
from varigen.methods.envelope import Envelope
from varigen.methods.writing import Workshop, curve_of, is_algebraic, shortest, within
from varigen.plan import DoesNotApply, Library, MethodPlan
from varigen.runtime.continuous.rejection import StepRejection
from varigen.spec.model import Assignment, Formula, Recipe, Rejection, UnivariateSpec
from varigen.spec.values import holds
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.signs import Stretch, is_small
from varigen.symbolic.standard import StandardForm

_NAME = "rejection"
_EFFICIENT = 0.2
_DECIMALS = 10**7


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    options = spec.methods.get(_NAME)
    if not isinstance(options, Rejection) or options.proposal is None:
        return _staircase_plan(spec, form)
    envelope = Envelope(spec, form, proposals.read(spec, options.proposal, library))
    envelope.check(options.constant)
    parameters, cases = envelope.parameters, envelope.closed_forms()
    first = parameters.examples[0]
    writer = _Writer(envelope, options.constant, Workshop(spec))
    recipes = [writer.closed(case.result, case.when) for case in cases]
    if not any(case.when == parameters.when for case in cases):
        recipes.append(writer.numerical())

    peak = next((case.result for case in cases if holds(case.when, first)), None)
    log_constant = envelope.log_constant(first, peak)
    if options.constant:
        derivation, origin, constant = "given", "is the spec's, checked", options.constant.expr
        log_constant = math.log(value_at(constant, first))
    elif peak is not None:
        derivation, origin, constant = "symbolic", "has a closed form", envelope.constant(peak)
    else:
        derivation, origin, constant = "numeric", "is bounded numerically", None
    results = {"C": constant}
    if constant is None:
        results = {} if peak is None else {"the greatest ratio of the kernels": peak}
        label = "C at the first example" if spec.parameters else "C"
        results[label] = sp.Float(f"{math.exp(min(log_constant, 700)):.6g}")
    points = [(point, case.result) for case in cases for point in case.points]
    return MethodPlan(
        name=_NAME,
        derivation=derivation,  # type: ignore[arg-type]
        summary=f"Rejection under the spec's proposal; the constant {origin}.",
        recipes=tuple(recipes),
        functions=writer.shop.functions,
        imports=writer.shop.imports,
        cost=options.cost,
        # A numerical bound may turn out not to exist, and `auto` must serve all parameters.
        automatic=len(recipes) == len(cases)
        and not writer.shop.functions
        and not options.constant
        and all(envelope.log_constant(*pair) < -math.log(_EFFICIENT) for pair in points),
        acceptance=math.exp(-log_constant),
        results=results,
    )


def _staircase_plan(spec: UnivariateSpec, form: StandardForm) -> MethodPlan:
    if spec.discrete:
        raise DoesNotApply("a pmf needs a `proposal:` under `methods: rejection:`")
    first = Range(spec, _NAME).examples[0]
    return MethodPlan(
        name=_NAME,
        derivation="numeric",
        summary="Rejection under a staircase that intervals prove to lie above the density.",
        general=True,
        acceptance=StepRejection(curve_of(form).law(first)).acceptance,
    )


class _Writer:
    def __init__(self, envelope: Envelope, constant: Formula | None, shop: Workshop) -> None:
        self.envelope, self.constant, self.shop = envelope, constant, shop

    def closed(self, peak: sp.Expr, when: sp.Basic) -> Recipe:
        envelope = self.envelope
        if self.constant:
            return self._bounded(stable_log(peak), when)
        if is_algebraic(envelope.ratio) and is_algebraic(peak):
            return self._recipe(when, chance=stable(envelope.ratio / peak))
        gap = _factored(stable_log(peak) - envelope.curve.log)
        return self._bounded(stable_log(peak), when) if gap is None else self._recipe(when, gap=gap)

    def numerical(self) -> Recipe:
        curve = self.envelope.curve
        if self.envelope.symbols:
            doc = "The logarithm of the kernel over that of the proposal."
            bound = self.shop.numerically("upper_bound", curve, "_log_ratio", doc)
        else:
            # Rounded up from a little above, so that the last digits of the bound do not show.
            bound = sp.Rational(math.ceil(curve.bound({}).log_value * _DECIMALS + 0.3), _DECIMALS)
        return self._bounded(bound, None)

    def _bounded(self, log_bound: sp.Expr, when: sp.Basic | None) -> Recipe:
        envelope, name = self.envelope, self.shop.symbol("log_bound")
        areas: tuple[Assignment, ...] = ()
        if self.constant:
            areas = envelope.log_areas(self.shop)
            stated = sp.log(self.constant.expr) + areas[0][0] - areas[1][0]
            # Parameters that the build never saw may need more than the spec's constant.
            unseen = bool(envelope.spec.parameters)
            log_bound = sp.Max(stated, log_bound, evaluate=False) if unseen else stated
        if log_bound == 0:
            return self._recipe(when, gap=-envelope.curve.log)
        return self._recipe(when, gap=name - envelope.curve.log, setup=(*areas, (name, log_bound)))

    def _recipe(
        self,
        when: sp.Basic | None,
        *,
        chance: sp.Expr | None = None,
        gap: sp.Expr | None = None,
        setup: tuple[Assignment, ...] = (),
    ) -> Recipe:
        """A trial that is accepted with this chance, or else with the chance exp(-gap).

        Without `when`, it serves all the parameters that no closed form does.
        """
        envelope, shop = self.envelope, self.shop
        proposal = envelope.proposal
        # An exponential proposal also supplies the exponential of the test.
        twin = proposal.call if gap is not None and proposal.is_unit_exponential else None
        y, u = map(shop.symbol, ("E1", "E2") if twin else ("Y", "U"))
        draws, let = proposal.steps(y, shop, confirmed=when is not None)
        accept = u <= chance if gap is None else (u if twin else -sp.log(u)) > gap
        (low, high), (first, last) = envelope.curve.span, proposal.curve.span
        narrower = Stretch(-sp.oo if low == first else low, sp.oo if high == last else high)
        return Recipe(
            when=envelope.parameters.when if when is None else when,
            setup=setup,
            draws=(*draws, (u, twin or shop.uniform)),
            let=let,
            require=within(y, narrower, closed=envelope.spec.discrete),
            accept=accept.xreplace({proposal.curve.variable: y}),
            results=(proposal.location + proposal.scale * y,),
        )


def _factored(gap: sp.Expr) -> sp.Expr | None:
    """The gap below the envelope as a product, if it is a short one."""
    if not is_small(gap) or gap.has(sp.Piecewise, sp.Max, sp.Min):
        return None
    plain = gap.replace(functions.xlogy, lambda factor, argument: factor * sp.log(argument))
    product = sp.factor(sp.expand(plain))
    sums = [factor for factor in sp.Mul.make_args(product) if factor.is_Add]
    if len(sums) == 2 and product.could_extract_minus_sign():
        product = sp.Mul(-product / sums[1], -sums[1])
    varying = [factor for factor in sp.Mul.make_args(product) if factor.free_symbols]
    whole = len(varying) > 1 or not sums
    return product if whole and shortest(product, gap) is product else None
