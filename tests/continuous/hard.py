"""Hard densities as log kernels, each with its law from a source that shares nothing with ours."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import inf, log, log1p, pi, where
from scipy import integrate, stats
from scipy import special as sc

from varigen.runtime import special
from varigen.runtime.continuous.density import Density


class Case(NamedTuple):
    log_kernel: Callable
    low: float
    high: float
    cdf: Callable
    sf: Callable | None = None
    """Given where it is accurate far into the upper tail; `cdf` then is in the lower one."""
    shapes: tuple = ()
    tolerance: float = 1e-10


def like(law, log_kernel, *shapes, **options):
    return Case(log_kernel, *law.support(), law.cdf, law.sf, shapes, **options)


def mixture(log_kernel, *parts):
    """`parts` are pairs of a weight and a law."""
    total = sum(weight for weight, _ in parts)
    ends = [end for _, law in parts for end in law.support()]
    return Case(
        log_kernel,
        min(ends),
        max(ends),
        lambda x: sum(weight * law.cdf(x) for weight, law in parts) / total,
        lambda x: sum(weight * law.sf(x) for weight, law in parts) / total,
    )


def by_integral(log_kernel, low, high, integral, **options):
    def cdf(x):
        start, stop = integral(np.float64(low)), integral(np.float64(high))
        return (integral(x) - start) / (stop - start)

    return Case(log_kernel, low, high, cdf, **options)


def bell(x, centre=0.0, width=1.0):
    return -(((x - centre) / width) ** 2) / 2


def normal_window(low, high):
    def integral(x):
        return -np.exp(bell(x - low) - (x - low) * low) * sc.erfcx(x / np.sqrt(2))

    return by_integral(bell, low, high, integral)


def gamma(x, a):
    return special.xlogy(a - 1, x) - x


def beta(x, a, b):
    return special.xlogy(a - 1, x) + special.xlog1py(b - 1, -x)


def student(x, df):
    return -(df + 1) / 2 * log1p(x**2 / df)


def weibull(x, k):
    return special.xlogy(k - 1, x) - x**k


def planck_sf(x):
    n = np.arange(1, 5_000)[:, None]
    return (sc.gammaincc(4, n * x) / n**4.0).sum(axis=0) * 90 / pi**4


def sinc_integral(x):
    return sc.sici(2 * x)[0] - np.nan_to_num(np.sin(x) ** 2 / x)


@np.vectorize
def sphere_integral(x):
    return integrate.quad(lambda t: (sc.spherical_jn(1, t) / t) ** 2, 0, x, epsabs=1e-14)[0]


def gamma_near_normal(a):
    """Edgeworth's expansion, whose next term is of order 1/a."""

    def cdf(x):
        z = (x - a) / np.sqrt(a)
        return sc.ndtr(z) - stats.norm.pdf(z) * (z * z - 1) / (3 * np.sqrt(a))

    return Case(gamma, 0, inf, cdf, shapes=(a,))


norm = stats.norm
CASES = {
    "normal": like(norm(), bell),
    "exponential": like(stats.expon(), lambda x: -x),
    "uniform": like(stats.uniform(), lambda x: 0.0),
    "gumbel": like(stats.gumbel_r(), lambda x: -x - np.exp(-x)),
    # Peaks
    "far second peak": mixture(
        lambda x: np.logaddexp(bell(x), bell(x, 30)), (1, norm()), (1, norm(30))
    ),
    "peaks summed as written": mixture(
        lambda x: log(np.exp(bell(x)) + np.exp(bell(x, 1000))), (1, norm()), (1, norm(1000))
    ),
    "needle at a million": mixture(
        lambda x: np.logaddexp(bell(x), bell(x, 1e6, 1e-3) + log(1e3)),
        (1, norm()),
        (1, norm(1e6, 1e-3)),
    ),
    "faint needle on a slope": mixture(
        lambda x: np.logaddexp(bell(x), bell(x, 0.7123, 1e-7)),
        (1, norm()),
        (1e-7, norm(0.7123, 1e-7)),
    ),
    "peak on a plateau": by_integral(
        lambda x: log1p(1e6 * np.exp(bell(x, 321.5, 1e-4))),
        0,
        1000,
        lambda x: x + 100 * np.sqrt(2 * pi) * sc.ndtr((x - 321.5) / 1e-4),
    ),
    "comb": mixture(
        lambda x: log(sum(np.exp(bell(x, 7.0 * k, 0.01)) for k in range(5))),
        *[(1, norm(7.0 * k, 0.01)) for k in range(5)],
    ),
    "narrow resonance": like(stats.cauchy(91.0, 1e-6), lambda x: -log((x - 91) ** 2 + 1e-12)),
    "expanded square": like(norm(1e4), lambda x: -(x**2) / 2 + 1e4 * x),
    "bell in a wide support": Case(bell, -1e5, 1e5, sc.ndtr),
    # Gaps, kinks and jumps
    "gap": mixture(
        lambda x: where((x < 1) | (x > 2), 0.0, -inf), (1, stats.uniform()), (1, stats.uniform(2))
    ),
    "island": Case(
        lambda x: where(abs(x - 500) < 1e-3, 0.0, -inf), -inf, inf, stats.uniform(499.999, 2e-3).cdf
    ),
    "support left wide": Case(lambda x: where(x < 0, -inf, -x), -inf, inf, stats.expon.cdf),
    "triangle": Case(
        lambda x: log(np.maximum(0, 1 - abs(x))), -inf, inf, stats.triang(0.5, -1, 2).cdf
    ),
    "laplace": like(stats.laplace(0.3), lambda x: -abs(x - 0.3)),
    "staircase": by_integral(
        lambda x: log(np.floor(x)), 0, 50, lambda x: np.floor(x) * (x - (np.floor(x) + 1) / 2)
    ),
    "endless staircase": Case(
        lambda x: -np.floor(x) * log(2), 0, inf, lambda x: 1 - 2 ** -np.floor(x) * (1 - x % 1 / 2)
    ),
    "sawtooth": by_integral(lambda x: log(x % 1), 0, 20, lambda x: np.floor(x) + (x % 1) ** 2),
    "clipped sine": by_integral(
        lambda x: log(np.maximum(np.sin(x), 0)),
        0,
        10 * pi,
        lambda x: 2 * (x // (2 * pi)) + 1 - np.cos(np.minimum(x % (2 * pi), pi)),
    ),
    "semicircle": like(stats.semicircular(), lambda x: log(1 - x**2) / 2)._replace(sf=None),
    "double root, expanded": by_integral(
        lambda x: log(x**2 - 2 * x + 1), 0, 3, lambda x: (x - 1) ** 3
    ),
    # Poles
    "two poles": like(stats.arcsine(), lambda x: -log(x * (1 - x)) / 2)._replace(sf=None),
    "poles at both ends": by_integral(lambda x: -log(1 - x**2) / 2, -1, 1, np.arcsin),
    "pole inside": by_integral(
        lambda x: -log(abs(x - 0.3)) / 2, 0, 1, lambda x: np.sign(x - 0.3) * abs(x - 0.3) ** 0.5
    ),
    "strong pole inside": by_integral(
        lambda x: -0.9 * log(abs(x - 2)), 0, 5, lambda x: np.sign(x - 2) * abs(x - 2) ** 0.1
    ),
    "pole at no float": by_integral(
        lambda x: log(x) - log(abs(x**2 - 2)) / 4,
        0,
        2,
        lambda x: np.sign(x * x - 2) * abs(x * x - 2) ** 0.75,
    ),
    "poles of a sine": by_integral(
        lambda x: log(abs(np.cos(x))) - log(abs(np.sin(x))) / 2,
        0,
        10,
        lambda x: 2 * np.round(x / pi) + np.sign(x / pi - np.round(x / pi)) * abs(np.sin(x)) ** 0.5,
    ),
    "pole with one side": Case(
        lambda x: where(x > 1000.3, gamma((x - 1000.3) * 1e3, 0.15), -inf),
        -inf,
        inf,
        stats.gamma(0.15, 1000.3, 1e-3).cdf,
    ),
    "pole beside a plateau": by_integral(
        lambda x: where(x > 1, -0.8 * log(x - 1), 0.0),
        0,
        2,
        lambda x: np.minimum(x, 1) + 5 * np.maximum(x - 1, 0) ** 0.2,
    ),
    "pole at zero inside": like(stats.dgamma(0.3), lambda x: gamma(abs(x), 0.3)),
    "logarithmic pole": by_integral(lambda x: log(-log(x)), 0, 1, lambda x: x - sc.xlogy(x, x)),
    "product of normals": Case(
        lambda x: special.log_besselk(0.0, abs(x)),
        -inf,
        inf,
        lambda x: 0.5 + np.sign(x) * sc.iti0k0(abs(x))[1] / pi,
        tolerance=1e-8,
    ),
    "pole that hardly converges": Case(
        lambda x: -log(x) - 2 * log(-log(x)), 0, 0.5, lambda x: log(0.5) / log(x)
    ),
    # Oscillation
    "sinc squared": Case(
        lambda x: log(np.sin(x) ** 2 / x**2), -inf, inf, lambda x: 0.5 + sinc_integral(x) / pi
    ),
    "fejer": by_integral(
        lambda x: log((1 - np.cos(x)) / x**2), -300, 300, lambda x: sinc_integral(x / 2)
    ),
    "airy pattern": by_integral(
        lambda x: log(special.jv(1.0, x) ** 2 / x), 0, 60, lambda x: sc.j0(x) ** 2 + sc.j1(x) ** 2
    ),
    "fast ripple": by_integral(
        lambda x: log1p(np.sin(1000 * x)), 0, 10, lambda x: x - np.cos(1000 * x) / 1000
    ),
    "damped ripple": Case(
        lambda x: log1p(np.cos(50 * x)) - x,
        0,
        inf,
        lambda x: 1 - np.exp(-x) * (2501 + np.cos(50 * x) - 50 * np.sin(50 * x)) / 2502,
    ),
    "steps without end": Case(
        lambda x: -log(np.floor(x)) - log1p(np.floor(x)),
        1,
        inf,
        lambda x: 1 - (1 - x % 1 / np.floor(x + 1)) / np.floor(x),
        tolerance=2e-9,
    ),
    "endless ripple at zero": by_integral(
        lambda x: log1p(np.sin(1 / x)),
        0,
        1,
        lambda x: x + where(x > 0, x * np.sin(1 / x) - sc.sici(1 / x)[1], 0),
    ),
    # Heavy tails
    "cauchy": like(stats.cauchy(), lambda x: -log(1 + x**2)),
    "levy": like(stats.levy(), lambda x: -1.5 * log(x) - 0.5 / x),
    "pareto 0.1": like(stats.pareto(0.1), lambda x: -1.1 * log(x))._replace(
        cdf=lambda x: -np.expm1(-0.1 * log(np.maximum(x, 1)))  # scipy's cancels near 1
    ),
    "wide lognormal": like(stats.lognorm(30), lambda x: bell(log(x), 0, 30) - log(x)),
    "log-logistic": like(stats.fisk(0.5), lambda x: log(x**-0.5 / (1 + x**0.5) ** 2))._replace(
        sf=None
    ),
    # Scales
    **{
        f"scale {s:g}": like(stats.gamma(3, scale=s), lambda x, s=s: log(x**2 * np.exp(-x / s)))
        for s in (1e-30, 1e30)
    },
    "scale 1e-200": like(norm(0, 1e-200), lambda x: bell(x, 0, 1e-200)),
    "scale 1e200": like(norm(0, 1e200), lambda x: bell(x, 0, 1e200)),
    "huge constant": like(norm(), lambda x: bell(x) + 1e9),
    # Overflow and 0/0 as written
    "planck": Case(lambda x: log(x**3 / (np.exp(x) - 1)), 0, inf, lambda x: 1 - planck_sf(x)),
    "logistic as written": like(
        stats.logistic(), lambda x: log(np.exp(-x) / (1 + np.exp(-x)) ** 2)
    ),
    "overflow at the mode": mixture(
        lambda x: log(np.cosh(60 * x) - 1) - x**2, (1, norm(-30, 0.5**0.5)), (1, norm(30, 0.5**0.5))
    ),
    "underflow throughout": Case(
        lambda x: log(np.exp(-x) - np.exp(-2 * x)), 800, inf, stats.expon(800).cdf
    ),
    "cauchy from 1e200": Case(lambda x: -log1p(x**2), 1e200, inf, lambda x: 1 - 1e200 / x),
    "sech": like(stats.hypsecant(), lambda x: -log(np.cosh(x))),
    "cancelling exponentials": Case(
        lambda x: log(np.exp(-x) - np.exp(-2 * x)), 0, inf, lambda x: np.expm1(-x) ** 2
    ),
    "removable 0/0": by_integral(lambda x: log((x**2 - 1) / (x - 1)), 0, 2, lambda x: x**2 / 2 + x),
    "cancelling to third order": by_integral(
        lambda x: 2 * log(abs(np.sin(x) - x * np.cos(x))) - 6 * log(x), 0, 20, sphere_integral
    ),
    "cancelling in the tail": by_integral(
        lambda x: log(np.sqrt(x**2 + 1) - x) - log(x**2 + 1) / 2,
        0,
        inf,
        lambda x: -1 / (x + np.hypot(x, 1)),
    ),
    "difference of sigmoids": Case(
        lambda x: log(np.tanh(x + 5) - np.tanh(x - 5)),
        -inf,
        inf,
        lambda x: (np.logaddexp(0, 2 * x + 10) - np.logaddexp(0, 2 * x - 10)) / 20,
    ),
    "ratio of gamma functions": Case(
        lambda x: special.gammaln(x) - special.gammaln(x + 2),
        1,
        inf,
        lambda x: 1 - np.log2(1 + 1 / x),
    ),
    "sine over x": by_integral(lambda x: log(np.sin(x) / x), -3, 3, lambda x: sc.sici(x)[0]),
    # Special functions
    "skew normal": like(stats.skewnorm(5), lambda x: bell(x) + special.log_ndtr(5 * x))._replace(
        sf=None
    ),
    "rice": Case(
        lambda x: log(x) + bell(x) + special.log_besseli(0.0, 40 * x), 0, inf, stats.rice(40).cdf
    ),
    "erfc": by_integral(
        lambda x: log(special.erfc(x)), 0, 40, lambda x: x * sc.erfc(x) - np.exp(-x * x) / pi**0.5
    ),
    # Extreme shapes
    **{f"gamma {a:g}": like(stats.gamma(a), gamma, a) for a in (1e-8, 1e-3, 0.5, 1, 2.5, 1e4)},
    "beta prime 1e12": Case(
        lambda x: (1e12 - 1) * log(x) - (1e12 + 3) * log1p(x),
        0,
        inf,
        stats.invgamma(3, scale=1e12).cdf,
    ),
    "normal plus a tiny exponential": Case(
        lambda x: special.log_ndtr(x - 1e6) - 1e6 * x, -inf, inf, stats.norm(1e-6).cdf
    ),
    "gamma 1e12": gamma_near_normal(1e12),
    **{
        f"beta {a:g} {b:g}": like(stats.beta(a, b), beta, a, b)
        for a, b in [(1e-8, 1e-8), (1e-3, 1e-3), (0.5, 1e12), (1e6, 0.1), (2, 4), (1e8, 1e8)]
    },
    "beta 1e12 1e12": Case(beta, 0, 1, norm(0.5, (8e12 + 4) ** -0.5).cdf, shapes=(1e12, 1e12)),
    **{f"student {df:g}": like(stats.t(df), student, df) for df in (0.2, 5, 1e12)},
    **{f"weibull {k:g}": like(stats.weibull_min(k), weibull, k) for k in (0.02, 1.5, 1e3, 1e12)},
    "von mises 1e-8": by_integral(
        lambda x: 1e-8 * np.cos(x), -pi, pi, lambda x: x + 1e-8 * np.sin(x)
    ),
    "von mises 1e12": Case(lambda x: 1e12 * np.cos(x), -pi, pi, norm(0, 1e-6).cdf),
    # Windows
    "normal on [40, 41]": normal_window(40, 41),
    "normal from 1e3": normal_window(1e3, inf),
    "normal from 1e6": normal_window(1e6, inf),
    "bell at the end of int64": Case(
        lambda x: x * log(2.0**63 + 0 * x) - special.gammaln(x + 1),
        2.0**63,
        inf,
        stats.halfnorm(2.0**63, 2**31.5).cdf,
        tolerance=1e-9,
    ),
    "window of 1e-12": by_integral(bell, 1, 1 + 1e-12, lambda x: x),
    "window of four floats": by_integral(bell, 1, 1 + 2.0**-50, lambda x: x),
    "gamma below 1e-200": by_integral(lambda x: gamma(x, 3), 0, 1e-200, lambda x: (x * 1e200) ** 3),
}


@functools.cache
def density(name):
    case = CASES[name]
    return Density(case.log_kernel, case.low, case.high, tuple(map(np.float64, case.shapes)))
