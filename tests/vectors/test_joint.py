"""Joint laws against their exact conditional cdfs, and what the build and a call refuse."""

import pickle
import textwrap
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, special, stats

from building import emitted
from varigen.build.stages import derive
from varigen.errors import SpecError
from varigen.explain import as_data, as_text
from varigen.kinds import joint
from varigen.library import Shelf, SpecFile
from varigen.spec import read_text

SQUARE, PLANE = "{x: [0, 1], y: [0, 1]}", "{x: real, y: real}"
QUADRANT = "{x: [0, inf], y: [0, inf]}"


def spec(variables, pdf, more=""):
    return f"kind: joint\nvariables: {variables}\npdf: {pdf}\n{textwrap.dedent(more)}"


def planned(text):
    return derive(SpecFile("law.yaml", text), Shelf.around({}))


def are_independent_uniforms(levels):
    bins = 8 if len(levels) == 2 else 4
    counts = np.histogramdd(np.transpose(levels), bins, [(0, 1)] * len(levels))[0]
    assert counts.sum() == len(levels[0])
    alone = (stats.kstest(column, "uniform").pvalue for column in levels)
    return min(stats.chisquare(counts.ravel()).pvalue, *alone) > 1e-4


TRIANGLE = spec("{x: [0, 1], y: [0, x]}", "x*y")
TILTED = spec(SQUARE, "1 + a*(1 - 2*x)*(1 - 2*y)", "parameters: {a: real}\nexamples: [{a: 0.5}]")
NORMAL = spec(
    PLANE,
    "exp(-(x**2 - 2*rho*x*y + y**2)/(2*(1 - rho**2)))",
    "parameters: {rho: real}\nexamples: [{rho: 0.3}]",
)
WAVY = spec("{x: [0, 2], y: [0, 2], z: [0, x]}", "z*exp(sin(x*y))", "method: conditional")

# Each with parameters that the build never saw, and the cdf of each variable given those before.
EXACT = {
    "triangle": (TRIANGLE, {}, lambda x, y: [x**4, (y / x) ** 2]),
    "sum": (
        spec(SQUARE, "x + y"),
        {},
        lambda x, y: [x * (x + 1) / 2, y * (2 * x + y) / (2 * x + 1)],
    ),
    "squares": (
        spec(SQUARE, "x**2 + y**2"),
        {},
        lambda x, y: [(x**3 + x) / 2, (3 * x**2 * y + y**3) / (3 * x**2 + 1)],
    ),
    "signs": (
        spec(SQUARE, "(x - 1)*(y - 1)"),
        {},
        lambda x, y: [1 - (1 - x) ** 2, 1 - (1 - y) ** 2],
    ),
    "tilted": (TILTED, {"a": -1}, lambda x, y: [x, y - (1 - 2 * x) * y * (1 - y)]),
    "normal": (
        NORMAL,
        {"rho": -0.96},
        lambda x, y: [special.ndtr(x), special.ndtr((y + 0.96 * x) / 0.28)],
    ),
    "heavy": (
        spec(PLANE, "(1 + x**2 + y**2)**(-3/2)"),
        {},
        lambda x, y: [stats.cauchy.cdf(x), special.stdtr(2, y * np.sqrt(2 / (1 + x**2)))],
    ),
    "poles": (
        spec("{x: [0, 1], y: [0, 1 - x]}", "1/sqrt(x*y*(1 - x - y))"),
        {},
        lambda x, y: [np.sqrt(x), special.betainc(0.5, 0.5, np.minimum(y / (1 - x), 1))],
    ),
    "three": (
        spec("{x: [0, inf], y: [x, inf], z: [-inf, y]}", "exp(z - 2*y)"),
        {},
        lambda x, y, z: [-np.expm1(-x), -np.expm1(x - y), np.exp(z - y)],
    ),
}


@pytest.mark.parametrize("method", ["conditional", "rejection"])
@pytest.mark.parametrize("name", EXACT)
def test_draws_follow_the_exact_law(name, method):
    text, parameters, levels = EXACT[name]
    draws = emitted(text).sample(**parameters, size=30_000, rng=1, method=method)
    assert are_independent_uniforms(levels(*draws.T))


def test_the_density_is_normalised():
    points = [[0.5, 0.25], [0.25, 0.5], [np.nan, 0]]
    assert emitted(TRIANGLE).pdf(points) == pytest.approx([1, 0, np.nan], nan_ok=True)
    assert emitted(EXACT["sum"][0]).pdf([0.2, 0.5]) == pytest.approx(0.7)
    peer = stats.multivariate_normal(cov=[[1, 0.8], [0.8, 1]])
    assert emitted(NORMAL).logpdf([9, -2], rho=0.8) == pytest.approx(peer.logpdf([9, -2]))


def test_shapes_and_pickling():
    law = emitted(TRIANGLE).freeze(method="rejection")
    assert [law.sample(size).shape for size in (None, 0, (3, 4))] == [(2,), (0, 2), (3, 4, 2)]
    assert np.array_equal(pickle.loads(pickle.dumps(law)).sample(9, rng=1), law.sample(9, rng=1))


def test_the_numerical_fallback_is_exact_and_announced():
    def integral(weight):
        return integrate.dblquad(
            lambda y, x: weight(x, y) * x**2 * np.exp(np.sin(x * y)), 0, 2, 0, 2
        )[0]

    x, y, z = emitted(WAVY).sample(size=100_000, rng=1).T
    for weight in (lambda x, y: x, lambda x, y: y, lambda x, y: np.sin(x * y)):
        due = integral(weight) / integral(lambda x, y: 1)
        assert stats.ttest_1samp(weight(x, y), due).pvalue > 1e-4
    assert stats.kstest((z / x) ** 2, "uniform").pvalue > 1e-4
    plan = planned(WAVY)
    assert "x, y together" in plan.notices[0]
    assert as_data(plan)["methods"]["conditional"]["derivation"] == "numeric"


def test_a_narrow_peak_far_away_gets_its_share():
    law = emitted(spec(PLANE, "exp(-x**2 - y**2) + 3e6*exp(-1e6*((x - 300)**2 + (y + 70)**2))"))
    assert (law.sample(size=20_000, rng=1)[:, 0] > 100).mean() == pytest.approx(0.75, abs=0.015)


def test_listed_laws_may_be_discrete():
    law = emitted("""
        kind: joint
        conditionals:
          top: discrete_uniform(1, 2)
          below: discrete_uniform(0, top)
        """)
    draws = law.sample(size=20_000, rng=1)
    outcomes, counts = np.unique(draws, axis=0, return_counts=True)
    chances = np.array([3, 3, 2, 2, 2]) / 12
    assert draws.dtype == np.int64
    assert stats.chisquare(counts, 20_000 * chances).pvalue > 1e-4
    assert law.pdf([*outcomes, [-1, 0]]) == pytest.approx([*chances, 0])


def test_explain_gives_the_derivation_and_what_is_proved():
    text = as_text(planned(TRIANGLE))
    assert "marginal kernel(x) = x**3" in text and "Proved by interval arithmetic" in text


@pytest.mark.parametrize("method", ["conditional", "rejection"])
def test_parameters_that_give_no_density_are_refused_at_the_call(method):
    with pytest.raises(ValueError, match=r"a=1.01.*negative"):
        emitted(TILTED).sample(1.01, method=method)
    with pytest.raises(ValueError, match="rho=1.5"):
        emitted(NORMAL).sample(1.5, method=method)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (spec(SQUARE, "(x - 0.3)**2 + (y - 0.7)**2 - 1e-6"), "negative.*x = 0.[23]"),
        (spec(SQUARE, "-x*y"), "negative"),
        (spec(SQUARE, "0"), "zero area"),
        (spec(SQUARE, "y/x"), "infinite"),
        (spec("{x: [0, 2], y: [x, 1]}", "1"), "ends of y cross"),
        (spec("{x: [0, y], y: [0, 1]}", "1"), "does not come before"),
        (spec(SQUARE, "x*y", "method: table"), "unknown method"),
        (spec(SQUARE, "(1 - x)**-0.9", "method: rejection"), "no bound(.|\n)*method: conditional"),
        ("kind: joint\nconditionals: {x: sphere(2)}", "not one number"),
        ("kind: joint\nvariables: {x: [0, 1]}", "no formula"),
    ],
)
def test_the_build_refuses(text, message):
    with pytest.raises(SpecError, match=message):
        planned(text)


def _contaminated(draws):
    draws[::200] = 0.4 * draws[::200]
    return draws


@pytest.mark.parametrize(
    ("spoil", "caught"),
    [
        (lambda draws: draws, False),
        (_contaminated, True),
        (lambda draws: draws[draws[:, 0] > 0.25], True),
        (
            lambda draws: np.column_stack(
                [draws[:, 0], draws[:, 0] * (draws[:, 1] / draws[:, 0]) ** 1.05]
            ),
            True,
        ),
    ],
)
def test_verification_catches_a_spoilt_sampler(spoil, caught):
    law = emitted(TRIANGLE).freeze()
    spoilt = SimpleNamespace(
        length=2, method="conditional", sample=lambda size, rng: spoil(law.sample(size, rng=rng))
    )
    module = SimpleNamespace(METHODS=("conditional",), freeze=lambda method: spoilt)
    assert bool(joint.verify(read_text(TRIANGLE), module).failures) == caught
