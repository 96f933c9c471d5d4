"""The kinds of spec for stochastic processes: the keys and the reader of each."""

from __future__ import annotations

from collections.abc import Callable

from varigen.spec.header import Header
from varigen.spec.keys import Keys
from varigen.spec.model import Spec
from varigen.spec.processes import chain, gaussian, linear, point

KINDS: dict[str, tuple[Keys, Callable[[Header], Spec]]] = {
    "point_process": (point.KEYS, point.read),
    "markov_chain": (chain.KEYS, chain.read),
    "linear_process": (linear.KEYS, linear.read),
    "gaussian_process": (gaussian.KEYS, gaussian.read),
}
