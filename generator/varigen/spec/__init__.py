"""Read a spec: everything that knows about YAML and line numbers.

bytes -decoding-> text -document-> nodes -the kind's reader-> Spec
"""

from __future__ import annotations

import os
from pathlib import Path

from varigen.spec.codepage import refuse_doubtful
from varigen.spec.decoding import load
from varigen.spec.degrees import guard_sympy
from varigen.spec.document import compose
from varigen.spec.effort import one_allowance
from varigen.spec.keys import GENERAL_METHODS
from varigen.spec.kinds import read_spec
from varigen.spec.model import Spec

__all__ = ["GENERAL_METHODS", "read", "read_text"]

guard_sympy()


def read(path: str | os.PathLike[str]) -> Spec:
    """The spec in a file, named after its stem by default. Any fault raises `SpecError`."""
    path = Path(path)
    text, guessed = load(path)
    root = compose(text, str(path))
    if guessed:
        refuse_doubtful(root)
    with one_allowance():
        return read_spec(root, path.stem)


def read_text(text: str, name: str = "law", file: str = "<spec>") -> Spec:
    """The spec in `text`; `name` is its default name, and `file` is for messages."""
    with one_allowance():
        return read_spec(compose(text, file), name)
