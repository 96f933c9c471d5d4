"""The names that a spec may give, and what they become in Python."""

from __future__ import annotations

import keyword
import os
import re
import unicodedata
from collections.abc import Collection

from varigen.errors import Place, SpecError
from varigen.spec import limits
from varigen.spec.nodes import Text
from varigen.spec.wording import quote

RESERVED = ("size", "rng", "method", "out", "dtype", "backend", "threads", "np", "special")
"""Names that generated code needs for itself."""

_NAME = re.compile(r"[^\W\d_]\w*")
_OPERATORS = ("and", "or", "not", "if", "else", "inf")


def python_name(name: str) -> str:
    """The name in generated code: `lambda` is `lambda_`."""
    name = unicodedata.normalize("NFKC", name)
    return f"{name}_" if keyword.iskeyword(name) or name in RESERVED else name


def new_name(node: Text, what: str) -> str:
    """The Python name for a parameter, variable or step that the spec introduces."""
    name = unicodedata.normalize("NFKC", node.line)
    if not (_NAME.fullmatch(name) and name.isidentifier()) or len(name) > limits.NAME_LENGTH:
        raise SpecError(
            node.place,
            f"{quote(node.line)} cannot name {what}",
            f"begin with a letter, and use at most {limits.NAME_LENGTH} letters, digits "
            "and underscores",
        )
    if name in _OPERATORS:
        cause = f"`{name}` cannot name {what}: it has a meaning in formulas"
        raise SpecError(node.place, cause, "choose another name")
    return python_name(name)


def module_name(name: str, place: Place) -> str:
    """An importable name for a spec: `my-law` is `my_law`."""
    module = re.sub(r"[\s.\-–]+", "_", unicodedata.normalize("NFKC", name).strip())
    if not (_NAME.fullmatch(module) and module.isidentifier()) or len(module) > limits.NAME_LENGTH:
        raise SpecError(
            place,
            f"{quote(name)} cannot be the name of a Python module",
            "give a `name:` that begins with a letter and holds letters, digits and underscores",
        )
    if not _can_name_a_file(module):
        cause = f"the encoding of this locale cannot name a file {quote(module)}"
        raise SpecError(place, cause, "set PYTHONUTF8=1, or give a `name:` in ASCII")
    return f"{module}_" if keyword.iskeyword(module) else module


def find_name(name: str, known: Collection[str]) -> str | None:
    """The known Python name that `name` stands for; `λ` may be `lambda`, and `x₀` `x_0`."""
    if python_name(name) in known:
        return python_name(name)
    spelt = _spelt_out(name)
    return next((other for other in known if _spelt_out(other) == spelt), None)


def _can_name_a_file(name: str) -> bool:
    try:
        return bool(os.fsencode(name))
    except UnicodeEncodeError:
        return False


def _spelt_out(name: str) -> str:
    if len(name) == 1 and not name.isascii():
        words = unicodedata.name(name, "").split()
        if len(words) == 4 and words[0] == "GREEK":
            letter = words[3].lower().replace("lamda", "lambda")
            name = letter.capitalize() if name.isupper() else letter
    return python_name(re.sub("_(?=[0-9]+$)", "", name))
