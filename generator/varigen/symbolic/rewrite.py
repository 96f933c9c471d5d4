"""Rewrite a formula, or its logarithm, so that float64 neither overflows nor cancels in it.

Each rule is an identity. Some need a sign, which is read from the domain's points; wherever that
sign is wrong the result is NaN, never another number.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce

import sympy as sp

from varigen import functions as fn
from varigen.symbolic import identities
from varigen.symbolic.domain import Domain

_GUARDED = {sp.log: fn.xlogy, fn.log1p: fn.xlog1py}
_GROWING = (sp.exp, sp.cosh, sp.sinh, sp.gamma, sp.factorial, sp.besselk, sp.besseli, fn.ndtr)


def stable(expr: sp.Expr, domain: Domain | None = None) -> sp.Expr:
    """The same value in a more accurate form. By default, symbols range as they are assumed to."""
    return _Rewriter(domain or Domain.assumed(expr), domain is not None).value(expr)


def stable_log(expr: sp.Expr, domain: Domain | None = None) -> sp.Expr:
    """The logarithm: NaN where the formula is negative, and -inf where it is zero."""
    return _Rewriter(domain or Domain.assumed(expr), domain is not None).log(expr)


class _Rewriter:
    def __init__(self, domain: Domain, informed: bool) -> None:
        self.domain = domain
        self.informed = informed

    def value(self, expr: sp.Expr) -> sp.Expr:
        expr = _masked(expr)
        if isinstance(expr, sp.Piecewise):
            return self._by_branch(expr, _Rewriter.value)
        if expr.is_Atom or not all(isinstance(part, sp.Expr) for part in expr.args):
            return expr
        if isinstance(expr, sp.log):
            return self.log(expr.args[0], spread=False)
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Pow and expr.base.is_Add and (power := self._power_of_sum(*expr.args)):
            return power
        if expr.is_Pow and not expr.exp.is_number and _leaves_early(base := self.value(expr.base)):
            return sp.exp(self._log_power(base, expr.exp), evaluate=False)
        parts = tuple(map(self.value, expr.args))
        return expr if parts == expr.args else expr.func(*parts)

    def _by_branch(
        self, expr: sp.Piecewise, rule: Callable[[_Rewriter, sp.Expr], sp.Expr]
    ) -> sp.Expr:
        branches, left = [], self.domain
        for value, test in expr.args:
            inside = left.where(test)
            rewriter = _Rewriter(inside, self.informed) if inside.size else self
            branches.append((rule(rewriter, value), test))
            left = left.where(~test) if test != sp.true else left
        return sp.Piecewise(*branches)

    def _power_of_sum(self, base: sp.Add, exponent: sp.Expr) -> sp.Expr | None:
        one, rest = base.as_coeff_Add()
        slope, symbol = rest.as_coeff_Mul()
        if exponent == 2 and symbol.is_Symbol and abs(slope) != 1:
            # sympy multiplies out (x - 5)/3, which cancels where x is near 5.
            return slope**2 * (symbol + one / slope) ** 2
        if exponent == -1 and one == 1 and isinstance(rest, sp.exp):
            return fn.expit(self.value(-rest.exp))
        if abs(exponent) == sp.S.Half and (legs := identities.legs(base)):
            return fn.hypot(*map(self.value, legs)) ** (2 * exponent)
        magnifies = not exponent.is_number or abs(exponent) > 30
        if one == 1 and magnifies and self._has_logarithm(base, exponent):
            return sp.exp(self._log_power(base, exponent), evaluate=False)
        return None

    def _sum(self, expr: sp.Add) -> sp.Expr:
        terms = expr.as_ordered_terms()
        for first, second in _pairs(terms):
            if (pair := self._pair(first, second, alone=len(terms) == 2)) is not None:
                return pair + self.value(expr - first - second)
        return sp.Add(*map(self.value, terms))

    def _pair(self, first: sp.Expr, second: sp.Expr, alone: bool) -> sp.Expr | None:
        """Their sum without cancellation, as the first times the complement of a ratio."""
        if not second.free_symbols or second.is_Symbol:
            return None
        if alone and (whole := identities.pair(first, second)) is not None:
            return self.value(whole)
        ratio = -second / first
        if (complement := identities.complement(ratio)) is not None:
            return self.value(first) * self.value(complement)
        if not all(map(self._is_exponential, sp.Mul.make_args(ratio))):
            return None
        # With a varying first term, the smaller one must be second, or the ratio overflows.
        shared = set(sp.Mul.make_args(first.as_coeff_Mul()[1])) <= set(sp.Mul.make_args(second))
        if first.free_symbols and not (shared or alone and self.domain.seen_sign(1 - ratio) > 0):
            return None
        return -self.value(first) * fn.expm1(self._log_ratio(ratio))

    def _is_exponential(self, expr: sp.Expr) -> bool:
        """Whether its logarithm is known more accurately than its distance from 1."""
        if not expr.is_Pow:
            return isinstance(expr, sp.exp)
        near_one = expr.base.as_coeff_Add()[0] == 1 and expr.exp != -1
        flat = not expr.exp.is_number or abs(expr.exp) < sp.S.Half
        return bool(near_one or flat) and self._has_logarithm(*expr.args)

    def _has_logarithm(self, base: sp.Expr, exponent: sp.Expr) -> bool:
        if exponent.is_integer:
            return (self._sign if exponent.is_number else self.domain.seen_sign)(base) > 0
        # A fractional power of a negative number is undefined in any case.
        return self.domain.seen_sign(base) > 0 or exponent.is_number or not self.informed

    def log(self, expr: sp.Expr, spread: bool = True) -> sp.Expr:
        """Unless told to `spread`, a plain quotient stays whole, as it may be close to 1."""
        expr = _masked(expr)
        if _is_near_one(expr):
            return fn.log1p(expr - 1)
        if expr.is_number and not expr.has(sp.exp, sp.gamma, sp.Pow):
            return -sp.oo if expr == 0 else sp.nan if expr.is_negative else sp.log(expr)
        if isinstance(expr, sp.Piecewise):
            return self._by_branch(expr, _Rewriter.log)
        if isinstance(expr, sp.exp):
            return self.value(expr.exp)
        if expr.is_Mul and (spread or _may_overflow(expr)):
            return self._log_product(expr)
        if expr.is_Pow:
            return self._log_power(*expr.args)
        if expr.is_Add:
            return self._log_sum(expr)
        if isinstance(expr, sp.Min | sp.Max) and all(map(self._is_positive, expr.args)):
            return expr.func(*map(self.log, expr.args))
        if (known := identities.logarithm(expr, self.domain)) is not None:
            return self.value(known)
        return self._plain_log(expr)

    def _plain_log(self, expr: sp.Expr) -> sp.Expr:
        return sp.log(self.value(expr), evaluate=False)

    def _is_positive(self, expr: sp.Expr) -> bool:
        return self._sign(expr) > 0

    def _sign(self, expr: sp.Expr) -> int:
        return self.domain.trusted_sign(expr) if self.informed else self.domain.seen_sign(expr)

    def _log_product(self, expr: sp.Mul) -> sp.Expr:
        numbers = [part for part in expr.args if part.is_Rational or _is_surd(part)]
        logs, doubtful = [], sp.Mul(*numbers)
        if doubtful.is_positive:
            root = doubtful.has(sp.sqrt(sp.pi), 1 / sp.sqrt(sp.pi))
            logs, doubtful = [sp.log(doubtful**2) / 2 if root else sp.log(doubtful)], sp.S.One
        factors = [part for part in expr.args if part not in numbers]
        # Where a lone factor of unsure sign turns, so does the product, and NaN is right.
        lone = sum(not self._sign(factor) for factor in factors) == 1
        sign = self.domain.seen_sign if lone else self._sign
        for factor in factors:
            base, exponent = factor.as_base_exp()
            if sign(factor) > 0 or (factor.is_Pow and exponent.is_integer is False):
                logs.append(self.log(factor))
            elif sign(base) < 0 and exponent.is_odd and not factor.is_number:
                flipped = self.log(-base) if base.is_Add else self._plain_log(-base)
                logs.append(exponent * flipped)
                doubtful = -doubtful
            else:
                doubtful *= factor
        whole = doubtful.is_Mul and not doubtful.is_positive
        last = self._plain_log(doubtful) if whole or doubtful == expr else self.log(doubtful)
        return sp.Add(*logs, last)

    def _log_power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if exponent.is_even and not self._is_positive(base):
            negative = self._sign(base) < 0
            return exponent * (self.log(-base) if negative else self._plain_log(abs(base)))
        if abs(exponent) == sp.S.Half and base.is_Add and (legs := identities.legs(base)):
            return 2 * exponent * self._plain_log(fn.hypot(*legs))
        keeps_sign = exponent.is_odd and self.domain.seen_sign(base) > 0
        if not (keeps_sign or self._has_logarithm(base, exponent)):
            return self._plain_log(sp.Pow(base, exponent))
        logarithm, factor = self.log(base, spread=False), self.value(exponent)
        if base.is_Rational and exponent.is_integer:
            # A rounded constant would be multiplied by counts of up to 2**63.
            return fn.xlog1py(factor, base - 1) if _is_near_one(base) else fn.xlogy(factor, base)
        if not exponent.is_number:
            logarithm = self._far_reaching(base, logarithm)
        guarded = _GUARDED.get(logarithm.func)
        small = not base.is_number and not (self.domain.values(base) >= 1).all()
        if guarded and small and self.domain.may_vanish(exponent):
            return guarded(factor, logarithm.args[0])
        return factor * logarithm

    def _far_reaching(self, base: sp.Expr, logarithm: sp.Expr) -> sp.Expr:
        """A small exponent brings a base that is beyond float64 back into range."""
        if _is_one_plus_square(base):
            return fn.logaddexp(0, self.log(base - 1))
        if isinstance(logarithm, fn.log1mexp) and _may_overflow(small := -logarithm.args[0]):
            first = self.log(small)
        elif isinstance(-base, fn.log1mexp):
            first = (-base).args[0]
        else:
            return logarithm
        return sp.Piecewise((first, first < -660), (logarithm, True))

    def _log_sum(self, expr: sp.Add) -> sp.Expr:
        if len(expr.args) == 2:
            for first, second in _pairs(expr.args):
                whole = identities.pair(first, second)
                complement = identities.complement(-second / first)
                if whole is not None or complement is not None:
                    return self.log(first * complement if whole is None else whole)
        terms = expr.as_ordered_terms()
        signs = [self._sign(term) for term in terms]
        one, rest = expr.as_coeff_Add()
        if all(signs) and any(map(_may_overflow, terms)):
            added = [term for term, sign in zip(terms, signs, strict=True) if sign > 0]
            if len(added) == len(terms):
                return reduce(fn.logaddexp, map(self.log, sorted(terms, key=sp.count_ops)))
            # Three terms may cancel far enough to show the rounding of a weight's logarithm.
            unweighted = all(abs(term.as_coeff_Mul()[0]) == 1 for term in terms)
            if added and (len(terms) == 2 or one == 0 and unweighted):
                return self._log_difference(sp.Add(*added), sp.Add(*added) - expr)
        if -1 in signs and (fraction := identities.one_fraction(expr)) is not None:
            return self.log(fraction)
        if sorted(signs) == [-1, 1]:
            larger, smaller = terms[:: signs[0]]
            if (near := identities.log_of_neighbours(-smaller / larger, self.domain)) is not None:
                return self.log(larger) + fn.log1mexp(near)
        if one == 1 and not rest.is_integer:
            return fn.log1p(self.value(rest))
        return self._plain_log(expr)

    def _log_difference(self, larger: sp.Expr, smaller: sp.Expr) -> sp.Expr:
        if smaller.is_number and larger.free_symbols:
            return self.log(smaller) + fn.log_expm1(self.log(larger / smaller))
        ratio = sp.powsimp(smaller / larger, combine="exp")
        if ratio.is_Add:
            return self.log(larger) + self.log(1 - ratio)
        if not _may_overflow(ratio):
            return self.log(larger) + fn.log1p(-self.value(ratio))
        return self.log(larger) + fn.log1mexp(self._log_ratio(ratio))

    def _log_ratio(self, ratio: sp.Expr) -> sp.Expr:
        """As `log`, for a ratio that may be close to 1."""
        near = identities.log_of_neighbours(ratio, self.domain)
        return self.log(ratio) if near is None else near


def _pairs(terms: list[sp.Expr] | tuple[sp.Expr, ...]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Both orders of two terms; in a longer sum, its constant with each other term."""
    if len(terms) == 2:
        first, second = sorted(terms, key=lambda term: (not term.is_number, sp.count_ops(term)))
        yield from ((first, second), (second, first))
    else:
        yield from ((a, b) for a in terms if a.is_Number for b in terms if b is not a)


def _may_overflow(expr: sp.Expr) -> bool:
    """Whether a factor can leave float64 at ordinary arguments."""
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
        if not factor.free_symbols and not isinstance(factor, sp.exp):
            continue
        if isinstance(base, _GROWING) or not exponent.is_number or abs(exponent) > 30:
            return True
        if base.is_Add and any(map(_may_overflow, base.args)):
            return True
    return False


def _is_one_plus_square(expr: sp.Expr) -> bool:
    one, rest = expr.as_coeff_Add()
    squares = any(factor.is_Pow and factor.exp == 2 for factor in sp.Mul.make_args(rest))
    return bool(one == 1 and squares and rest.is_nonnegative)


def _is_near_one(expr: sp.Expr) -> bool:
    return bool(expr.is_Rational and 0 < abs(expr - 1) < 0.01)


def _is_surd(expr: sp.Expr) -> bool:
    return bool(expr.is_Pow and expr.base.is_Atom and expr.is_number and expr.exp.is_Rational)


def _leaves_early(expr: sp.Expr) -> bool:
    return isinstance(expr, fn.expm1) or isinstance(-expr, fn.log1mexp)


def _masked(expr: sp.Expr) -> sp.Expr:
    """What an indicator multiplies may be undefined where the indicator is zero."""
    for mask in expr.args if expr.is_Mul else ():
        if isinstance(mask, sp.Piecewise) and any(value == 0 for value, _ in mask.args):
            others = sp.Mul(*(factor for factor in expr.args if factor is not mask))
            return sp.Piecewise(*((value * others, test) for value, test in mask.args))
    return expr
