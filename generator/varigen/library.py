"""Spec files, and how one spec finds another that it calls."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import sympy as sp

from varigen.errors import Place, SpecError
from varigen.resources import CATALOGUE
from varigen.spec import decoding, read, read_text
from varigen.spec.model import Call, Spec
from varigen.walk import calls_in

SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class SpecFile:
    """The text of a spec, and the path by which messages name it."""

    file: str
    text: str

    @classmethod
    def load(cls, path: Path) -> SpecFile:
        text, guessed = decoding.load(path)
        if guessed:
            read(path)  # refuses a legacy code page if the guess could change the meaning
        return cls(str(path), text)

    @property
    def stem(self) -> str:
        return Path(self.file).stem

    @property
    def spec(self) -> Spec:
        return _parsed(self)

    @property
    def in_catalogue(self) -> bool:
        return self.stem in catalogue() and _catalogue_file(self.stem).text == self.text


@lru_cache(maxsize=512)
def _parsed(source: SpecFile) -> Spec:
    return read_text(source.text, source.stem, source.file)


def spec_paths(folder: Path) -> list[Path]:
    """The specs in and below a folder, leaving out what is hidden."""
    paths = (path for path in folder.rglob("*") if path.suffix.lower() in SUFFIXES)
    visible = (p for p in paths if not any(s.startswith(".") for s in p.relative_to(folder).parts))
    return sorted((path for path in visible if path.is_file()), key=lambda path: path.parts)


@cache
def catalogue() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in spec_paths(CATALOGUE)))


@cache
def _catalogue_file(name: str) -> SpecFile:
    return SpecFile.load(catalogue()[name])


def locate(spec_or_name: str | Path) -> SpecFile:
    """A spec by its path, or else by its name in the catalogue."""
    path, name = Path(spec_or_name), str(spec_or_name)
    if name in catalogue() and not path.is_file():
        return _catalogue_file(name)
    if not path.exists():
        remedy = f"check the path{_suggestion(name, catalogue())}; `varigen list` names the laws"
        raise SpecError(Place(name), "there is no such file, nor such a law", remedy)
    return SpecFile.load(path)


@dataclass(frozen=True)
class Shelf:
    """The specs that calls can reach: those of the build, the files beside them, the catalogue."""

    given: Mapping[str, SpecFile]
    nearby: Mapping[str, Path]
    kept: Mapping[str, SpecFile]
    """Those that earlier builds left in the package."""

    @classmethod
    def around(
        cls, given: Mapping[str, SpecFile], kept: Mapping[str, SpecFile] | None = None
    ) -> Shelf:
        files = (Path(source.file) for source in given.values())
        folders = sorted({path.parent for path in files if path.is_file()})
        beside = (path for folder in folders for path in sorted(folder.iterdir()))
        nearby = {path.stem: path for path in beside if path.suffix.lower() in SUFFIXES}
        return cls(given, nearby, kept or {})

    def own(self, law: str) -> SpecFile | None:
        if law in self.given:
            return self.given[law]
        return SpecFile.load(self.nearby[law]) if law in self.nearby else self.kept.get(law)

    def resolve(self, law: str, own_first: bool) -> tuple[str, SpecFile] | None:
        """The module's name and its spec. A user's spec never stands in for the catalogue's."""
        own = self.own(law)
        if own and (own_first or own.in_catalogue):
            return law, own
        if law in catalogue():
            return (f"catalogue_{law}" if own else law), _catalogue_file(law)
        return None

    def library(self, caller: SpecFile) -> CallerLibrary:
        return CallerLibrary(self, caller)


@dataclass(frozen=True)
class CallerLibrary:
    """A shelf as one spec sees it."""

    shelf: Shelf
    caller: SpecFile

    def own_first(self, call: Call) -> bool:
        """The generator's own calls mean the catalogue, as does a spec that calls its namesake."""
        spec = self.caller.spec
        namesake = call.law == spec.name and call.law in catalogue()
        return call in calls_in(spec) and not (self.caller.in_catalogue or namesake)

    def resolve(self, call: Call) -> tuple[str, SpecFile]:
        if found := self.shelf.resolve(call.law, self.own_first(call)):
            return found
        known = (*self.shelf.given, *self.shelf.nearby, *catalogue())
        remedy = f"put {call.law}.yaml beside this spec, or check the name"
        cause = f"there is no spec named {call.law}{_suggestion(call.law, known)}"
        raise SpecError(call.place, cause, remedy)

    def find(self, call: Call) -> Spec:
        return self.resolve(call)[1].spec

    def module(self, call: Call) -> str:
        return self.resolve(call)[0]

    def bind(self, call: Call) -> dict[sp.Symbol, sp.Expr]:
        parameters = {parameter.name: parameter for parameter in self.find(call).parameters}
        remedy = f"call it as {call.law}({', '.join(parameters)})"
        if len(call.arguments) > len(parameters):
            raise SpecError(call.place, f"{call.law} is given too many arguments", remedy)
        bound = dict(zip(parameters, call.arguments, strict=False))
        for name, value in call.keywords:
            if name in bound or name not in parameters:
                fault = f"is given {name} twice" if name in bound else f"has no parameter {name}"
                raise SpecError(call.place, f"{call.law} {fault}", remedy)
            bound[name] = value
        for name, parameter in parameters.items():
            if name not in bound and parameter.default is None:
                raise SpecError(call.place, f"{call.law} needs a value for {name}", remedy)
            bound.setdefault(name, sp.Rational(str(parameter.default or 0)))
        return {parameter.symbol: bound[name] for name, parameter in parameters.items()}

    def check_calls(self, trail: tuple[SpecFile, ...] = ()) -> None:
        """Refuse a call that does not fit its spec, and specs that call each other in a ring."""
        trail = (*trail, self.caller)
        for call in calls_in(self.caller.spec):
            called = self.resolve(call)[1]
            self.bind(call)
            texts = [source.text for source in trail]
            if called.text in texts:
                ring = [source.spec.name for source in (*trail[texts.index(called.text) :], called)]
                cause = f"these specs call each other in a cycle: {' -> '.join(ring)}"
                raise SpecError(call.place, cause, "draw one of them by another method")
            if not called.in_catalogue:
                self.shelf.library(called).check_calls(trail)


def _suggestion(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1)
    return f" (did you mean {close[0]}?)" if close else ""
