"""The closed forms of a discrete law: sums that telescope, and series that are known."""

from __future__ import annotations

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.cases import NoClosedForm, sign_of
from varigen.symbolic.kernel import merge_powers
from varigen.symbolic.placement import linear
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.signs import is_small
from varigen.symbolic.tails import Span, Tails, tails


def discrete_tails(kernel: sp.Expr, span: Span) -> Tails:
    k = span.z
    if span.high - span.low == 1:
        return _of_two_values(kernel, span)
    ratio, rest = _geometric_part(kernel, k)
    if rest == 1 and (ratio == 1 or not sign_of(1 - ratio, span.parameters)):
        return of_running_sum(kernel * k, span)
    if rest == 1:
        return _of_geometric(kernel, ratio, span)
    if (known := _of_series(kernel, ratio, rest, span)) is not None:
        return known
    return of_running_sum(_telescoped(kernel, k), span)


def of_running_sum(total: sp.Expr, span: Span) -> Tails:
    """From a formula that grows by the kernel at each k, read as a law on the line."""
    k, start = span.z, span.low - 1
    x = sp.Dummy(k.name, **{"positive" if start.is_extended_nonnegative else "real": True})
    line = tails(total.xreplace({k: x}), Span.of(x, start, span.high, span.u, span.parameters))
    line = line.changed(lambda mass: mass.xreplace({x: k}), "cdf", "sf")
    return line.changed(sp.ceiling, "ppf", "isf")


def _of_two_values(kernel: sp.Expr, span: Span) -> Tails:
    k, u, low, high = span.z, span.u, span.low, span.high
    first, second = (kernel.xreplace({k: end}) for end in (low, high))
    area = first + second
    return Tails(
        stable_log(area, span.parameters),
        sp.Piecewise((first / area, k < high), (1, True)),
        sp.Piecewise((second / area, k < high), (0, True)),
        sp.Piecewise((low, u <= first / area), (high, True)),
        sp.Piecewise((low, u >= second / area), (high, True)),
    )


def _geometric_part(kernel: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """The constant ratio of the factors that have one, and the product of the others."""
    ratio, rest = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(kernel):
        base, exponent = factor.as_base_exp()
        if not base.has(k) and (line := linear(exponent, k)):
            ratio *= base ** line[0]
        else:
            rest *= factor
    return ratio, rest


def _of_geometric(kernel: sp.Expr, ratio: sp.Expr, span: Span) -> Tails:
    k, anchor = span.z, span.high if span.low.is_infinite else span.low
    first = kernel.xreplace({k: anchor})
    if span.high != sp.oo:
        log_ratio = stable_log(ratio, span.parameters)
        weight = first / stable(ratio - 1, span.parameters)
        return of_running_sum(weight * sp.exp(log_ratio * (k - anchor + 1), evaluate=False), span)
    if span.low.is_infinite or sign_of(1 - ratio, span.parameters) < 0:
        raise NoClosedForm("its sum is infinite for some parameters")
    log_ratio = stable_log(ratio, span.parameters)
    exponent = (k - anchor + 1) * log_ratio
    ppf, isf = (sp.ceiling(log / log_ratio) for log in (fn.log1p(-span.u), sp.log(span.u)))
    log_area = stable_log(first / (1 - ratio), span.parameters)
    sf = sp.exp(exponent, evaluate=False)
    return Tails(log_area, -fn.expm1(exponent), sf, ppf + anchor - 1, isf + anchor - 1)


def _of_series(kernel: sp.Expr, ratio: sp.Expr, rest: sp.Expr, span: Span) -> Tails | None:
    """The exponential, binomial and zeta series, whose partial sums are special functions."""
    k, domain = span.z, span.parameters
    base, exponent = rest.as_base_exp()
    line = linear(base, k) if not exponent.has(k) else None
    if ratio == 1 and span.high == sp.oo and line and line[0] == 1:
        start = span.low + line[1]
        if domain.sign(-exponent - 1) == domain.sign(start) == 1:
            area = sp.zeta(*[-exponent, start][: 1 + (start != 1)], evaluate=False)
            return Tails(sp.log(area, evaluate=False))
    if span.low != 0:
        return None
    front = merge_powers(kernel / rest).xreplace({k: 0})
    if span.high == sp.oo and rest in (1 / sp.factorial(k), 1 / sp.gamma(k + 1)):
        masses = fn.gammaincc(k + 1, ratio), fn.gammainc(k + 1, ratio)
        return Tails(ratio + stable_log(front, domain), *masses)
    n = span.high
    if rest in (sp.binomial(n, k), 1 / (sp.factorial(k) * sp.factorial(n - k))):
        a, b = sp.fraction(ratio)
        p, area = a / (a + b), merge_powers(front / b**n * (a + b) ** n * rest.xreplace({k: 0}))
        cdf, sf = (part(k + 1, n - k, p) for part in (fn.betaincc, fn.betainc))
        ends = [sp.Piecewise((mass, k < n), (end, True)) for mass, end in ((cdf, 1), (sf, 0))]
        return Tails(stable_log(area, domain), *ends)
    for beta in rest.atoms(sp.beta) if span.high == sp.oo else ():
        n = sp.Add(*beta.args) - k - 1
        if rest == 1 / ((k + n) * sp.beta(k + 1, n)) and domain.sign(1 - ratio) == 1:
            p = 1 - ratio
            masses = (fn.betainc(n, k + 1, p), fn.betaincc(n, k + 1, p))
            if p.is_Add:
                masses = (fn.betaincc(k + 1, n, ratio), fn.betainc(k + 1, n, ratio))
            return Tails(stable_log(front * p**-n, domain), *masses)
    return None


def _telescoped(kernel: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """The running sum of terms that cancel in pairs, each against a shifted copy of itself."""
    if kernel.is_rational_function(k) and is_small(kernel) and len(kernel.free_symbols) == 1:
        if kernel.is_polynomial(k):
            return _polynomial_sum(kernel, k)
        if sp.degree(sp.denom(sp.together(kernel)), k) <= 4:
            kernel = sp.apart(kernel, k)
    terms, total = list(sp.Add.make_args(kernel)), sp.S.Zero
    while terms:
        term = terms.pop(0)
        shifts = (shift for shift in (1, -1, 2, -2, 3, -3) if -term.subs(k, k + shift) in terms)
        if (shift := next(shifts, None)) is None:
            raise NoClosedForm("no rule gives its sum")
        terms.remove(-term.subs(k, k + shift))
        steps = range(1, shift + 1) if shift > 0 else range(shift + 1, 1)
        total -= sp.sign(shift) * sp.Add(*(term.subs(k, k + step) for step in steps))
    return total


def _polynomial_sum(kernel: sp.Expr, k: sp.Symbol) -> sp.Expr:
    terms = sp.Poly(kernel, k).terms()
    return sp.expand(sp.Add(*(c * sp.bernoulli(n + 1, k + 1) / (n + 1) for (n,), c in terms)))
