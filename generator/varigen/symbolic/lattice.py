"""Guard a log kernel on the integers where rounding would decide a weight.

A density is never asked for its value at one exact point, but a pmf always is.
"""

from __future__ import annotations

import sympy as sp

from varigen import functions as fn
from varigen.symbolic.signs import is_small
from varigen.symbolic.tails import Span

_NUDGE = sp.Float("2e-15")


def exact_at_integers(log_kernel: sp.Expr, kernel: sp.Expr, span: Span) -> sp.Expr:
    k = span.z
    steps = log_kernel.atoms(sp.floor, sp.ceiling)
    steps = {step for step in steps if step.has(k) and not step.args[0].is_rational_function(k)}
    log_kernel = log_kernel.xreplace({step: _nudged(step) for step in steps})
    products = ((part, _as_xlogy(part, k)) for part in log_kernel.atoms(sp.Mul))
    log_kernel = log_kernel.xreplace({old: new for old, new in products if new != old})
    ends = ((span.low, k > span.low), (span.high, k < span.high))
    inside = [test for end, test in ends if _vanishes_roughly(kernel, k, end)]
    return sp.Piecewise((log_kernel, sp.And(*inside)), (-sp.oo, True))


def _as_xlogy(product: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """k*log(k) is 0 at 0."""
    for part in product.args:
        if isinstance(part, sp.log) and part.has(k) and part.args[0] in product.args:
            return product if part.args[0].is_positive else fn.xlogy(product / part, part.args[0])
    return product


def _nudged(step: sp.Expr) -> sp.Expr:
    """float64 may just miss a whole value, as it does with log(1000)/log(10)."""
    argument, side = step.args[0], 1 if isinstance(step, sp.floor) else -1
    return step.func(argument + side * _NUDGE * abs(argument), evaluate=False)


def _vanishes_roughly(kernel: sp.Expr, k: sp.Symbol, end: sp.Expr) -> bool:
    """Whether a factor is 0 at this end only by cancelling, as 1 - 0.1*k is at 10."""
    if end.is_infinite or end == 0:
        return False
    for factor in sp.Mul.make_args(kernel):
        base, exponent = factor.as_base_exp()
        whole = base.is_polynomial() and base.is_integer
        simple = is_small(base) and not base.has(sp.gamma, sp.factorial, sp.binomial, sp.beta)
        if exponent.is_positive and simple and not whole and _is_zero_at(base, k, end):
            return True
    return False


def _is_zero_at(expr: sp.Expr, k: sp.Symbol, end: sp.Expr) -> bool:
    # As an exponent, a large end would be multiplied out.
    costly = end.is_number and abs(end) > 1000 and any(p.exp.has(k) for p in expr.atoms(sp.Pow))
    return not costly and not expr.has(sp.Piecewise) and expr.xreplace({k: end}) == 0
