import numpy as np
import pytest
import sympy as sp
from scipy import stats

from building import emitted, source_of
from planning import assert_follows, method_of, planned
from varigen.errors import SpecError


def spec(support, pdf, options, more=""):
    head = f"support: {support}\npdf: {pdf}\nmethod: rejection\n"
    return f"{head}methods: {{rejection: {{{options}}}}}\n{more}"


def cubic(more=""):
    return spec("[0, 1]", "20*x*(1 - x)**3", f"proposal: 'uniform(0, 1)', {more}")


def hump(constraint, options="proposal: exponential(b)"):
    more = f"parameters: {{b: {constraint}}}\nexamples: [{{b: 3}}]"
    return spec("[0, inf]", "x**(b - 1)*exp(-x)", options, more)


BELL = spec("[0, inf]", "exp(-x**2/2)", "proposal: exponential(1)")
POLE = spec(
    "[0, 1]",
    "(2 - x)/x**a",
    "proposal: {pdf: x**(-a)}",
    "parameters: {a: 0 < a < 1}\nexamples: [{a: 0.5}]",
)


@pytest.mark.parametrize(
    ("text", "constant"),
    [(cubic(), sp.Rational(135, 64)), (BELL, sp.sqrt(2 * sp.E / sp.pi))],
)
def test_known_constants(text, constant):
    method = method_of(text, "rejection")
    assert method.derivation == "symbolic"
    assert sp.simplify(method.results["C"] - constant) == 0
    assert method.acceptance == pytest.approx(float(1 / constant), abs=1e-9)


def test_the_constant_is_a_function_of_the_parameters():
    constant = method_of(hump("b > 1"), "rejection").results["C"]
    (b,) = constant.free_symbols
    assert sp.simplify(constant / (b**b * sp.exp(1 - b) / sp.gamma(b))) == 1


def test_the_half_normals_test_is_simplified():
    assert "E2 > (E1 - 1) ** 2 / 2" in source_of(emitted(BELL))
    assert_follows(emitted(BELL).sample(size=20_000, rng=1), stats.halfnorm.cdf)


def test_each_draw_keeps_its_own_parameters_in_and_out_of_the_closed_form():
    b = np.tile([1.0, 1.2, 3.0, 40.0], 5_000)
    assert_follows(emitted(hump("b > 0")).sample(b, rng=1), stats.gamma(b).cdf)


def test_a_ratio_that_is_unbounded_only_at_other_parameters_is_refused_there():
    with pytest.raises(ValueError, match="unbounded"):
        emitted(hump("b > 0")).sample([3, 0.5], rng=1)


def test_a_pole_is_drawn_under_a_pole():
    assert method_of(POLE, "rejection").acceptance == pytest.approx(5 / 6, abs=1e-9)

    def area(x, a=0.8):
        return 2 * x ** (1 - a) / (1 - a) - x ** (2 - a) / (2 - a)

    assert_follows(emitted(POLE).sample(0.8, size=20_000, rng=1), lambda x: area(x) / area(1))


def test_a_constant_without_a_closed_form_is_bounded_from_above():
    text = spec("[0, inf]", "x**3/(exp(x) - 1)", "proposal: exponential(4)")
    x = np.linspace(3, 5, 200_001)
    constant = (15 / np.pi**4 * x**3 / np.expm1(x) * 4 * np.exp(x / 4)).max()
    method = method_of(text, "rejection")
    assert method.derivation == "numeric"
    assert method.acceptance == pytest.approx(1 / constant, abs=1e-7)
    law = emitted(text)
    assert_follows(law.sample(size=20_000, rng=1), law.cdf)


def test_a_wider_proposal_is_cut_to_the_support_and_a_narrower_one_refused():
    more = "parameters: {c: c > 0}\nexamples: [{c: 1}]"
    law = emitted(spec("[0, c]", "x", "proposal: 'uniform(-1, 2)'", more))
    assert_follows(law.sample(1.5, size=20_000, rng=1), lambda x: (x / 1.5) ** 2)
    with pytest.raises(ValueError, match="c <= 2"):
        law.sample(2.5, rng=1)


def test_a_users_own_spec_can_be_the_proposal():
    ramp = "parameters: {top: top > 0}\nsupport: [0, top]\npdf: x"
    law = emitted(spec("[0, 2]", "x**2", "proposal: ramp(2)"), ramp=ramp)
    assert_follows(law.sample(size=20_000, rng=1), lambda x: (x / 2) ** 3)


def test_a_generous_constant_is_used():
    method = method_of(cubic("constant: 2.5"), "rejection")
    assert (method.derivation, method.acceptance) == ("given", pytest.approx(0.4))
    assert_follows(emitted(cubic("constant: 2.5")).sample(size=20_000, rng=1), stats.beta(2, 4).cdf)


def test_a_constant_gives_way_where_the_build_could_not_see_it_fail():
    law = emitted(hump("b > 1", "proposal: exponential(b), constant: 12"))
    assert_follows(law.sample(5_000, size=5_000, rng=1), stats.gamma(5_000).cdf)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (spec("[-inf, inf]", "1/(1 + x**2)", "proposal: normal"), "unbounded.*tail is too light"),
        (spec("[0, 1]", "1/sqrt(x)", "proposal: {pdf: 1}"), "unbounded near x = 0"),
        (spec("[-1, 1]", "1 - x**2", "proposal: exponential"), "does not cover"),
        (spec("[0, 1]", "x", "proposal: {pdf: x - 0.5}"), "negative"),
        (hump("b > 1", "proposal: exponential(b - 4)"), "constraints"),
        (cubic("constant: 2.1"), "too small.* 2.109375"),
        (hump("b > 1", "proposal: exponential(b), constant: 2"), "too small.* at b = 7"),
    ],
)
def test_what_is_no_envelope_is_refused(text, cause):
    with pytest.raises(SpecError, match=cause):
        planned(text)


def test_a_pmf_is_drawn_under_a_stated_proposal():
    law = emitted("""
        parameters: {mean: mean > 0}
        support: [0, inf]
        pmf: mean**k/k!
        methods: {rejection: {proposal: geometric_failures(1/(1 + mean))}}
    """)
    mean = np.tile([0.5, 12.0], 10_000)
    draws, within = law.sample(mean, method="rejection", rng=1), np.random.default_rng(2)
    exact = stats.poisson(mean)
    assert_follows(draws, lambda k: exact.cdf(k) - within.random(k.size) * exact.pmf(k))
