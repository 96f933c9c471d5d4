"""A Gaussian vector is right if every projection of it is normal, with the variance implied."""

from __future__ import annotations

from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from scipy import special

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.vectors.gaussian import GaussianVectorSpec
from varigen.verify.fit import misfit, mismean
from varigen.verify.vectors.arrays import value_at
from varigen.verify.vectors.checks import LEVELS, disagreement, draws_for, some_columns, verdict
from varigen.verify.verdict import Verdict

_NOTHING = 1e-9  # an eigenvalue of the correlations that is only rounding


def verify(spec: GaussianVectorSpec, module: ModuleType) -> Verdict:
    passed = "the means, covariances, projections and density are those of the spec"
    return verdict(spec, module, partial(_fault, spec), passed)


def _fault(
    spec: GaussianVectorSpec, law: Any, example: Example, rng: np.random.Generator
) -> str | None:
    mean, cov = value_at(spec.mean.expr, example), value_at(spec.covariance.expr, example)
    draws = law.sample(draws_for(len(cov)), rng=rng)
    units = np.sqrt(np.where(cov.diagonal() > 0, cov.diagonal(), 1))
    values, axes = np.linalg.eigh(cov / np.outer(units, units))
    along, kept = (draws - mean) / units @ axes, values > _NOTHING
    if not abs(along[:, ~kept]).max(initial=0) < 10 * _NOTHING**0.5:
        return "a draw left the subspace of the covariance"
    normals = along[:, kept] / np.sqrt(values[kept])
    if not kept.any():
        return None
    fault = _not_normal(normals, rng)
    if fault or values.min() < 1e-6:
        return fault
    log_volume = np.log(2 * np.pi * values * units**2).sum() / 2
    due = -np.square(normals[:200]).sum(axis=1) / 2 - log_volume
    return disagreement("logpdf", law.logpdf(draws[:200]), due)


def _not_normal(normals: Array, rng: np.random.Generator) -> str | None:
    rank, chances = normals.shape[1], np.diff([0, *LEVELS, 1])
    directions = rng.random((rank, 4)) - 0.5
    projections = np.column_stack(
        [
            normals[:, some_columns(rank)],
            normals @ (directions / np.linalg.norm(directions, axis=0)),
        ]
    )
    left, right = np.triu_indices(projections.shape[1] - 4)
    tests = [
        (np.square(normals).sum(axis=1), special.chdtri(rank, 1 - LEVELS), "distance"),
        *((column, special.ndtri(LEVELS), "projection") for column in projections.T),
    ]
    for values, edges, name in tests:
        counts = np.bincount(np.searchsorted(edges, values), minlength=chances.size)
        if fault := misfit(counts, chances, label=f"in bin {{}} of a whitened {name}".format):
            return fault
    products = projections[:, left] * projections[:, right]
    alike = (left == right).astype(float)
    return mismean(products, alike, 1 + alike, "whitened covariance {}".format)
