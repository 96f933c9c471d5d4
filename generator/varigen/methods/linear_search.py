"""Linear search: walk up the probabilities, each from the last, until they use up a uniform."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import sympy as sp

from varigen import functions
from varigen.emit.names import Names
from varigen.methods.cost import formula_cost
from varigen.plan import Library, MethodPlan
from varigen.spec.model import Call, Loop, Recipe, UnivariateSpec
from varigen.symbolic.standard import StandardForm

_STEPS = 50
_DECAY = sp.Rational(3, 4)
"""A walk is short if, after `_STEPS`, each probability is at most this share of the last."""
_LEAST_LOG_FIRST = -500
_SPENT = sp.Rational(1, 10**20)
_LARGEST_SHAPE = 10**4  # past this, the log factorials of the first term cancel too far
_LARGEST_START = 10**15
_HIGHEST_DEGREE = 8
_WALK_COST = 150.0

Powers = list[tuple[sp.Expr, sp.Expr]]

_BY_TABLE = MethodPlan(
    name="linear_search",
    derivation="numeric",
    summary="Walks up a table of cumulative weights.",
    general=True,
)


def plan(spec: UnivariateSpec, form: StandardForm, library: Library) -> MethodPlan:
    k = form.variable
    found = None if form.low.is_infinite else _ratio(form.kernel, k)
    if found is None:
        return _BY_TABLE
    constant, powers = found
    ratio = constant * sp.Mul(*(base**exponent for base, exponent in powers))
    results = {f"p({k} + 1)/p({k})": ratio}
    if form.log_area is None:
        return replace(_BY_TABLE, results=results)
    log_first = _log_first(form)
    when = sp.And(_is_safe(form, powers, log_first), _is_short(form, constant, powers))
    if when == sp.false:
        return replace(_BY_TABLE, results=results)
    return MethodPlan(
        name="linear_search",
        derivation="symbolic",
        summary="Walks up the probabilities, finding each from the one before.",
        recipes=(_walk(spec, form, ratio, log_first, when),),
        general=True,
        cost=_WALK_COST + 2 * formula_cost(log_first),
        results=results,
    )


def _ratio(kernel: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, Powers] | None:
    """p(k + 1)/p(k) as a constant and powers of factors that are linear in k, if it is such."""
    constant, exponents = sp.S.One, Counter[sp.Expr]()
    for base, exponent in _factors(kernel, k):
        if not base.has(k) and (slope := _slope(exponent, k)) is not None:
            constant *= base**slope
        elif exponent.has(k):
            return None
        elif _slope(base, k) is not None:
            exponents[sp.expand(base.subs(k, k + 1))] += exponent
            exponents[sp.expand(base)] -= exponent
        elif isinstance(base, sp.gamma) and _slope(base.args[0], k) in range(-4, 5):
            step = int(base.args[0].diff(k))
            for shift in range(min(step, 0), max(step, 0)):
                exponents[sp.expand(base.args[0] + shift)] += exponent * sp.sign(step)
        else:
            return None
    powers = [(base, sp.S(exponent)) for base, exponent in exponents.items() if exponent != 0]
    return constant, sorted(powers, key=sp.default_sort_key)


def _factors(expr: sp.Expr, k: sp.Symbol, outer: sp.Expr = sp.S.One) -> Powers:
    """The bases and exponents of the factors that hold k, with factorials as gamma functions."""
    found = []
    for factor in sp.Mul.make_args(expr):
        if not factor.has(k):
            continue
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.binomial | sp.factorial):
            found += _factors(base.rewrite(sp.gamma), k, outer * exponent)
        elif isinstance(base, sp.beta):
            a, b = base.args
            found += _factors(sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b), k, outer * exponent)
        elif base.is_Mul and not exponent.has(k):
            found += _factors(base, k, outer * exponent)
        else:
            found.append((base, outer * exponent))
    return found


def _slope(expr: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    if not expr.is_polynomial(k):
        return None
    slope = expr.diff(k)
    return None if slope.has(k) else slope


def _log_first(form: StandardForm) -> sp.Expr:
    first = form.log_kernel.subs(form.variable, form.low) - form.log_area
    # sympy turns the loggamma of an integer into log(gamma), which overflows.
    whole = [part for part in first.atoms(sp.log) if isinstance(part.args[0], sp.gamma)]
    first = first.xreplace({p: sp.loggamma(*p.args[0].args, evaluate=False) for p in whole})
    products = (functions.xlogy, functions.xlog1py)
    return first.replace(lambda part: isinstance(part, products) and part.args[0] == 0, lambda _: 0)


def _is_safe(form: StandardForm, powers: Powers, log_first: sp.Expr) -> sp.Basic:
    """Where the first term is accurate, and no factor of the ratio changes sign on the way."""
    if log_first.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return sp.false
    k = form.variable
    tests = [log_first > _LEAST_LOG_FIRST, abs(form.low) < _LARGEST_START]
    factorials = sp.Tuple(*log_first.atoms(sp.loggamma, functions.betaln, sp.gamma, sp.binomial))
    tests += [abs(shape) <= _LARGEST_SHAPE for shape in form.shapes if factorials.has(shape)]
    for base, _ in powers:
        slope = base.diff(k)
        if slope.is_positive:
            tests.append(_positive(base.subs(k, form.low)))
        elif slope.is_negative and not form.high.is_infinite:
            tests.append(_positive(base.subs(k, form.high - 1)))
        else:
            return sp.false
    return sp.And(*tests)


def _positive(expr: sp.Expr) -> sp.Basic:
    """`expr > 0`, seeing through an end of the support such as `min(a, b)`."""
    for end in sp.ordered(expr.atoms(sp.Min, sp.Max)):
        slope = _slope(expr.subs(end, place := sp.Dummy()), place)
        if slope is not None and (slope.is_positive if end.func == sp.Max else slope.is_negative):
            return sp.Or(*(_positive(expr.subs(end, choice)) for choice in end.args))
    return expr > 0


def _is_short(form: StandardForm, constant: sp.Expr, powers: Powers) -> sp.Basic:
    """Where the support is short, or the ratio is bounded by `_DECAY` after `_STEPS`."""
    k, start = form.variable, form.low + _STEPS
    few = sp.false if form.high.is_infinite else form.high - form.low <= _STEPS
    bound = abs(constant)
    growing: Powers = []
    fading: Powers = []
    for base, exponent in powers:
        slope, at_start = base.diff(k), base.subs(k, start)
        if slope.is_negative and exponent.is_positive:
            bound *= at_start**exponent
        elif slope.is_positive:
            bound *= slope**exponent
            whole = exponent.is_Integer and abs(exponent) <= _HIGHEST_DEGREE
            copies = int(abs(exponent)) if whole else 1
            below = exponent.could_extract_minus_sign()
            power = (-exponent if below else exponent) / copies
            (fading if below else growing).extend([(at_start / slope, power)] * copies)
        else:
            return few
    if bound.is_number and bound > _DECAY and len(growing) == len(fading):
        return few
    # A quotient of two linear factors moves steadily toward 1.
    for above, power in growing:
        partner = next((factor for factor in fading if factor[1] == power), None)
        if partner is None:
            return few
        fading.remove(partner)
        bound *= sp.Max(1, (above / partner[0]) ** power)
    decays = [power >= 0 for _, power in fading]
    bound /= sp.Mul(*(below**power for below, power in fading))
    return sp.Or(few, sp.And(*decays, bound <= _DECAY))


def _walk(
    spec: UnivariateSpec, form: StandardForm, ratio: sp.Expr, log_first: sp.Expr, when: sp.Basic
) -> Recipe:
    names = Names(spec.symbols)
    u, k, p, rest = (sp.Symbol(names.fresh(name), real=True) for name in ("U", "K", "P", "rest"))
    # Rounding may leave a little of U over; the walk then ends where the tail is spent.
    ends = [rest <= p, sp.And(p < _SPENT, k >= form.low + _STEPS)]
    loop = Loop(
        start=((k, form.low), (p, sp.exp(log_first)), (rest, u)),
        update=((k, k + 1), (p, p * ratio.subs(form.variable, k)), (rest, rest - p)),
        until=sp.Or(*ends, False if form.high.is_infinite else k >= form.high),
    )
    return Recipe(when=when, draws=((u, Call("uniform", spec.place)),), loop=loop, results=(k,))
