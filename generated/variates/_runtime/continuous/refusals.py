"""Two reasons to refuse a kernel that a caller may want to tell from the rest."""

from __future__ import annotations

from ..errors import DensityError


class Divergent(DensityError):
    """The area under the kernel is infinite."""


class Unresolved(DensityError):
    """The kernel may well be a density, but float64 cannot follow it; a closed form still may."""
