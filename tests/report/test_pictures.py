"""What the pictures plot, read back from their axes."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import variates
from building import emitted
from varigen.build import stages
from varigen.library import Shelf, SpecFile, locate
from varigen.report import canvas, paths, scalars, trials, vectors
from varigen.report.subject import Subject

CATALOGUE = Path(variates.__file__).parent


@pytest.fixture(autouse=True)
def axes_for_pictures(monkeypatch):
    monkeypatch.setattr(canvas, "finish", lambda axes, title, caption: axes)


def subject(source, package=CATALOGUE):
    shelf = Shelf.around({source.stem: source})
    plan = stages.derive(source, shelf)
    example = plan.spec.examples[0]
    return Subject(source.stem, plan, shelf.library(source), package, example, paths.extent(plan))


def written(text):
    return subject(SpecFile("law.yaml", text), Path(emitted(text).__file__).parent)


def lines(axes):
    return {line.get_label(): line.get_xydata().T for line in axes.lines}


def test_the_envelope_and_the_region_of_the_half_normal():
    envelope, region = map(lines, trials._at_example(subject(locate("half_normal"))))
    x, roof = envelope["envelope"]
    assert roof == pytest.approx(np.sqrt(2 * np.e / np.pi) * stats.expon.pdf(x, scale=2))
    x, y = envelope["accepted"]
    assert stats.kstest(y / stats.halfnorm.pdf(x, scale=2), "uniform").pvalue > 1e-6
    for name, under in (("accepted", True), ("rejected", False)):
        x, y = envelope[name]
        assert {*(y < stats.halfnorm.pdf(x, scale=2))} == {under}
        u, v = region[name]
        assert {*(u**2 < np.exp(-((v / u) ** 2) / 8))} == {under}
    assert region["region"][1].max() == pytest.approx(2 * np.sqrt(2 / np.e), rel=1e-3)


def test_a_staircase_lies_just_above_the_density():
    law = written("support: [0, 4]\npdf: x**3\nmethod: rejection")
    x, roof = lines(next(trials._at_example(law)))["envelope"]
    assert np.all(roof >= x**3 / 64 * (1 - 1e-12))
    assert np.trapezoid(roof, x) < 1.06


def test_heights_do_not_follow_the_trials_own_uniforms():
    law = written("support: [0, 1]\npdf: x\nmethods: {rejection: {proposal: {pdf: 1}}}")
    x, y = lines(next(trials._at_example(law)))["accepted"]
    assert abs(np.corrcoef(x, y / x)[0, 1]) < 0.2


def test_a_heavy_tail_gets_a_logarithmic_axis():
    density, tails = scalars.of_law(written("support: [1, inf]\npdf: x**-1.5"))
    assert density.get_xscale() == tails.get_xscale() == "log"
    heights, edges, _ = density.patches[0].get_data()
    assert heights @ np.diff(np.log(edges)) == pytest.approx(1, abs=0.003)
    x, share = lines(tails)["draws"]
    exact = np.minimum(x**-0.5, 1 - x**-0.5)
    assert share[exact > 0.01] == pytest.approx(exact[exact > 0.01], rel=0.1)


def test_the_bars_of_a_pmf():
    masses, _ = scalars.of_law(subject(locate("geometric")))
    _, exact = lines(masses)["law"]
    assert [bar.get_height() for bar in masses.patches] == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize(
    "name",
    ["markov_chain", "continuous_markov_chain", "poisson_process", "brownian_bridge"]
    + ["autoregressive", "multivariate_normal", "subset"],
)
def test_other_kinds_get_two_pictures(name):
    law = subject(locate(name))
    pictures = list((paths.of_process if law.extent else vectors.of_vectors)(law))
    assert [np.ptp(axes.dataLim.intervaly) > 0 for axes in pictures] == [True, True]
