"""The laws that scipy lacks, against facts that were not worked out from their specs."""

import numpy as np
import pytest
from scipy import special, stats

import variates
from laws import SPECS, UNIVARIATE


def planck():
    return variates.planck.freeze(2).mean(), 2 * 4 * special.zeta(5) / special.zeta(4)


def maxwell_juttner():
    theta = 0.7
    mean = special.kv(1, 1 / theta) / special.kv(2, 1 / theta) + 3 * theta
    return variates.maxwell_juttner.freeze(theta).mean(), mean


def klein_nishina():
    # Straight ahead the cross-section is r**2 at any energy; the total one is known in closed form.
    k, log = 1.3, np.log(1 + 2 * 1.3)
    total = (1 + k) / k**2 * (2 * (1 + k) / (1 + 2 * k) - log / k)
    total += log / (2 * k) - (1 + 3 * k) / (1 + 2 * k) ** 2
    return variates.klein_nishina.pdf(1, k), 1 / total


def rayleigh_scattering():
    x = np.linspace(-1, 1, 9)
    return variates.rayleigh_scattering.pdf(x), variates.klein_nishina.pdf(x, energy=0)


def henyey_greenstein():
    # Its Legendre moments are the powers of g.
    law = variates.henyey_greenstein.freeze(0.8)
    return (law.mean(), (3 * (law.var() + law.mean() ** 2) - 1) / 2), (0.8, 0.8**2)


def schechter():
    gamma = stats.gamma(0.4, scale=2)
    return variates.schechter.sf(3, alpha=-0.6, low=0.1, scale=2), gamma.sf(3) / gamma.sf(0.1)


def kroupa():
    heights = variates.kroupa.logpdf([0.01, 0.08, 0.5, 100])
    return np.diff(heights) / np.diff(np.log([0.01, 0.08, 0.5, 100])), [-0.3, -1.3, -2.3]


def nfw():
    def enclosed(x):
        return np.log1p(x) - x / (1 + x)

    return variates.nfw.cdf(50, concentration=10, radius=200), enclosed(2.5) / enclosed(10)


def kumaraswamy():
    return variates.kumaraswamy.cdf(0.4, 2, 5), stats.beta(1, 5).cdf(0.4**2)


def wrapped_cauchy():
    x = np.linspace(-3, 3, 8)
    return variates.wrapped_cauchy.pdf(x, 0.6), stats.wrapcauchy(0.6).pdf(x % (2 * np.pi))


def conway_maxwell_poisson():
    law = variates.conway_maxwell_poisson
    ours = law.pmf(3, lam=4, nu=1), law.pmf(0, lam=9, nu=2)
    return ours, (stats.poisson(4).pmf(3), 1 / special.i0(6))


FACTS = (
    *(planck, maxwell_juttner, klein_nishina, rayleigh_scattering, henyey_greenstein, schechter),
    *(kroupa, nfw, kumaraswamy, wrapped_cauchy, conway_maxwell_poisson),
)


@pytest.mark.parametrize("fact", FACTS)
def test_known_fact(fact):
    ours, known = fact()
    assert ours == pytest.approx(known, rel=1e-9)


def test_every_law_is_compared_with_something():
    without_peer = {name for name in UNIVARIATE if "scipy" not in SPECS[name].equivalents}
    assert without_peer == {fact.__name__ for fact in FACTS}
