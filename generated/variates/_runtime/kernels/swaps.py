"""The twin of Fisher and Yates's swaps."""

from __future__ import annotations

import numpy as np

from ..types import Array
from .jit import kernel


@kernel
def swap(population: int, partners: Array, out: Array) -> None:
    places = np.empty(population, np.int64)
    for row in range(out.shape[0]):
        for place in range(population):
            places[place] = place
        for step in range(out.shape[1]):
            partner = partners[row, step]
            out[row, step] = places[partner]
            places[partner] = places[step]
