"""The refusals of a sampler at run time."""

from __future__ import annotations


class NotApplicable(ValueError):
    """The method that was asked for cannot serve these parameters; another may."""


class DensityError(ValueError):
    """The formula is no density at these parameters, or float64 cannot resolve it."""

    def __init__(self, cause: str, at: float | None = None) -> None:
        super().__init__(cause, at)
        self.cause = cause
        self.at = at

    def __str__(self) -> str:
        return self.cause if self.at is None else f"{self.cause} near {self.at:.6g}"
