"""The errors that reach the user as a message, never as a traceback."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A line of a file; line 0 stands for the whole file."""

    file: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class SpecError(Exception):
    """A refusal: where it arose, why, and what to do about it."""

    def __init__(self, place: Place, cause: str, remedy: str) -> None:
        super().__init__(place, cause, remedy)
        self.place = place
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}\n  remedy: {self.remedy}"


class Refusals(SpecError):
    """Several refusals, so that one run shows all that needs mending."""

    def __init__(self, *errors: SpecError) -> None:
        super().__init__(errors[0].place, errors[0].cause, errors[0].remedy)
        self.args = self.errors = errors

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))
