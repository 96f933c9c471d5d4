"""Draw under one envelope while that pays, then halve the box of those that are still waiting.

Rejection has no memory, so an element may move on to any other exact sampler at any time.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..recipes import BLOCK, select
from ..setting import Setting, as_real, is_array
from ..types import Array
from .envelope import Box, Envelope, envelope

if TYPE_CHECKING:
    from ..source import Source

_FEW_LAWS = 4
"""So few are served as well by a table each."""
_TRIALS_FOR_A_BOX = 150_000
"""As many trials cost as much as two more envelopes."""
_GOOD_ACCEPTANCE = 0.3
_SLACK = 1e-6


def fill(source: Source, out: Array, setting: Setting) -> Array:
    """Fill `out` with standard draws for a flat setting; give the indices that are left undone."""
    left, boxes = [np.empty(0, np.intp)], [np.arange(out.size)]
    while boxes:
        index = boxes.pop()
        part = setting.take(index)
        columns = [as_real(column) for column in part.key]
        if _has_few_laws(columns):
            left.append(index)
            continue
        least, most = (np.array([end(column) for column in columns]) for end in (np.min, np.max))
        family = setting.family
        box = Box(least[2:], most[2:])
        cover = envelope(family.log_kernel, box, (least[0], most[1]), family.discrete)
        waiting = np.arange(index.size)
        if cover is not None:
            waiting = _draw(source, out, index, part, cover)
        if waiting.size:
            column = _widest(select(waiting, *columns), cover)
            upper = column >= np.median(column)
            upper = column > column.min() if upper.all() else upper
            halves = (index[waiting[upper]], index[waiting[~upper]])
            (boxes if upper.any() else left).extend(half for half in halves if half.size)
    return np.concatenate(left)


def _has_few_laws(columns: list[Array]) -> bool:
    varying = [column for column in columns if is_array(column)]
    others = np.ones(varying[0].size, bool)
    for _ in range(_FEW_LAWS):
        first = others.argmax()
        others &= np.any([column != column[first] for column in varying], axis=0)
    return not others.any()


def _widest(columns: tuple[Array, ...], cover: Envelope | None) -> Array:
    """The column to halve: the loosest shape, or else whichever spreads over most magnitudes."""
    spreads = np.array([np.ptp(np.arcsinh(np.nan_to_num(column) / 1e3)) for column in columns])
    if cover is not None and (cover.looseness * (spreads[2:] > 0)).max(initial=0) > 0.5:
        return columns[2 + np.argmax(cover.looseness * (spreads[2:] > 0))]
    return next(columns[axis] for axis in np.argsort(-spreads) if is_array(columns[axis]))


def _draw(source: Source, out: Array, index: Array, part: Setting, cover: Envelope) -> Array:
    """Draw for the elements of a box; give the places in it of those that are still waiting."""
    waiting = np.arange(index.size)
    levels = np.cumsum(cover.shares)
    columns = [as_real(column) for column in part.key]
    while waiting.size:
        batch = waiting[:BLOCK]
        tried = np.repeat(batch, min(BLOCK // batch.size, 64))
        low, high, *shapes = select(tried, *columns)
        step = np.searchsorted(levels, source.uniform(tried.size) * levels[-1])
        start = cover.edges[step]
        x = start + source.uniform(tried.size) * (cover.edges[step + 1] - start)
        x = np.floor(x) if part.family.discrete else x
        excess = part.family.log_kernel(x, *shapes) - cover.heights[step]
        for tilt, centre, shape in zip(cover.tilt, cover.centre, shapes, strict=True):
            excess -= tilt * (shape - centre)
        excess[(x < low) | (x > high)] = -np.inf
        if not (excess < _SLACK).all():
            return np.arange(index.size)  # the bound fails here, so none of its draws may stand

        accepted = (source.uniform(tried.size) < np.exp(excess)).reshape(batch.size, -1)
        done = accepted.any(axis=1)
        out[index[batch[done]]] = x.reshape(batch.size, -1)[done, accepted.argmax(axis=1)[done]]
        waiting = np.concatenate([waiting[BLOCK:], batch[~done]])
        rate = accepted.mean()
        if rate < _GOOD_ACCEPTANCE and waiting.size > rate * _TRIALS_FOR_A_BOX:
            break
    return waiting
