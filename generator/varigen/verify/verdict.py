"""The outcome of verifying one module."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from varigen.spec.model import Example


@dataclass(frozen=True)
class Check:
    subject: str
    """A method's name, or `functions` for the density, the cdf and their kin."""
    example: Example
    outcome: Literal["passed", "failed", "skipped"]
    detail: str
    """What was measured, what was wrong, or why the method does not apply to the example."""


@dataclass(frozen=True)
class Verdict:
    checks: tuple[Check, ...]

    @property
    def failures(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.outcome == "failed")
