"""The kinds of spec for random vectors: the keys and the reader of each."""

from __future__ import annotations

from collections.abc import Callable

from varigen.spec.header import Header
from varigen.spec.keys import Keys
from varigen.spec.model import Spec

KINDS: dict[str, tuple[Keys, Callable[[Header], Spec]]] = {}
