"""A file that is not Unicode is read as Windows-1252, where that guess cannot change the law."""

from __future__ import annotations

import logging
import re

from varigen.errors import SpecError
from varigen.spec.nodes import Entries, Items, Node, fold
from varigen.spec.wording import quote

_PROSE = ("description", "references", "equivalents")
# What other code pages have at these signs' bytes would not parse, save the Macintosh's pi at ¹.
_DOUBTFUL = re.compile("[^\0-\x7f²³·×÷µ–—¼½¾]")


def refuse_doubtful(node: Node) -> None:
    """Refuse a name, label or formula that another code page would read otherwise.

    Prose cannot change the law, and gets a warning.
    """
    if isinstance(node, Items):
        for item in node.items:
            refuse_doubtful(item)
    elif isinstance(node, Entries):
        for key, value in node.entries + node.inherited:
            if fold(key.value) not in _PROSE:
                refuse_doubtful(key)
                refuse_doubtful(value)
            elif not _is_ascii(value):
                logging.getLogger("varigen").warning(
                    "note: %s: the file is not UTF-8, so this text was read as Windows-1252; "
                    "if it is garbled, save the file in the UTF-8 encoding",
                    value.place,
                )
    elif found := _DOUBTFUL.search(node.value):
        raise SpecError(
            node.place,
            f"the file is not UTF-8, and {quote(found[0])} in {quote(node.line)} is ambiguous: "
            "it depends on the code page",
            "save the file in the UTF-8 encoding",
        )


def _is_ascii(node: Node) -> bool:
    if isinstance(node, Items):
        return all(map(_is_ascii, node.items))
    if isinstance(node, Entries):
        return all(_is_ascii(part) for entry in node.entries for part in entry)
    return node.value.isascii()
