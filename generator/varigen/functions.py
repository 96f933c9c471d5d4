"""Functions that floating point evaluates better than their definitions.

Each class bears the name of its numpy function or of its twin in `runtime/special.py`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp

_MOST_SPARE_BITS = 2400

LARGEST_EXPANDED_ORDER = 20
"""sympy writes an incomplete gamma function of whole order out as that many terms."""


class Defined(sp.Function):
    """A function that stays whole for the printer, and is its definition for the algebra."""

    definition: ClassVar[Callable[..., sp.Expr]]
    is_real = True

    def unfold(self) -> sp.Expr:
        return type(self).definition(*self.args)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.unfold().diff(symbol)

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        # The definition may cancel by as many bits as an argument or its exponential is small.
        rough = [argument._eval_evalf(precision) for argument in self.args]
        if not all(value is not None and value.is_Number for value in rough):
            return None
        sizes = (max(abs(v.num.exp + v.num.bc), abs(v)) for v in rough if v.is_Float)
        digits = (precision + int(min(2 * max(sizes, default=0), _MOST_SPARE_BITS))) // 3 + 10
        point = (argument.evalf(digits) for argument in self.args)
        return unfold(type(self).definition(*point)).evalf(digits)._eval_evalf(precision)


class Inverse(sp.Function):
    """The inverse of `forward` in its last argument; it has no elementary definition."""

    forward: ClassVar[type[Defined]]
    is_real = True


def _defined(name: str, definition: Callable[..., sp.Expr]) -> Any:
    members = {"definition": staticmethod(definition), "nargs": definition.__code__.co_argcount}
    return type(name, (Defined,), {**members, "__module__": __name__})


def _inverse(name: str, forward: type[Defined]) -> Any:
    return type(name, (Inverse,), {"forward": forward, "__module__": __name__})


def _regularised(incomplete: Any, a: sp.Expr, x: sp.Expr) -> sp.Expr:
    """With a large order left unexpanded, and its gamma not multiplied out."""
    if not (a.is_Rational and a > LARGEST_EXPANDED_ORDER):
        return incomplete(a, x) / sp.gamma(a)
    a = a if a <= 1000 else a.evalf(80)
    return incomplete(a, x, evaluate=False) / sp.gamma(a)


def unfold(expr: sp.Basic) -> sp.Basic:
    """Replace every `Defined` function by its definition."""
    while expr.has(Defined):
        expr = expr.replace(lambda part: isinstance(part, Defined), Defined.unfold)
    return expr


log1p = _defined("log1p", lambda x: sp.log(1 + x))
expm1 = _defined("expm1", lambda x: sp.exp(x) - 1)
cbrt = _defined("cbrt", lambda x: sp.sign(x) * sp.Abs(x) ** sp.Rational(1, 3))
hypot = _defined("hypot", lambda x, y: sp.sqrt(x**2 + y**2))
logaddexp = _defined("logaddexp", lambda x, y: sp.log(sp.exp(x) + sp.exp(y)))

log1mexp = _defined("log1mexp", lambda x: sp.log(1 - sp.exp(x)))
log_expm1 = _defined("log_expm1", lambda x: sp.log(sp.exp(x) - 1))
log1pmx = _defined("log1pmx", lambda x: sp.log(1 + x) - x)
log_cosh = _defined("log_cosh", lambda x: sp.log(sp.cosh(x)))
xlogy = _defined("xlogy", lambda x, y: x * sp.log(y))
xlog1py = _defined("xlog1py", lambda x, y: x * sp.log(1 + y))
expit = _defined("expit", lambda x: 1 / (1 + sp.exp(-x)))
logit = _defined("logit", lambda p: sp.log(p / (1 - p)))

betaln = _defined("betaln", lambda a, b: sp.loggamma(a) + sp.loggamma(b) - sp.loggamma(a + b))
stirling_error = _defined(
    "stirling_error",
    lambda n: sp.loggamma(n + 1) - (n + sp.S.Half) * sp.log(n) + n - sp.log(2 * sp.pi) / 2,
)
log_besselk = _defined("log_besselk", lambda order, x: sp.log(sp.besselk(order, x)))
log_besseli = _defined("log_besseli", lambda order, x: sp.log(sp.besseli(order, x)))

erfcx = _defined("erfcx", lambda x: sp.exp(x**2) * sp.erfc(x))
ndtr = _defined("ndtr", lambda x: sp.erfc(-x / sp.sqrt(2)) / 2)
log_ndtr = _defined("log_ndtr", lambda x: sp.log(ndtr(x)))
gammainc = _defined("gammainc", lambda a, x: _regularised(sp.lowergamma, a, x))
gammaincc = _defined("gammaincc", lambda a, x: _regularised(sp.uppergamma, a, x))
betainc = _defined("betainc", lambda a, b, x: sp.betainc_regularized(a, b, 0, x))
betaincc = _defined("betaincc", lambda a, b, x: sp.betainc_regularized(b, a, 0, 1 - x))

ndtri = _inverse("ndtri", ndtr)
gammaincinv = _inverse("gammaincinv", gammainc)
gammainccinv = _inverse("gammainccinv", gammaincc)
betaincinv = _inverse("betaincinv", betainc)
betainccinv = _inverse("betainccinv", betaincc)
