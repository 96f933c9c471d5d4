"""Generators whose next words are known."""

import ctypes
import itertools
import threading

import numpy as np

SMALLEST, LARGEST = 0, 2**64 - 1

_Word = ctypes.CFUNCTYPE(ctypes.c_uint64, ctypes.c_void_p)
_HalfWord = ctypes.CFUNCTYPE(ctypes.c_uint32, ctypes.c_void_p)
_Double = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_void_p)


class _Functions(ctypes.Structure):
    """numpy's `bitgen_t`."""

    _fields_ = [
        ("state", ctypes.c_void_p),
        ("next_uint64", _Word),
        ("next_uint32", _HalfWord),
        ("next_double", _Double),
        ("next_raw", _Word),
    ]


class StubBits:
    """A bit generator that gives the listed words, and random ones after them."""

    def __init__(self, words):
        random = np.random.PCG64(0)
        later = itertools.chain.from_iterable(iter(lambda: random.random_raw(256).tolist(), None))
        stream = itertools.chain(words, later)
        word = _Word(lambda _: next(stream))
        self._functions = _Functions(
            None,
            word,
            _HalfWord(lambda _: next(stream) >> 32),
            _Double(lambda _: (next(stream) >> 11) * 2.0**-53),
            word,
        )
        new_capsule = ctypes.PYFUNCTYPE(
            ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p
        )(("PyCapsule_New", ctypes.pythonapi))
        self._name = b"BitGenerator"
        self.capsule = new_capsule(ctypes.addressof(self._functions), self._name, None)
        self.lock = threading.Lock()


def giving_words(words):
    return np.random.Generator(StubBits(words))


def giving_uniforms(*values):
    return giving_words([int(value * 2**53) << 11 for value in values])
