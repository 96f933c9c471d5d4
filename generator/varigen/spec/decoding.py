"""From the bytes of a file, however an editor saved them, to plain text."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from varigen.errors import Place, SpecError
from varigen.spec import limits

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_LINE_END = re.compile("\r{1,2}\n|[\r\x85\u2028\u2029]")
_SPACE = re.compile("[\t\f\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile(
    "[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
    # Within Persian words and emoji, the joiners are part of the text.
    "|(?<![\u0600-\u1fff\u2600-\u27bf\ufe0f\U0001f000-\U0001faff])[\u200c\u200d]"
)
_INDENT = re.compile(r"^[ \t]*\t", re.MULTILINE)
_STRAY = re.compile("[\udc80-\udcff]+")
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_NOT_TEXT = re.compile(
    "[\0-\x08\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff\U000f0000-\U000f007f]"
)


def load(path: Path) -> tuple[str, bool]:
    """The text of a file, and whether its code page had to be assumed."""
    place = Place(str(path))
    try:
        if path.exists() and not path.is_file():
            raise SpecError(place, "this is not a file", "name a YAML file")
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        cause = f"cannot read the file: {error.strerror}"
        raise SpecError(place, cause, "check its path and permissions") from None
    _check_size(len(data), place)
    encoding = _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError as error:
        if encoding is None:
            return _STRAY.sub(_as_western, data.decode("utf-8", "surrogateescape")), True
        cause = f"the file begins as {encoding.upper()}, but byte {error.start} is not"
        raise SpecError(place, cause, "save it again in the UTF-8 encoding") from None


def tidy(text: str, file: str) -> str:
    """The same lines, with one kind of line end and one kind of space."""
    _check_size(len(text), Place(file))
    text = _LINE_END.sub("\n", _INVISIBLE.sub("", text).rstrip("\x1a\0"))
    text = _FENCE.sub("", text)
    text = _SPACE.sub(" ", _INDENT.sub(lambda indent: indent[0].expandtabs(8), text))
    if found := _NOT_TEXT.search(text):
        raise SpecError(
            Place(file, text.count("\n", 0, found.start()) + 1),
            f"the character U+{ord(found[0]):04X} is not text",
            "remove it, or save the file as plain text in the UTF-8 encoding",
        )
    return text


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("ascii", "surrogateescape").decode("cp1252", errors="replace")


def _check_size(size: int, place: Place) -> None:
    if size > limits.FILE_BYTES:
        raise SpecError(
            place,
            f"the file is too large: the limit is {limits.FILE_BYTES:,} bytes",
            "pass large tables as arrays at run time, with `weights: PARAMETER`",
        )


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zeros around a first ASCII character."""
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for encoding in _WIDE_ENCODINGS:
        first = data[: len("a".encode(encoding))].decode(encoding, errors="replace")
        if first == "\ufeff" or "\0" < first <= "\x7f":
            return encoding
    return None
