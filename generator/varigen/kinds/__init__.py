"""One module a kind of spec: how it is planned, emitted and verified."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from varigen.plan import Library, Plan
    from varigen.spec.model import Spec
    from varigen.verify.verdict import Verdict


class Kind(Protocol):
    def plan(self, spec: Spec, library: Library) -> Plan:
        """Derive all that the module needs, or raise a `SpecError`."""

    def emit(self, plan: Plan, library: Library, module: str) -> dict[str, str]:
        """The text of each file, by its path in the package."""

    def verify(self, spec: Spec, module: ModuleType) -> Verdict:
        """Test the built module against the spec."""


def kind_of(spec: Spec) -> Kind:
    name = "univariate" if spec.kind in ("continuous", "discrete") else spec.kind
    return cast(Kind, import_module(f"{__name__}.{name}"))
