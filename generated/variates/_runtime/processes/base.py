"""What every frozen process offers, and the checks on how much of it is asked for."""

from __future__ import annotations

import copy
import functools
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import number
from ..output import as_shape
from ..parameters import require
from ..source import Source
from ..structured import Origin, Structured, chosen_method, source_of
from ..types import Array, Backend, Seed, Size

Draw = Callable[..., Array]
"""The `sample` of a law whose parameters all have defaults."""

BLOCK = 1 << 16
"""Values at a time, over all paths."""

ARRAY_BYTES = 128
"""What an array in a list costs before it holds anything."""


class TooLarge(MemoryError, ValueError):
    """The result that was asked for cannot be held."""


class Process(Structured, ABC):
    """A process with its parameters and its extent fixed."""

    def __init__(self, origin: Origin) -> None:
        # A pickle must not see what the caller does to its arrays later.
        arguments = {name: copy.copy(value) for name, value in origin.arguments.items()}
        super().__init__(Origin(origin.module, arguments))

    def sample(
        self, size: Size = None, *, rng: Seed = None, backend: Backend = "auto", threads: int = 1
    ) -> Any:
        """One path, or `size` of them: in an array if they are equally long, and else in a list.

        `rng` is whatever `numpy.random.default_rng` takes. Neither `backend` nor `threads`
        changes the values.
        """
        shape, source = as_shape(size), source_of(rng, backend, threads)
        with np.errstate(all="ignore"):
            paths = self._paths(math.prod(shape), source)
        if isinstance(paths, np.ndarray):
            return paths.reshape(*shape, paths.shape[1])
        return _nested(paths, shape)

    @abstractmethod
    def _paths(self, count: int, source: Source) -> Array | list[Any]:
        """Independent paths, as rows or as items."""


def _nested(items: list[Any], shape: tuple[int, ...]) -> Any:
    if len(shape) < 2:
        return items if shape else items[0]
    step = math.prod(shape[1:])
    return [_nested(items[i * step : (i + 1) * step], shape[1:]) for i in range(shape[0])]


def resolved_method(method: str | None, default: str, methods: tuple[str, ...]) -> str:
    """One of `methods`, or "auto", which a process settles from its arguments."""
    wanted = default if method is None else method
    return wanted if wanted == "auto" else chosen_method(wanted, default, methods)


def extent(name: str, value: Any, whole: bool = False) -> Any:
    """A length of time, or a number of steps or events."""
    value = number(name, value, whole)
    require(value >= 0, f"{name} >= 0", **{name: value})
    return value.item()


def split(values: Array, lengths: Array) -> list[Array]:
    """Consecutive parts of a vector."""
    ends = np.cumsum(lengths).tolist()
    return [values[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def require_room(needed: float, request: str, paths: int) -> None:
    """Refuse at once a number of bytes that would be found too large only after long work."""
    if not needed <= memory():
        times = f" for {paths:,} paths" * (paths != 1)
        raise TooLarge(
            f"{request} needs about {needed / 1e9:.3g} GB of memory{times}, "
            f"and there are {memory() / 1e9:.3g} GB: ask for less at a time"
        )


@functools.cache
def memory() -> float:
    """The machine's bytes, or a generous guess where the system does not tell."""
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return 2.0**38
