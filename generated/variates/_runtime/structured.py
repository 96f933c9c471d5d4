"""What every frozen law offers whose draw is more than one number."""

from __future__ import annotations

from importlib import import_module
from typing import Any, NamedTuple

from .arrays import shown
from .source import Source
from .types import Backend, Seed


class Origin(NamedTuple):
    """The call `module.freeze(**arguments)` that gives a law."""

    module: str
    arguments: dict[str, Any]


class Structured:
    """A vector or a process at fixed parameters. It can be pickled, and shared between threads."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin

    def __repr__(self) -> str:
        module, arguments = self._origin
        listed = ", ".join(f"{name}={shown(value)}" for name, value in arguments.items())
        return f"<{module.rpartition('.')[2]}({listed})>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, tuple(self._origin)


def source_of(rng: Seed, backend: Backend = "auto", threads: int = 1) -> Source:
    """The source of one call, which is the caller's own if that is another law."""
    return rng if isinstance(rng, Source) else Source(rng, backend, threads)


def chosen_method(method: str | None, default: str, methods: tuple[str, ...]) -> str:
    """One of `methods`; None is the spec's default, and "auto" the first."""
    method = default if method is None else method
    if method != "auto" and method not in methods:
        raise ValueError(f"method = {method!r} is none of {', '.join(('auto', *methods))}")
    return methods[0] if method == "auto" else method


def _restore(module: str, arguments: dict[str, Any]) -> Any:
    return import_module(module).freeze(**arguments)
