"""Let mathematics through YAML.

People write `[0, inf)`, `|x|*2` and `{G: gamma(a, 2)}`, whose punctuation YAML would take for
its own. Such characters are swapped for private-use twins before YAML sees them, and back after.
No line moves, so line numbers stay true.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from varigen.errors import Place, SpecError
from varigen.spec import limits

_TWIN = 0xF0000
_HIDE_PUNCTUATION = {ord(mark): _TWIN + ord(mark) for mark in "[]{},:"}
_REVEAL = {_TWIN + code: code for code in range(128)}

_QUOTED = r"""(?:"(?:[^"\\]|\\[\s\S])*+"|'(?:[^']|'')*+')"""
_LINE_HEAD = re.compile(
    rf"""(?P<indent>\ *+)(?P<dashes>(?:-(?:\ ++|$))*+)
    (?:(?P<key>{_QUOTED}\ *+|[^\s"'\[{{\#](?:[^:\n\#]|:(?=\S)|(?<!\ )\#)*+):(?:\ ++|$))?
    (?:&[\w-]++(?:\ ++|$))?""",
    re.VERBOSE | re.MULTILINE,
)
# The lines of a long table need no shield, and are passed over at once.
_PLAIN_ROWS = re.compile(r"(?: *+[\w.+-]++: ++[\w.][\w./+-]*+\n(?= *+[\w.+-]++: ))++")
_TIGHT_KEY = re.compile(r" *[^\W\d]\w*:(?=[^\s/:])| *-?\d+:(?=[\d.]+ *$)", re.MULTILINE)
_BLOCK_HEADER = re.compile(r"[|>](?:[+-]?[1-9]?|[1-9][+-])")
_WHOLE_QUOTED = re.compile(rf"{_QUOTED} *(?:#.*)?$", re.MULTILINE)
_YAML_OWN = re.compile(r"\*[\w-]+$|!.*|---.*|\.\.\.|%.*")
_OUTWARD_INTERVAL = re.compile(r"\[[^\[\],]+,[^\[\]]*[^\s,\[\]] *\[")
_FLOW_MARK = re.compile(
    rf"(?<=[\s\[{{,:]){_QUOTED}|(?<=\s)#.*|[\[\](){{}}]|(?<=[\w]):(?=[^\s/:])|(?<=: )[|>]"
)
_ITEM_START = re.compile(r"(?:[\[{,:\n]|&[\w-]+ ) *\Z")
_ITEM_END = re.compile(r" *(?:[,\]}:#\n]|\Z)")


def shield(text: str, file: str) -> str:
    """Text in which YAML reads each formula and interval as one plain value."""
    return _Shield(text, file).run()


def reveal(value: str) -> str:
    """A value of shielded text, as it was typed."""
    return value if value.isascii() else value.translate(_REVEAL)


def _hide(mark: str) -> str:
    return chr(_TWIN + ord(mark))


@dataclass(frozen=True)
class _Edit:
    start: int
    end: int
    text: str


class _Shield:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.edits: list[_Edit] = []
        self.marks = 0

    def run(self) -> str:
        position = 0
        while position < len(self.text):
            rows = _PLAIN_ROWS.match(self.text, position)
            position = self.entry(rows.end() if rows else position) + 1
        pieces, done = [], 0
        for edit in self.edits:
            pieces += [self.text[done : edit.start], edit.text]
            done = edit.end
        return "".join(pieces) + self.text[done:]

    def line_end(self, position: int) -> int:
        end = self.text.find("\n", position)
        return len(self.text) if end < 0 else end

    def block_end(self, position: int, indent: int) -> int:
        """The end of this line and of the deeper ones that continue it."""
        end = self.line_end(position)
        deeper = re.compile(rf"(?:(?:\n *+(?=\n))*+\n {{{indent + 1}}}.*)*+").match(self.text, end)
        return deeper.end() if deeper else end

    def entry(self, position: int) -> int:
        """Shield the value that begins on this line; return the end of its last line."""
        head = _LINE_HEAD.match(self.text, position)
        assert head is not None
        start, owned = head.end(), bool(head["key"] or head["dashes"])
        indent = head.start("key") - position if head["key"] else len(head["indent"])
        if not owned and (tight := _TIGHT_KEY.match(self.text, position)):
            start, owned = tight.end(), True
            self.edits.append(_Edit(start, start, " "))
        value = self.text[start : self.line_end(start)].partition(" #")[0].rstrip()
        if not value or value[0] == "#" or _YAML_OWN.match(value):
            return self.line_end(start)
        if quoted := _WHOLE_QUOTED.match(self.text, start):
            return quoted.end()
        if value[0] in "[{" and not _OUTWARD_INTERVAL.fullmatch(value):
            end = self.flow(start)
            if end is not None:
                return end
        end = self.block_end(start, indent) if owned else self.line_end(start)
        if not (_BLOCK_HEADER.fullmatch(value) and end > self.line_end(start)):
            self.plain(start, value)
        return end

    def plain(self, start: int, value: str) -> None:
        hidden = value.replace(":", _hide(":"))
        if value[0] in "[]{}|>*&@`,?-\"'":
            hidden = _hide(value[0]) + hidden[1:]
        if hidden != value:
            self.edits.append(_Edit(start, start + len(value), hidden))

    def flow(self, start: int) -> int | None:
        """Shield within a `[...]` or `{...}` and return its end; None if it is itself a formula."""
        opened: list[int] = []
        edits: list[_Edit] = []
        for mark in _FLOW_MARK.finditer(self.text, start):
            if mark[0] in "([{":
                self.count(mark.start(), len(opened))
                opened.append(mark.start())
            elif mark[0] in "|>":
                edits.append(_Edit(*mark.span(), _hide(mark[0])))
            elif mark[0] == ":" and self.text[opened[-1]] == "{" and self.follows_key(mark.start()):
                edits.append(_Edit(*mark.span(), ": "))
            elif mark[0] in ")]}":
                left, right = opened.pop(), mark.end()
                is_yaml = self.is_collection(left, right, outermost=not opened)
                if not opened:
                    self.edits += edits if is_yaml else []
                    return self.line_end(right) if is_yaml else None
                if not is_yaml:
                    while edits and edits[-1].start > left:
                        edits.pop()
                    hidden = self.text[left:right].translate(_HIDE_PUNCTUATION)
                    edits.append(_Edit(left, right, hidden))
        raise SpecError(
            self.place(start),
            f"the brackets after this `{self.text[start]}` are never all closed",
            "close each bracket and parenthesis, or put the value in quotes",
        )

    def before(self, position: int) -> str:
        return self.text[max(0, position - 200) : position]

    def follows_key(self, position: int) -> bool:
        word = re.split(r"[{,\n]", self.before(position))[-1]
        return ":" not in word

    def is_collection(self, left: int, right: int, outermost: bool) -> bool:
        return (
            self.text[left] + self.text[right - 1] in ("[]", "{}")
            and _ITEM_END.match(self.text, right) is not None
            and (outermost or _ITEM_START.search(self.before(left)[-90:]) is not None)
        )

    def count(self, position: int, depth: int) -> None:
        self.marks += 1
        if depth > limits.NESTING + limits.FORMULA_NESTING:
            cause = f"brackets are nested too deeply: the limit is {limits.NESTING} levels"
            raise SpecError(self.place(position), cause, "flatten them")
        if self.marks > limits.BRACKETS:
            cause = f"the file has too many brackets: the limit is {limits.BRACKETS:,}"
            raise SpecError(self.place(position), cause, "shorten it")

    def place(self, position: int) -> Place:
        return Place(self.file, self.text.count("\n", 0, position) + 1)
