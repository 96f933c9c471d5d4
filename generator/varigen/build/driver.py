"""The build: YAML to spec, spec to plan, plan to module, module to verdict, and then to disk."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from varigen.build import manifest, stages, writing
from varigen.build.contents import Contents, Request, assemble
from varigen.build.manifest import Manifest, text_of
from varigen.build.workers import Workers
from varigen.errors import Refusals
from varigen.library import SpecFile
from varigen.survey import shown


def build(request: Request, package: Path, workers: Workers) -> Contents:
    """Bring a package up to date. Nothing is written unless every new module passes."""
    with writing.lock_for(package):
        previous = Manifest.read(package)
        contents = assemble(request, workers, previous, reusable=package)
        writing.refuse_to_overwrite(package, contents.files, previous)
        if contents.unverified:
            with on_trial(contents) as trial:
                jobs = {name: (name, s, trial) for name, s in contents.unverified.items()}
                workers.run("verifying", _verify_or_refuse, jobs)
        contents.notices += writing.install(package, contents.files, previous)
    return contents


def stale_files(request: Request, package: Path, workers: Workers) -> list[str]:
    """Derive everything anew, and name the package's files that differ."""
    previous = Manifest.read(package)
    contents = assemble(request, workers, previous)
    files = {path: text for path, text in contents.files.items() if path != manifest.NAME}
    stale = {path for path, text in files.items() if text_of(package / path) != text}
    stale |= previous.digests.keys() - files.keys()
    if _specs(previous.modules) != _specs(contents.modules):
        stale.add(manifest.NAME)
    return sorted(stale)


def verify(request: Request, workers: Workers, show: Callable[[str], None]) -> None:
    """Build in a scratch folder, show every check, and refuse if one failed."""
    contents = assemble(request, workers, Manifest())
    with on_trial(contents) as trial:
        jobs = {name: (name, source, trial) for name, source in contents.unverified.items()}
        verdicts = workers.run("verifying", stages.verify, jobs)
    for name, verdict in verdicts.items():
        for check in verdict.checks:
            at = f" at {shown(check.example)}" if check.example else ""
            show(f"{check.outcome:7} {name}, {check.subject}{at}: {check.detail}")
    failed = {name: verdict for name, verdict in verdicts.items() if verdict.failures}
    if failed:
        raise Refusals(*(stages.refusal(failed[n], contents.unverified[n].spec) for n in failed))


@contextmanager
def on_trial(contents: Contents) -> Iterator[Path]:
    """The package in a scratch folder."""
    with tempfile.TemporaryDirectory(prefix="varigen-") as folder:
        writing.write_files(Path(folder), contents.files)
        yield Path(folder)


def _verify_or_refuse(module: str, source: SpecFile, package: Path) -> None:
    if (verdict := stages.verify(module, source, package)).failures:
        raise stages.refusal(verdict, source.spec)


def _specs(modules: dict[str, manifest.Entry]) -> dict[str, list[str]]:
    return {name: entry.spec for name, entry in modules.items()}
