"""Typeset formulas say what the formula says."""

from xml.etree import ElementTree

import pytest
import sympy as sp

from varigen.library import SpecFile, catalogue
from varigen.report.mathml import typeset
from varigen.spec import read_text

LAYOUTS = {"mfrac": "[{}]/[{}]", "msup": "{}^[{}]", "msub": "{}_{}", "msqrt": "√[{}]"}


def spelt(element):
    parts = [spelt(child) for child in element]
    if element.tag in LAYOUTS:
        return LAYOUTS[element.tag].format(*parts)
    return (element.text or "").replace("\xa0", " ") + "".join(parts)


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("x**3/(exp(x) - 1)", "[x^[3]]/[e^[x]−1]"),
        ("1 - x", "1−x"),
        ("-x*(a + 1)", "−x(a+1)"),
        ("-a - x", "−a−x"),
        ("(a*x)**a", "(ax)^[a]"),
        ("(x**a)**a", "(x^[a])^[a]"),
        ("(-2)**a/3", "[(−2)^[a]]/[3]"),
        ("3*2**x", "3⋅2^[x]"),
        ("(1/2)**x*(2/3)**a", "2^[−x]⋅([2]/[3])^[a]"),
        ("1/sqrt(x)", "[1]/[√[x]]"),
        ("x**(-3/2)", "[1]/[x^[3/2]]"),
        ("6.62607e-34*x + 0.0331", "6.62607×10^[−34]x+0.0331"),
        ("lambda*sigma_1*x0", "λσ_1x_0"),
        ("(a + x)!*gamma(x)", "(a+x)!Γ(x)"),
        ("besselk(2, abs(x))", "K_2(|x|)"),
        ("xlogy(a + 1, x)", "(a+1)log(x)"),
        ("x if 0 < x <= 1 else 2", "{xif 0<x≤12otherwise"),
    ],
)
def test_formula(formula, shown):
    spec = read_text(f"parameters: [a, lambda, sigma_1, x0]\nsupport: real\npdf: {formula}")
    assert spelt(ElementTree.fromstring(typeset(spec.formulas["pdf"].expr))) == shown


def test_a_name_is_text():
    assert spelt(ElementTree.fromstring(typeset(sp.Symbol("<script>&")))) == "<script>&"


def test_a_vast_formula_is_shown_as_code():
    x = sp.Symbol("x")
    assert typeset(sp.Add(*(x**k for k in range(150)))).startswith("<code>")


@pytest.mark.parametrize("name", ["crystal_ball", "noncentral_f", "hypergeometric", "skellam"])
def test_no_name_of_a_formula_is_lost(name):
    spec = SpecFile.load(catalogue()[name]).spec
    for formula in spec.formulas.values():
        text = spelt(ElementTree.fromstring(typeset(formula.expr)))
        for symbol in formula.expr.free_symbols:
            assert spelt(ElementTree.fromstring(typeset(symbol))) in text
