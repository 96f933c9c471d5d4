"""Write a density in YAML; get a correct, very fast numpy sampler."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from varigen.errors import SpecError

if TYPE_CHECKING:
    from varigen.compiling import compile

__all__ = ["SpecError", "compile"]


def __getattr__(name: str) -> Any:
    # Deferred, so that `varigen --help` does not wait for sympy.
    if name == "compile":
        from varigen.compiling import compile

        return compile
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
