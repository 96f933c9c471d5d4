"""The kinds of spec. A new one is a table of keys, a reader and a line in `KINDS`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from varigen.errors import SpecError
from varigen.spec import keys, nodes, processes, table, univariate, vectors
from varigen.spec.header import Header, read_header
from varigen.spec.model import Spec
from varigen.spec.nodes import Fields, Node
from varigen.spec.wording import quote, suggest


@dataclass(frozen=True)
class Kind:
    keys: keys.Keys
    read: Callable[[Header], Spec]


KINDS = {
    "continuous": Kind(keys.UNIVARIATE, univariate.read),
    "discrete": Kind(keys.UNIVARIATE, univariate.read),
    "table": Kind(keys.TABLE, table.read),
    **{name: Kind(*entry) for name, entry in (vectors.KINDS | processes.KINDS).items()},
}


def read_spec(root: Node, default_name: str) -> Spec:
    written = {nodes.fold(k.value): v for k, v in nodes.entries(root, "a spec", any_case=True)}
    # A newer format may have any keys, so it is named before they are checked.
    if "format" in written:
        _check_format(written["format"])
    kind = _kind(written)
    _refuse_keys_of_other_kinds(written, kind)
    fields = Fields(root, KINDS[kind].keys, "the spec")
    return KINDS[kind].read(read_header(fields, kind, default_name))


def _check_format(node: Node) -> None:
    version = nodes.text(node, "`format`").line
    if version not in (str(keys.FORMAT), f"{keys.FORMAT}.0"):
        raise SpecError(
            node.place,
            f"the spec has format {quote(version)}, and this varigen reads format {keys.FORMAT}",
            f"upgrade varigen for a newer format, or write `format: {keys.FORMAT}`",
        )


def _kind(written: dict[str, Node]) -> str:
    if "kind" not in written:
        if written.keys() & {"table", "weights", "values"}:
            return "table"
        return "discrete" if written.keys() & keys.MASS_FORMULAS.keys() else "continuous"
    word = nodes.text(written["kind"], "`kind`")
    kind = nodes.fold(word.value)
    if kind not in KINDS:
        raise SpecError(word.place, f"unknown kind {quote(word.line)}", suggest(kind, KINDS))
    return "table" if kind == "discrete" and "table" in written else kind


def _refuse_keys_of_other_kinds(written: dict[str, Node], kind: str) -> None:
    for key, node in written.items():
        owners = [name for name, other in KINDS.items() if key in other.keys]
        if owners and kind not in owners:
            cause = f"`{key}` does not belong to a spec of kind {kind}"
            raise SpecError(node.place, cause, f"remove it, or use `kind: {owners[0]}`")
