"""Put a package's files in place: all of them or none, and never over a file of the user's."""

from __future__ import annotations

import ctypes
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock

from varigen.build import manifest
from varigen.build.manifest import Manifest, digest, text_of
from varigen.errors import Place, SpecError

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def lock_for(package: Path) -> BaseFileLock:
    """Builds into one folder take turns. The system frees the lock of a build that is killed."""
    return FileLock(Path(tempfile.gettempdir()) / f"varigen-{digest(str(package.resolve()))}.lock")


def write_files(folder: Path, files: Mapping[str, str]) -> None:
    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(text.encode())


def refuse_to_overwrite(package: Path, files: Mapping[str, str], previous: Manifest) -> None:
    if package.exists() and not package.is_dir():
        raise SpecError(Place(str(package)), "this is a file, not a folder", "choose another --out")
    for path, text in files.items():
        ours = path == manifest.NAME or path in previous.digests
        if not ours and os.path.lexists(package / path) and text_of(package / path) != text:
            cause = "varigen did not write this file, and will not overwrite it"
            raise SpecError(Place(str(package / path)), cause, "move it, or choose another --out")


def install(package: Path, files: Mapping[str, str], previous: Manifest) -> list[str]:
    """Make the folder hold these files in place of the previous ones; give any notices."""
    package = package.resolve()
    changed = {path: text for path, text in files.items() if text_of(package / path) != text}
    gone = [path for path in previous.digests if path not in files and (package / path).is_file()]
    if not changed and not gone:
        return []
    rescued = _edited(package, [*changed, *gone], previous)
    package.parent.mkdir(parents=True, exist_ok=True)
    if not _replace_whole(package, {**rescued, **changed}, gone):
        _replace_each(package, {**rescued, **changed}, gone)
    return [f"{package / path}: holds your edits to the generated file" for path in rescued]


def _edited(package: Path, paths: Iterable[str], previous: Manifest) -> dict[str, str]:
    """Copies, under free names, of the generated files that were changed by hand."""
    copies = {}
    for path in paths:
        text = text_of(package / path)
        if text is not None and digest(text) != previous.digests.get(path, digest(text)):
            copy = f"{path}.edited"
            while (package / copy).exists():
                copy += "~"
            copies[copy] = text
    return copies


def _replace_whole(package: Path, changed: Mapping[str, str], gone: list[str]) -> bool:
    """Prepare the new package beside the old and swap them in one step, if that can be done."""
    exists = package.exists()
    if exists and not _can_be_swapped(package):
        return False
    staged = package.with_name(f".{package.name}.varigen-staging")
    shutil.rmtree(staged, ignore_errors=True)
    try:
        if exists:
            # Links keep the times of unchanged files, and so Python's and numba's caches.
            shutil.copytree(package, staged, symlinks=True, copy_function=_link)
            _remove(staged, [*gone, *changed])
        write_files(staged, changed)
        if exists:
            return _exchange(staged, package)
        staged.rename(package)
        return True
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _replace_each(package: Path, changed: Mapping[str, str], gone: list[str]) -> None:
    """Write everything first, so that only renames are left, the record's last."""
    with tempfile.TemporaryDirectory(prefix=".varigen-", dir=package) as staged:
        write_files(Path(staged), changed)
        for path in changed:
            (package / path).parent.mkdir(parents=True, exist_ok=True)
        _remove(package, gone)
        for path in sorted(changed, key=lambda path: path == manifest.NAME):
            os.replace(Path(staged) / path, package / path)
            _forget_bytecode(package / path)


def _can_be_swapped(package: Path) -> bool:
    """Not where someone is working, nor with folders of the user's that could be any size."""
    folders = {path.name for path in package.iterdir() if path.is_dir()}
    return (
        folders <= {"_runtime", "_kernels", "__pycache__"}
        and not Path.cwd().is_relative_to(package)
        and not os.path.ismount(package)
        and os.access(package.parent, os.W_OK)
    )


def _remove(package: Path, paths: Iterable[str]) -> None:
    for path in paths:
        (package / path).unlink(missing_ok=True)
        _forget_bytecode(package / path)


def _forget_bytecode(path: Path) -> None:
    # Python would take it for current after a rebuild within the same second.
    for cached in path.parent.glob(f"__pycache__/{path.stem}.*.pyc"):
        cached.unlink(missing_ok=True)


def _link(source: str, target: str) -> None:
    with suppress(OSError):
        return os.link(source, target)
    shutil.copy2(source, target)


def _exchange(first: Path, second: Path) -> bool:
    """Swap two folders atomically; false where the system has no call for it."""
    with suppress(AttributeError):
        if sys.platform == "linux":
            paths = _AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second)
            return ctypes.CDLL(None).renameat2(*paths, _RENAME_EXCHANGE) == 0
        if sys.platform == "darwin":
            return ctypes.CDLL(None).renamex_np(bytes(first), bytes(second), _RENAME_EXCHANGE) == 0
    return False
