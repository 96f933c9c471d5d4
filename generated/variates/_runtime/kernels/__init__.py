"""The numba twins of the runtime's hottest loops. This module alone is free of numba."""

from __future__ import annotations

import functools
import importlib
from typing import Any


@functools.cache
def load(name: str) -> Any:
    """The kernel module of this name; the first call imports numba."""
    return importlib.import_module(f".{name}", __name__)
