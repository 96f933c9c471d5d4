"""The closed forms of a continuous law, piece by piece where its density has branches."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.cases import NoClosedForm
from varigen.symbolic.domain import Domain
from varigen.symbolic.ends import limit
from varigen.symbolic.integrate import integrate
from varigen.symbolic.placement import linear
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.tails import Span, Tails, tails

_MOST_PIECES = 5
_MIDDLE = 4
"""The index of a point well inside a span, at the first example."""
_SMALL_LEVEL = sp.Rational(1, 100)
_SWITCHES = (sp.Rel, sp.Abs, sp.sign, sp.Min, sp.Max)


def continuous_tails(kernel: sp.Expr, span: Span) -> Tails:
    z = span.z
    even = span.low == -span.high and kernel.xreplace({z: -z}) == kernel
    if not _switches(kernel, z):
        try:
            return tails(integrate(kernel, z, span.inside), span)
        except NoClosedForm:
            if not even:
                raise
    if even:
        return _mirrored(kernel, span)
    cuts = _cuts(kernel, span)
    spans = [Span.of(z, *ends, span.u, span.parameters) for ends in pairwise(cuts)]
    pieces = [(_branch(kernel, part), part) for part in spans]
    return _chained([(_piece(f, part), part) for f, part in pieces if f != 0], span)


def running_integral(rate: sp.Expr, span: Span) -> sp.Expr:
    """The integral from the low end to z; term by term, so that no constant cancels in it."""
    z, branches, passed = span.z, [], sp.S.Zero
    for ends in pairwise(_cuts(rate, span)):
        part = Span.of(z, *ends, span.u, span.parameters)
        own = sp.S.Zero
        for term in sp.Add.make_args(sp.expand_mul(_branch(rate, part), deep=False)):
            primitive = integrate(term, z, part.inside)
            if (start := limit(primitive, z, part.low, part.inside)).is_infinite:
                raise NoClosedForm("the integral is infinite")
            own += stable(primitive - start, part.inside)
        branches.append((passed + own, sp.true if part.high == span.high else z < part.high))
        passed += own.xreplace({z: part.high}) if part.high != span.high else 0
    if sp.Tuple(*(value for value, _ in branches)).has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NoClosedForm("the integral is undefined where two pieces meet")
    return sp.Piecewise(*branches)


def _piece(kernel: sp.Expr, span: Span) -> Tails:
    """A piece on one side of zero is derived in a variable that is known to be positive."""
    z, flipped = span.z, bool(span.high.is_extended_nonpositive)
    if z.is_positive or not (flipped or span.low.is_extended_nonnegative):
        return tails(integrate(kernel, z, span.inside), span)
    size, side = sp.Dummy(z.name, positive=True), -1 if flipped else 1
    ends = (-span.high, -span.low) if flipped else (span.low, span.high)
    own = _piece(kernel.xreplace({z: side * size}), Span.of(size, *ends, span.u, span.parameters))
    own = own.changed(lambda mass: mass.xreplace({size: side * z}), "cdf", "sf")
    own = own.changed(lambda point: side * point, "ppf", "isf")
    return Tails(own.log_area, own.sf, own.cdf, own.isf, own.ppf) if flipped else own


def _mirrored(kernel: sp.Expr, span: Span) -> Tails:
    z, u, size = span.z, span.u, sp.Dummy(span.z.name, positive=True)
    right = Span.of(size, sp.S.Zero, span.high, u, span.parameters)
    half = continuous_tails(kernel.xreplace({z: size}), right)
    assert half.sf is not None
    beyond = half.sf.xreplace({size: abs(z)}) / 2
    cdf, sf = (sp.Piecewise((beyond, test), (1 - beyond, True)) for test in (z < 0, z > 0))
    if half.isf is None:
        return Tails(half.log_area + sp.log(2), cdf, sf)
    distance = half.isf.xreplace({u: 2 * sp.Min(u, 1 - u)})
    side = sp.sign(u - sp.S.Half)
    return Tails(half.log_area + sp.log(2), cdf, sf, side * distance, -side * distance)


def _switches(expr: sp.Basic, z: sp.Symbol) -> list[sp.Basic]:
    return sorted((part for part in expr.atoms(*_SWITCHES) if part.has(z)), key=sp.default_sort_key)


def _gaps(switch: sp.Basic) -> list[sp.Expr]:
    """The formulas at whose zeros it switches."""
    return [a - b for a, b in combinations(switch.args, 2)] or [switch.args[0]]


def _cuts(kernel: sp.Expr, span: Span) -> list[sp.Expr]:
    """The ends, and between them the points of switching, in an order that always holds."""
    cuts, domain = [span.low, span.high], span.parameters
    for gap in (gap for switch in _switches(kernel, span.z) for gap in _gaps(switch)):
        line = linear(gap, span.z)
        if not line or not domain.sign(line[0]):
            raise NoClosedForm("the places where it changes branch are not known")
        point = sp.expand(-line[1] / line[0])
        if point in cuts or _ordered(point, span.low, domain) or _ordered(span.high, point, domain):
            continue
        places = [
            index
            for index, (before, after) in enumerate(pairwise(cuts), 1)
            if _ordered(before, point, domain) and _ordered(point, after, domain)
        ]
        if not places or len(cuts) > _MOST_PIECES:
            raise NoClosedForm("its branches are many, or their order depends on the parameters")
        cuts.insert(places[0], point)
    return cuts


def _ordered(first: sp.Expr, second: sp.Expr, domain: Domain) -> bool:
    return domain.proves(sp.Le(first, second))


def _branch(kernel: sp.Expr, span: Span) -> sp.Expr:
    """No switch changes within the span, so its points all tell the same."""
    inside = span.inside
    while switches := _switches(kernel, span.z):
        switch = switches[0]
        if inside.size <= _MIDDLE:
            raise NoClosedForm("one of its pieces is never seen")
        if isinstance(switch, sp.Min | sp.Max):
            choose = min if isinstance(switch, sp.Min) else max
            chosen = choose(switch.args, key=lambda part: inside.values(part)[_MIDDLE])
        else:
            sign = int(sp.sign(inside.values(gap := _gaps(switch)[0])[_MIDDLE]))
            chosen = switch.func(sign, 0) if switch.is_Relational else switch.func(sign)
            chosen = sign * gap if isinstance(switch, sp.Abs) else chosen
        kernel = kernel.xreplace({switch: chosen})
    return kernel


class _Link(NamedTuple):
    """A piece, as it is met on the way from one end of the law to the other."""

    weight: sp.Expr
    start: sp.Expr
    end: sp.Expr
    mass: sp.Expr
    onward: sp.Expr
    """The inverse of `mass`; like `back`, None if there is none."""
    back: sp.Expr
    """The inverse of the mass that is still ahead."""


def _chained(pieces: Sequence[tuple[Tails, Span]], span: Span) -> Tails:
    if not pieces:
        raise NoClosedForm("its area is zero")
    areas = [_exponential(own.log_area) for own, _ in pieces]
    total = min(sp.factor_terms(sp.Add(*areas)), sp.Add(*areas), key=sp.count_ops)
    up: list[_Link] = []
    down: list[_Link] = []
    for area, (own, part) in zip(areas, pieces, strict=True):
        weight = sp.factor_terms(area) / total
        up.append(_Link(weight, part.low, part.high, own.cdf, own.ppf, own.isf))
        down.insert(0, _Link(weight, part.high, part.low, own.sf, own.isf, own.ppf))
    cdf, sf = _passed(up, span.z, span.low, sp.Lt), _passed(down, span.z, span.high, sp.Gt)
    log_area = stable_log(total, span.parameters)
    if any(None in link for link in up):
        return Tails(log_area, cdf, sf)
    return Tails(log_area, cdf, sf, _reached(up, span), _reached(down, span))


def _exponential(log_area: sp.Expr) -> sp.Expr:
    log_area = log_area.replace(fn.log_ndtr, lambda t: sp.log(fn.ndtr(t)))
    return sp.exp(log_area.replace(fn.log1mexp, lambda t: sp.log(-fn.expm1(t), evaluate=False)))


def _passed(links: Sequence[_Link], z: sp.Symbol, reached: sp.Expr, before: type) -> sp.Expr:
    """The mass between the first end and z."""
    branches, passed = [], sp.S.Zero
    for link in links:
        if link.start != reached:
            branches.append((passed, before(z, link.start)))
        test = sp.true if link.end.is_infinite else before(z, link.end)
        branches.append((passed + link.weight * link.mass, test))
        passed, reached = passed + link.weight, link.end
    return sp.Piecewise(*branches, (1, True))


def _reached(links: Sequence[_Link], span: Span) -> sp.Expr:
    """The point at which that mass is u."""
    u, branches, passed = span.u, [], sp.S.Zero
    for index, link in enumerate(links, 1):
        onward = link.onward.xreplace({u: (u - passed) / link.weight})
        if index == len(links):
            break
        passed, ahead = passed + link.weight, sp.Add(*(later.weight for later in links[index:]))
        # Rounding must not lead into a piece that has no width.
        empty = (span.parameters.values(ahead) == 0).any()
        branches.append((onward, u * ahead < (1 - u) * passed if empty else u < passed))
    if not branches:
        return onward
    # Towards the end, 1 - u is known better than the mass that was passed.
    if not passed.is_number or passed < _SMALL_LEVEL:
        branches.append((onward, u < _SMALL_LEVEL))
    return sp.Piecewise(*branches, (link.back.xreplace({u: (1 - u) / link.weight}), True))
