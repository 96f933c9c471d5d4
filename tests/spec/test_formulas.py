"""A formula as typed means what its clean spelling means, or is refused with the cause."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy import special

from varigen.errors import SpecError
from varigen.functions import unfold
from varigen.spec import read_text

x = sp.Symbol("x", real=True)
exp, pi, half = sp.exp, sp.pi, sp.S.Half


def density(formula, head=""):
    return read_text(f"{head}\nsupport: real\npdf: {formula}").formulas["pdf"].expr


def indicator(condition):
    return sp.Piecewise((1, condition), (0, True))


SPELLINGS = {
    exp(-(x**2) / 2): [
        "e^(-x^2/2)",
        "e^{-x²/2}",
        "𝑒^(−𝑥²÷2)",
        "E**(-x**2/2)",
        "Exp[-x^2/2]",
        "np.exp(-np.power(x, 2)/2.)",
        "math.e**(-0.5*x*x)",
        "exp(-½x²)",
        "exp(-x.^2./2);",
        "f(x) = exp(-x**2/2)",
        "p(x; a) ∝ exp(−x²/2)",
        "lambda x: Math.exp(-x**2/2)",
        "“exp(-x**2/2)”",
        "`exp(-x**2/2)`",
        "exp(-x**2\n  /2)  # a bell",
    ],
    x * exp(-x): ["x e^-x", "xe^(-x)", "xexp(-x)", "x·e⁻ˣ", "x × EXP(–x)"],
    6 * x * (1 - x): ["6x(1-x)", "6 x (1 − x)", "(6)(x)(1-x)", "6x[1-x]"],
    x / 1000: ["1e-3*x", "1E-3 x", "1e-3x", "10⁻³x", "1×10^-3*x", ".001x", "x/1_000"],
    10 * x: ["010*x", "1.e1*x"],
    x / 2: ["1/2 x", "½x", "x**1/2"],
    exp(-abs(x)) / sp.sqrt(2 * pi): ["1/√(2π) e^(-|x|)", "exp(-np.abs(x))/sqrt(2pi)"],
    sp.sin(x) ** 2 * sp.cos(x): ["sin^2(x) cos(x)", "sin²x cos x", "sin(x)²·cos(x)"],
    sp.log(abs(x)): ["ln(abs(x))", "ln|x|"],
    exp(-x) / (1 + exp(-x)) ** 2: ["e^-x/(1+e^-x)^2"],
    1 - x**2: ["-x^2 + 1"],
    x**8: ["x^2^3"],
    2 * sp.factorial(x): ["2x!"],
    indicator(sp.Ne(x, 1)): ["x!=1", "x ≠ 1"],
    x * indicator((x >= 0) & (x < 1)): [
        "x*(0 <= x < 1)",
        "x[0 ≤ x < 1]",
        "x*((x => 0) & (x < 1))",
        "x*np.logical_and(x >= 0, x < 1)",
        "x 𝟙{0 ≤ x < 1}",
        "x*1_{0 <= x < 1}",
        "x*1_{[0,1)}(x)",
        "x*I(1 > x >= 0)",
    ],
    sp.Piecewise((x, x < 1), (half, True)): [
        "x if x < 1 else 0.5",
        "np.where(x < 1, x, 1/2)",
        "Piecewise((x, x < 1), (1/2, True))",
    ],
}


@pytest.mark.parametrize(
    ("typed", "meant"), [(typed, meant) for meant, texts in SPELLINGS.items() for typed in texts]
)
def test_spelling(typed, meant):
    assert density(typed) == meant


@pytest.mark.parametrize(
    "typed",
    ["1/2x", "1/pi(1+x^2)", "x^2/2 x", "e^-2x", "e^-2*x", "e^-x^2/2", "√2πx", "x!!", "x^1/2"]
    + ["sin x/2", "ln x^2", "2e-3x", "e−x", "sinc(x)", "lg(x)"],
)
def test_two_readings_are_refused(typed):
    with pytest.raises(SpecError, match="ambiguous"):
        density(typed)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("exp(-rate*x)", "unknown name `rate`"),
        ("exp(-x/E)", "unknown name `E`"),
        ("x*I", "unknown name `I`"),
        ("exp(-t)", "add `variable: t`"),
        ("sqr(x)", "did you mean `sqrt`"),
        ("0,5*x", "decimal comma"),
        ("exp(0,5*x)", "decimal comma"),
        ("1 000*x", "operator is missing"),
        (r"\frac{1}{x}", "LaTeX"),
        ("exp(-x) for x > 0", "under `support`"),
        ("exp(-x) if x > 0", "else 0"),
        ("(x", r"expected `\)`"),
        ("x/0", "undefined"),
        ("sqrt(-1)*x", "complex"),
        ("Piecewise((x, x < 1))", "last resort"),
        ("log f(x) = -x", "logpdf"),
    ],
)
def test_refusal_names_the_cause_and_the_line(typed, message):
    with pytest.raises(SpecError, match=message) as refusal:
        density(typed)
    assert refusal.value.place.line == 3


@pytest.mark.parametrize(
    "code",
    [
        "open('ran', 'w').write('x')",
        "__import__('os').mkdir('ran')",
        "x.__class__",
        "eval(chr(120))",
        "[x for x in (1,)]",
        "!!python/object/apply:os.mkdir [ran]",
    ],
)
def test_nothing_runs(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SpecError):
        density(code)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "name", ["E", "I", "N", "S", "O", "Q", "C", "e", "pi", "beta", "gamma", "zeta", "σ", "no", "y"]
)
def test_a_declared_name_is_the_specs_own(name):
    own = sp.Symbol(name, positive=True, real=True)
    assert density(f"exp(-{name}*x)", f"parameters:\n  {name}: {name} > 0") == exp(-own * x)


@pytest.mark.parametrize(
    ("declared", "typed", "python"),
    [
        ("lambda", "exp(-lambda*x)", "lambda_"),
        ("lambda", "e^(−λx)", "lambda_"),
        ("size", "exp(-size x)", "size_"),
        ("µ", "exp(-μx)", "μ"),
        ("a", "e^(-ax)", "a"),
        ("x_0", "exp(-x₀*x)", "x_0"),
        ("x_m", "exp(-x_{m} x)", "x_m"),
        ("beta", "exp(-beta(x))", "beta"),
    ],
)
def test_names_as_typed(declared, typed, python):
    own = sp.Symbol(python, real=True)
    assert density(typed, f"parameters: [{declared}]") == exp(-own * x)


def test_a_name_can_be_a_parameter_and_a_function():
    gamma = sp.Symbol("gamma", real=True)
    assert density("x/gamma(gamma)", "parameters: [gamma]") == x / sp.gamma(gamma)


@pytest.mark.parametrize(
    ("names", "typed", "message"),
    [
        ("gamma", "gamma(1 + x)", "ambiguous"),
        ("beta", "1/beta(1 + x)", "ambiguous"),
        ("e", "e^(-x)", "ambiguous"),
        ("k, T", "exp(-x/kT)", r"write k\*T"),
        ("m", "x/xm", "unknown name `xm`"),
        ("d", "exp(-x) dx", "unknown name `dx`"),
    ],
)
def test_doubtful_names_are_refused(names, typed, message):
    with pytest.raises(SpecError, match=message):
        density(typed, f"parameters: [{names}]")


@pytest.mark.parametrize(
    "call",
    ["gammaln(x)", "binom(7, x)", "poch(x, 2.5)", "beta(x, 3)", "digamma(x)", "polygamma(2, x)"]
    + ["gammainc(30, x)", "gammaincc(1.5, x)", "betainc(2, 3, x)", "zeta(3, x)", "erfcx(x)"]
    + ["kv(1.5, x)", "ive(2, x)", "kve(2, x)", "i0(x)", "j1(x)", "expn(2, x)", "exp1(x)", "expi(x)"]
    + ["ellipk(x)", "ndtr(x)", "hyp0f1(2, x)", "hyp1f1(1, 3, x)", "hyp2f1(1, 2, 4, x)"],
)
def test_scipys_names_have_scipys_meanings(call):
    value = unfold(density(f"special.{call}")).subs(x, sp.Rational(3, 10)).evalf(30)
    assert math.isclose(value, eval(call, vars(special).copy(), {"x": 0.3}), rel_tol=1e-12)


@pytest.mark.parametrize(
    "call",
    ["arctan2(x, -2)", "clip(x, 0.5, 1)", "heaviside(x - 1, 0)", "log2(x)", "log10(x)", "exp2(x)"]
    + ["cbrt(-x)", "mod(-x, 1)", "hypot(x, 2)", "arcsinh(x)", "radians(x)", "logaddexp(x, 1)"],
)
def test_numpys_names_have_numpys_meanings(call):
    value = unfold(density(f"np.{call}")).subs(x, sp.Rational(3, 10)).evalf(30)
    assert math.isclose(value, eval(call, vars(np).copy(), {"x": 0.3}), rel_tol=1e-12)
