"""Adaptive quadrature over the pieces of a shape, accurate relative to both tails."""

from __future__ import annotations

import numpy as np

from ..types import Array
from . import floats, panels
from .averaging import averaged
from .panels import NODES, Panels, joined
from .pieces import PRECISE_GAIN
from .shape import Shape

_ABSOLUTE = 2e-15  # A panel may be in error by this share of the whole mass,
_RELATIVE = 2e-13  # or by this share of its own,
_OF_TAIL = 5e-11  # but by no more than this share of the tail that lies beyond it.
_NOTHING = 1e-312
_HIDDEN = 1e-13
_FAINT = 1e-6  # A misfit below this share of a panel's mass may be the rounding of its nodes.
_REMOTE = 1e-30  # So far out, a formula whose terms underflow is followed no better than it can be.
_RIPPLE = 1e-10  # Averaging errs by about the weight that is left, over the panels that were spent.
_EASY_PANELS = 30_000
_MOST_PANELS = 400_000
_MOST_INSPECTED = 6_000
_WILD_PER_ROUND = 512


def integrate(shape: Shape) -> Panels:
    """Panels of positive mass, in ascending order, for everything outside the caps."""
    with np.errstate(all="ignore"):
        found = _Quadrature(shape).run()
        found = found.take(found.mass > 0)
    return found.take(np.argsort(found.left))


class _Quadrature:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        # The kernel less `offset` is small where the mass is; `rest` is lost in rounding that.
        self.offset = shape.log_peak + shape.log_floor
        self.rest = shape.log_floor - (self.offset - shape.log_peak)
        self.done: list[Panels] = []
        self.spent = self.tallied = self.inspected = 0

    def run(self) -> Panels:
        edges = self.shape.edges
        fresh = self._fit(edges[:-1], edges[1:], self.shape.log_high)
        waiting = fresh.take(np.arange(0))
        while True:
            waiting = joined([waiting, self._judge(fresh, waiting)])
            if not waiting.size:
                return joined(self.done)
            now = self._most_urgent(waiting)
            if not now.any():
                return averaged(self._log_density, joined(self.done), waiting)
            fresh, waiting = self._divide(waiting.take(now)), waiting.take(~now)

    def _most_urgent(self, waiting: Panels) -> Array:
        """Oscillation may have no end: finish what is begun, and go on where the weight is."""
        if self.spent < _EASY_PANELS and waiting.size <= _WILD_PER_ROUND:
            return np.ones(waiting.size, bool)
        now = _isolated(waiting) | (waiting.error < 1e-3 * waiting.mass)
        # A panel of many binades is unresolved for its width alone.
        now |= (floats.ulps(waiting.left, waiting.right) > 2**54) & (waiting.mass > _REMOTE)
        wild = np.flatnonzero(~now)
        wild = wild[np.argsort(-waiting.log_weight[wild], kind="stable")]
        worthwhile = np.exp(waiting.log_weight[wild[:1]]).sum() / _RIPPLE
        if self.spent < np.clip(worthwhile, _EASY_PANELS, _MOST_PANELS):
            now[wild[: max(_WILD_PER_ROUND - np.count_nonzero(now) // 4, 0)]] = True
        return now & (self.spent < 1.5 * _MOST_PANELS)

    def _log_density(self, x: Array) -> Array:
        return self.shape.kernel.plain(x, self.offset) - self.rest

    def _precise_log_density(self, left: Array, right: Array, places: Array) -> Array:
        step = places[:, None] * (right - left)
        return self.shape.kernel.precise(left, self.offset, step) - self.rest

    def _fit(self, left: Array, right: Array, log_high: Array) -> Panels:
        log_bound = log_high - self.shape.log_floor + np.log(right - left)
        live = log_bound > np.log(_NOTHING)
        left, right = left[live], right[live]
        self.spent += left.size
        values = self._log_density(panels.nodes(left, right))
        noisy = self.shape.noisy[self.shape.piece_of(left)]
        if noisy.any():
            values[:, noisy] = self._precise_log_density(left[noisy], right[noisy], NODES)
            self.spent += 3 * np.count_nonzero(noisy)
        ceiling = log_high[live] - self.shape.log_floor + 1
        np.minimum(values, ceiling, out=values, where=values < np.inf)
        return panels.interpolate(left, right, values, log_bound[live])

    def _divide(self, parents: Panels) -> Panels:
        """Cut steep or wide panels into about as many parts as they will need."""
        binades = floats.ulps(parents.left, parents.right) >> 52
        fall = parents.log_tallest - np.log(np.maximum(parents.least, _NOTHING))
        ways = np.maximum(binades, np.nan_to_num(fall / 3)).astype(np.int64)
        fewest = 8 if parents.size < 32 else 4
        ways = ways.clip(fewest, max(fewest, min(96, 4096 // parents.size)))
        left, right, _ = floats.divide(parents.left, parents.right, ways)
        return self._fit(left, right, self.shape.log_bounds(left, right)[1])

    def _judge(self, fresh: Panels, waiting: Panels) -> Panels:
        """Keep the panels that are good enough, and return the others."""
        beyond = self._tail_beyond(fresh, waiting)
        good = fresh.error <= self._tolerance(fresh, beyond)
        rough = np.flatnonzero(~good & fresh.plateau & (fresh.error > 2e-15 * fresh.mass))
        if rough.size:
            noise = self._noise(fresh.left[rough], fresh.right[rough])
            suspect = fresh.error[rough] < np.maximum(noise, _FAINT) * fresh.mass[rough]
            suspect |= floats.ulps(fresh.left[rough], fresh.right[rough]) < 2**24
            if (rough := rough[suspect]).size:
                again, good[rough] = self._refit(fresh.take(rough), beyond[rough], noise[suspect])
                fresh.put(rough, again)
        smallest = floats.ulps(fresh.left, fresh.right) <= 1
        smallest |= np.maximum(-fresh.left, fresh.right) <= floats.TINY
        good[good & ~smallest] = ~self._hides_mass(
            fresh.take(good & ~smallest), beyond[good & ~smallest]
        )
        self.done.append(fresh.take(good))
        if (smallest & ~good).any():
            self.done.append(self._level(fresh.take(smallest & ~good)))
        return fresh.take(~good & ~smallest)

    def _tolerance(self, fitted: Panels, beyond: Array) -> Array:
        own, tail = _RELATIVE * fitted.mass, beyond + fitted.least
        # Errors of very many panels differ in sign, and are far below their estimates.
        slack = 1 if self.spent < _EASY_PANELS else 50
        # The edge of a gap is followed down to one float, so that no quantile falls in the gap.
        share = np.where(fitted.vanishes, own, np.maximum(own, slack * _ABSOLUTE))
        return np.minimum(share, slack**2 * _OF_TAIL * tail) + _NOTHING

    def _tail_beyond(self, fresh: Panels, waiting: Panels) -> Array:
        """A modest estimate of the mass in the smaller of the tails that flank each panel."""
        if self.spent < _EASY_PANELS or self.spent > 2 * self.tallied:
            self._tally((fresh, waiting, *self.done))
        return self.tails[np.searchsorted(self.places, fresh.left, side="right") - 1]

    def _tally(self, groups: tuple[Panels, ...]) -> None:
        caps = self.shape.caps
        places = np.concatenate([*(group.left for group in groups), [cap.left for cap in caps]])
        capped = np.exp(np.array([cap.log_mass for cap in caps]) - self.shape.log_floor)
        order = np.argsort(places, kind="stable")
        masses = np.concatenate([*(group.typical for group in groups), capped])[order]
        below = np.append(0.0, np.cumsum(masses[:-1]))
        above = np.append(np.cumsum(masses[:0:-1])[::-1], 0.0)
        self.places, self.tails, self.tallied = places[order], np.minimum(below, above), self.spent

    def _noise(self, left: Array, right: Array) -> Array:
        """The share of a panel's mass by which the rounding of the kernel could spoil its fit."""
        x = (left + np.array([[0.13], [0.5], [0.87]]) * (right - left)).ravel()
        found, plain = self.shape.kernel.enclose(x, x), self.shape.kernel.plain(x)
        spread = np.fmax(found.high, plain) - np.fmin(found.low, plain)
        noise = 16 * np.fmax(spread, 0).reshape(3, -1).max(axis=0)
        return np.where(noise > 1e-9, noise, 0.0)

    def _refit(self, before: Panels, beyond: Array, noise: Array) -> tuple[Panels, Array]:
        """Fit in double-double arithmetic. Noise that even this leaves must be borne, if slight."""
        values = self._precise_log_density(before.left, before.right, NODES)
        after = panels.interpolate(before.left, before.right, values, before.log_bound)
        self.spent += 4 * after.size
        stubborn = after.plateau & (after.error > before.error / 4)
        bearable = np.minimum(5e-10 * np.minimum(after.mass, beyond + after.least), _HIDDEN)
        bearable = np.maximum(bearable, np.minimum(noise * after.mass, _REMOTE))
        stubborn &= after.error < np.maximum(
            bearable, noise.clip(0, 1e9) * PRECISE_GAIN * after.mass
        )
        return after, stubborn | (after.error <= self._tolerance(after, beyond))

    def _level(self, small: Panels) -> Panels:
        """Between two floats only the mass matters; the ends are left out in case of a jump."""
        inner = (np.arange(8) + 0.5) / 8
        logs = self._precise_log_density(small.left, small.right, inner)
        logs = np.where(logs < np.inf, logs, -np.inf) + np.log(small.right - small.left)
        mass = np.exp(np.minimum(logs, small.log_bound)).mean(axis=0)
        return panels.level(small.left, small.right, mass)

    def _hides_mass(self, fitted: Panels, beyond: Array) -> Array:
        """Whether the enclosures leave room for a narrow feature between the nodes."""
        # Division cannot tighten a bound that is made of rounding noise.
        noisy = self.shape.noisy[self.shape.piece_of(fitted.left)]
        if self.inspected > _MOST_INSPECTED:
            hides = np.exp(fitted.log_bound) > np.exp(fitted.log_tallest + 7) + _HIDDEN
            return hides if self.shape.proved else hides & ~noisy
        allowed = np.minimum(_HIDDEN, _OF_TAIL * beyond) + _NOTHING
        allowed[noisy] = _HIDDEN
        hides = np.exp(fitted.log_bound) > np.exp(fitted.log_tallest + 2) + allowed
        heavy = np.flatnonzero(~hides & (fitted.log_bound > np.log(_HIDDEN)))
        self.inspected += heavy.size + int(hides.sum())
        if heavy.size:
            hides[heavy] = self._is_rough(fitted.take(heavy))
        return hides

    def _is_rough(self, fitted: Panels) -> Array:
        """On a smooth panel the slope varies much alike in each quarter; at a feature, not."""
        cuts = fitted.left + np.linspace(0, 1, 5)[:, None] * (fitted.right - fitted.left)
        cuts[-1] = fitted.right
        found = self.shape.kernel.enclose(
            np.append(fitted.left, cuts[:-1]), np.append(fitted.right, cuts[1:])
        )
        ranges = (found.slope_high - found.slope_low).reshape(5, -1)
        whole, (_, calm, _, worst) = ranges[0], np.sort(ranges[1:], axis=0)
        spread = (found.high - found.low)[: fitted.size]
        change = np.fmin(worst * (fitted.right - fitted.left), spread)
        # The log density is infinitely steep at a zero, which the shape has looked into already.
        matters = (np.minimum(change, 1) * np.exp(fitted.log_bound) > _HIDDEN) & (change < np.inf)
        return matters & ((worst >= 0.6 * whole) | (worst > 8 * calm))


def _isolated(waiting: Panels) -> Array:
    """The panels that border on one other at most, as those around a jump or a kink do."""
    order = np.argsort(waiting.left, kind="stable")
    run = np.cumsum(np.append(True, waiting.right[order[:-1]] != waiting.left[order[1:]]))
    isolated = np.empty(waiting.size, bool)
    isolated[order] = np.bincount(run)[run] <= 2
    return isolated
