"""What the modules of processes share: arguments that say how much of a path is wanted."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from varigen.emit.structured import StructuredWriter
from varigen.plan import Library, Plan


class Argument(NamedTuple):
    name: str
    annotation: str
    default: str | None = None

    def __str__(self) -> str:
        return f"{self.name}: {self.annotation}" + (f" = {self.default}" if self.default else "")


class ProcessWriter(StructuredWriter):
    """Fills a template that extends process.py.jinja; `extent` follows the spec's parameters."""

    def __init__(
        self,
        plan: Plan,
        library: Library,
        module: str,
        extent: tuple[Argument, ...],
        taken: Iterable[str] = (),
    ) -> None:
        super().__init__(plan, library, module, {*taken, *(argument.name for argument in extent)})
        self.extent = extent
        self.drawn = self.scope.law(plan.calls[0]) if plan.calls else None

    @property
    def arguments(self) -> list[Argument]:
        """Those of the extent that are required go ahead of the parameters that have defaults."""
        own = [
            Argument(
                p.name,
                "ArrayLike" if p.rank else "int" if p.integer else "float",
                None if p.default is None else repr((int if p.integer else float)(p.default)),
            )
            for p in self.spec.parameters
        ]
        first = next((i for i, argument in enumerate(own) if argument.default), len(own))
        required = [argument for argument in self.extent if not argument.default]
        optional = [argument for argument in self.extent if argument.default]
        return [*own[:first], *required, *own[first:], *optional]

    def declared(self, *optional: str, keywords: Iterable[str] = ()) -> str:
        parts: list[str] = []
        defaulted = False
        for argument in self.arguments:
            if defaulted and not argument.default and "*" not in parts:
                parts.append("*")
            defaulted |= bool(argument.default)
            parts.append(str(argument))
        parts += optional
        if keywords and "*" not in parts:
            parts.append("*")
        return ", ".join([*parts, *keywords])

    def passed(self, *keywords: str) -> str:
        """The arguments with which `sample` calls `freeze`."""
        by_name = "*" in self.declared().split(", ")
        names = [argument.name for argument in self.arguments]
        parts = [f"{name}={name}" if by_name else name for name in names]
        return ", ".join([*parts, *(f"{name}={name}" for name in keywords)])

    def checks(self, converted: Collection[str] = ()) -> list[str]:
        # numpy refuses negative powers of an integer, and wraps large ones around.
        whole = [p.name for p in self.spec.parameters if p.integer and not p.rank]
        return [*super().checks(converted), *(f"{name} = np.float64({name})" for name in whole)]

    def as_tuple(self, items: Iterable[Any]) -> str:
        texts = list(map(str, items))
        return f"({', '.join(texts)}{',' * (len(texts) == 1)})"
