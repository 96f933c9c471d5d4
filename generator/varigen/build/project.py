"""A project's own settings: `[tool.varigen]` in its pyproject.toml."""

from __future__ import annotations

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from varigen.errors import Place, SpecError

_EXAMPLE = '[tool.varigen] with specs = ["specs"] and out = "samplers"'


@dataclass(frozen=True)
class Project:
    specs: tuple[Path, ...]
    out: Path

    @classmethod
    def find(cls, missing: str) -> Project:
        """The nearest settings at or above this folder, to supply what the command lacks."""
        for folder in (Path.cwd(), *Path.cwd().parents):
            file = Path(os.path.relpath(folder / "pyproject.toml"))
            if file.is_file() and (settings := _settings(file)) is not None:
                return cls._from(settings, file)
        cause = f"{missing}, and no pyproject.toml has a [tool.varigen] table"
        remedy = f"run `varigen build SPEC --out DIR`, or add {_EXAMPLE}"
        raise SpecError(Place("pyproject.toml"), cause, remedy)

    @classmethod
    def _from(cls, settings: object, file: Path) -> Project:
        match settings:
            case {"specs": str() | list() as specs, "out": str(out), **others} if not others:
                paths = [specs] if isinstance(specs, str) else specs
                if paths and all(isinstance(path, str) for path in paths):
                    return cls(tuple(file.parent / path for path in paths), file.parent / out)
        cause = "[tool.varigen] takes exactly `specs`, a list of paths, and `out`, a path"
        raise SpecError(Place(str(file)), cause, f"write {_EXAMPLE}")


def _settings(file: Path) -> object:
    try:
        return tomllib.loads(file.read_text("utf-8-sig")).get("tool", {}).get("varigen")
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise SpecError(Place(str(file)), f"this is not valid TOML: {error}", "mend it") from None
