"""Check the rows of a chain's matrix, and forgive what rounding did to their sums."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..types import Array

_FLOAT_ROUNDING = 1e-6  # well above that of float32
_MOST_ROUNDING = 5e-3
_PLACES = range(3, 8)


class BadRow(ValueError):
    def __init__(self, message: str, row: int) -> None:
        super().__init__(message, row)
        self.row = row

    def __str__(self) -> str:
        return str(self.args[0])


def check_probabilities(name: str, matrix: Array, labels: Sequence[Any] | None = None) -> None:
    """Every row must be a law on the states."""
    _refuse_negative(name, matrix, labels, "a probability must not be negative")
    _refuse_sums(name, matrix, labels, 1, np.ones(len(matrix)))


def leaving_rates(name: str, generator: Array, labels: Sequence[Any] | None = None) -> Array:
    """The generator with its diagonal cleared, once every row is known to sum to 0."""
    rates = generator.copy()
    np.fill_diagonal(rates, 0)
    _refuse_negative(name, rates, labels, "a rate off the diagonal must not be negative")
    _refuse_sums(name, generator, labels, 0, rates.sum(axis=1))
    return rates


def sums_to(row: Array, total: float, scale: float = 1.0) -> bool:
    """Whether rounding explains the miss: that of floats, or to three or more decimal places."""
    miss = abs(row.sum() - total)
    if miss <= _FLOAT_ROUNDING * scale < np.inf:
        return True
    for places in _PLACES if miss <= _MOST_ROUNDING * scale < np.inf else ():
        units = row * 10**places
        if np.allclose(units, np.rint(units), rtol=1e-7, atol=0):
            # Only entries that use the last place look rounded: 0.333 does, and 0.5 does not.
            rounded = np.count_nonzero(np.rint(units) % 10)
            return bool(miss * 10**places <= rounded / 2 + 1e-3)
    return False


def _refuse_negative(name: str, matrix: Array, labels: Sequence[Any] | None, rule: str) -> None:
    if (matrix < 0).any():
        row, column = np.argwhere(matrix < 0)[0]
        entry = f"{matrix[row, column]:.10g} in column {column}"
        raise BadRow(f"{_row(name, row, labels)} has {entry}, but {rule}", int(row))


def _refuse_sums(
    name: str, matrix: Array, labels: Sequence[Any] | None, total: int, scales: Array
) -> None:
    sums = matrix.sum(axis=1)
    for row in np.flatnonzero(~(np.abs(sums - total) < _FLOAT_ROUNDING * scales)):
        if not sums_to(matrix[row], total, scales[row]):
            hint = ""
            if np.allclose(matrix.sum(axis=0), total):
                hint = "; the columns do, so the matrix may need transposing"
            raise BadRow(
                f"{_row(name, row, labels)} sums to {sums[row]:.10g}, "
                f"but every row must sum to {total}{hint}",
                int(row),
            )


def _row(name: str, row: Any, labels: Sequence[Any] | None) -> str:
    return f"row {row} of {name}" + ("" if labels is None else f" (state {labels[row]!r})")
