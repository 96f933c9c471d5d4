"""Evaluate a spec's formula as it is written, in mpmath.

Every step asks its operands for as many more bits as it loses, so a formula that overflows or
cancels in float64 still comes out right. Steps pass mpmath's raw tuples, which is thrice as fast.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import mpmath
import sympy as sp
from mpmath import libmp
from mpmath.libmp import finf, fnan, fninf, fone, fzero

from varigen.verify import special

Real = Any
"""An `mpmath.mpf`."""
_Raw = tuple[int, int, int, int]
_Step = Callable[[Sequence[_Raw], int], Any]

BITS = 80
_SPARE = 12
"""The bits that a step may lose without asking again."""
_MOST_BITS = 2_600
_BITS_AT_A_ZERO = 128
_LARGEST_EXPONENT = 1_100
"""In bits. The exponential of anything larger counts as infinite."""

_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


def evaluator(
    expr: sp.Basic,
    variables: Sequence[sp.Symbol] = (),
    example: Mapping[str, Any] | None = None,
    bits: int = BITS,
) -> Callable[..., Real]:
    """A function of the variables, with the other symbols taken by name from the example.

    It gives an mpf, which is NaN where the formula is undefined or complex; or, for a
    condition, a bool.
    """
    step = _Compiler(tuple(variables), example or {}).step(sp.sympify(expr))

    def evaluate(*point: Any) -> Real:
        value = step([_raw(coordinate) for coordinate in point], bits)
        return value if isinstance(value, bool) else mpmath.mp.make_mpf(value)

    return evaluate


def value_of(expr: sp.Basic, example: Mapping[str, Any], bits: int = BITS) -> Real:
    """The value of a formula in the parameters alone."""
    return evaluator(expr, (), example, bits)()


def _raw(number: Any) -> _Raw:
    return number._mpf_ if hasattr(number, "_mpf_") else mpmath.mpmathify(number)._mpf_


def _size(value: _Raw) -> int:
    """The binary exponent; 0 for zero, infinity and NaN."""
    return value[2] + value[3] if value[1] else 0


class _Compiler:
    def __init__(self, variables: tuple[sp.Symbol, ...], example: Mapping[str, Any]) -> None:
        self._variables = variables
        self._example = example

    def step(self, expr: Any) -> _Step:
        step = self._uncached(expr)
        if expr.has(*self._variables):
            return step
        constant = functools.cache(lambda bits: step((), bits))
        return lambda _, bits: constant(bits)

    def _uncached(self, expr: Any) -> _Step:
        if expr in self._variables:
            index = self._variables.index(expr)
            return lambda point, _: point[index]
        if expr.is_Symbol:
            return lambda *_: _raw(self._example[expr.name])
        if expr.is_Atom:
            return lambda _, bits: _atom(expr, bits)
        if isinstance(expr, sp.Piecewise):
            pieces = [(self.step(value), self.step(test)) for value, test in expr.args]
            return lambda *at: next((value(*at) for value, test in pieces if test(*at)), fnan)
        if (definition := special.definition(expr)) is not None:
            return self.step(definition)
        operands = [self.step(argument) for argument in special.arguments(expr)]
        if expr.is_Relational:
            compare, make = _COMPARE[expr.rel_op], mpmath.mp.make_mpf
            return lambda point, bits: compare(*(make(_settled(o, point, bits)) for o in operands))
        if isinstance(expr, sp.floor | sp.ceiling):
            operands = [functools.partial(_settled, operands[0])]
        if isinstance(expr, sp.logic.boolalg.BooleanFunction):
            return lambda *at: bool(expr.func(*(operand(*at) for operand in operands)))
        if expr.func in _ARITHMETIC:
            return functools.partial(_ARITHMETIC[expr.func], operands)
        call = _wave if isinstance(expr, sp.sin | sp.cos | sp.tan) else _call
        return functools.partial(call, special.function(expr), operands)


def _atom(expr: Any, bits: int) -> Any:
    if expr in (sp.true, sp.false):
        return bool(expr)
    if expr.is_Integer:
        return libmp.from_int(int(expr))
    return expr._to_mpmath(bits)._mpf_ if expr.is_extended_real else fnan


def _settled(operand: _Step, point: Sequence[_Raw], bits: int) -> _Raw:
    """Without its last bits, so that log(1000)/log(10) is 3 for a comparison or a floor."""
    return libmp.mpf_pos(operand(point, 4 * bits), 3 * bits, "n")


def _sum(terms: list[_Step], point: Sequence[_Raw], bits: int) -> _Raw:
    working = bits
    while True:
        values = [term(point, working) for term in terms]
        total = values[0]
        for value in values[1:]:
            total = libmp.mpf_add(total, value, working, "n")
        sizes = [_size(value) for value in values if value[1]]
        if not sizes or total in (finf, fninf, fnan):
            return total
        lost = max(sizes) - _size(total) if total[1] else working
        if working - lost >= bits - _SPARE:
            return total
        if working >= _MOST_BITS:
            return total if working - lost > 3 * _SPARE else fzero
        # Where nothing is left, there is no telling how much was lost.
        needed = bits + lost if lost < working - _SPARE else 4 * working
        working = min(_rounded(needed), _MOST_BITS)


def _rounded(bits: int) -> int:
    """Few distinct precisions, so that constants are seldom worked out again."""
    return bits + -bits % 32


def _product(factors: list[_Step], point: Sequence[_Raw], bits: int) -> _Raw:
    """A factor of zero prevails, as in an indicator times what is undefined outside it."""
    product = fone
    for factor in factors:
        value = factor(point, bits)
        if value == fzero:
            return fzero
        product = libmp.mpf_mul(product, value, bits, "n")
    return product


def _power(operands: list[_Step], point: Sequence[_Raw], bits: int) -> _Raw:
    base, exponent = (operand(point, bits) for operand in operands)
    if exponent == fzero:
        return fone
    if base == fzero and exponent != fnan:
        return finf if exponent[0] else fzero
    lost = max(_size(exponent), 0) + _size(base).bit_length()
    if lost > _LARGEST_EXPONENT:
        return _bounded_exp(libmp.mpf_mul(exponent, _log(operands, point, bits), bits), bits)
    if lost > _SPARE:
        bits = _rounded(bits + lost)
        base, exponent = (operand(point, bits) for operand in operands)
    if _size(exponent) > 32 and not base[0]:
        return _bounded_exp(libmp.mpf_mul(exponent, libmp.mpf_log(base, bits), bits), bits)
    try:
        return libmp.mpf_pow(base, exponent, bits, "n")
    except libmp.ComplexResult:
        return fnan


def _exp(operands: list[_Step], point: Sequence[_Raw], bits: int) -> _Raw:
    exponent = operands[0](point, bits)
    if _SPARE < _size(exponent) <= _LARGEST_EXPONENT:
        exponent = operands[0](point, _rounded(bits + _size(exponent)))
    return _bounded_exp(exponent, bits)


def _bounded_exp(exponent: _Raw, bits: int) -> _Raw:
    if _size(exponent) > _LARGEST_EXPONENT:
        return fzero if exponent[0] else finf
    return libmp.mpf_exp(exponent, bits, "n")


def _log(operands: list[_Step], point: Sequence[_Raw], bits: int) -> _Raw:
    working = bits
    while True:
        argument = operands[0](point, working)
        if argument[0]:
            return fnan
        value = libmp.mpf_log(argument, bits, "n")
        lost = working if value == fzero else -_size(value)
        if working - lost >= bits - _SPARE or working >= _MOST_BITS:
            return value
        working = min(_rounded(max(bits + lost, 2 * working)), _MOST_BITS)


def _call(function: Callable[..., Real], operands: list[_Step], point: Any, bits: int) -> _Raw:
    arguments = [operand(point, bits) for operand in operands]
    if fnan in arguments:
        return fnan
    # A large argument must be known to a small fraction, whether for a sine or for a factorial.
    if (size := max(map(_size, arguments))) > _SPARE:
        if size > _LARGEST_EXPONENT:
            arguments = [_saturated(argument, function) for argument in arguments]
        else:
            arguments = [operand(point, _rounded(bits + size)) for operand in operands]
    with mpmath.workprec(bits):
        try:
            value = mpmath.mpmathify(function(*map(mpmath.mp.make_mpf, arguments)))
        except (ArithmeticError, ValueError, TypeError, libmp.NoConvergence):
            return fnan
    return fnan if value.imag else value.real._mpf_


def _wave(function: Callable[..., Real], operands: list[_Step], point: Any, bits: int) -> _Raw:
    """Beside a zero or a pole, a sine or its kin turns on the last bits of its argument."""
    value = _call(function, operands, point, bits)
    if abs(_size(value)) > _SPARE and _size(operands[0](point, bits)) > 0:
        return _call(function, operands, point, bits + _BITS_AT_A_ZERO)
    return value


def _saturated(argument: _Raw, function: Callable[..., Real]) -> _Raw:
    if _size(argument) <= _LARGEST_EXPONENT or function in special.AT_ANY_SIZE:
        return argument
    return fninf if argument[0] else finf


_ARITHMETIC = {sp.Add: _sum, sp.Mul: _product, sp.Pow: _power, sp.exp: _exp, sp.log: _log}
