"""The kinds of spec for random vectors: the keys and the reader of each."""

from __future__ import annotations

from collections.abc import Callable

from varigen.spec.header import Header
from varigen.spec.keys import Keys
from varigen.spec.model import Spec
from varigen.spec.vectors import allocation, gaussian, joint, normalised, selection

KINDS: dict[str, tuple[Keys, Callable[[Header], Spec]]] = {
    "joint": (joint.KEYS, joint.read),
    "gaussian_vector": (gaussian.KEYS, gaussian.read),
    "normalised": (normalised.KEYS, normalised.read),
    "allocation": (allocation.KEYS, allocation.read),
    "selection": (selection.KEYS, selection.read),
}
