"""A built law, as the pictures see it."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from varigen.build.loading import load_module
from varigen.plan import Library, Plan
from varigen.spec.model import Example

SEED = 1


@dataclass(frozen=True)
class Subject:
    name: str
    plan: Plan
    library: Library
    package: Path
    example: Example
    extent: Mapping[str, Any]
    """The arguments that say how much of a process is wanted."""

    @property
    def spec(self) -> Any:
        return self.plan.spec

    @property
    def module(self) -> ModuleType:
        return load_module(self.package, self.name)

    @property
    def law(self) -> Any:
        """At the example, by the default method."""
        return self.module.freeze(**self.example, **self.extent)

    def draws(self, count: int) -> Any:
        return self.law.sample(count, rng=SEED, backend="numpy")


def frozen(module: ModuleType, arguments: Mapping[str, Any], method: str) -> Any:
    """A kind with only one method takes no `method`."""
    has_choice = "method" in inspect.signature(module.freeze).parameters
    return module.freeze(**arguments, **{"method": method} if has_choice else {})
