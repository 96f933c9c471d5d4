"""The starter spec and the schema for editors."""

import jsonschema
import pytest
import yaml

from varigen.library import catalogue
from varigen.spec import read_text
from varigen.spec.kinds import KINDS
from varigen.spec.schema import json_schema
from varigen.spec.starter import starter

VALIDATOR = jsonschema.Draft202012Validator(json_schema())


def faults(text):
    return [error.message for error in VALIDATOR.iter_errors(yaml.safe_load(text))]


def test_the_schema_is_one_and_knows_every_kind():
    VALIDATOR.check_schema(VALIDATOR.schema)
    properties = VALIDATOR.schema["properties"]
    assert properties["kind"]["enum"] == list(KINDS)
    assert properties.keys() == {key for kind in KINDS.values() for key in kind.keys}


def test_the_catalogue_fits_the_schema():
    found = {name: faults(path.read_text("utf-8")) for name, path in catalogue().items()}
    assert {name: messages for name, messages in found.items() if messages} == {}


@pytest.mark.parametrize(
    "text",
    ["suport: [0, 1]", "support: [0, 1, {}]", "kind: table\npdf: x", "methods: {a: {retrun: 1}}"],
)
def test_the_schema_marks_faults(text):
    assert faults(text)


@pytest.mark.parametrize(
    ("name", "module"), [("my-law", "my_law"), ("lambda", "lambda_"), ("null", "null")]
)
def test_the_starter_reads_and_fits_the_schema(name, module):
    assert read_text(starter(name), name).name == module
    assert f"mine.{module}." in starter(name)
    assert faults(starter(name)) == []
