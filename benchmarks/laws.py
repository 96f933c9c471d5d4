"""The set of laws on which the targets are stated."""

from __future__ import annotations

import inspect
from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Case:
    """A module of `variates`, and the method that draws the same law in numpy and in MKL."""

    name: str
    parameters: tuple[float, ...] = ()
    spelling: str = ""

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.parameters))
        return f"{self.name}({listed})" if listed else self.name

    @property
    def module(self) -> Any:
        return import_module(f"variates.{self.name}")

    def rival(self, generator: Any) -> Any:
        return getattr(generator, self.spelling or self.name)

    def nudged(self, step: int) -> dict[str, float]:
        """Nearly these parameters, but new ones at each step, so that no cached table serves."""
        names = inspect.signature(self.module.freeze).parameters
        values = dict(zip(names, self.parameters, strict=False))
        if "ngood" in values:
            return {**values, "ngood": values["ngood"] + step}
        name = list(values)[-1] if values else "sigma" if "sigma" in names else "scale"
        return {**values, name: values.get(name, 1) * (1 + 1e-4 * step)}


THE_SET = (
    Case("exponential"),
    Case("normal"),
    Case("lognormal"),
    Case("weibull", (1.5,)),
    Case("gumbel"),
    Case("laplace"),
    Case("cauchy", (), "standard_cauchy"),
    Case("gamma", (0.5,)),
    Case("gamma", (2.5,)),
    Case("beta", (2, 4)),
    Case("student_t", (5,), "standard_t"),
    Case("poisson", (4,)),
    Case("poisson", (100,)),
    Case("binomial", (100, 0.3)),
    Case("geometric", (0.2,)),
    Case("negative_binomial", (5, 0.3)),
    Case("hypergeometric", (50, 70, 30)),
)
