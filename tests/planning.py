"""Plan a spec for a test, and compare draws with a reference law."""

import functools
import textwrap

import numpy as np
from scipy import stats

from varigen.build.stages import derive
from varigen.library import Shelf, SpecFile


@functools.cache
def planned(text):
    source = SpecFile("law.yaml", textwrap.dedent(text))
    return derive(source, Shelf.around({"law": source}))


def method_of(text, name):
    return next(method for method in planned(text).methods if method.name == name)


def assert_follows(draws, cdf):
    """The cdf may have a parameter for each draw."""
    assert stats.kstest(np.ravel(cdf(draws)), "uniform").pvalue > 1e-4
