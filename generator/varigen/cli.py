"""The `varigen` command. Each subcommand imports its work late, so that help is instant."""

from __future__ import annotations

import json
import os
import signal
import sys
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from varigen.errors import Place, SpecError

if TYPE_CHECKING:
    from varigen.build.contents import Request
    from varigen.build.workers import Workers

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Specs = Annotated[
    list[Path] | None,
    typer.Argument(
        metavar="[SPEC_OR_DIR]...",
        help="Spec files, folders of them or catalogue names; by default, [tool.varigen]'s.",
    ),
]
Jobs = Annotated[int | None, typer.Option(min=1, help="Processes to use; by default, all cores.")]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"varigen {metadata.version('varigen')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Write a density in YAML; get a correct, very fast numpy sampler."""


@app.command()
def build(
    specs: Specs = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The package to write.")] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if the package is stale.")
    ] = False,
    jobs: Jobs = None,
) -> None:
    """Derive, emit and verify samplers, as an importable package."""
    from varigen.build import driver
    from varigen.build.project import Project

    request = _request(specs)
    package = out or Project.find("no --out was given").out
    with _workers(jobs) as workers:
        if check:
            if stale := driver.stale_files(request, package, workers):
                listed = ", ".join(stale[:8]) + f" and {len(stale) - 8} more" * (len(stale) > 8)
                raise SpecError(Place(str(package)), f"stale: {listed}", "run `varigen build`")
            print(f"{package} is up to date")
            return
        contents = driver.build(request, package, workers)
    for notice in contents.notices:
        print(f"note: {notice}", file=sys.stderr)
    if not package.resolve().name.isidentifier():
        print(f"note: `import` cannot name the folder {package}; rename it", file=sys.stderr)
    new = list(contents.unverified)
    built = ", ".join(new) if len(new) < 8 else f"{len(new)} modules"
    print(f"{package}: built and verified {built}" if new else f"{package} is up to date")


@app.command()
def verify(specs: Specs = None, jobs: Jobs = None) -> None:
    """Test every method at every example against the spec's own formula."""
    from varigen.build import driver

    with _workers(jobs) as workers:
        driver.verify(_request(specs), workers, show=print)


@app.command()
def explain(
    spec: Annotated[str, typer.Argument(help="A spec file or a catalogue name.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show what was derived, how, and why other methods do not apply."""
    from varigen.build.stages import derive
    from varigen.explain import as_data, as_text
    from varigen.library import Shelf, locate

    source = locate(spec)
    plan = derive(source, Shelf.around({source.spec.name: source}))
    print(json.dumps(as_data(plan), indent=2) if as_json else as_text(plan))


@app.command()
def sample(
    spec_or_name: Annotated[str, typer.Argument(help="A spec file or a catalogue name.")],
    settings: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Parameters, or method=.")
    ] = None,
    count: Annotated[int, typer.Option("-n", min=0, help="How many draws.")] = 1,
    seed: Annotated[int | None, typer.Option(min=0, help="For repeatable draws.")] = None,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="CSV, or .npy.")
    ] = None,
) -> None:
    """Draw to standard output, a CSV file or a .npy file."""
    from varigen.sampling import draw, save

    save(draw(spec_or_name, count, seed, settings or ()), output)


@app.command()
def report(
    output: Annotated[Path, typer.Option("-o", "--output", metavar="FILE.html", help="The page.")],
    specs: Specs = None,
    jobs: Jobs = None,
) -> None:
    """Write one self-contained page with formulas, plots and verification results."""
    from varigen.report import write_report

    with _workers(jobs) as workers:
        write_report(_request(specs), output, workers)
    print(f"wrote {output}")


@app.command()
def new(name: Annotated[str, typer.Argument(help="The law's name, or the file's.")]) -> None:
    """Write a commented starter spec, NAME.yaml."""
    from varigen.library import SUFFIXES, SpecFile
    from varigen.spec.starter import starter

    file = Path(name if name.endswith(SUFFIXES) else f"{name}.yaml")
    source = SpecFile(str(file), starter(file.stem))
    module = source.spec.name
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(source.text)
    except FileExistsError:
        raise SpecError(Place(str(file)), "this file exists", "choose another name") from None
    print(f"wrote {file}; `varigen build {file} --out mine` makes it the module mine.{module}")


@app.command("list")
def list_laws() -> None:
    """Name the catalogue's laws and their parameters."""
    from varigen.catalogue import listing

    print(listing())


@app.command()
def schema() -> None:
    """Print the JSON Schema of a spec, for editors."""
    from varigen.spec.schema import json_schema

    print(json.dumps(json_schema(), indent=2))


def _request(specs: list[Path] | None) -> Request:
    from varigen.build.contents import Request
    from varigen.build.project import Project

    if specs:
        return Request.of(specs)
    return Request.of(Project.find("no spec was given").specs, exclusive=True)


def _workers(jobs: int | None) -> Workers:
    from rich.console import Console

    from varigen.build.workers import Workers

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Workers(jobs or cores or 1, Console(stderr=True, markup=False, highlight=False))


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that scratch folders are removed
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except SpecError as error:
        sys.exit(str(error))
    except OSError as error:
        remedy = "check the path, its permissions and the free space; nothing was changed"
        place = Place(str(error.filename or "varigen"))
        sys.exit(str(SpecError(place, error.strerror or str(error), remedy)))
    except MemoryError:
        sys.exit("varigen: there is not enough memory\n  remedy: ask for fewer draws")
