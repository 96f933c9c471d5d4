"""The record, inside a package, of what was built from what and which files were written."""

from __future__ import annotations

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cache
from pathlib import Path, PurePosixPath

from varigen.errors import Place, SpecError
from varigen.resources import PACKAGE, TEMPLATES

NAME = "_varigen.json"
FORMAT = 1


@dataclass(frozen=True)
class Entry:
    """One module. Its spec is kept, so that a later release can rebuild it for a new runtime."""

    file: str
    spec: list[str]
    catalogue: bool
    calls: list[tuple[str, bool]]
    files: list[str]
    inputs: str
    """A digest of everything on which the module's text and its verification depend."""
    asked: bool = False
    """False for a module that is there only because another calls it."""
    folder: str | None = None
    """The name of the folder argument in which the spec was found."""


@dataclass(frozen=True)
class Manifest:
    modules: dict[str, Entry] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)
    """Of each file that the build wrote, by its path in the package."""

    @classmethod
    def read(cls, package: Path) -> Manifest:
        path = package / NAME
        if not path.is_file():
            return cls()
        try:
            data = json.loads(path.read_bytes())
            if data["format"] > FORMAT:
                raise SpecError(Place(str(path)), "a newer varigen built this", "upgrade varigen")
            modules = {name: Entry(**entry) for name, entry in data["modules"].items()}
            if not all(map(_is_inside, data["digests"])):
                raise ValueError("it lists a file outside the package")
            return cls(modules, dict(data["digests"]))
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            remedy = "restore it, or build into an empty folder"
            raise SpecError(Place(str(path)), f"the record is damaged: {error}", remedy) from None

    def text(self) -> str:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1, sort_keys=True) + "\n"


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode(errors="replace")).hexdigest()[:20]


def text_of(path: Path) -> str | None:
    """A file's text with any line ends, as a checkout on Windows changes them."""
    return path.read_text("utf-8", errors="replace") if path.is_file() else None


@cache
def generator_digest() -> str:
    paths = [*sorted(PACKAGE.rglob("*.py"), key=Path.as_posix), *sorted(TEMPLATES.glob("*.jinja"))]
    return digest(*(text_of(path) or "" for path in paths))


def _is_inside(path: str) -> bool:
    parts = PurePosixPath(path).parts
    return bool(parts) and parts[0] != "/" and ".." not in parts and not set(path) & set("\\:")
