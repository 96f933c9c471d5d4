"""Each law against numpy's and scipy's, so that a slip in a spec cannot verify itself."""

import math

import numpy as np
import pytest
from scipy import stats

from laws import SPECS, UNIVARIATE, module_of

LEVELS = np.array([1e-4, 0.02, 0.2, 0.5, 0.7, 0.97, 1 - 1e-4])


def having(library):
    return [name for name in UNIVARIATE if library in SPECS[name].equivalents]


def evaluated(name, library, example, names):
    return eval(SPECS[name].equivalents[library], {**names, "exp": math.exp, **example})


@pytest.mark.parametrize("name", having("scipy"))
def test_functions_agree_with_scipy(name):
    for example in SPECS[name].examples:
        law, peer = (
            module_of(name).freeze(**example),
            evaluated(name, "scipy", example, vars(stats)),
        )
        points = law.ppf(LEVELS)
        density = "pmf" if SPECS[name].discrete else "pdf"
        expected = getattr(peer, density)(points)
        assert getattr(law, density)(points) == pytest.approx(expected, rel=1e-8)
        if name != "von_mises" or example["mu"] == 0:  # scipy's circle is cut at mu - pi
            assert law.cdf(points) == pytest.approx(peer.cdf(points), abs=1e-8)
            assert law.sf(points) == pytest.approx(peer.sf(points), abs=1e-8)


@pytest.mark.parametrize("name", having("numpy"))
def test_draws_agree_with_numpy(name):
    rng, size = np.random.default_rng(1), 100_000

    def sized(method):
        return lambda *arguments, **options: method(*arguments, **options, size=size)

    methods = {key: sized(getattr(rng, key)) for key in dir(rng) if not key.startswith("_")}
    for example in SPECS[name].examples:
        ours = module_of(name).sample(**example, size=size, rng=rng)
        assert stats.ks_2samp(ours, evaluated(name, "numpy", example, methods)).pvalue > 1e-6
