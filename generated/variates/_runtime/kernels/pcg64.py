"""numpy's PCG64, inlined: the very same words, many at a time.

A step is `state = state*MULTIPLIER + increment` modulo 2**128, so any number of steps is one
such map too. That lets a stretch of the stream be claimed at once and cut up among threads, and
lets each of `LANES` states leap `LANES` steps at a time, in a loop that the compiler vectorises.
A 128-bit number is a pair of words, (high, low).
"""

from __future__ import annotations

import ctypes
from typing import Any, TypeAlias

import numba
import numpy as np
from numba.extending import intrinsic

from ..types import Array
from .jit import inline, kernel

Wide: TypeAlias = tuple[Any, Any]

LANES = 256
_MULTIPLIER = (np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645))
_ZERO, _ONE = (np.uint64(0), np.uint64(0)), (np.uint64(0), np.uint64(1))
_HALF, _LOW_HALF = np.uint64(32), np.uint64(0xFFFFFFFF)
_LEAP = 2 * LANES  # the lanes hold high words, then low words, then the map of one leap

_capsule_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def claim(bits: np.random.PCG64, words: int) -> Array:
    """Move `bits` past its next `words` words, and return the stream that yields them."""
    stream = np.empty(4, np.uint64)
    with bits.lock:
        if _LAYOUT_IS_KNOWN:
            _claim(_capsule_pointer(bits.capsule, b"BitGenerator"), words, stream)
        else:
            state = bits.state
            stream[:] = _stream_of(bits)
            low, high = _state_after(stream, words)
            state["state"]["state"] = int(high) << 64 | int(low)
            bits.state = state
    return stream


def _stream_of(bits: np.random.PCG64) -> list[int]:
    """The state and the increment, each with its low word first."""
    inner = bits.state["state"]
    return [n >> shift & (1 << 64) - 1 for n in (inner["state"], inner["inc"]) for shift in (0, 64)]


def _layout_is_known() -> bool:
    """Does this build of numpy keep a stream in memory as `_claim` takes it to?"""
    bits = np.random.PCG64(0)
    address = _capsule_pointer(bits.capsule, b"BitGenerator")
    for _ in range(2):
        address = ctypes.c_size_t.from_address(address).value
    found = list((ctypes.c_uint64 * 4).from_address(address))
    return ctypes.sizeof(ctypes.c_size_t) == 8 and found == _stream_of(bits)


_LAYOUT_IS_KNOWN = _layout_is_known()


@intrinsic
def _pointer(typing_context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return numba.types.CPointer(numba.uint64)(numba.uint64), generate


@inline
def _multiply_add(a: Wide, b: Wide, c: Wide) -> Wide:
    """a*b + c, from the 32-bit products that vector units have. No partial sum overflows."""
    a0, a1, b0, b1 = a[1] & _LOW_HALF, a[1] >> _HALF, b[1] & _LOW_HALF, b[1] >> _HALF
    first = a0 * b0 + (c[1] & _LOW_HALF)
    carried = a0 * b1 + (c[1] >> _HALF) + (first >> _HALF)
    second = a1 * b0 + (carried & _LOW_HALF)
    high = a1 * b1 + a[0] * b[1] + a[1] * b[0] + c[0] + (carried >> _HALF) + (second >> _HALF)
    return high, (first & _LOW_HALF) | (second << _HALF)


@inline
def _word(state: Wide) -> Any:
    """The output: both halves xored, then rotated by the top six bits."""
    folded, turn = state[0] ^ state[1], state[0] >> np.uint64(58)
    return (folded >> turn) | (folded << (-turn & np.uint64(63)))


@kernel
def _leap(stream: Array, steps: int) -> tuple[Wide, Wide]:
    """The multiplier and the increment of so many steps at once, by repeated squaring."""
    factor, term = _MULTIPLIER, (stream[3], stream[2])
    multiplier, increment = _ONE, _ZERO
    while steps:
        if steps & 1:
            multiplier = _multiply_add(multiplier, factor, _ZERO)
            increment = _multiply_add(increment, factor, term)
        factor, term = _multiply_add(factor, factor, _ZERO), _multiply_add(term, factor, term)
        steps >>= 1
    return multiplier, increment


@kernel
def _state_after(stream: Array, steps: int) -> tuple[Any, Any]:
    multiplier, increment = _leap(stream, steps)
    high, low = _multiply_add((stream[1], stream[0]), multiplier, increment)
    return low, high


@kernel
def _claim(address: int, words: int, stream: Array) -> None:
    # numpy's bitgen_t begins with a pointer to the PCG64's record, and that with one to the stream.
    live = numba.carray(_pointer(_pointer(_pointer(np.uint64(address))[0])[0]), 4)
    for i in range(4):
        stream[i] = live[i]
    live[0], live[1] = _state_after(stream, words)


@kernel
def open_lanes(stream: Array, skip: int) -> Array:
    """Lanes that yield the words of `stream` after its first `skip`."""
    lanes = np.empty(_LEAP + 4, np.uint64)
    lanes[LANES], lanes[0] = _state_after(stream, skip + 1)
    factor, term = _MULTIPLIER, (stream[3], stream[2])
    ready = 1
    while ready < LANES:
        for i in range(ready):
            state = _multiply_add((lanes[i], lanes[LANES + i]), factor, term)
            lanes[ready + i], lanes[LANES + ready + i] = state
        factor, term = _multiply_add(factor, factor, _ZERO), _multiply_add(term, factor, term)
        ready *= 2
    lanes[_LEAP], lanes[_LEAP + 1] = factor
    lanes[_LEAP + 2], lanes[_LEAP + 3] = term
    return lanes


@kernel
def next_words(lanes: Array, words: Array) -> None:
    """Write the next `LANES` words."""
    factor, term = (lanes[_LEAP], lanes[_LEAP + 1]), (lanes[_LEAP + 2], lanes[_LEAP + 3])
    for i in range(LANES):
        state = lanes[i], lanes[LANES + i]
        words[i] = _word(state)
        lanes[i], lanes[LANES + i] = _multiply_add(state, factor, term)


@kernel
def fill_uniform(stream: Array, least: float, out: Array) -> None:
    """The values of `Generator.random`, raised to `least`."""
    lanes, words = open_lanes(stream, 0), np.empty(LANES, np.uint64)
    for start in range(0, out.size, LANES):
        next_words(lanes, words)
        block = out[start : start + LANES]
        for i in range(block.size):
            # Converted in two halves, as AVX2 turns only 32-bit integers into floats.
            upper = np.int32(words[i] >> np.uint64(37))
            lower = np.int32((words[i] >> np.uint64(11)) & np.uint64((1 << 26) - 1))
            block[i] = max(upper * 2.0**-27 + lower * 2.0**-53, least)
