"""Lazy arrays, on a real cluster of processes on loopback."""

import numpy as np
import pytest
from scipy import stats

from building import emitted
from variates import gamma, poisson

distributed = pytest.importorskip("dask.distributed")


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    cluster = distributed.LocalCluster(processes=True, host="127.0.0.1", **options)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_chunks_have_streams_of_their_own():
    draws = gamma.freeze(2.5).to_dask((40, 5000), (10, 2500), rng=1).compute(scheduler="sync")
    assert draws.shape == (40, 5000) and np.unique(draws).size == draws.size
    assert stats.kstest(draws.ravel(), stats.gamma(2.5).cdf).pvalue > 1e-4


def test_a_cluster_gives_the_same_draws_even_from_a_package_that_its_workers_lack(client):
    own = emitted("support: [0, inf]\npdf: x**3/(exp(x) - 1)").freeze().truncate(1, 9)
    for law in (own, poisson.freeze(4)):
        lazy = law.to_dask(200_000, 25_000, rng=7)
        alone = lazy.compute(scheduler="sync")
        one_worker = list(client.scheduler_info()["workers"])[:1]
        assert np.array_equal(client.compute(lazy).result(), alone)
        assert np.array_equal(client.compute(lazy[::-1], workers=one_worker).result(), alone[::-1])
