"""The names at the top level of one generated module."""

from __future__ import annotations

from collections.abc import Iterable

from varigen.emit.names import Names
from varigen.plan import Library
from varigen.spec.model import Call

_PUBLIC = "sample freeze pdf logpdf pmf logpmf cdf sf ppf isf order_statistics METHODS"


class Scope:
    """Imports what a module uses, under another name where the spec has taken the usual one."""

    def __init__(self, library: Library, taken: Iterable[str], depth: int = 1) -> None:
        self.library = library
        self.names = Names([*taken, *_PUBLIC.split()])
        self._root = "." * depth
        self._imported: dict[tuple[str, str], str] = {}

    def runtime(self, module: str, name: str) -> str:
        """The local name of something in the package's runtime."""
        return self._import(f"{self._root}_runtime.{module}", name)

    def law(self, call: Call) -> str:
        """The local name of a module that is drawn from."""
        return self._import(self._root, self.library.module(call))

    def local_names(self) -> Names:
        """The names that are free inside a function."""
        return Names(self.names.taken)

    def imports(self) -> list[str]:
        return [
            f"from {origin} import {name}" + (f" as {local}" if local != name else "")
            for (origin, name), local in sorted(self._imported.items())
        ]

    def _import(self, origin: str, name: str) -> str:
        if (origin, name) not in self._imported:
            wanted = f"{name}_" if name in self.names.taken else name
            self._imported[origin, name] = self.names.fresh(wanted)
        return self._imported[origin, name]
