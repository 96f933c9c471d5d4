"""Every function and constant that a formula may name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from varigen import functions
from varigen.spec import arithmetic, limits
from varigen.spec.arithmetic import choose, exp, power, special
from varigen.spec.tokens import FormulaError
from varigen.spec.wording import DECIMAL_COMMA

CONSTANTS = {
    **dict.fromkeys(("pi", "Pi", "PI", "π"), sp.pi),
    "e": sp.E,
    **dict.fromkeys(("inf", "Inf", "INF", "infinity", "Infinity", "infty", "oo"), sp.oo),
    **dict.fromkeys(("euler_gamma", "EulerGamma"), sp.EulerGamma),
    **dict.fromkeys(("true", "True"), sp.true),
    **dict.fromkeys(("false", "False"), sp.false),
}


@dataclass(frozen=True)
class Function:
    build: Callable[..., sp.Expr]
    counts: range
    """How many arguments it takes."""
    conditions: int = 0
    """How many of the first arguments are conditions."""

    def apply(self, arguments: list[sp.Basic], name: str = "the function") -> sp.Expr:
        if len(arguments) not in self.counts:
            counts = " to ".join(map(str, sorted({self.counts[0], self.counts[-1]})))
            remedy = DECIMAL_COMMA if len(arguments) > self.counts[-1] else "add the others"
            raise FormulaError(f"{name} takes {counts} argument(s), not {len(arguments)}", remedy)
        conditions = [arithmetic.as_condition(part) for part in arguments[: self.conditions]]
        numbers = [arithmetic.as_number(part) for part in arguments[self.conditions :]]
        for number in numbers:
            arithmetic.check_argument(number)
        return arithmetic.checked(self.build(*conditions, *numbers))


FUNCTIONS: dict[str, Function] = {}


def _add(names: str, build: Any, least: int = 1, most: int = 0, conditions: int = 0) -> None:
    function = Function(build, range(least, max(least, most) + 1), conditions)
    FUNCTIONS.update(dict.fromkeys(names.split(), function))


def _log(x: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    return sp.log(x) / sp.log(base)


def _heaviside(x: sp.Expr, at_zero: sp.Expr = sp.S.Half) -> sp.Expr:
    return choose(x < 0, sp.S.Zero, choose(x > 0, sp.S.One, at_zero))


def _incomplete(standard: Any, regularised: Any) -> Callable[..., sp.Expr]:
    def build(a: sp.Expr, x: sp.Expr) -> sp.Expr:
        if a.is_Rational and abs(a) > functions.LARGEST_EXPANDED_ORDER:
            arithmetic.check_order(-min(a, 0))
            return regularised(a, x) * _gamma(a) if a > 0 else standard(a, x, evaluate=False)
        return standard(a, x)

    return build


def _ordered(function: Any, limit: int = limits.ORDER) -> Callable[..., sp.Expr]:
    def build(order: sp.Expr, *rest: sp.Expr) -> sp.Expr:
        arithmetic.check_order(order, limit)
        # With a whole second argument, it would add up that many exact terms too.
        return special(function, exact_up_to=20)(order, *rest)

    return build


_gamma = special(sp.gamma)

_add("exp", exp)
_add("exp2", lambda x: power(sp.Integer(2), x))
_add("exp10", lambda x: power(sp.Integer(10), x))
_add("log ln", _log, 1, 2)
_add("log2", lambda x: _log(x, 2))
_add("log10", lambda x: _log(x, 10))
_add("sqrt", lambda x: power(x, sp.S.Half))
_add("square", lambda x: power(x, sp.Integer(2)))
_add("pow power float_power", power, 2)

for _name in ("sin", "cos", "tan", "sinh", "cosh", "tanh"):
    _add(_name, getattr(sp, _name))
    _add(f"a{_name} arc{_name}", getattr(sp, f"a{_name}"))
_add("atan2 arctan2", sp.atan2, 2)
_add("sec", lambda x: 1 / sp.cos(x))
_add("csc", lambda x: 1 / sp.sin(x))
_add("cot", lambda x: sp.cos(x) / sp.sin(x))
_add("sech", lambda x: 1 / sp.cosh(x))
_add("csch", lambda x: 1 / sp.sinh(x))
_add("coth", lambda x: 1 / sp.tanh(x))
_add("radians deg2rad", lambda x: x * sp.pi / 180)
_add("degrees rad2deg", lambda x: x * 180 / sp.pi)

_add("abs fabs absolute", sp.Abs)
_add("sign sgn", sp.sign)
_add("floor", sp.floor)
_add("ceil ceiling", sp.ceiling)
_add("mod", sp.Mod, 2)
_add("min minimum", sp.Min, 2, limits.EXTREMUM_ARGUMENTS)
_add("max maximum", sp.Max, 2, limits.EXTREMUM_ARGUMENTS)
_add("clip", lambda x, low, high: sp.Min(sp.Max(x, low), high), 3)
_add("where ifelse", choose, 3, conditions=1)
_add("logical_and", sp.And, 2, conditions=2)
_add("logical_or", sp.Or, 2, conditions=2)
_add("logical_not", sp.Not, conditions=1)
_add("indicator boole I", arithmetic.as_number, conditions=1)
_add("heaviside", _heaviside, 1, 2)

_add("gamma Gamma Γ", _gamma)
_add("loggamma gammaln lgamma", special(sp.loggamma))
_add("factorial", special(sp.factorial))
_add("binomial binom comb choose nCr C", special(sp.binomial), 2)
_add("poch", lambda x, n: _gamma(x + n) / _gamma(x), 2)
_add("beta Beta B", special(sp.beta), 2)
_add("digamma psi", lambda x: special(sp.polygamma)(sp.S.Zero, x))
_add("polygamma", _ordered(sp.polygamma), 2)
_add("lowergamma", _incomplete(sp.lowergamma, functions.gammainc), 2)
_add("uppergamma", _incomplete(sp.uppergamma, functions.gammaincc), 2)
_add("zeta ζ", _ordered(sp.zeta), 1, 2)
for _name in ("erf", "erfc", "erfi", "erfinv", "erfcinv"):
    _add(_name, getattr(sp, _name))
_add("Phi Φ", functions.ndtr)
_add("sigmoid", functions.expit)

_besseli, _besselk = (_ordered(f, limits.BESSEL_ORDER) for f in (sp.besseli, sp.besselk))
_add("besseli iv", _besseli, 2)
_add("besselk kv kn", _besselk, 2)
_add("besselj jv", _ordered(sp.besselj, limits.BESSEL_ORDER), 2)
_add("bessely yv", _ordered(sp.bessely, limits.BESSEL_ORDER), 2)
_add("ive", lambda order, x: _besseli(order, x) * exp(-sp.Abs(x)), 2)
_add("kve", lambda order, x: _besselk(order, x) * exp(x), 2)
for _letter in "ijky":
    for _order in (0, 1):
        _bessel = getattr(sp, f"bessel{_letter}")
        _add(f"{_letter}{_order}", lambda x, f=_bessel, order=_order: f(order, x))
_add("airyai", sp.airyai)
_add("Ei expi", sp.Ei)
_add("expint expn", _ordered(sp.expint), 2)
_add("exp1", lambda x: sp.expint(1, x))
_add("ellipk elliptic_k", sp.elliptic_k)
_add("ellipe elliptic_e", sp.elliptic_e)
_add("lambertw LambertW", sp.LambertW)
_add("hyp0f1", lambda b, x: sp.hyper([], [b], x), 2)
_add("hyp1f1", lambda a, b, x: sp.hyper([a], [b], x), 3)
_add("hyp2f1", lambda a, b, c, x: sp.hyper([a, b], [c], x), 4)

for _name, _member in vars(functions).items():
    if isinstance(_member, type) and hasattr(_member, "definition"):
        _add(_name, _member, _member.definition.__code__.co_argcount)
    elif isinstance(_member, type) and hasattr(_member, "forward"):
        _add(_name, _member, _member.forward.definition.__code__.co_argcount)

# Libraries and countries disagree on these.
UNCLEAR = {
    "sinc": "write sin(x)/x or sin(pi*x)/(pi*x), whichever is meant",
    "lg": "write log2(x) or log10(x), whichever is meant",
}


def find_function(name: str) -> Function | None:
    """The function of this name; `Exp` and `SQRT` are found too, but not `K0` or `Psi`."""
    if name in FUNCTIONS or len(name) < 3 and name.lower() != "ln":
        return FUNCTIONS.get(name)
    return FUNCTIONS.get(name.lower())
