"""Test a normalised vector against its stated density, and against a plain construction."""

from __future__ import annotations

from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from scipy import special

from varigen.runtime.types import Array
from varigen.spec.model import Example
from varigen.spec.vectors.normalised import NormalisedSpec
from varigen.verify.fit import mismean
from varigen.verify.vectors import checks
from varigen.verify.vectors.arrays import drawn, value_at
from varigen.verify.verdict import Verdict


def verify(spec: NormalisedSpec, module: ModuleType) -> Verdict:
    passed = "the draws follow the spec's construction" + " and density" * bool(spec.log_density)
    return checks.verdict(spec, module, partial(_fault, spec, module), passed)


def _fault(
    spec: NormalisedSpec, module: ModuleType, law: Any, example: Example, rng: np.random.Generator
) -> str | None:
    draws = law.sample(checks.affordable(law) // 2, rng=rng)
    if not abs(np.linalg.norm(draws, spec.norm, axis=1) - 1).max() < 1e-9:
        return "a draw does not have norm 1"
    plain = _constructed(spec, module, example, draws.shape, rng)
    # Beside 1 the two constructions round differently.
    fault = checks.differ(*(np.where(abs(x) > 0.5, x.round(9), x) for x in (draws, plain)))
    return fault or (_off_density(spec, law, example, draws, rng) if spec.log_density else None)


def _constructed(
    spec: NormalisedSpec,
    module: ModuleType,
    example: Example,
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> Array:
    """By the first method that applies, which so defines the law for the others."""
    way = next(way for way in spec.methods.values() if value_at(way.when, example).all())
    kept = np.empty((0, shape[1]))
    while len(kept) < shape[0]:
        values = dict(example)
        for symbol, call in way.draws:
            values[symbol.name] = drawn(module, call, values, shape, rng)
        parts = value_at(way.formula.expr, values)
        if way.logarithms:
            parts = special.softmax(parts, axis=1)
        parts = parts[parts.any(axis=1)]
        parts /= abs(parts).max(axis=1, keepdims=True)
        kept = np.vstack([kept, parts / np.linalg.norm(parts, spec.norm, axis=1, keepdims=True)])
    return kept[: shape[0]]


def _off_density(
    spec: NormalisedSpec, law: Any, example: Example, draws: Array, rng: np.random.Generator
) -> str | None:
    """For densities p and q, the mean of h q/(p + q) under p is that of h p/(p + q) under q."""
    flat, log_flat = _flat(spec.norm, draws.shape, rng)

    def stated(points: Array) -> Array:
        assert spec.log_density is not None
        values = value_at(spec.log_density.expr, {**example, spec.point.name: points})
        return np.broadcast_to(values.ravel(), len(points))

    def weighted(points: Array, sign: int) -> Array:
        # On an edge, where a draw may be rounded to, the density is no number.
        weights = np.nan_to_num(special.expit(sign * (stated(points) - log_flat)), nan=0.0)
        weights *= (points != 0).all(axis=1)
        columns = points[:, checks.some_columns(points.shape[1])]
        return weights[:, None] * np.column_stack([np.ones(len(points)), columns, columns**2])

    gaps = weighted(draws, -1) - weighted(flat, 1)
    # The floor covers weights that are seldom large, whose variance a sample understates.
    if mismean(gaps, 0.0, gaps.var(axis=0) + 30 / len(gaps)):
        return "the draws do not follow the stated `logpdf`, or that is not normalised"
    return checks.disagreement("logpdf", law.logpdf(flat[:200]), stated(flat[:200]))


def _flat(norm: int, shape: tuple[int, int], rng: np.random.Generator) -> tuple[Array, float]:
    """Uniform points of the simplex or the sphere, and their log density."""
    levels, length = rng.random(shape), shape[1]
    if norm == 1:
        parts, log_density = -np.log1p(-levels), special.gammaln(length)
    else:
        parts = special.ndtri(levels)
        log_density = special.gammaln(length / 2) - length / 2 * np.log(np.pi) - np.log(2)
    return parts / np.linalg.norm(parts, norm, axis=1, keepdims=True), float(log_density)
