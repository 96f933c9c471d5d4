"""`varigen sample`: draws from a spec or from the catalogue, as text, CSV or .npy."""

from __future__ import annotations

import csv
import importlib
import inspect
import json
import os
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, TextIO

import numpy as np

import variates
from varigen.errors import Place, SpecError

_ROWS_AT_A_TIME = 65_536
_RESERVED = ("size", "rng", "out")


def draw(spec_or_name: str, count: int, seed: int | None, settings: Sequence[str]) -> Any:
    module, place = _module(spec_or_name), Place(spec_or_name)
    accepted = [n for n in inspect.signature(module.sample).parameters if n not in _RESERVED]
    remedy = f"give NAME=VALUE for any of {', '.join(accepted)}"
    arguments = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        name = f"{name}_" if f"{name}_" in accepted else name
        if not equals or name not in accepted or name in arguments:
            raise SpecError(place, f"{setting!r} sets no parameter, or sets one twice", remedy)
        arguments[name] = _value(value)
    try:
        return module.sample(**arguments, size=count, rng=seed)
    except (ValueError, TypeError, ArithmeticError, RuntimeError, ImportError) as error:
        raise SpecError(place, str(error), remedy) from None


def _module(spec_or_name: str) -> ModuleType:
    if spec_or_name in variates.__all__ and not Path(spec_or_name).is_file():
        return importlib.import_module(f"variates.{spec_or_name}")
    from varigen.compiling import compile

    return compile(Path(spec_or_name))


def _value(text: str) -> Any:
    for parse in (int, float, json.loads, lambda text: json.loads(f"[{text}]")):
        try:
            return parse(text)
        except ValueError:
            continue
    return [label.strip() for label in text.split(",")] if "," in text else text


def save(draws: Any, file: Path | None) -> None:
    """Write to standard output, or to a file that appears only once it is whole."""
    if file is None:
        return _write_rows(draws, sys.stdout)
    binary = file.suffix.lower() == ".npy"
    if binary and not isinstance(draws, np.ndarray):
        raise SpecError(Place(str(file)), "these draws differ in length", "write them as .csv")
    special = file.exists() and not file.is_file()
    partial = file if special else file.with_name(f".{file.name}.{os.getpid()}.partial")
    try:
        if binary:
            with partial.open("wb") as stream:
                np.save(stream, draws.astype(str) if draws.dtype == object else draws)
        else:
            with partial.open("w", encoding="utf-8", newline="") as text:
                _write_rows(draws, text)
        if not special:
            partial.replace(file)
    except OSError as error:
        raise SpecError(Place(str(file)), str(error.strerror), "choose another -o") from None
    finally:
        if not special:
            partial.unlink(missing_ok=True)


def _write_rows(draws: Any, stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    for start in range(0, len(draws), _ROWS_AT_A_TIME):
        writer.writerows(_rows(draws[start : start + _ROWS_AT_A_TIME]))


def _rows(draws: Any) -> Iterable[list[Any]]:
    if isinstance(draws, np.ndarray) and draws.dtype.kind in "iuf":
        return draws.reshape(len(draws), -1).tolist()
    return ([_cell(value) for value in _flat(draw)] for draw in draws)


def _flat(draw: Any) -> list[Any]:
    if isinstance(draw, tuple):  # a path's times and states, in turn
        return [value for pair in zip(*map(_flat, draw), strict=True) for value in pair]
    return np.ravel(draw).tolist()


def _cell(value: Any) -> Any:
    """A spreadsheet would run a label that starts like a formula."""
    risky = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if risky else value
