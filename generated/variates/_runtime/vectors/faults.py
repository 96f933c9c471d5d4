"""Search a box for a point at which a formula is negative or undefined."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ..types import Array, Formula, Values
from .cells import Box, Cells

_MOST_CELLS = 1_500
_FEW_CELLS = 24  # where bounds come from samples, which are slow and prove nothing
_MOST_ROUNDS = 48
_ROUND = 32


class Fault(ValueError):
    """A formula on a box is no density, or none that can be bounded."""

    def __init__(self, cause: str, at: Array | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.at = at


@lru_cache(maxsize=16)
def refuse_negative(formula: Formula, box: Box, parameters: tuple[Values, ...], cause: str) -> bool:
    """Raise a `Fault` if such a point is found. The result is whether none can exist."""

    def logarithm(*point: Values) -> Values:
        return np.log(formula(*point, *parameters))

    sides = np.diff(np.array(box, np.float64)).ravel()
    endless = np.isinf(sides)
    units = np.where(endless, 1.0, sides)
    with np.errstate(all="ignore"):
        cells = Cells.whole(logarithm, box)
        for _ in range(_MOST_ROUNDS):
            refuse_undefined(cells, cause)
            doubtful = np.flatnonzero(cells.doubtful & cells.divisible.any(axis=0))
            if not doubtful.size or cells.size > (
                _MOST_CELLS if cells.proved.all() else _FEW_CELLS
            ):
                break
            cells = cells.divided(logarithm, _most_suspect(cells, doubtful, endless), units)
    return bool(cells.proved.all() and not cells.doubtful.any())


def refuse_undefined(cells: Cells, cause: str) -> None:
    if cells.undefined.any():
        raise Fault(cause, cells.centres[:, cells.undefined.argmax()])


def _most_suspect(cells: Cells, doubtful: Array, endless: Array) -> Array:
    """The largest cells, with an endless axis drawn in to a finite one, and the oldest."""
    left, right = (
        np.where(endless[:, None], np.arctan(end), end) for end in (cells.left, cells.right)
    )
    volumes = np.log(right - left).sum(axis=0)[doubtful]
    return np.union1d(doubtful[np.argsort(-volumes, kind="stable")[:_ROUND]], doubtful[:_ROUND])
