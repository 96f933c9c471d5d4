"""The stages that one spec goes through: derive, emit, verify."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from varigen.build import patience
from varigen.build.loading import load_module
from varigen.emit.printer import Unprintable
from varigen.errors import Place, SpecError
from varigen.kinds import kind_of
from varigen.library import Shelf, SpecFile
from varigen.plan import Plan
from varigen.runtime.errors import DensityError
from varigen.spec.model import Spec
from varigen.survey import shown
from varigen.verify.verdict import Verdict


@dataclass(frozen=True)
class Emitted:
    files: dict[str, str]
    calls: tuple[tuple[str, bool], ...]
    """Each law that is called, and whether a user's spec of that name comes first."""
    notices: tuple[str, ...]


def derive(source: SpecFile, shelf: Shelf) -> Plan:
    with _blaming(source):
        library = shelf.library(source)
        library.check_calls()
        return kind_of(source.spec).plan(source.spec, library)


def emit(module: str, source: SpecFile, shelf: Shelf) -> Emitted:
    plan, library = derive(source, shelf), shelf.library(source)
    with _blaming(source):
        files = kind_of(plan.spec).emit(plan, library, module)
    calls = sorted({(call.law, library.own_first(call)) for call in plan.calls})
    return Emitted(files, tuple(calls), plan.notices)


def verify(module: str, source: SpecFile, package: Path) -> Verdict:
    with _blaming(source):
        return kind_of(source.spec).verify(source.spec, load_module(package, module))


def refusal(verdict: Verdict, spec: Spec) -> SpecError:
    """The message for a module that failed, at the line of the first method that did."""
    # `auto` fails whenever the method that it chose does.
    failures = sorted(verdict.failures, key=lambda check: check.subject == "auto")
    options = getattr(spec, "methods", {}).get(failures[0].subject)
    lines = [f"{c.subject} at {shown(c.example)}: {c.detail}" for c in failures[:6]]
    remedy = (
        "correct the method, or narrow its `when`"
        if options
        else "check the formula and the support, and rewrite terms that cancel in a tail; "
        "if neither helps, report this spec as a bug"
    )
    cause = "\n  ".join(["verification failed", *lines])
    return SpecError(options.place if options else spec.place, cause, remedy)


@contextmanager
def _blaming(source: SpecFile) -> Iterator[None]:
    """Turn whatever goes wrong with a spec into a message about that spec."""
    try:
        with patience.limited(Place(source.file)):
            yield
    except Unprintable as error:
        cause = f"generated code has no way to compute {error}"
        raise SpecError(Place(source.file), cause, "write the formula in other terms") from None
    except DensityError as error:
        remedy = "correct the formula, or narrow the support"
        raise SpecError(Place(source.file), str(error), remedy) from None
    except (SpecError, OSError):
        raise
    except Exception as error:
        if os.environ.get("VARIGEN_DEBUG"):
            raise
        cause = f"varigen failed on this spec ({type(error).__name__}: {error})"
        remedy = "write the formula another way, and report the spec; VARIGEN_DEBUG=1 shows more"
        raise SpecError(Place(source.file), cause, remedy) from None
