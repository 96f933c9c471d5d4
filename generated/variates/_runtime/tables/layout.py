"""How the tables share out the bits of a word."""

from __future__ import annotations

LOOKUP_SLOTS = 1 << 16
"""A word is cut into four slot numbers."""

POSITION_SHIFT = 13
RECTANGLE_SLOTS = 1 << POSITION_SHIFT
POSITIONS = 1 << (64 - POSITION_SHIFT)
"""The low bits of a word choose a rectangle, and all the others a position in it."""

WORDS_OF_A_MISS = 4
"""One chooses a box, two a point in it, and the last draws afresh if the point is rejected."""
