"""Decides most misses of a rectangle table without the formula.

In each box, the log density lies between two lines through its value at the middle. A point well
below both or well above both is decided just as the formula would decide it, so using the squeeze
never changes a draw. `settle` is written once for numba, which passes arrays, and for plain Python,
which passes memoryviews and is quicker than numpy at a handful of misses.
"""

from __future__ import annotations

from math import inf, log
from typing import Any

from .layout import POSITION_SHIFT, POSITIONS, RECTANGLE_SLOTS, WORDS_OF_A_MISS

# The columns of the table of boxes.
LEFT, RIGHT, FLOOR, AT_MIDDLE, LEAST_SLOPE, GREATEST_SLOPE = range(6)

_MARGIN = 1e-6  # in the log: far more than the error of the formula, or of anyone's logarithm


def settle(words: Any, misses: Any, out: Any, remainder: Any, rectangles: Any, place: Any) -> int:
    """Resolve the clear misses; move the others and their words to the front, and count them.

    `words` are signed, and `place` is (location, scale, low, high).
    """
    threshold, alias, boxes = remainder
    location, scale, low, high = place
    doubtful = 0
    for i in range(len(misses)):
        first = i * WORDS_OF_A_MISS
        box = words[first] & (len(alias) - 1)
        if words[first] >= threshold[box]:
            box = alias[box]
        left, right, floor = boxes[box, LEFT], boxes[box, RIGHT], boxes[box, FLOOR]
        across = (((words[first + 1] >> 12) & ((1 << 52) - 1)) + 0.5) * 2.0**-52
        up = (((words[first + 2] >> 12) & ((1 << 52) - 1)) + 0.5) * 2.0**-52
        x = min(left + (right - left) * across, right)
        excess = log(floor + (1 - floor) * up) - boxes[box, AT_MIDDLE]
        offset = x - (left + (right - left) * 0.5)
        over_one = excess - offset * boxes[box, LEAST_SLOPE]
        over_other = excess - offset * boxes[box, GREATEST_SLOPE]

        value = inf
        if over_one < -_MARGIN and over_other < -_MARGIN:
            value = location + scale * x
        elif over_one > _MARGIN and over_other > _MARGIN:
            row = 2 * (words[first + 3] & (RECTANGLE_SLOTS - 1))
            position = (words[first + 3] >> POSITION_SHIFT) & (POSITIONS - 1)
            value = rectangles[row] + rectangles[row + 1] * position
        if -inf < value < inf:
            out[misses[i]] = min(max(value, low), high)
        else:
            misses[doubtful] = misses[i]
            for j in range(WORDS_OF_A_MISS):
                words[doubtful * WORDS_OF_A_MISS + j] = words[first + j]
            doubtful += 1
    return doubtful
