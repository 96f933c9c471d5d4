"""The JSON Schema by which editors complete and check a spec."""

from __future__ import annotations

from typing import Any

from varigen.spec import keys
from varigen.spec.kinds import KINDS


def json_schema() -> dict[str, Any]:
    """The schema of the usual spelling; the reader forgives more, such as keys in any case."""
    every_key: dict[str, keys.Key] = {}
    for kind in KINDS.values():
        for name, key in kind.keys.items():
            known = every_key.setdefault(name, key)
            if key.shape != known.shape:
                every_key[name] = keys.Key(keys.either(known.shape, key.shape), known.description)
    every_key["kind"] = keys.Key({"enum": list(KINDS)}, keys.HEADER["kind"].description)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A varigen spec",
        **_mapping(every_key),
        "allOf": [_only_keys_of(name, kind.keys) for name, kind in KINDS.items()],
        "$defs": {name: _mapping(section) for name, section in keys.SECTIONS.items()},
    }


def _mapping(section: keys.Keys) -> keys.Shape:
    properties = {
        name: {**key.shape, "description": key.description} for name, key in section.items()
    }
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _only_keys_of(kind: str, section: keys.Keys) -> keys.Shape:
    return {
        "if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]},
        "then": {"propertyNames": {"enum": list(section)}},
    }
