"""The proposal that a spec states for rejection, in its own standard variable."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import sympy as sp

from varigen.errors import SpecError
from varigen.methods.cases import Curve
from varigen.methods.writing import Workshop, form_of
from varigen.plan import DoesNotApply, Library
from varigen.spec.model import Algorithm, Assignment, Call, Formula, UnivariateSpec
from varigen.symbolic.derive import standard_form
from varigen.symbolic.signs import Stretch
from varigen.symbolic.standard import StandardForm

_AS_FLOAT = sp.Function("np.float64")


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """A law of w, which proposes x = location + scale*w."""

    curve: Curve
    """The log kernel of w."""
    kernel: sp.Expr
    log_area: sp.Expr | None
    location: sp.Expr
    scale: sp.Expr
    bounds: tuple[sp.Expr, sp.Expr]
    """The ends of x."""
    needs: sp.Basic = sp.true
    """What the parameters must meet for it to be a law at all."""
    call: Call | None = None
    """What draws w; without one, w is the inverse cdf of a uniform number."""
    inverse: sp.Lambda | None = None

    @property
    def is_unit_exponential(self) -> bool:
        _, w, span = self.curve
        return self.kernel == sp.exp(-w) and span == (0, sp.oo) and not w.is_integer

    def steps(
        self, w: sp.Symbol, shop: Workshop, confirmed: bool
    ) -> tuple[tuple[tuple[sp.Symbol, Call], ...], tuple[Assignment, ...]]:
        """The draws and the assignments that give `w` its value."""
        if self.inverse == sp.Id:
            return ((w, shop.uniform),), ()
        if self.call and self.curve.variable.is_integer:
            drawn = shop.symbol("K")
            return ((drawn, self.call),), ((w, _AS_FLOAT(drawn)),)
        if self.call:
            return ((w, self.call),), ()
        u, doc = shop.symbol("V"), "The logarithm of the proposal's kernel."
        # Where the build has not looked, the formula may be no density; only the runtime can tell.
        if self.inverse and (confirmed or not self.curve.symbols):
            value = self.inverse(u)
        else:
            value = shop.numerically("quantile", self.curve, "_log_proposal", doc, u)
        return ((u, shop.uniform),), ((w, value),)


def read(spec: UnivariateSpec, stated: Call | Formula, library: Library) -> Proposal:
    if isinstance(stated, Formula):
        form = form_of(spec, stated.expr, spec.variable, Stretch(*spec.bounds))
        return _proposal(spec, form, {}, spec.bounds)

    law = library.find(stated)
    if not isinstance(law, UnivariateSpec) or law.kind != spec.kind:
        wanted = "pmf" if spec.discrete else "density"
        raise DoesNotApply(
            f"the proposal {stated.law} is not a law with a formula for its {wanted}"
        )
    default = law.methods.get(law.method)
    if isinstance(default, Algorithm) and default.approximate:
        raise DoesNotApply(f"the proposal {stated.law} is drawn by an approximate method")
    form, values = standard_form(law), library.bind(stated)
    needs = sp.And(*(condition.expr.xreplace(values) for condition in law.conditions))
    call = _standard_call(stated, law, form, library)
    if call is None:
        call, form = stated, _unscaled(form)
    bounds = tuple(end.xreplace(values) for end in law.bounds)
    return replace(_proposal(spec, form, values, bounds), needs=needs, call=call)


def _proposal(
    spec: UnivariateSpec,
    form: StandardForm,
    values: dict[sp.Symbol, sp.Expr],
    bounds: tuple[sp.Expr, ...],
) -> Proposal:
    name = "w"
    while name in map(str, spec.symbols):
        name += "_"
    w = sp.Symbol(name, **form.variable.assumptions0)
    level = sp.Dummy(positive=True)
    values = {**values, form.variable: w, form.level: level}

    def bound(expr: sp.Expr) -> sp.Expr:
        return sp.sympify(expr).xreplace(values)

    return Proposal(
        curve=Curve(bound(form.log_kernel), w, Stretch(bound(form.low), bound(form.high))),
        kernel=bound(form.kernel),
        log_area=None if form.log_area is None else bound(form.log_area),
        location=bound(form.location),
        scale=bound(form.scale),
        bounds=(bounds[0], bounds[1]),
        inverse=None if form.ppf is None else sp.Lambda(level, bound(form.ppf)),
    )


def _standard_call(
    stated: Call, law: UnivariateSpec, form: StandardForm, library: Library
) -> Call | None:
    """The call that draws the standard variable itself, if there is one."""
    if form.location == 0 and form.scale == 1:
        return stated
    placing = [symbol for symbol in law.symbols if symbol not in form.shapes]
    for numbers in product((sp.S.Zero, sp.S.One), repeat=min(len(placing), 3)):
        plain = dict(zip(placing, numbers, strict=False))
        own = [c.expr.xreplace(plain) for c in law.conditions if c.expr.has(*placing)]
        if (form.location.xreplace(plain), form.scale.xreplace(plain)) != (0, 1):
            continue
        if any(condition != sp.true for condition in own):
            continue
        values = library.bind(stated) | plain
        keywords = [
            (p.name, values[p.symbol]) for p in law.parameters if values[p.symbol] != p.default
        ]
        call = Call(stated.law, stated.place, keywords=tuple(keywords))
        try:
            # A call that the spec did not write reaches only the catalogue.
            return call if call.is_primitive or library.find(call) == law else None
        except SpecError:
            return None
    return None


def _unscaled(form: StandardForm) -> StandardForm:
    """The form with its location and scale put back in."""
    x = sp.Dummy(real=True)
    z = {form.variable: (x - form.location) / form.scale}
    return replace(
        form,
        variable=x,
        location=sp.S.Zero,
        scale=sp.S.One,
        low=form.location + form.scale * form.low if form.low != -sp.oo else form.low,
        high=form.location + form.scale * form.high if form.high != sp.oo else form.high,
        kernel=form.kernel.xreplace(z),
        log_kernel=form.log_kernel.xreplace(z),
        log_area=None if form.log_area is None else form.log_area + sp.log(form.scale),
        ppf=None,
    )
