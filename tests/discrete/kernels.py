"""Log kernels as the emitter writes them, and a test of draws against a cdf."""

import numpy as np
from scipy import stats

from varigen.runtime import special
from varigen.runtime.discrete.mass import Mass
from varigen.runtime.discrete.samplers import prepare
from varigen.runtime.source import Source

INF = np.inf
SEARCHES = ("linear_search", "binary_search", "guide_table", "alias", "alias_walker")
METHODS = ("table", "numerical_inversion", *SEARCHES)


def poisson(lam, low=0, high=INF):
    def log_kernel(k, lam):
        return special.xlogy(k, lam) - special.gammaln(k + 1)

    return Mass(log_kernel, low, high, (np.float64(lam),))


def binomial(n, p):
    def log_kernel(k, n, p):
        powers = special.xlogy(k, p) + special.xlog1py(n - k, -p)
        return powers - special.gammaln(k + 1) - special.gammaln(n - k + 1)

    return Mass(log_kernel, 0, n, (np.int64(n), np.float64(p)))


def geometric(p):
    return Mass(lambda k, p: special.xlog1py(k - 1, -p), 1, INF, (np.float64(p),))


def zipf(a):
    return Mass(lambda k, a: -a * np.log(k), 1, INF, (np.float64(a),))


def flat(low, high):
    return Mass(lambda k: 0.0, low, high)


def draw(mass, method="table", count=100_000, rng=5, backend="numpy"):
    out = np.empty(count, np.int64)
    prepare(method, mass).fill(Source(rng, backend), out)
    return out


def assert_fits(draws, edges, levels):
    """The share of the draws up to each edge is what its level makes likely."""
    counts = np.sort(draws).searchsorted(edges, side="right")
    law = stats.binom(draws.size, np.clip(levels, 0, 1))
    assert np.minimum(law.cdf(counts), law.sf(counts - 1)).min() > 1e-7
