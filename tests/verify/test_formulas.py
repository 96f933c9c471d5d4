"""Formulas that are no law, or that contradict each other, are refused at their line."""

import pytest

from varigen.errors import SpecError
from varigen.spec import read_text
from varigen.verify.formulas import check_formulas


def check(lines):
    check_formulas(read_text(lines.replace("; ", "\n")))


@pytest.mark.parametrize(
    ("lines", "line", "words"),
    [
        ("support: [0, inf]; cdf: 1 - exp(exp(-x) - 1)", 2, "ends at 0.632121"),
        ("support: [1, inf]; cdf: 1 - exp(-x)", 2, "starts at 0.632121"),
        ("support: [0, 30]; sf: exp(-x/2)", 2, "ends at 3.05902e-07"),
        ("support: [0, 1]; cdf: 0.99999999*x", 2, "ends at 0.99999999"),
        ("support: [0, 1]; cdf: where(x < 1, x/2, 1)", 2, "ends at 0.5"),
        ("support: [0, 5]; variable: k; kind: discrete; cdf: 1 - 2**(-k - 1)", 4, "0.984375"),
        ("support: [0, 1]; cdf: x + sin(4*pi*x)/6", 2, "falls between"),
        ("support: [0, inf]; sf: (1 + 2*x)*exp(-x)", 2, "rises between"),
        ("support: [0, 1]; cdf: where(x < 0.3, x/2, x)", 2, "jumps by 0.15 at x = 0.3"),
        ("support: [0, inf]; hazard: exp(-x)", 2, "cdf ends at 0.632121"),
        ("support: [0, 2]; hazard: x", 2, "stays finite, at 2"),
        ("support: [0, inf]; hazard: 1/x", 2, "infinite from 0"),
        ("support: [-2, 2]; pdf: sqrt(1 - x**2)", 2, "complex or undefined at x = -1.9"),
        ("support: [0, inf]; pdf: exp(-x); cdf: 1 - exp(-2*x)", 3, "`pdf` and `cdf` disagree"),
        ("support: [0, inf]; pdf: exp(-x); sf: exp(-1.000001*x)", 3, "disagree"),
        ("support: [0, inf]; pdf: exp(-x); logpdf: -x**2", 3, "`pdf` and `logpdf` disagree"),
        ("support: [0, inf]; pdf: x*exp(-x**2); hazard: x", 3, "`pdf` and `hazard` disagree"),
        ("support: [0, inf]; pdf: 1/(1 + x); cdf: x/(1 + x)", 2, "is infinite"),
        ("support: [0, inf]; pdf: exp(-x); ppf: -log(u)", 3, "`pdf` and `ppf` disagree"),
        ("support: [0, inf]; pmf: 2**(-k); cdf: 1 - 2**(-k)", 3, "`pmf` and `cdf` disagree"),
        ("support: [1, inf]; pmf: 2**(-k); ppf: floor(-log2(1 - u))", 3, "disagree"),
        ("parameters: {a: a > 0}; support: [0, 1]; cdf: x/a", 3, "with a = 2.5"),
    ],
)
def test_refused(lines, line, words):
    with pytest.raises(SpecError) as refusal:
        check(lines)
    assert words in refusal.value.cause
    assert refusal.value.place.line == line


@pytest.mark.parametrize(
    "lines",
    [
        "support: [0, inf]; pdf: x/e**x**2; sf: exp(-x**2); hazard: 2*x; ppf: sqrt(-log(1 - u))",
        "support: real; cdf: exp(x)/(1 + exp(x)); logpdf: -2*log(cosh(x/2)); ppf: log(u/(1 - u))",
        "support: real; cdf: Phi(x); pdf: exp(-x**2/2); ppf: ndtri(u); truncate: [30, 31]",
        "support: real; cdf: 1 - exp(-exp(x))",
        "support: [0, inf]; cdf: (exp(x**2) - 1)/(exp(x**2) + 1)",
        "support: [0.1, 1.1]; sf: (1.1 - x)**0.01",
        "support: [0, pi/2]; cdf: sin(x)",
        "support: [e, inf]; cdf: 1 - 1/log(x)",
        "support: real; cdf: min(max(x, 0), 1)",
        "support: [0, 1]; cdf: x**0.001",
        "support: [0, 1]; hazard: 0.01/(1 - x)",
        "support: [0, inf]; hazard: 1 + sin(x)",
        "support: [0, inf]; hazard: 0.5/sqrt(x); truncate: [0, 1]",
        "support: [1, inf]; pmf: 1/(k*(k + 1)); sf: 1/(k + 1); ppf: ceil(u/(1 - u))",
        "support: real; pdf: I(x > 0)*sqrt(x)*exp(-x)",
    ],
)
def test_right_formulas_pass(lines):
    check(lines)
