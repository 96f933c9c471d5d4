"""From an antiderivative to a law: its area, the mass of each tail, and their inverses."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import sympy as sp

from varigen import functions as fn
from varigen.symbolic import incomplete
from varigen.symbolic.cases import NoClosedForm, sign_of
from varigen.symbolic.domain import Domain
from varigen.symbolic.ends import limit
from varigen.symbolic.identities import complement
from varigen.symbolic.invert import invert, quotient
from varigen.symbolic.kernel import merge_powers
from varigen.symbolic.placement import linear
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.signs import is_small


@dataclass(frozen=True)
class Tails:
    """The closed forms of a law, ready to print."""

    log_area: sp.Expr | None = None
    cdf: sp.Expr | None = None
    sf: sp.Expr | None = None
    ppf: sp.Expr | None = None
    isf: sp.Expr | None = None

    def changed(self, change: Callable[[sp.Expr], sp.Expr], *names: str) -> Tails:
        """With a change made to those of the named forms that there are."""
        forms = {name: getattr(self, name) for name in names}
        return replace(self, **{name: change(f) for name, f in forms.items() if f is not None})


_SHARES = (fn.ndtr, fn.gammainc, fn.betainc, incomplete.beta_of_odds)
NAMES = tuple(field.name for field in fields(Tails))


@dataclass(frozen=True)
class Span:
    """The interval of z, for a domain of parameters; u stands for a probability."""

    z: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    u: sp.Symbol
    parameters: Domain
    inside: Domain

    @classmethod
    def of(cls, z: sp.Symbol, low: sp.Expr, high: sp.Expr, u: sp.Symbol, domain: Domain) -> Span:
        return cls(z, low, high, u, domain, domain.spanning(z, low, high))

    def limits(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        low, high = (limit(expr, self.z, end, self.inside) for end in (self.low, self.high))
        return low, high

    def mass(self, expr: sp.Expr) -> sp.Expr:
        return stable(incomplete.forward(stable(expr, self.inside), self.z), self.inside)

    def solved(self, expr: sp.Expr, value: sp.Expr) -> sp.Expr | None:
        """The z at which the formula takes a value that is written in u."""
        found = invert(expr, self.z, value, self.inside)
        levels = self.parameters.spanning(self.u, sp.S.Zero, sp.S.One)
        if found is None:
            return None
        # Near u = 1, pi*u is rounded more coarsely than its distance from pi.
        u = self.u
        tangent = sp.tan(sp.pi * sp.Min(u, 1 - u))
        found = found.xreplace({1 / sp.tan(sp.pi * u): -sp.sign(u - sp.S.Half) / tangent})
        return stable(incomplete.backward(found), levels)


def tails(antiderivative: sp.Expr, span: Span) -> Tails:
    terms = _terms(antiderivative, span.z)
    if len(terms) == 1:
        return _of_one_term(*terms[0], span)
    try:
        ends = [_finite(span.limits(term)) for _, term in terms]
    except NoClosedForm:
        terms = [(sp.S.One, antiderivative)]
        ends = [_finite(span.limits(antiderivative))]

    def total(change: Callable[[sp.Expr, sp.Expr, sp.Expr], sp.Expr]) -> sp.Expr:
        return sp.Add(*(w * change(g, *end) for (w, g), end in zip(terms, ends, strict=True)))

    area = total(lambda _, low, high: stable(high - low, span.parameters))
    below, above = total(lambda g, low, _: g - low), total(lambda g, _, high: high - g)
    if below.is_polynomial(span.z) and is_small(below) and len(below.free_symbols) <= 3:
        # In factors, each keeps its accuracy at the end where it vanishes.
        cdf, sf = (sp.factor(mass / area) for mass in (below, above))
    else:
        cdf = total(lambda g, low, _: span.mass(g - low)) / area
        sf = total(lambda g, _, high: span.mass(high - g)) / area
    return Tails(
        stable_log(area, span.parameters),
        cdf,
        sf,
        span.solved(below, span.u * area),
        span.solved(above, span.u * area),
    )


def _terms(expr: sp.Expr, z: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The weight and the varying part of each term that varies."""
    weight, rest = expr.as_independent(z, as_Add=False)
    if not rest.is_Add:
        return [(weight, rest)] if rest.has(z) else []
    return [(weight * own, part) for term in rest.args for own, part in _terms(term, z)]


def _finite(ends: tuple[sp.Expr, sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    if any(end.is_infinite for end in ends):
        raise NoClosedForm("its area is infinite for some parameters")
    return ends


def _of_one_term(weight: sp.Expr, term: sp.Expr, span: Span) -> Tails:
    term = merge_powers(term)
    low, high = _finite(span.limits(term))
    base, exponent = term.as_base_exp()
    is_power = base is sp.E or (exponent != 1 and span.inside.sign(base) == 1)
    if is_power and not (base.has(span.z) and exponent.has(span.z)):
        if low != 0 and high != 0 and exponent != -1:
            return _of_exponential(weight, term, span)
        if low == 0 or high == 0:
            end = span.low if high == 0 else span.high
            share, near_one = _relative(term, end, span), _relative(term, end, span, shifted=True)
            log_area = stable_log(merge_powers(weight * (high - low)), span.parameters)
            vanishing = span.mass(share), span.solved(share, span.u)
            if near_one != share:
                span = replace(span, inside=span.inside.where(near_one.as_base_exp()[0] > 0))
            other = span.mass(1 - near_one), span.solved(near_one, 1 - span.u)
            (cdf, ppf), (sf, isf) = (other, vanishing) if high == 0 else (vanishing, other)
            return Tails(log_area, cdf, sf, ppf, isf)
    (start, first, last), (end, _, final) = (_seen_from(side, term, span) for side in (low, high))
    width = stable(last - first, span.parameters)
    return Tails(
        stable_log(weight * width, span.parameters),
        span.mass(_share(start - first, width)),
        span.mass(_share(final - end, width)),
        _solved_from(start, first, span.u * width, span),
        _solved_from(end, final, -span.u * width, span),
    )


def _seen_from(value: sp.Expr, term: sp.Expr, span: Span) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The term and its limits; less 1, if it is a share that comes close to 1 at the value."""
    opposite = complement(term) if isinstance(term, _SHARES) else None
    if opposite is not None and value != 1 and (span.parameters.values(value) > 0.5).all():
        term = -opposite
    return term, *span.limits(term)


def _share(part: sp.Expr, whole: sp.Expr) -> sp.Expr:
    if whole.could_extract_minus_sign():
        part, whole = -part, -whole
    return part / whole


def _solved_from(term: sp.Expr, start: sp.Expr, change: sp.Expr, span: Span) -> sp.Expr | None:
    if isinstance(term, sp.log) and isinstance(start, sp.log):
        return span.solved(term.args[0], start.args[0] * sp.exp(change))
    return span.solved(term, start + change)


def _relative(power: sp.Expr, end: sp.Expr, span: Span, shifted: bool = False) -> sp.Expr:
    """A power over its value at an end; if `shifted`, in the distance from that end."""
    base, exponent = power.as_base_exp()
    if base.has(span.z):
        value, line = limit(base, span.z, end, span.inside), linear(base, span.z)
        if shifted and line and line[1] != 0 and ((exponent >= 1) | (exponent < 0)) == sp.true:
            return (1 + line[0] / value * (span.z - end)) ** exponent
        return quotient(base, value) ** exponent
    return base ** (exponent - limit(exponent, span.z, end, span.inside))


def _log_relative(power: sp.Expr, end: sp.Expr, span: Span) -> sp.Expr:
    base, exponent = power.as_base_exp()
    if base.has(span.z):
        return exponent * sp.log(quotient(base, limit(base, span.z, end, span.inside)))
    change = sp.factor_terms(exponent - limit(exponent, span.z, end, span.inside))
    return change * sp.log(base)


def _of_exponential(weight: sp.Expr, power: sp.Expr, span: Span) -> Tails:
    """A power that vanishes at neither end, measured from its larger end, the near one."""
    rising = sign_of(weight, span.parameters) > 0
    near, far = (span.high, span.low) if rising else (span.low, span.high)
    from_near, from_far = (_log_relative(power, end, span) for end in (near, far))
    fall = stable(limit(from_near, span.z, far, span.inside), span.parameters)
    peak = (1 if rising else -1) * weight * limit(power, span.z, near, span.inside)
    log_area = stable_log(peak, span.parameters) + fn.log1mexp(fall)
    near_mass = fn.expm1(from_near) / fn.expm1(fall)
    far_mass = sp.exp(from_near, evaluate=False) * fn.expm1(-from_far) / fn.expm1(fall)
    near_point = span.solved(from_near, fn.log1p(span.u * fn.expm1(fall)))
    far_point = span.solved(from_far, fn.log1p(span.u * fn.expm1(-fall)))
    steep = span.solved(from_near, fn.logaddexp(fall, sp.log(span.u)))
    if far_point is not None and steep is not None:
        far_point = sp.Piecewise((far_point, fall > -700), (steep, True))
    sides = [(span.mass(near_mass), near_point), (span.mass(far_mass), far_point)]
    (cdf, ppf), (sf, isf) = sides[::-1] if rising else sides
    return Tails(log_area, cdf, sf, ppf, isf)
