"""The reference against known values, with no hint of where the mass lies."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import special, stats

from varigen import functions
from varigen.spec import read_text
from varigen.spec.vocabulary import FUNCTIONS
from varigen.verify.evaluation import evaluator
from varigen.verify.reference import reference

LEVELS = np.array([1e-14, 1e-7, 0.01, 0.3, 0.5])


def law_of(lines):
    spec = read_text(lines.replace("; ", "\n"))
    return reference(spec, spec.examples[0])


@pytest.mark.parametrize(
    ("lines", "known"),
    [
        ("support: [0, inf]; pdf: x**1.5*exp(-x)", stats.gamma(2.5)),
        ("support: [0, inf]; logpdf: 9999*log(x) - x", stats.gamma(1e4)),
        ("support: [0, 1]; pdf: x**(-0.9)*(1 - x)**2", stats.beta(0.1, 3)),
        ("support: real; pdf: 1/(1 + x**2)", stats.cauchy()),
        ("support: real; pdf: exp(-(x - 1e6)**2*5000)", stats.norm(1e6, 0.01)),
        ("support: real; pdf: exp(-abs(x)*1e30)", stats.laplace(0, 1e-30)),
        ("support: real; pdf: exp(x)/(1 + exp(x))**2", stats.logistic()),
        ("support: [0, inf]; hazard: 2*x", stats.weibull_min(2)),
        ("support: [0, inf]; hazard: 2; truncate: [500, inf]", stats.expon(500, 0.5)),
        ("support: real; sf: Phi(-x - ndtri(0.7))", stats.norm(-special.ndtri(0.7))),
        ("support: [0, inf]; cdf: 1 - exp(-x)", stats.expon()),
        ("support: [0, inf]; cdf: 1 - exp(-x); truncate: [900, inf]", stats.expon(900)),
        ("support: [0, inf]; pmf: 35**k/k!", stats.poisson(35)),
        ("support: [0, inf]; pmf: 0.99999**k", stats.geom(1e-5, loc=-1)),
        ("support: [0, inf]; pmf: binomial(k + 4.5, k)*0.7**k", stats.nbinom(5.5, 0.3)),
        ("kind: discrete; support: [1, inf]; sf: 0.8**k", stats.geom(0.2)),
    ],
)
def test_both_tails_and_the_density(lines, known):
    law = law_of(lines)
    lower, upper = known.ppf(LEVELS), known.isf(LEVELS)
    assert law.table(lower)[0] == pytest.approx(known.cdf(lower), rel=1e-8, abs=0)
    assert law.table(upper)[1] == pytest.approx(known.sf(upper), rel=1e-8, abs=0)
    density = known.pmf if law.discrete else known.pdf
    assert law.density(lower[3]) == pytest.approx(density(lower[3]), rel=1e-9, abs=0)
    assert law.error < 2e-11


@pytest.mark.parametrize(
    ("lines", "x", "below"),
    [
        ("support: real; pdf: exp(-x**2/2) + 1e5*exp(-(1e5*(x - 7e3))**2/2)", 100, 0.5),
        ("support: [0, inf]; pdf: 1/(1 + x)**2 + exp(4e4*log(x) - x - lgamma(40001))", 1, 0.25),
        ("support: [0, 9]; pdf: I(x < 1) + I(8.5 < x < 8.501)", 5, 1 / 1.001),
        (
            "support: [0, 2]; pdf: abs(x**2 - 2)**(-1/2)",
            1,
            1 / (2 + 4 * math.acosh(2**0.5) / math.pi),
        ),
        ("support: [0, 1]; pdf: (1 - x)**(-0.999)", 1 - 2**-53, 1 - 2**-0.053),
        ("support: [0, 4]; pdf: floor(x) + 1", 3, 0.6),
        ("support: [e, inf]; pdf: 1/(x*log(x)**2)", 1e300, 1 - 1 / math.log(1e300)),
        ("support: [0, inf]; pdf: besselk(0, x)", 1, special.iti0k0(1)[1] * 2 / math.pi),
        (
            "support: [1, inf]; pmf: k**(-1.1)",
            10**15,
            1 - special.zeta(1.1, 1e15) / special.zeta(1.1),
        ),
        ("support: [0, inf]; logpmf: k*log(1e12) - lgamma(k + 1)", 10**12, 0.5 + 2.65961520e-7),
        ("support: [0, inf]; pmf: 2**(-k) + 2*I(k == 123456)", 1000, 0.5),
        ("support: [1, inf]; pmf: mod(k, 2)/k**2", 2, 8 / math.pi**2),
        ("support: [0, inf]; pmf: (1 + (-1)**k)*0.999**k", 1, 1 - 0.999**2),
        ("support: [1, 500]; pmf: I(mod(k, 100) == 37)", 300, 0.6),
    ],
)
def test_hard_laws(lines, x, below):
    assert law_of(lines).tails(x).below == pytest.approx(below, abs=2e-11)


def test_an_endless_oscillation_is_within_its_own_error_bound():
    found = law_of("support: [0, inf]; pdf: sin(x)**2/x**2").tails(3)
    exact = (special.sici(6)[0] - math.sin(3) ** 2 / 3) * 2 / math.pi
    assert abs(found.below - exact) <= found.below_error < 3e-3


X = sp.Symbol("x", real=True)


@pytest.mark.parametrize(
    ("formula", "x", "value"),
    [
        (X / (sp.exp(X) - 1), 1e-300, 1),
        ((sp.exp(X) - 1 - X) / X**2, 1e-40, 0.5),
        (sp.log(1 + X) / X, 1e-100, 1),
        ((1 + 1 / X) ** X, 1e40, math.e),
        (sp.gamma(X + sp.S.Half) / sp.gamma(X) / sp.sqrt(X), 1e30, 1),
        (sp.besselk(2, X) * sp.exp(X), 1e5, special.kve(2, 1e5)),
        (functions.betainc(4000, 9000, X), 0.3, special.betainc(4000, 9000, 0.3)),
        (sp.besselk(40, X), 1e-3, special.kv(40, 1e-3)),
    ],
)
def test_what_cancels_or_overflows_in_floats(formula, x, value):
    assert float(evaluator(formula, [X])(x)) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("name", [name for name, f in FUNCTIONS.items() if not f.conditions])
def test_every_function_of_the_vocabulary(name):
    function = FUNCTIONS[name]
    others = [sp.Integer(2), sp.Rational(5, 2), sp.Rational(7, 2)][: function.counts[0] - 1]
    formula = function.build(*others, X)
    x = {"acosh": 1.3, "arccosh": 1.3, "log1mexp": -0.3}.get(name, 0.3)
    value = evaluator(formula, [X])(x)
    assert mpmath.isfinite(value)
    if (known := getattr(special, name, None)) and name not in ("gamma", "zeta"):
        assert float(value) == pytest.approx(known(*map(float, others), x), rel=1e-12)
