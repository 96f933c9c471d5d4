"""The rewriter, the integrator, the solver and the check of closed forms, each alone."""

import numpy as np
import pytest
import sympy as sp

from varigen import functions as fn
from varigen.emit.numeric import numpy_function
from varigen.spec import read_text
from varigen.symbolic.checks import Trial
from varigen.symbolic.domain import Domain
from varigen.symbolic.integrate import antiderivative
from varigen.symbolic.invert import invert
from varigen.symbolic.kernel import plain
from varigen.symbolic.probes import probes
from varigen.symbolic.rewrite import stable, stable_log
from varigen.symbolic.tails import Span

x, a, u = sp.symbols("x a u", positive=True)
y, s = sp.symbols("y s", real=True)


def printed(expr, point):
    with np.errstate(all="ignore"):
        return numpy_function(expr, (x, a))(np.float64(point), np.float64(2.5))


def exact(expr, point):
    values = {x: sp.Float(point, 400), a: sp.Float(2.5, 400)}
    return float(fn.unfold(expr).xreplace(values).evalf(400))


@pytest.mark.parametrize(
    ("expr", "point"),
    [
        (1 - sp.exp(-x), 1e-30),
        (a * sp.exp(x) - a, 1e-30),
        (sp.log(1 + x), 1e-30),
        (sp.log(1 + x) - x, 1e-30),
        (1 - (1 + x) ** -a, 1e-30),
        (1 - 1 / (1 + x), 1e-30),
        (1 - sp.cos(x), 1e-30),
        (1 - sp.tanh(x), 100),
        (1 - fn.ndtr(x), 20),
        (sp.pi / 2 - sp.atan(x), 1e30),
        (sp.sqrt(1 + x**2), 1e200),
    ],
)
def test_stable_keeps_the_digits_that_the_plain_form_loses(expr, point):
    assert printed(stable(expr), point) == pytest.approx(exact(expr, point), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "expr",
    [
        x**3 / (sp.exp(x) - 1),
        sp.exp(-(x**2)) + sp.exp(-((x - 30) ** 2)),
        sp.exp(-x) - sp.exp(-2 * x),
        a**x / sp.gamma(x + 1),
        sp.sinh(x) / sp.cosh(x) ** a,
        sp.erfc(x) * sp.besselk(a, x),
        1 / (x + 1) - 1 / (x + 2),
        -sp.log(x / (x + 2000)),
    ],
)
def test_stable_log_neither_overflows_nor_cancels(expr):
    assert printed(stable_log(expr), 1500) == pytest.approx(exact(sp.log(expr), 1500), rel=1e-13)


def test_defined_functions_evaluate_tiny_arguments():
    tiny = sp.Rational(1, 10**200)
    values = [float(f(tiny)) for f in (fn.log1p, fn.expm1)]
    assert values == [1e-200, 1e-200]
    assert float(fn.log1mexp(-500)) == pytest.approx(-np.exp(-500), rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "expr",
    [
        a + sp.sin(2 * x) ** 2,
        x * sp.exp(-a * x**2),
        x**2 * sp.exp(-a * x),
        sp.log(x) ** 2 / x,
        a**x + sp.log(x),
        1 / (x**2 + 2 * x + 5),
        x / (1 + x) ** 3,
        sp.cos(x) * sp.exp(sp.sin(x)),
    ],
)
def test_antiderivatives_agree_with_quadrature(expr):
    primitive = antiderivative(expr, x)
    area = sp.Integral(expr.subs(a, 2.5), (x, 0.5, 2)).evalf()
    assert printed(primitive, 2) - printed(primitive, 0.5) == pytest.approx(float(area))


def test_an_antiderivative_has_a_case_where_it_degenerates():
    assert antiderivative(x**s, x).subs(s, -1) == sp.log(x)
    assert antiderivative(sp.exp(s * y), y).subs(s, 0) == y


def solve_for(expr, variable, value, low, high):
    domain = Domain.assumed(sp.Integer(0)).spanning(variable, sp.sympify(low), sp.sympify(high))
    return invert(plain(expr), variable, value, domain)


def test_no_antiderivative_is_made_up():
    assert antiderivative(x**x, x) is None
    assert antiderivative(abs(y), y) is None


@pytest.mark.parametrize(
    ("expr", "low", "high", "point"),
    [
        (y**2, -sp.oo, 0, -3),
        (y**5, -sp.oo, sp.oo, -2),
        (y + y**2, 0, sp.oo, 2),
        (sp.exp(y) / (1 + sp.exp(y)), -sp.oo, sp.oo, -1),
        (1 - sp.cos(y), 0, sp.pi, 2),
    ],
)
def test_solving_takes_the_branch_within_the_interval(expr, low, high, point):
    solution = solve_for(expr, y, s, low, high)
    assert float(solution.subs(s, expr.subs(y, point))) == pytest.approx(point)


@pytest.mark.parametrize("expr", [y + sp.sin(y), y**2, sp.sin(y)])
def test_solving_gives_up_rather_than_guess(expr):
    assert solve_for(expr, y, s, -5, 5) is None


def test_probes_are_valid_and_reach_the_edges():
    text = "parameters: {a: 0 <= a < 3, n: positive integer}\nsupport: [0, n]\npdf: x**a"
    points = probes(read_text(text))
    assert all(0 <= p["a"] < 3 and p["n"] >= 1 and p["n"] % 1 == 0 for p in points)
    assert min(p["a"] for p in points) == 0
    assert max(p["a"] for p in points) > 3 - 1e-8


def trial(cdf, sf):
    span = Span.of(x, sp.S.Zero, sp.oo, u, Domain({a: np.array([0.01, 1, 90])}, 3))
    return Trial(span, [a], sp.log(a) - a * x, cdf, sf)


def test_the_check_passes_accurate_forms_alone():
    cdf, sf = -fn.expm1(-a * x), sp.exp(-a * x)
    off = a * sp.Rational(1000001, 1000000)
    assert trial(cdf, sf).masses_hold()
    assert not trial(1 - sf, sf).masses_hold()
    assert not trial(cdf, 1 - cdf).masses_hold()
    assert not trial(cdf.subs(a, off), sf.subs(a, off)).masses_hold()
    assert not trial(sp.S.Zero, sp.S.One).masses_hold()
    assert trial(cdf, sf).inverse_holds(-fn.log1p(-u) / a, upper=False)
    assert not trial(cdf, sf).inverse_holds(-sp.log(1 - u) / a, upper=False)
    assert not trial(cdf, sf).inverse_holds(-sp.log(u) / off, upper=True)
