"""How every kernel is compiled."""

from __future__ import annotations

import functools
import hashlib
from collections.abc import Callable
from importlib import resources
from types import FunctionType
from typing import Any

import numba

# No fastmath: a fused multiply-add would round otherwise than numpy does.
_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile at first use, to run without the GIL; keep the result on disk where possible."""
    twin = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
    twin.__qualname__ = f"{function.__qualname__}_{_edition()}"
    try:
        return numba.njit(twin, cache=True, **_OPTIONS)
    except RuntimeError:  # numba found no writable folder, in the package or the user's cache
        return numba.njit(twin, **_OPTIONS)


def inline(function: Callable[..., Any]) -> Any:
    """Compile a helper into the kernels that call it."""
    return numba.njit(function, forceinline=True, **_OPTIONS)


@functools.cache
def _edition() -> str:
    """A name for cache files. numba notices neither a changed helper nor a renamed package."""
    digest = hashlib.sha256(__name__.encode())
    for file in sorted(resources.files(__package__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".py"):
            digest.update(file.read_bytes())
    return digest.hexdigest()[:8]
