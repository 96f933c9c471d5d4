"""Standard forms, run as they are printed, at parameters that their specs never mention."""

import functools

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

from varigen.emit.numeric import numpy_function
from varigen.spec import read_text
from varigen.symbolic.derive import standard_form

LEVELS = np.array([1e-30, 1e-9, 0.02, 0.4])
AB = "a: a > 0, b: b > 0"
PLACED = "m: real, s: s > 0"
GEV = "exp(-x - exp(-x)) if c == 0 else (1 + c*x)**(-1/c - 1)*exp(-(1 + c*x)**(-1/c))"
GEV_SUPPORT = "[-1/c if c > 0 else -inf, -1/c if c < 0 else inf]"
GPD = "exp(-x) if c == 0 else (1 + c*x)**(-1/c - 1)"


@functools.cache
def derived(parameters, support, formula):
    spec = read_text(f"parameters: {{{parameters}}}\nsupport: {support}\n{formula}\n")
    return spec, standard_form(spec)


class Law:
    def __init__(self, parameters, support, formula, *values):
        self.spec, self.form = derived(parameters, support, formula)
        self.values = [np.float64(value) for value in values]
        self.location, self.scale = self.run(self.form.location), self.run(self.form.scale)

    def run(self, expr, *point):
        assert expr is not None
        first = self.form.level if expr.has(self.form.level) else self.form.variable
        function = numpy_function(expr, (*[first] * len(point), *self.spec.symbols))
        with np.errstate(all="ignore"):
            return function(*map(np.float64, point), *self.values)

    def at(self, name, x):
        return self.run(getattr(self.form, name), (x - self.location) / self.scale)

    def inverse(self, name, u):
        return self.location + self.scale * self.run(getattr(self.form, name), u)

    def log_density(self, x):
        return self.at("log_kernel", x) - self.run(self.form.log_area) - np.log(self.scale)


CONTINUOUS = [
    (AB, "[0, inf]", "b*a**-b*x**(b - 1)*exp(-(x/a)**b)", (3, 0.7), stats.weibull_min(0.7, 0, 3)),
    (AB, "[0, inf]", "(x/a)**(b - 1)/(1 + (x/a)**b)**2", (2, 5), stats.burr12(5, 1, 0, 2)),
    (AB, "[0, inf]", "x**(a - 1)/(1 + x**a)**(b + 1)", (3, 0.3), stats.burr12(3, 0.3)),
    (AB, "[0, inf]", "x**(-a - 1)*exp(-(x/b)**-a)", (4, 2), stats.invweibull(4, 0, 2)),
    (AB, "[0, inf]", "(x + b)**(-a - 1)", (2.2, 3), stats.lomax(2.2, 0, 3)),
    (AB, "[b, inf]", "x**(-a - 1)", (2.2, 3), stats.pareto(2.2, 0, 3)),
    (AB, "[0, inf]", "exp(b*x - a*exp(b*x))", (0.2, 4), stats.gompertz(0.2, 0, 0.25)),
    (AB, "[0, inf]", "x**(a - 1)*exp(-b*x)", (2.6, 4), stats.gamma(2.6, 0, 0.25)),
    (AB, "[0, inf]", "x**(-a - 1)*exp(-b/x)", (2.6, 4), stats.invgamma(2.6, 0, 4)),
    (AB, "[0, 1]", "x**(a - 1)*(1 - x)**(b - 1)", (0.6, 9), stats.beta(0.6, 9)),
    ("a: a > 0", "[0, inf]", "x**(a - 1)*exp(-x**2/2)", (3.3,), stats.chi(3.3)),
    ("a: a > 0", "real", "(1 + x**2/a)**(-(a + 1)/2)", (3.3,), stats.t(3.3)),
    ("s: s > 0", "[0, inf]", "x*exp(-x**2/(2*s**2))", (3,), stats.rayleigh(0, 3)),
    (PLACED, "real", "exp(-(x - m)/s - exp(-(x - m)/s))", (-2, 3), stats.gumbel_r(-2, 3)),
    (PLACED, "real", "exp((m - x)/s)/(1 + exp((m - x)/s))**2", (-2, 3), stats.logistic(-2, 3)),
    (PLACED, "real", "1/((x - m)**2 + s**2)", (-2, 3), stats.cauchy(-2, 3)),
    (PLACED, "real", "exp(-abs(x - m)/s)", (-2, 3), stats.laplace(-2, 3)),
    (PLACED, "real", "exp(-(x - m)**2/(2*s))", (-2, 9), stats.norm(-2, 3)),
    (PLACED, "[0, inf]", "exp(-(log(x) - m)**2/(2*s**2))/x", (1, 2), stats.lognorm(2, 0, np.e)),
    ("", "[0, 1]", "1/sqrt(x*(1 - x))", (), stats.beta(0.5, 0.5)),
    ("c: 0 <= c <= 1", "[0, 1]", "x/c if x < c else (1 - x)/(1 - c)", (0.3,), stats.triang(0.3)),
    *(("c: real", GEV_SUPPORT, GEV, (c,), stats.genextreme(-c)) for c in (-0.2, 0, 1e-13, 0.3)),
    *(
        ("c: real", "[0, -1/c if c < 0 else inf]", GPD, (c,), stats.genpareto(c))
        for c in (-0.2, 0, 0.3)
    ),
]


@pytest.mark.parametrize(("parameters", "support", "pdf", "values", "known"), CONTINUOUS)
def test_a_density_alone_gives_both_tails_and_inverses(parameters, support, pdf, values, known):
    law = Law(parameters, support, f"pdf: {pdf}", *values)
    for mass, inverse in (("cdf", "ppf"), ("sf", "isf")):
        x = law.inverse(inverse, LEVELS)
        clear = np.all([abs(x - end) > 1e-4 * abs(x) for end in known.support()], axis=0)
        assert clear[2:].all()
        np.testing.assert_allclose(getattr(known, mass)(x[clear]), LEVELS[clear], rtol=1e-9)
        np.testing.assert_allclose(law.at(mass, x[clear]), LEVELS[clear], rtol=1e-9)
        np.testing.assert_allclose(law.log_density(x[clear]), known.logpdf(x[clear]), atol=1e-9)


@pytest.mark.parametrize("power", [-400, -2.35, -1 - 1e-13, -1, -1 + 1e-13, 0, 400])
def test_a_power_law_is_accurate_at_and_near_its_degenerate_power(power):
    law = Law("s: real, a: a > 0, b: b > a", "[a, b]", "pdf: x**s", power, 0.5, 100)
    for x in law.inverse("ppf", np.array([1e-3, 0.5, 0.999])):
        with mpmath.workdps(60):
            rank = mpmath.mpf(power) + 1 or mpmath.mpf("1e-30")
            low, here, high = (mpmath.mpf(end) ** rank for end in (0.5, x, 100))
            share = float((here - low) / (high - low))
        assert law.at("cdf", x) == pytest.approx(share, rel=1e-9)
        assert law.inverse("ppf", share) == pytest.approx(x, rel=1e-11)
        assert law.inverse("isf", 1 - share) == pytest.approx(x, rel=1e-11)


def test_the_kumaraswamy_density_keeps_tiny_tails():
    law = Law(AB, "[0, 1]", "pdf: a*b*x**(a - 1)*(1 - x**a)**(b - 1)", 2, 5)
    assert law.at("cdf", 1e-50) == pytest.approx(5e-100, rel=1e-12, abs=0)
    assert law.inverse("ppf", 5e-100) == pytest.approx(1e-50, rel=1e-12, abs=0)


def test_the_dagum_density_is_that_of_a_reciprocal_burr_value():
    law = Law(AB, "[0, inf]", "pdf: x**(a*b - 1)/(1 + x**a)**(b + 1)", 3, 0.3)
    known = stats.burr12(3, 0.3)
    np.testing.assert_allclose(known.cdf(1 / law.inverse("isf", LEVELS)), LEVELS, rtol=1e-9)
    np.testing.assert_allclose(known.sf(1 / law.inverse("ppf", LEVELS)), LEVELS, rtol=1e-9)


def test_mass_is_kept_where_a_square_would_underflow():
    law = Law("a: a > 0", "[0, inf]", "pdf: x**(a - 1)*exp(-x**2/2)", 0.004)
    half = mpmath.mpf(0.002)
    share = float(mpmath.gammainc(half, 0, mpmath.mpf("1e-400") / 2, regularized=True))
    assert law.at("cdf", 1e-200) == pytest.approx(share, rel=1e-12)
    assert law.inverse("ppf", share) == pytest.approx(1e-200, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "formula",
    [
        "logpdf: (a - 1)*log(x) - (x/b)**a",
        "cdf: 1 - exp(-(x/b)**a)",
        "sf: exp(-(x/b)**a)",
        "hazard: a/b*(x/b)**(a - 1)",
    ],
)
def test_every_way_to_state_a_law_gives_one_form(formula):
    form, plain = (derived(AB, "[0, inf]", text)[1] for text in (formula, "sf: exp(-(x/b)**a)"))
    assert (form.scale, form.log_kernel, form.ppf) == (plain.scale, plain.log_kernel, plain.ppf)
    assert [shape.name for shape in form.shapes] == ["a"]


def test_a_stepped_hazard_is_integrated_piece_by_piece():
    law = Law("", "[0, inf]", "hazard: 1 if x < 2 else 3")
    np.testing.assert_allclose(law.at("sf", np.array([1.0, 50.0])), np.exp([-1, -146]))


def test_a_hazard_may_be_zero_for_a_while():
    law = Law("", "[0, inf]", "hazard: 0 if x < 1 else 0.5 if x < 3 else 2")
    np.testing.assert_allclose(law.at("sf", np.array([0.5, 2.0, 4.0])), np.exp([0, -0.5, -3]))


def test_a_constant_close_to_one_is_not_rounded_before_its_logarithm():
    law = Law("", "[0, inf]", "pmf: 0.999999999**k")
    assert law.at("log_kernel", 1e9) == pytest.approx(-1.0000000005, rel=1e-14)


def test_a_hazard_without_a_closed_integral_is_left_to_quadrature():
    law = Law("", "[0, inf]", "hazard: sqrt(1 + x**3)")
    expected = np.log(3) - float(mpmath.quad(lambda t: mpmath.sqrt(1 + t**3), [0, 2]))
    assert law.form.cdf is None
    assert law.at("log_kernel", 2.0) == pytest.approx(expected)


def test_a_stated_ppf_is_rewritten_and_a_wrong_one_is_not_used():
    right = Law("", "[0, inf]", "cdf: 1 - exp(-x)\nppf: -log(1 - u)")
    wrong = Law("", "[0, inf]", "cdf: 1 - exp(-x)\nppf: -1.00001*log(1 - u)")
    assert "ppf" in right.form.given - wrong.form.given
    assert right.inverse("ppf", 1e-30) == wrong.inverse("ppf", 1e-30) == 1e-30


def test_truncation_far_in_a_tail():
    law = Law("", "real", "pdf: exp(-x**2/2)\ntruncate: [9, 12]")
    np.testing.assert_allclose(law.inverse("ppf", LEVELS), stats.truncnorm(9, 12).ppf(LEVELS))


def test_physical_constants_go_into_the_scale():
    pdf = "pdf: x**3/(exp(6.62607e-34*x/(1.380649e-23*T)) - 1)"
    law = Law("T: T > 0", "[0, inf]", pdf, 20)
    assert law.form.shapes == ()
    assert law.scale == pytest.approx(20 * 1.380649e-23 / 6.62607e-34)
    assert law.run(law.form.log_kernel, 1e4) == pytest.approx(3 * np.log(1e4) - 1e4)


def test_the_standard_variable_avoids_the_names_of_the_spec():
    assert derived("z: z > 0", "[0, inf]", "pdf: exp(-x/z)")[1].variable.name == "z_"
    assert derived("z: z > 0", "[0, 1]", "pdf: x**z")[1].variable.name == "x"


@pytest.mark.parametrize(
    ("parameters", "support", "formula", "values", "x", "expected"),
    [
        ("a: real", "[0, 1]", "pdf: a*x", (-1,), 0.5, np.nan),
        ("", "[0, 1]", "pdf: -x", (), 0.5, np.nan),
        ("", "[0, 9]", "pdf: sin(x)*exp(-x)", (), 4, np.nan),
        ("", "[0, 9]", "pdf: sin(x)*cos(x)", (), 4, np.log(np.sin(4) * np.cos(4))),
        ("", "real", "pdf: (0 < x < 1)*sqrt(x) + (2 < x < 3)", (), -1, -np.inf),
        ("a: a > 0", "[0, inf]", "pdf: x**(a - 1)*exp(-x)", (1,), 0, 0),
        ("p: 0 < p <= 1", "[0, inf]", "pmf: p*(1 - p)**k", (1,), 0, 0),
        ("lam: lam >= 0", "[0, inf]", "pmf: lam**k/k!", (0,), 0, 0),
        ("lam: lam >= 0", "[0, inf]", "pmf: lam**k/k!", (0,), 1, -np.inf),
    ],
)
def test_the_log_kernel_at_signs_and_edges(parameters, support, formula, values, x, expected):
    law = Law(parameters, support, formula, *values)
    np.testing.assert_allclose(law.at("log_kernel", x), expected)


@pytest.mark.parametrize(
    ("parameters", "support", "formula"),
    [
        ("", "[0, inf]", "pdf: x**3/(exp(x) - 1)"),
        ("", "[0, inf]", "pdf: exp(-x) - exp(-2*x)"),
        ("a: real", "[0, 1]", "pdf: x**a"),
        ("", "[0, 1]", "logpdf: 1e9*log(x) + 3e9*log(1 - x)"),
        ("a: a > 0, b: b > a", "[a, b]", "pdf: exp(-x**2/2)"),
    ],
)
def test_a_form_that_is_missing_or_unsafe_is_left_out(parameters, support, formula):
    form = derived(parameters, support, formula)[1]
    assert (form.cdf, form.sf, form.ppf, form.isf) == (None,) * 4


def test_a_sharp_edge_does_not_overflow():
    law = Law("", "real", "pdf: 1/(1 + exp(1000*(abs(x) - 1)))")
    np.testing.assert_allclose(law.at("cdf", np.array([-0.5, 0.0])), [0.25, 0.5])


P, N = "p: 0 < p <= 1", "n: nonnegative integer"
DISCRETE = [
    (P, "[1, inf]", "pmf: p*(1 - p)**(k - 1)", (0.07,), stats.geom(0.07)),
    (P, "[1, inf]", "kind: discrete\ncdf: 1 - (1 - p)**k", (0.07,), stats.geom(0.07)),
    (N, "[0, n]", "pmf: 1", (12,), stats.randint(0, 13)),
    (f"r: r > 0, {N}", "[0, n]", "pmf: exp(-r*k)", (0.3, 12), stats.boltzmann(0.3, 13)),
    ("", "[1, inf]", "pmf: 1/(k*(k + 1))", (), stats.yulesimon(1)),
    ("lam: lam >= 0", "[0, inf]", "pmf: lam**k/k!", (4.2,), stats.poisson(4.2)),
    (f"{N}, {P}", "[0, n]", "pmf: C(n, k)*p**k*(1 - p)**(n - k)", (12, 0.3), stats.binom(12, 0.3)),
    (
        f"r: r > 0, {P}",
        "[0, inf]",
        "pmf: C(k + r - 1, k)*(1 - p)**k",
        (2.5, 0.3),
        stats.nbinom(2.5, 0.3),
    ),
]


@pytest.mark.parametrize(("parameters", "support", "formula", "values", "known"), DISCRETE)
def test_closed_sums(parameters, support, formula, values, known):
    law, k = Law(parameters, support, formula, *values), np.arange(1.0, 12)
    np.testing.assert_allclose(law.at("cdf", k), known.cdf(k), rtol=1e-11)
    np.testing.assert_allclose(law.at("sf", k), known.sf(k), rtol=1e-11)
    np.testing.assert_allclose(law.log_density(k), known.logpmf(k), rtol=1e-11)
    if known.dist.name not in ("poisson", "binom", "nbinom"):
        middles = known.cdf(k) - known.pmf(k) / 2
        np.testing.assert_array_equal(law.inverse("ppf", middles), k)
        np.testing.assert_array_equal(law.inverse("isf", 1 - middles), k)


def test_a_stated_constant_is_the_area_only_if_it_is_right():
    right = derived("p: 0 < p < 1", "[1, inf]", "pmf: -p**k/(k*log(1 - p))")[1]
    wrong = derived("p: 0 < p < 1", "[1, inf]", "pmf: (1 - p)*p**k/k")[1]
    area = sp.exp(right.log_area).subs(right.shapes[0], sp.S.Half)
    assert float(area) == pytest.approx(np.log(2))
    assert wrong.log_area is None
