"""Read what every kind of spec has: name, prose, parameters and the preferred method."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from varigen.errors import Place, SpecError
from varigen.spec import keys, nodes
from varigen.spec.examples import read_examples
from varigen.spec.model import Formula, Spec
from varigen.spec.names import module_name
from varigen.spec.nodes import Entries, Fields, Node
from varigen.spec.parameters import read_parameters
from varigen.spec.scope import Scope
from varigen.spec.wording import quote, suggest


@dataclass(frozen=True)
class Header:
    """The start of a spec, from which the reader of its kind goes on."""

    fields: Fields
    spec: Spec

    @property
    def scope(self) -> Scope:
        return Scope().including(*self.spec.symbols)

    def finish(
        self, methods: Iterable[str], needs: Sequence[Formula] = (), ranges: Sequence[Formula] = ()
    ) -> dict[str, Any]:
        """The fields of `Spec`, as keywords for a subclass.

        `method` must be one of `methods`. Every example meets `needs`, and at least one lies in
        each of `ranges`.
        """
        shared = {field.name: getattr(self.spec, field.name) for field in dataclasses.fields(Spec)}
        if node := self.fields.get("method"):
            shared |= {"method": _method(node, ["auto", *methods]), "method_place": node.place}
        examples = read_examples(self.fields.get("examples"), self.spec, needs, ranges)
        return shared | {"examples": examples}


def read_header(fields: Fields, kind: str, default_name: str) -> Header:
    name = fields.get("name")
    parameters, constraints = read_parameters(fields)
    references = nodes.items(fields.get("references"), "`references`")
    spec = Spec(
        name=module_name(fields.prose("name") or default_name, (name or fields).place),
        kind=kind,
        place=Place(fields.place.file),
        description=fields.prose("description"),
        parameters=parameters,
        constraints=constraints,
        references=tuple(map(_reference, references)),
        equivalents=_equivalents(fields.get("equivalents")),
    )
    return Header(fields, spec)


def _method(node: Node, known: list[str]) -> str:
    written = nodes.text(node, "`method`").line
    if nodes.fold(written) not in known:
        raise SpecError(node.place, f"unknown method {quote(written)}", suggest(written, known))
    return nodes.fold(written)


def _reference(node: Node) -> str:
    """To YAML, a title with a colon in it is a mapping of one entry."""
    if isinstance(node, Entries) and len(node.entries) == 1:
        author, title = node.entries[0]
        return f"{author.line}: {nodes.text(title, 'a reference').line}"
    return nodes.text(node, "a reference").line


def _equivalents(node: Node | None) -> dict[str, str]:
    if node is None:
        return {}
    fields = Fields(node, keys.EQUIVALENTS, "`equivalents`")
    return {key: " ".join(fields.prose(key).split()) for key in keys.EQUIVALENTS if fields.get(key)}
