"""Factor a covariance matrix, singular or not, and refuse what is none."""

from __future__ import annotations

import numpy as np

from .types import Array

EPSILON = float(np.finfo(np.float64).eps)

# Errors that a matrix picks up while it is computed, in units of the rounding of one entry.
_ROUNDINGS = 16
_LEAST_TOLERANCE = 1e-9
_NOISE = 1e-13  # of an entry that should be 0, relative to the greatest variance


def covariance_factor(name: str, cov: Array, rounding: float = EPSILON) -> Array:
    """A matrix F with F @ F.T = cov, and as many columns as `cov` has rank.

    `cov` is finite and square, and its entries carry the relative error `rounding`. The work is
    done on the correlations, so that a small variance is as safe as a large one.
    """
    tolerance = max(_ROUNDINGS * rounding, _LEAST_TOLERANCE)
    deviations = _deviations(name, cov)
    varying = np.flatnonzero(deviations)
    scales = deviations[varying]
    with np.errstate(over="ignore", under="ignore"):
        correlations = cov[np.ix_(varying, varying)] / scales / scales[:, None]
    _check_entries(name, cov, correlations, varying, tolerance)
    root = _root(name, (correlations + correlations.T) / 2, tolerance)
    factor = np.zeros((len(cov), root.shape[1]))
    factor[varying] = scales[:, None] * root
    return factor


def _deviations(name: str, cov: Array) -> Array:
    """The standard deviations. A row that is all rounding error belongs to a constant."""
    variances = cov.diagonal()
    noise = _NOISE * max(variances.max(), 0.0)
    for i in np.flatnonzero(variances <= 0):
        if variances[i] < -noise:
            raise _indefinite(name, f"the variance {name}[{i}, {i}] = {variances[i]} is negative")
        sizes = np.maximum(abs(cov[i]), abs(cov[:, i]))
        if sizes[j := int(sizes.argmax())] > noise:
            pair = f"{name}[{i}, {j}] = {cov[i, j]} and {name}[{j}, {i}] = {cov[j, i]}"
            raise _indefinite(name, f"{pair}, though {name}[{i}, {i}] = {variances[i]}")
    return np.sqrt(np.maximum(variances, 0))


def _check_entries(
    name: str, cov: Array, correlations: Array, index: Array, tolerance: float
) -> None:
    for i, j in index[np.argwhere(abs(correlations) > 1 + tolerance)[:1]]:
        variances = f"the variances {cov[i, i]} and {cov[j, j]}"
        raise _indefinite(name, f"{name}[{i}, {j}] = {cov[i, j]} is too large for {variances}")
    for i, j in index[np.argwhere(abs(correlations - correlations.T) > tolerance)[:1]]:
        pair = f"{name}[{i}, {j}] = {cov[i, j]}, {name}[{j}, {i}] = {cov[j, i]}"
        raise ValueError(f"{pair} breaks the constraint: {name} is symmetric")


def _root(name: str, correlations: Array, tolerance: float) -> Array:
    noise = _ROUNDINGS * len(correlations) * EPSILON
    try:
        root = np.linalg.cholesky(correlations)
        # A pivot that is only rounding error would let draws stray from their subspace.
        if (root.diagonal() ** 2 > noise).all():
            return root
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(correlations)
    if values[0] < -tolerance * values[-1]:
        raise _indefinite(name, f"its correlations have the eigenvalue {values[0]:.6g}")
    kept = values > max(noise, -2 * values[0])
    # Eigenvectors come with any sign, and any basis where values tie; this factor is unique.
    return _pivoted((vectors[:, kept] * values[kept]) @ vectors[:, kept].T, int(kept.sum()), noise)


def _pivoted(matrix: Array, rank: int, noise: float) -> Array:
    """Cholesky's factor of a semidefinite matrix, taking a large pivot at each step."""
    columns = np.zeros((rank, len(matrix)))
    left = matrix.diagonal().copy()
    for step in range(rank):
        if left.max() <= noise:
            return columns[:step].T
        pivot = int(np.argmax(left >= 0.9 * left.max()))  # ties do not hang on rounding
        columns[step] = (matrix[pivot] - columns[:step, pivot] @ columns[:step]) / left[
            pivot
        ] ** 0.5
        left -= columns[step] ** 2
    return columns.T


def _indefinite(name: str, fault: str) -> ValueError:
    return ValueError(f"{name} breaks the constraint that it is positive semidefinite: {fault}")
