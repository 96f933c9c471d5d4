"""Build one spec for the running process alone, as a notebook wants it."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
import warnings
from functools import cache
from pathlib import Path
from types import ModuleType

from varigen.build.contents import Request
from varigen.build.driver import build
from varigen.build.loading import load_module
from varigen.build.workers import Workers
from varigen.library import SpecFile, locate


def compile(path_or_text: str | os.PathLike[str], name: str = "law") -> ModuleType:
    """The verified module of a spec, given as a file or as YAML text; else a `SpecError`.

    `name` names a spec that is text and has no `name:` of its own.
    """
    if isinstance(path_or_text, str) and _is_text(path_or_text):
        source = SpecFile(f"{name}.yaml", path_or_text)
    else:
        source = locate(Path(path_or_text))
    package = Path(tempfile.mkdtemp(dir=_scratch())) / "package"
    for notice in build(Request(((source, None),)), package, Workers()).notices:
        warnings.warn(notice, stacklevel=2)
    return load_module(package, source.spec.name)


def _is_text(argument: str) -> bool:
    return "\n" in argument or (": " in argument and not os.path.exists(argument))


@cache
def _scratch() -> str:
    """The modules' files stay until exit, as parts of the runtime are imported on first use."""
    folder, owner = tempfile.mkdtemp(prefix="varigen-"), os.getpid()
    atexit.register(lambda: shutil.rmtree(folder, True) if os.getpid() == owner else None)
    return folder
