"""Work out every file of a package, deriving only the modules whose inputs have changed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from varigen.build import manifest, stages
from varigen.build.manifest import Entry, Manifest, digest, generator_digest, text_of
from varigen.build.workers import Workers
from varigen.emit.render import render
from varigen.errors import Place, SpecError
from varigen.library import Shelf, SpecFile, locate, spec_paths
from varigen.resources import RUNTIME


@dataclass(frozen=True)
class Request:
    """The specs that a build was asked for."""

    sources: tuple[tuple[SpecFile, str | None], ...]
    """Each with the name of the folder argument in which it was found."""
    exclusive: bool = False
    """Whether the package is to hold nothing else; otherwise earlier modules stay."""

    @classmethod
    def of(cls, paths: Sequence[Path], exclusive: bool = False) -> Request:
        found: dict[Path, tuple[SpecFile, str | None]] = {}
        for path in paths:
            if not path.is_dir():
                found.setdefault(path.resolve(), (locate(path), None))
                continue
            if not (inside := spec_paths(path)):
                raise SpecError(Place(str(path)), "this folder holds no spec", "add a .yaml file")
            found |= {p.resolve(): (SpecFile.load(p), path.resolve().name) for p in inside}
        return cls(tuple(found.values()), exclusive)


@dataclass
class Contents:
    files: dict[str, str] = field(default_factory=dict)
    modules: dict[str, Entry] = field(default_factory=dict)
    unverified: dict[str, SpecFile] = field(default_factory=dict)
    """The new modules, but for the catalogue's that are only called."""
    notices: list[str] = field(default_factory=list)


def assemble(
    request: Request, workers: Workers, previous: Manifest, reusable: Path | None = None
) -> Contents:
    """`reusable` is the package that `previous` describes, if its modules may be taken over."""
    folders = _given(request, previous)
    given = {name: source for name, (source, _) in folders.items()}
    kept = {} if request.exclusive else _kept(previous, request, given)
    assembly = _Assembly(Shelf.around(given, kept), workers, previous, reusable)
    assembly.add(given)
    assembly.add({name: kept[name] for name in kept if previous.modules[name].asked})

    contents = assembly.contents
    for name, entry in contents.modules.items():
        if name in folders:
            contents.modules[name] = replace(entry, asked=True, folder=folders[name][1])
        elif name in kept:
            before = previous.modules[name]
            contents.modules[name] = replace(entry, asked=before.asked, folder=before.folder)
    contents.unverified = {
        name: source
        for name, source in contents.unverified.items()
        if contents.modules[name].asked or not source.in_catalogue
    }
    contents.files |= _shared_files(contents)
    digests = {path: digest(text) for path, text in contents.files.items()}
    contents.files[manifest.NAME] = Manifest(contents.modules, digests).text()
    return contents


def _given(request: Request, previous: Manifest) -> dict[str, tuple[SpecFile, str | None]]:
    # Reading a hundred specs just for their names would be most of an idle build's time.
    known = {(e.file, "\n".join(e.spec)): name for name, e in previous.modules.items() if e.asked}
    given: dict[str, tuple[SpecFile, str | None]] = {}
    files: dict[str, str] = {}
    for source, folder in request.sources:
        name = known.get((Path(source.file).name, source.text)) or source.spec.name
        if (other := files.setdefault(name.casefold(), source.file)) != source.file:
            cause = f"{other} has the name {name} too"
            raise SpecError(Place(source.file), cause, "rename one, or give it another `name:`")
        given[name] = source, folder
    return given


def _kept(
    previous: Manifest, request: Request, given: Mapping[str, SpecFile]
) -> dict[str, SpecFile]:
    """The user's modules from earlier builds, less those whose spec has left its folder."""
    folders = {folder for _, folder in request.sources if folder}
    sources = {
        name: SpecFile(entry.file, "\n".join(entry.spec))
        for name, entry in previous.modules.items()
        if name not in given and entry.folder not in folders
    }
    return {
        name: source
        for name, source in sources.items()
        if previous.modules[name].asked or not previous.modules[name].catalogue
    }


@dataclass
class _Assembly:
    shelf: Shelf
    workers: Workers
    previous: Manifest
    reusable: Path | None
    contents: Contents = field(default_factory=Contents)

    def add(self, sources: Mapping[str, SpecFile]) -> None:
        """Add modules, and then whatever they call."""
        new = {name: s for name, s in sources.items() if name not in self.contents.modules}
        stale = {name: source for name, source in new.items() if not self._reuse(name, source)}
        jobs = {name: (name, source, self.shelf) for name, source in stale.items()}
        for name, emitted in self.workers.run("deriving", stages.emit, jobs).items():
            source = stale[name]
            self.contents.files |= emitted.files
            self.contents.unverified[name] = source
            self.contents.notices += [f"{source.file}: {notice}" for notice in emitted.notices]
            self.contents.modules[name] = Entry(
                file=Path(source.file).name,
                spec=source.text.split("\n"),
                catalogue=source.in_catalogue,
                calls=list(emitted.calls),
                files=sorted(emitted.files),
                inputs=self._inputs(name, source, emitted.calls),
            )
        calls = [call for name in new for call in self.contents.modules[name].calls]
        if called := self._called(calls):
            self.add(called)

    def _called(self, calls: Sequence[tuple[str, bool]]) -> dict[str, SpecFile]:
        return dict(filter(None, (self.shelf.resolve(*call) for call in calls)))

    def _inputs(self, name: str, source: SpecFile, calls: Sequence[tuple[str, bool]]) -> str:
        called = [part for module, s in self._called(calls).items() for part in (module, s.text)]
        return digest(generator_digest(), name, source.text, *called)

    def _reuse(self, name: str, source: SpecFile) -> bool:
        entry = self.previous.modules.get(name)
        if not (
            self.reusable and entry and entry.inputs == self._inputs(name, source, entry.calls)
        ):
            return False
        files = {path: text_of(self.reusable / path) or "" for path in entry.files}
        if any(digest(text) != self.previous.digests.get(path) for path, text in files.items()):
            return False
        self.contents.files |= files
        self.contents.modules[name] = replace(entry, asked=False, folder=None)
        return True


def _shared_files(contents: Contents) -> dict[str, str]:
    runtime = {
        f"_runtime/{path.relative_to(RUNTIME).as_posix()}": text_of(path) or ""
        for path in RUNTIME.rglob("*.py")
    }
    files = {"__init__.py": render("package.py.jinja", modules=sorted(contents.modules))}
    if any(path.startswith("_kernels/") for path in contents.files):
        files["_kernels/__init__.py"] = (
            '"""The recipes for numba, loaded only when it is used."""\n'
        )
    return {**runtime, **files, "py.typed": ""}
