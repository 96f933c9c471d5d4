"""Build sympy expressions without letting it compute a number of unbounded size.

Numbers are exact. A constant of moderate size whose exact form would be enormous, such as
0.999**100000 or loggamma(10**9), is rounded to 50 digits, far beyond any later use.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from varigen.spec import limits
from varigen.spec.tokens import FormulaError
from varigen.spec.wording import quote

_ROUNDED_DIGITS = 50
_ROOT_DIGITS = 300


def too_large(what: str = "a number") -> FormulaError:
    return FormulaError(
        f"{what} is too large or too small: the limit is {limits.DIGITS:,} digits",
        "drop constant factors, which do not change the law, or give `logpdf` or `logpmf`",
    )


def literal(text: str) -> sp.Rational:
    """The exact value of a decimal number."""
    if len(text) > limits.LITERAL_LENGTH:
        cause = f"a number is too long: the limit is {limits.LITERAL_LENGTH} characters"
        raise FormulaError(cause, "round it")
    if text.isdigit():
        return sp.Integer(int(text))
    mantissa, _, exponent = text.lower().partition("e")
    if exponent and abs(int(exponent)) + len(mantissa) > limits.DIGITS:
        raise too_large(quote(text))
    return sp.Rational.from_coprime_ints(*Decimal(text).as_integer_ratio())


def is_condition(value: sp.Basic) -> bool:
    # To sympy a symbol is a Boolean too.
    return isinstance(value, Boolean) and not isinstance(value, sp.Expr)


def as_number(value: sp.Basic) -> sp.Expr:
    """A condition counts as 1 where it holds and 0 elsewhere."""
    return sp.Piecewise((1, value), (0, True)) if is_condition(value) else value


def as_condition(value: sp.Basic) -> sp.Basic:
    if not is_condition(value):
        raise FormulaError("a number stands where a condition must", "compare it, as in `a > 0`")
    return value


def choose(condition: sp.Basic, then: sp.Expr, otherwise: sp.Expr) -> sp.Expr:
    rest = otherwise.args if isinstance(otherwise, sp.Piecewise) else [(otherwise, True)]
    return sp.Piecewise((then, condition), *rest)


def checked(value: sp.Basic) -> sp.Basic:
    """`value`, unless the step that made it gave a number that is not real or is too long."""
    if value is sp.nan or value is sp.zoo or sp.zoo in value.args:
        raise FormulaError("a part is undefined, as 1/0, 0/0 and log(0) are", "correct that part")
    for term in sp.Add.make_args(value) if isinstance(value, sp.Expr) else ():
        if _digits(term.as_coeff_Mul(rational=True)[0]) > limits.DIGITS:
            raise too_large()
    return value


def check_real(value: sp.Basic) -> None:
    if value.has(sp.nan, sp.zoo, sp.AccumBounds):
        raise FormulaError("a part is undefined, as 1/0, 0/0 and log(0) are", "correct that part")
    if value.has(sp.I) or any(map(_is_complex_constant, value.atoms(sp.Pow, sp.Function))):
        raise FormulaError(
            "the value is complex: it takes a root or logarithm of a negative number",
            "check the signs against the support, or use abs() or cbrt()",
        )


def _is_complex_constant(part: sp.Expr) -> bool:
    return bool(part.is_number) and part.is_extended_real is False


def check_argument(argument: sp.Basic) -> None:
    """Even the sign of sin(exp(exp(100))) would take for ever to find."""
    if isinstance(argument, sp.Expr) and _size(argument) > limits.ARGUMENT:
        cause = f"a constant argument or exponent is too large: the limit is {limits.ARGUMENT:g}"
        raise FormulaError(cause, "drop constant factors, which do not change the law")


def check_order(order: sp.Expr, limit: int = limits.ORDER) -> None:
    if _size(sp.S(order)) > limit:
        cause = f"the order of a special function is too large: the limit is {limit:,}"
        raise FormulaError(cause, "make it a parameter")


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return exp(exponent)
    check_argument(exponent)
    if not base.is_number and _size(exponent) > limits.EXPONENT:
        cause = f"an exponent is too large: the limit is {limits.EXPONENT:g}"
        raise FormulaError(cause, "rescale the variable, or give `logpdf` or `logpmf`")
    coefficient, rest = base.as_coeff_Mul(rational=True)
    if exponent.is_Rational and _is_costly(coefficient, exponent):
        if not base.is_Rational:
            return power(abs(coefficient), exponent) * power(sp.sign(coefficient) * rest, exponent)
        sign = sp.Pow(sp.sign(base), exponent)
        return sign * _rounded(sp.Pow(*_floats(abs(base), exponent)))
    if base.is_Rational and base > 0 and exponent.free_symbols and _is_long(base, exponent):
        # As 0.1**(100000 - k), it would later be split into an enormous number and a power.
        return sp.exp(exponent * _rounded(sp.log(base).evalf(2 * _ROUNDED_DIGITS)))
    _check_factors(base, exponent)
    return sp.Pow(base, exponent)


def exp(exponent: sp.Expr) -> sp.Expr:
    """sympy turns exp(n*log(b)) into b**n, so that is built as a power."""
    check_argument(exponent)
    powers, others = [], []
    for term in sp.Add.make_args(exponent):
        coefficient, rest = term.as_coeff_Mul(rational=True)
        if isinstance(rest, sp.log):
            powers.append(power(rest.args[0], coefficient))
            continue
        for factor in sp.Mul.make_args(rest):
            _check_logarithms(factor)
        others.append(term)
    return sp.Mul(*powers, sp.exp(sp.Add(*others)))


def special(function: Any, exact_up_to: int = 1000) -> Callable[..., sp.Expr]:
    """`function`, for one that sympy works out at whole numbers by as many multiplications."""

    def build(*arguments: sp.Expr) -> sp.Expr:
        constant = all(argument.is_number for argument in arguments)
        if constant and max(map(_size, arguments)) > exact_up_to:
            value = function(*_floats(*arguments), evaluate=False)
            return _rounded(value.evalf(2 * _ROUNDED_DIGITS))
        return function(*arguments)

    return build


def _check_logarithms(expr: sp.Expr) -> None:
    """Within exp, sympy also tries to combine the logarithms of each factor."""
    for product in expr.atoms(sp.Mul) if expr.has(sp.log) else ():
        coefficient, rest = product.as_coeff_Mul(rational=True)
        for factor in sp.Mul.make_args(rest):
            if isinstance(factor, sp.log):
                _check_factors(factor.args[0], coefficient)


def _check_factors(base: sp.Expr, exponent: sp.Expr) -> None:
    for factor in sp.Mul.make_args(base):
        inner_base, inner_exponent = factor.as_base_exp()
        if inner_base.is_Rational:
            if _is_long(inner_base, inner_exponent * exponent):
                raise too_large("a power")
        elif inner_base is sp.E:
            check_argument(inner_exponent * exponent)


def _is_long(base: sp.Rational, exponent: sp.Expr) -> bool:
    return bool(_digits(base) * abs(exponent.as_coeff_Add(rational=True)[0]) > limits.DIGITS)


def _is_costly(base: sp.Rational, exponent: sp.Rational) -> bool:
    """A root makes sympy factor the base and raise the primes by up to the root's order."""
    digits = _digits(base)
    is_deep_root = exponent.q > 1 and digits * sp.Integer(exponent.q) > _ROOT_DIGITS
    return bool(is_deep_root or digits * abs(exponent) > limits.DIGITS)


def _digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def _size(value: sp.Expr) -> Any:
    """The magnitude of a finite constant; 0 for anything else."""
    size = abs(value.evalf(15)) if value.is_number else sp.S.Zero
    return size if size.is_Float else 0


def _floats(*values: sp.Expr) -> list[sp.Expr]:
    # A large exponent or argument magnifies the error, by at most its own size.
    lost = int(math.log10(min(max(1, *map(_size, values)), limits.ARGUMENT)))
    return [value.evalf(_ROUNDED_DIGITS + 20 + lost) for value in values]


def _rounded(value: sp.Expr) -> sp.Expr:
    if not value.is_Float:
        return value
    if value and abs(sp.log(abs(value))) > (limits.DIGITS - _ROUNDED_DIGITS) * math.log(10):
        raise too_large()
    return sp.Rational(str(sp.Float(value, _ROUNDED_DIGITS)))
