"""`varigen report`: one self-contained page on some specs, as they build and verify now."""

from __future__ import annotations

import os
from pathlib import Path

from varigen.build import stages
from varigen.build.contents import Request, assemble
from varigen.build.driver import on_trial
from varigen.build.manifest import Manifest
from varigen.build.workers import Workers
from varigen.errors import Place, Refusals, SpecError
from varigen.library import SUFFIXES, Shelf
from varigen.report import speed
from varigen.report.chapter import examine
from varigen.report.page import page

__all__ = ["write_report"]


def write_report(request: Request, output: Path, workers: Workers) -> None:
    """Write the page. If a law fails verification, the page shows it and then it is refused."""
    _check_target(output)
    contents = assemble(request, workers, Manifest())
    sources, shelf = contents.unverified, Shelf.around(contents.unverified)
    with on_trial(contents) as package:
        jobs = {name: (name, sources[name], shelf, package) for name in sorted(sources)}
        chapters = workers.run("verifying", examine, jobs)
        # One at a time, so that no law is timed beside another.
        timings = {name: (chapter, package) for name, chapter in chapters.items()}
        speeds = Workers(1, workers.console).run("timing", speed.by_method, timings)
    _write_whole(output, page(list(chapters.values()), speeds, speed.of_a_uniform()))
    if failed := [chapter for chapter in chapters.values() if chapter.verdict.failures]:
        workers.console.print(f"wrote {output}, which shows what failed")
        raise Refusals(*(stages.refusal(c.verdict, sources[c.name].spec) for c in failed))


def _check_target(output: Path) -> None:
    if output.suffix.lower() in SUFFIXES:
        cause = "the page would take the place of a spec"
    elif output.exists() and not output.is_file():
        cause = "this is not a file"
    elif not output.parent.is_dir():
        cause = "its folder does not exist"
    else:
        return
    raise SpecError(Place(str(output)), cause, "name the page with -o FILE.html")


def _write_whole(output: Path, text: str) -> None:
    partial = output.with_name(f".{output.name}.{os.getpid()}.partial")
    try:
        partial.write_text(text, encoding="utf-8", errors="replace")
        partial.replace(output)
    except OSError as error:
        raise SpecError(Place(str(output)), str(error.strerror), "choose another -o") from None
    finally:
        partial.unlink(missing_ok=True)
