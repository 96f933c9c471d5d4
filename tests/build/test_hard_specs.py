"""Awkward specs through the whole build, verification included."""

import mpmath
import pytest

import varigen


def kummer(x):
    return mpmath.exp(-x) * mpmath.hyp1f1(1.5, 2, x / 2)


@pytest.mark.parametrize(
    ("high", "pdf", "density"),
    [
        (1, "1/sqrt(0.3*(1 + x)**3 + 0.7)", lambda x: (0.3 * (1 + x) ** 3 + 0.7) ** -0.5),
        (1, "hyp2f1(0.5, 0.5, 2, x)", lambda x: mpmath.hyp2f1(0.5, 0.5, 2, x)),
        ("inf", "exp(-x)*hyp1f1(1.5, 2, x/2)", kummer),
    ],
)
def test_special_functions(high, pdf, density):
    law = varigen.compile(f"support: [0, {high}]\npdf: {pdf}")
    below, area = (mpmath.quad(density, [0, end]) for end in (0.5, float(high)))
    assert law.cdf(0.5) == pytest.approx(float(below / area), rel=1e-9)


def test_a_power_on_a_tiny_support():
    law = varigen.compile("support: [0, 6.2e-29]\npdf: x**30")
    assert law.cdf(3.1e-29) == pytest.approx(2.0**-31, rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "kind"), [("pdf: 1/(x*log(x)**2)", "float64"), ("pmf: k**-1.1", "int64")]
)
def test_a_law_whose_draws_overflow_is_refused(formula, kind):
    with pytest.raises(varigen.SpecError, match=f"mass lies beyond {kind}"):
        varigen.compile(f"support: [2, inf]\n{formula}")


def test_a_trace_of_mass_beyond_int64_gets_a_notice():
    with pytest.warns(UserWarning, match="mass lies beyond int64"):
        varigen.compile("support: [1, inf]\npmf: k**-1.6")
