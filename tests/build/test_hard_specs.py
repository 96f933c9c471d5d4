"""Awkward specs through the whole build, verification included."""

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import varigen
from building import emitted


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


@pytest.mark.parametrize(
    ("spec", "sf", "point"),
    [
        ("support: [0, inf]\ncdf: gammainc(200, x)", stats.gamma(200).sf, 400),
        ("support: [0, inf]\ncdf: gammainc(1e6, x)", stats.gamma(1e6).sf, 1.003e6),
        ("support: [0, inf]\nkind: discrete\ncdf: gammaincc(k + 1, 3)", stats.poisson(3).sf, 40),
        ("support: [0, inf]\npdf: gammainc(3, x) - gammainc(4, x)", stats.gamma(4).sf, 90),
        ("support: real\npmf: exp(-exp(-k - 1)) - exp(-exp(-k))", stats.gumbel_r(-1).sf, 60),
        ("support: [0, inf]\npmf: 0.3**k**2.5 - 0.3**(k + 1)**2.5", lambda k: 0.3**32, 3),
        ("support: real\npmf: erf(k + 1) - erf(k)", lambda k: special.erfc(k + 1) / 2, 9),
        ("support: real\npmf: expit(k + 1) - expit(k)", lambda k: special.expit(-k - 1), 90),
        ("support: real\npmf: tanh(k + 1) - tanh(k)", lambda k: special.expit(-2 * k - 2), 50),
    ],
)
def test_cumulative_functions_and_their_differences_keep_their_tails(spec, sf, point):
    assert varigen.compile(spec).sf(point) == pytest.approx(sf(point), rel=1e-7, abs=0)


def test_a_flat_top_whose_edges_underflow_at_once():
    law = emitted(
        "parameters: {s: s > 0, w: w > 0}\nsupport: real\npdf: ndtr((x + w)/s) - ndtr((x - w)/s)"
    )
    x = np.array([-999.0, 0, 500])
    assert law.cdf(x, s=1e-3, w=1e3) == pytest.approx((x + 1e3) / 2e3, abs=1e-10)


@pytest.mark.parametrize(
    ("support", "pdf", "point", "cdf"),
    [
        ("[-pi, pi]", "(sin(5*x)/sin(x))**2", np.pi / 2, 0.75),
        ("[0, 1]", "sin(pi*x)/(x*(1 - x))", 0.5, 0.5),
        ("[0, 1]", "(x**2 - 0.09)/(x - 0.3)", 0.5, 0.275 / 0.8),
        ("real", "cos(pi*x)**2/(1 - 4*x**2)**2", 0, 0.5),
        ("real", "sin(pi*(x - 3))**2/(x - 3)**2", 3, 0.5),
    ],
)
def test_zero_over_zero_away_from_the_origin(support, pdf, point, cdf):
    law = varigen.compile(f"support: {support}\npdf: {pdf}")
    assert law.cdf(point) == pytest.approx(cdf, abs=1e-9)


@pytest.mark.parametrize(
    ("pdf", "density"),
    [
        ("(x**2 - 0.01)**2*exp(-x**2)", lambda x: (x**2 - 0.01) ** 2 * np.exp(-(x**2))),
        (
            "(x**2 - 0.01)*exp(-x**2) + exp(-x**2/2)",
            lambda x: (x**2 - 0.01) * np.exp(-(x**2)) + np.exp(-(x**2) / 2),
        ),
    ],
)
def test_a_part_may_be_negative_on_a_short_stretch(pdf, density):
    law = emitted(f"support: real\npdf: {pdf}")
    assert law.pdf(0.05) / law.pdf(1) == pytest.approx(density(0.05) / density(1))


@pytest.mark.parametrize(
    ("formula", "point", "cdf"),
    [
        ("pdf: 1/(1 + x**1e7)", 0.5, 0.5),
        ("pdf: (x - 1e12)**2*exp(-x/1e12) + exp(-x)", 1e12, 1 - 2 / np.e),
        ("pmf: (k + 1)**-1.5 - (k + 2)**-1.5", 2, 7 / 8),
    ],
)
def test_enormous_degrees_and_neighbouring_powers(formula, point, cdf):
    assert emitted(f"support: [0, inf]\n{formula}").cdf(point) == pytest.approx(cdf, abs=1e-9)


def test_a_wave_that_leaves_only_even_counts():
    law = varigen.compile("support: [0, inf]\npmf: 2.5**k/k!*cos(pi*k/2)**2")
    assert law.pmf(0) == pytest.approx(1 / np.cosh(2.5))
    assert not (law.sample(size=10**5, rng=1) % 2).any()


@pytest.mark.parametrize(
    ("support", "pmf", "weight"),
    [
        ((0, 10), "1 - 0.1*k", lambda k: 10 - k),
        ((0, 30), "0.9 - 0.03*k", lambda k: 30 - k),
        ((0, 10), "sin(pi*k/10)", lambda k: special.sindg(18 * k)),
        ((1, 1000), "floor(log10(k)) + 1", lambda k: len(str(k))),
        ((1, 300), "ceil(log2(k))", lambda k: (k - 1).bit_length()),
        ((0, 9), "k*log(k) + 1", lambda k: special.xlogy(k, k) + 1),
        ((0, 200), "floor(0.29*k)", lambda k: 29 * k // 100),
        ((10**12, 10**12 + 20), "ceil(k/10) % 2", lambda k: -(-k // 10) % 2),
    ],
)
def test_rounding_does_not_decide_a_weight(support, pmf, weight):
    law = varigen.compile(f"support: {list(support)}\npmf: {pmf}")
    k = range(support[0], support[1] + 1)
    weights = np.array([weight(one) for one in k], float)
    assert law.pmf(np.array(k)) == pytest.approx(weights / weights.sum(), rel=1e-12, abs=0)
