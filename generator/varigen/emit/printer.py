"""Print one expression as numpy code."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from enum import IntEnum
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from varigen.functions import Defined, Inverse, gammainc, gammaincc


class Unprintable(Exception):
    """The target has no spelling for a part of the expression."""


class Binding(IntEnum):
    """How tightly a piece of Python holds together."""

    CHOICE = 0
    LOGIC = 1
    COMPARISON = 2
    SUM = 3
    PRODUCT = 4
    POWER = 5
    ATOM = 6


class Code(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def within(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


_SAME_IN_NUMPY = "exp log sin cos tan sinh cosh tanh sign floor log1p expm1 cbrt hypot logaddexp"
NUMPY_FUNCTIONS = {
    **{name: f"np.{name}" for name in _SAME_IN_NUMPY.split()},
    **{f"a{name}": f"np.arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "atan2": "np.arctan2",
    "Abs": "np.abs",
    "ceiling": "np.ceil",
    "Mod": "np.mod",
}
_SAME_IN_SCIPY = "gamma beta polygamma erf erfc erfi erfinv erfcinv zeta"
_SPECIAL_FUNCTIONS = {
    **{name: name for name in _SAME_IN_SCIPY.split()},
    "loggamma": "gammaln",
    "besselk": "kv",
    "besseli": "iv",
    "besselj": "jv",
    "bessely": "yv",
    "Ei": "expi",
    "expint": "expn",
    "elliptic_k": "ellipk",
    "elliptic_e": "ellipe",
    "LambertW": "lambertw",
    "airyai": "airy_ai",
}
_CONSTANTS = {
    sp.pi: "np.pi",
    sp.E: "np.e",
    sp.EulerGamma: "np.euler_gamma",
    sp.oo: "np.inf",
    sp.nan: "np.nan",
    sp.true: "True",
    sp.false: "False",
}


class NumpyPrinter:
    """Writes formulas as a person would, for arrays.

    Work on anything but the `varying` symbols is placed first, so that it is done on scalars.
    Subexpressions found in `names` are printed by name.
    """

    def __init__(self, varying: Collection[sp.Symbol] = ()) -> None:
        self.varying = frozenset(varying)
        self.names: dict[sp.Basic, str] = {}

    def __call__(self, expr: sp.Basic) -> str:
        return self.code(sp.sympify(expr, strict=True)).text

    def code(self, expr: sp.Basic) -> Code:
        if expr in self.names:
            return Code(self.names[expr])
        if expr in _CONSTANTS:
            return Code(_CONSTANTS[expr])
        for kind in type(expr).__mro__:
            if rule := getattr(self, f"print_{kind.__name__}", None):
                return rule(expr)
        raise Unprintable(type(expr).__name__)

    def call(self, function: str, arguments: Iterable[sp.Basic]) -> Code:
        return Code(f"{function}({', '.join(map(self, arguments))})")

    def special(self, name: str, arguments: Iterable[sp.Basic]) -> Code:
        return self.call(f"special.{name}", arguments)

    def varies(self, expr: sp.Basic) -> bool:
        return not self.varying.isdisjoint(expr.free_symbols)

    def print_Symbol(self, expr: sp.Symbol) -> Code:
        return Code(expr.name)

    def print_Number(self, expr: sp.Number) -> Code:
        if expr.is_extended_negative:
            return Code(f"-{self(-expr)}", Binding.SUM)
        if expr.is_Integer and expr < 10**7:
            return Code(str(expr))
        if _is_simple_fraction(expr) and expr.q != 2:
            return Code(f"{expr.p} / {expr.q}", Binding.PRODUCT)
        value = float(expr)
        if math.isinf(value) or (value == 0 and not expr.is_zero):
            raise Unprintable(f"the number {sp.N(expr, 3)}, which is beyond float64")
        short = f"{value:.6g}"
        return Code(short.replace("e+", "e") if float(short) == value else repr(value))

    def print_NumberSymbol(self, expr: sp.Expr) -> Code:
        return Code(repr(float(expr)))

    def print_Add(self, expr: sp.Add) -> Code:
        terms = sorted(expr.as_ordered_terms(), key=_is_negated)
        fixed = [term for term in terms if not self.varies(term)]
        if len(fixed) > 1 and not _is_negated(fixed[0]):
            terms = fixed + [term for term in terms if self.varies(term)]
        text = ""
        for term in terms:
            negated = _is_negated(term) and term not in self.names
            part = self._without_sign(term) if negated else self.code(term)
            if text:
                text += f" {'-' if negated else '+'} {part.within(Binding.PRODUCT)}"
            else:
                text = ("-" if negated else "") + part.within(Binding.PRODUCT)
        return Code(text, Binding.SUM)

    def print_Mul(self, expr: sp.Mul) -> Code:
        unsigned = self._without_sign(expr)
        if _is_negated(expr):
            return Code(f"-{unsigned.within(Binding.PRODUCT)}", Binding.PRODUCT)
        return unsigned

    def _without_sign(self, expr: sp.Expr) -> Code:
        factors = sorted(sp.Mul.make_args(expr), key=sp.default_sort_key)
        if _is_negated(expr):
            factors[0] = -factors[0]
        fixed = [factor for factor in factors if not self.varies(factor) and factor != 1]
        varying = [factor for factor in factors if self.varies(factor)]
        above, below = self._fraction(fixed)
        more_above, more_below = self._fraction(varying)
        if above and below and more_above:
            return _quotient([_quotient(above, below), *more_above], more_below, grouped=True)
        return _quotient(above + more_above, below + more_below)

    def _fraction(self, factors: Iterable[sp.Expr]) -> tuple[list[Code], list[Code]]:
        above, below = [], []
        for factor in factors:
            if _is_simple_fraction(factor):
                above += [Code(str(factor.p))] * (factor.p != 1)
                below.append(Code(str(factor.q)))
            elif is_reciprocal(factor):
                below.append(self.power(factor.base, -factor.exp))
            else:
                above.append(self.code(factor))
        return above, below

    def print_Pow(self, expr: sp.Pow) -> Code:
        return self._without_sign(expr) if is_reciprocal(expr) else self.power(*expr.args)

    def power(self, base: sp.Expr, exponent: sp.Expr) -> Code:
        if exponent == 1:
            return self.code(base)
        if exponent == sp.S.Half:
            return self.call("np.sqrt", [base])
        parts = (self.code(part).within(Binding.ATOM) for part in (base, exponent))
        return Code(" ** ".join(parts), Binding.POWER)

    def print_Function(self, expr: sp.Function) -> Code:
        name = type(expr).__name__
        if isinstance(expr, AppliedUndef):
            return self.call(name, expr.args)
        if isinstance(expr, sp.log) and expr.args[0].is_Number and abs(expr) > 700:
            return self.code(sp.N(expr, 20))
        if isinstance(expr, sp.log) and expr.args[0].is_Rational and abs(expr.args[0] - 1) < 1e-3:
            return self.call("np.log1p", [expr.args[0] - 1])
        if name in NUMPY_FUNCTIONS:
            return self.call(NUMPY_FUNCTIONS[name], expr.args)
        if isinstance(expr, Defined | Inverse) and type(expr).__module__ == Defined.__module__:
            return self.special(name, expr.args)
        if isinstance(expr, Defined):
            return self.code(expr.unfold())
        if name in _SPECIAL_FUNCTIONS:
            return self.special(_SPECIAL_FUNCTIONS[name], expr.args)
        return self.code(_in_known_functions(expr))

    def print_RoundFunction(self, expr: sp.Function) -> Code:
        """Whole numbers are divided, as the floor of 0.29 * 100 is 28."""
        above, below = expr.args[0].as_numer_denom()
        if not (above.is_integer and below.is_Integer):
            return self.print_Function(expr)
        quotient = f"{self.code(above).within(Binding.PRODUCT)} / {self(below)}"
        return Code(f"{NUMPY_FUNCTIONS[type(expr).__name__]}({quotient})")

    def print_hyper(self, expr: sp.hyper) -> Code:
        name = f"hyp{len(expr.ap)}f{len(expr.bq)}"
        if name not in ("hyp0f1", "hyp1f1", "hyp2f1"):
            raise Unprintable(name)
        return self.special(name, [*expr.ap, *expr.bq, expr.argument])

    def print_Integral(self, expr: sp.Integral) -> Code:
        ((variable, start, end),) = expr.limits
        shapes = sorted(expr.function.free_symbols - {variable}, key=str)
        arguments = [symbol.name for symbol in (variable, *shapes)]
        integrand = f"lambda {', '.join(arguments)}: {NumpyPrinter([variable])(expr.function)}"
        rest = ", ".join(map(self, (start, end, *shapes)))
        return Code(f"special.running_integral({integrand}, {rest})")

    def print_MinMaxBase(self, expr: sp.Expr) -> Code:
        first, *rest = sorted(expr.args, key=lambda part: (self.varies(part), self(part)))
        function, text = "np.minimum" if isinstance(expr, sp.Min) else "np.maximum", self(first)
        for other in rest:
            text = f"{function}({text}, {self(other)})"
        return Code(text)

    def print_Piecewise(self, expr: sp.Piecewise) -> Code:
        code = Code("np.nan")
        for value, condition in reversed(expr.args):
            branch = self.code(value)
            code = branch if condition == sp.true else self.choice(condition, branch, code)
        return code

    def print_ITE(self, expr: sp.ITE) -> Code:
        return self.code(expr.to_nnf())

    def choice(self, condition: sp.Basic, then: Code, otherwise: Code) -> Code:
        return Code(f"np.where({self(condition)}, {then.text}, {otherwise.text})")

    def print_Relational(self, expr: sp.Rel) -> Code:
        left, right = (self.code(side).within(Binding.SUM) for side in expr.args)
        return Code(f"{left} {expr.rel_op} {right}", Binding.COMPARISON)

    def print_And(self, expr: sp.And) -> Code:
        return self.join(" & ", expr.args)

    def print_Or(self, expr: sp.Or) -> Code:
        return self.join(" | ", expr.args)

    def print_Not(self, expr: sp.Not) -> Code:
        return Code(f"~{self.code(expr.args[0]).within(Binding.ATOM)}", Binding.POWER)

    def join(
        self, operator: str, parts: Iterable[sp.Basic], binding: Binding = Binding.POWER
    ) -> Code:
        texts = sorted(self.code(part).within(binding) for part in parts)
        return Code(operator.join(texts), Binding.LOGIC)


def is_reciprocal(expr: sp.Basic) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Number and expr.exp.is_negative)


def _is_simple_fraction(number: sp.Expr) -> bool:
    """Whether it reads better as 1 / 3 than as a decimal, as 0.93 does not."""
    if not number.is_Rational or number.is_Integer or abs(number.p) >= 1000:
        return False
    if number.q in (2, 4, 8):
        return abs(number.p) < 10
    return number.q < 1000 and 10**9 % number.q > 0


def _is_negated(term: sp.Expr) -> bool:
    first = min(sp.Mul.make_args(term), key=sp.default_sort_key)
    return bool(first.is_Number and first.is_extended_negative)


def _quotient(above: list[Code], below: list[Code], grouped: bool = False) -> Code:
    if len(above) == 1 and not below:
        return above[0]
    texts = [code.within(Binding.POWER) for code in above] or ["1"]
    if grouped:
        texts[0] = above[0].text
    text = " * ".join(texts)
    if below:
        text += f" / {_quotient(below, []).within(Binding.POWER)}"
    return Code(text, Binding.PRODUCT if above or below else Binding.ATOM)


def _in_known_functions(expr: sp.Function) -> sp.Expr:
    """The same value in functions that numpy or scipy.special has."""
    first, last = expr.args[0], expr.args[-1]
    match type(expr).__name__:
        case "cot" | "sec" | "csc" | "coth" | "sech" | "csch" as name:
            reciprocals = {"cot": "tan", "sec": "cos", "csc": "sin"}
            return 1 / getattr(sp, reciprocals[name[:3]] + name[3:])(first, evaluate=False)
        case "factorial":
            return sp.gamma(first + 1, evaluate=False)
        case "binomial":
            return 1 / ((first + 1) * sp.beta(first - last + 1, last + 1))
        case "RisingFactorial":
            return sp.gamma(first + last) / sp.gamma(first)
        case "FallingFactorial":
            return sp.gamma(first + 1) / sp.gamma(first - last + 1)
        case "lowergamma":
            return gammainc(first, last) * sp.gamma(first)
        case "uppergamma":
            return gammaincc(first, last) * sp.gamma(first)
        case "Heaviside":
            return (sp.sign(first) + 1) / 2
        case "sinc":
            return sp.Piecewise((1, sp.Eq(first, 0)), (sp.sin(first) / first, True))
        case "frac":
            return first - sp.floor(first)
    raise Unprintable(type(expr).__name__)
