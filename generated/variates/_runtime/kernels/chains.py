"""The twin of the walk through a Markov chain."""

from __future__ import annotations

from ..types import Array
from .jit import kernel


@kernel
def walk(cumulative: Array, uniforms: Array, states: Array) -> None:
    for path in range(uniforms.shape[0]):
        state = states[path, 0]
        for step in range(uniforms.shape[1]):
            row, level = cumulative[state], uniforms[path, step]
            # Bisection with no branch to mispredict: the answer is among `span` states.
            state, span = 0, row.size
            while span > 1:
                half = span >> 1
                state += half * (row[state + half - 1] <= level)
                span -= half
            states[path, step + 1] = state
