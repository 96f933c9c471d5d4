"""Fill a template and format the result."""

from __future__ import annotations

import subprocess
import textwrap
from functools import cache
from typing import Any

import jinja2
from ruff import find_ruff_bin

from varigen.resources import TEMPLATES

LINE_LENGTH = 100


def render(template: str, **context: Any) -> str:
    """Formatted Python. A template may import more than it turns out to use."""
    code = _environment().get_template(template).render(**context)
    code = _ruff(code, "check", "--fix-only", "--select", "F401,I", "--quiet")
    return _ruff(code, "format")


def prose(text: str, indent: int = 0) -> str:
    """Any text, made safe inside a docstring and wrapped; its first line is not indented."""
    safe = "".join(map(_escaped, text.strip())).replace('"""', r"\"\"\"")
    if safe.endswith('"'):
        safe += " "
    width = LINE_LENGTH - 8 - indent
    lines = [part for line in safe.split("\n") for part in _wrapped(line, width)]
    return textwrap.indent("\n".join(lines), " " * indent).lstrip() + " " * safe.endswith(" ")


def _escaped(character: str) -> str:
    if character == "\n" or (character.isprintable() and character != "\\"):
        return character
    return " " if character == "\t" else character.encode("unicode_escape").decode()


def _wrapped(line: str, width: int) -> list[str]:
    # Breaking inside a word could split an escape.
    return textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False) or [""]


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(prose=prose, literal=repr)
    return environment


def _ruff(code: str, *arguments: str) -> str:
    options = ["--isolated", "--no-cache", f"--line-length={LINE_LENGTH}", "--target-version=py311"]
    command = [find_ruff_bin(), *arguments, *options, "--stdin-filename=module.py", "-"]
    done = subprocess.run(command, input=code.encode(), capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"the emitted code is not Python: {done.stderr.decode().strip()}")
    return done.stdout.decode().replace("\r\n", "\n")
