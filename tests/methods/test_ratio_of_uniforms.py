import numpy as np
import pytest
import sympy as sp
from scipy import stats

from building import emitted
from planning import assert_follows, method_of, planned
from varigen.errors import SpecError


def spec(support, pdf, more=""):
    return f"support: {support}\npdf: {pdf}\nmethod: ratio_of_uniforms\n{more}"


HUMP = spec("[0, inf]", "x**(a - 1)*exp(-x)", "parameters: {a: a > 0}\nexamples: [{a: 4}]")


@pytest.mark.parametrize(
    ("pdf", "reach", "acceptance"),
    [
        ("exp(-x**2/2)", sp.sqrt(2 / sp.E), np.sqrt(np.pi * np.e) / 4),
        ("1/(1 + x**2)", 1, np.pi / 4),
    ],
)
def test_known_boxes(pdf, reach, acceptance):
    method = method_of(spec("[-inf, inf]", pdf), "ratio_of_uniforms")
    assert method.derivation == "symbolic"
    assert method.results["v"] == (-reach, reach)
    assert method.acceptance == pytest.approx(acceptance, abs=1e-9)


def test_the_box_follows_the_mode_of_each_draws_own_parameters():
    assert method_of(HUMP, "ratio_of_uniforms").derivation == "symbolic"
    a = np.tile([1, 1 + 1e-9, 1.01, 4, 5e4, 1e9], 4_000)
    assert_follows(emitted(HUMP).sample(a, rng=1), stats.gamma(a).cdf)


def test_a_pole_at_other_parameters_is_refused_there():
    with pytest.raises(ValueError, match="pole"):
        emitted(HUMP).sample(0.5, rng=1)


def test_a_truncated_spec_gets_the_box_of_what_is_left():
    text = spec("[-inf, inf]", "exp(-x**2/2)", "truncate: [3, 4]")
    assert method_of(text, "ratio_of_uniforms").acceptance > 0.5
    assert_follows(emitted(text).sample(size=20_000, rng=1), stats.truncnorm(3, 4).cdf)


def test_a_box_without_a_closed_form_is_numerical():
    text = spec("[0, inf]", "x**3/(exp(x) - 1)")
    assert method_of(text, "ratio_of_uniforms").derivation == "numeric"


@pytest.mark.parametrize(
    ("support", "pdf", "cause"),
    [("[1, inf]", "x**-1.5", "unbounded.*tail"), ("[0, 1]", "1/sqrt(x)", "unbounded.*pole")],
)
def test_an_unbounded_box_is_refused(support, pdf, cause):
    with pytest.raises(SpecError, match=cause):
        planned(spec(support, pdf))
