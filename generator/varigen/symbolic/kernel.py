"""The density or mass that a spec's formulas state, and its part that depends on the variable."""

from __future__ import annotations

from itertools import product

import sympy as sp

from varigen import functions as fn
from varigen.spec.model import UnivariateSpec
from varigen.symbolic.domain import Domain
from varigen.symbolic.signs import is_small


def stated_density(spec: UnivariateSpec, cumulative: sp.Expr | None) -> tuple[sp.Expr, str]:
    """The unnormalised density or mass, and the key of the formula that it comes from."""
    x, formulas = spec.variable, spec.formulas
    for key in ("pdf", "pmf", "logpdf", "logpmf"):
        if key in formulas:
            expr = formulas[key].expr
            return (_from_logarithm(expr, x) if key.startswith("log") else expr), key
    key = next(key for key in ("cdf", "sf", "hazard") if key in formulas)
    assert cumulative is not None
    if key == "hazard":
        return -formulas[key].expr * cumulative, key
    return (_step(cumulative, spec, key) if spec.discrete else derivative(cumulative, x)), key


def _from_logarithm(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """As a product of powers, as far as the terms are logarithms."""
    fixed, varying = expr.as_independent(x, as_Add=True)
    factors, others = [sp.exp(fixed, evaluate=False)] * (fixed != 0), []
    for term in sp.Add.make_args(varying):
        logs = [part for part in sp.Mul.make_args(term) if isinstance(part, sp.log | sp.loggamma)]
        weight = term / logs[0] if len(logs) == 1 else None
        # An even power would hide a negative argument, and a large one is multiplied out.
        if weight is None or weight.is_even or abs(weight.as_coeff_Mul()[0]) > 100:
            others.append(term)
        else:
            argument = logs[0].args[0]
            factors.append((argument if logs[0].func is sp.log else sp.gamma(argument)) ** weight)
    return sp.Mul(*factors, sp.exp(sp.Add(*others), evaluate=False) if others else 1)


def derivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """Between any jumps, and with common factors drawn out."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((derivative(value, x), test) for value, test in expr.args))
    expr = expr.replace(sp.Mod, lambda a, b: a - b * sp.floor(a / b))
    steps = {step: sp.Dummy(real=True) for step in expr.atoms(sp.floor, sp.ceiling, sp.sign)}
    sizes = {size: sp.Dummy(real=True) for size in expr.atoms(sp.Abs)}
    flat = expr.xreplace(steps | sizes)
    slope = flat.diff(x)
    for size, name in sizes.items():
        slope += flat.diff(name) * sp.sign(size.args[0]) * derivative(size.args[0], x)
    slope = slope.xreplace({name: part for part, name in (steps | sizes).items()})
    slope = slope.replace(sp.Heaviside, lambda t, *_: sp.Piecewise((1, t > 0), (0, True)))
    return merge_powers(_gathered(slope))


def _gathered(slope: sp.Expr) -> sp.Expr:
    """The quotient rule leaves terms that cancel in a tail; one fraction does not."""
    if not slope.is_Add or slope.has(sp.Piecewise) or not is_small(slope):
        return slope
    if not any(power.exp.is_negative and power.base.is_Add for power in slope.atoms(sp.Pow)):
        return slope
    above, below = sp.fraction(sp.together(slope))
    return min(slope, sp.factor_terms(sp.expand_mul(above)) / below, key=sp.count_ops)


def _step(cumulative: sp.Expr, spec: UnivariateSpec, key: str) -> sp.Expr:
    k, low = spec.variable, spec.support.low
    step = cumulative - cumulative.xreplace({k: k - 1})
    if step.is_rational_function(k) and is_small(step):
        step = sp.factor(step)
    start = 0 if key == "cdf" else -1
    if low.is_infinite or cumulative.xreplace({k: low - 1}) == start:
        return step
    return sp.Piecewise((step, k > low), (cumulative.xreplace({k: low}) - start, True))


def merge_powers(expr: sp.Expr) -> sp.Expr:
    """With the factors of one base joined, as sympy does only for numerical exponents."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in sp.Mul.make_args(expr):
        base, exponent = (factor, 1) if factor.is_number else factor.as_base_exp()
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    return sp.Mul(*(_power(base, exponent) for base, exponent in exponents.items()))


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return sp.exp(exponent, evaluate=not exponent.has(sp.log))
    if exponent.has(sp.Add) and is_small(exponent):
        exponent = min(exponent, sp.expand_mul(exponent), key=sp.count_ops)
    return base**exponent


def without_constants(density: sp.Expr, z: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Expr]:
    """A positive constant and the kernel. A factor that may be negative leaves its sign behind."""
    if z.is_integer:
        density = _paired_gammas(density, z, domain)
    constant, kernel, doubtful = sp.S.One, sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(density):
        if factor.is_Add and factor.has(z):
            content, rest = factor.primitive()
            if abs(rest.as_coeff_Add()[0]) != 1:
                content, rest = sp.S.One, factor
            constant, kernel = constant * content, kernel * rest
        elif factor.has(z) or factor == 0:
            kernel *= factor
        elif sign := domain.seen_sign(factor):
            constant, kernel = constant * sign * factor, kernel * sign
        else:
            doubtful *= factor
    if doubtful != 1 and (domain.values(doubtful) < 0).any():
        return constant * abs(doubtful), sp.sign(doubtful) * kernel
    return constant * doubtful, kernel


def _paired_gammas(mass: sp.Expr, k: sp.Symbol, domain: Domain) -> sp.Expr:
    """Quotients of gamma functions as beta functions, whose logarithms do not cancel."""
    powers = [_as_gammas(factor, k).as_powers_dict() for factor in sp.Mul.make_args(mass)]
    gammas = [(g, n) for part in powers for g, n in part.items() if isinstance(g, sp.gamma)]
    above, below = ([g.args[0] for g, n in gammas if n == side and g.has(k)] for side in (1, -1))
    paired = sp.Mul(*(base**n for part in powers for base, n in part.items()))
    changed = False
    for top, bottom in product(above[:], below[:]):
        if top not in above or bottom not in below or (top - bottom).has(k):
            continue
        if (quotient := _gamma_quotient(top, bottom, domain)) is not None:
            paired *= quotient * sp.gamma(bottom) / sp.gamma(top)
            above.remove(top)
            below.remove(bottom)
            changed = True
    return paired if changed else mass


def _as_gammas(factor: sp.Expr, k: sp.Symbol) -> sp.Expr:
    base, exponent = factor.as_base_exp()
    if isinstance(base, sp.factorial) and base.has(k):
        return sp.gamma(base.args[0] + 1) ** exponent
    if isinstance(base, sp.binomial) and base.args[0].has(k):
        n, m = base.args
        return (sp.gamma(n + 1) / (sp.gamma(m + 1) * sp.gamma(n - m + 1))) ** exponent
    return factor


def _gamma_quotient(top: sp.Expr, bottom: sp.Expr, domain: Domain) -> sp.Expr | None:
    gap = top - bottom
    if not (domain.sign(top) == 1 and domain.sign(bottom) == 1):
        return None
    if domain.sign(gap) == -1:
        return sp.beta(top, -gap) / sp.gamma(-gap)
    if domain.sign(gap + 1) == 1:
        return sp.gamma(gap + 1) / (top * sp.beta(bottom, gap + 1))
    return None


_ELEMENTARY = (
    fn.log1p,
    fn.expm1,
    fn.hypot,
    fn.logaddexp,
    fn.log1mexp,
    fn.log_expm1,
    fn.log1pmx,
    fn.log_cosh,
    fn.xlogy,
    fn.xlog1py,
    fn.expit,
    fn.logit,
)


def plain(expr: sp.Expr) -> sp.Expr:
    """With the elementary functions of `functions` written out, for the algebra."""
    return expr.replace(lambda part: isinstance(part, _ELEMENTARY), fn.Defined.unfold)
