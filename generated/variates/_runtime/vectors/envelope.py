"""Rejection in several dimensions, under a staircase that interval arithmetic bounds."""

from __future__ import annotations

import numpy as np

from ..continuous.floats import log_total
from ..discrete.searches import SEARCHES
from ..source import Source
from ..types import Array, Formula, Values
from .cells import Box, Cells
from .faults import Fault, refuse_undefined

_MOST_BOUNDS = 1_200_000  # Each cell costs 2 for each axis, and 1 more.
_SAMPLING = 20  # the cost of a bound from samples, beside one from a rule
_MOST_ROUNDS = 600
_ROUND = 256
_WILD = 5.0  # the log of how far a cell's bound may exceed all the mass that is certain
_REMOTE, _ABANDONED = 32.0, 2.0**40  # in multiples of how far out any mass was found
_ABSURD = 2_000.0  # the log of a height, over the greatest seen, that no narrow peak has
_NEGLIGIBLE = np.log(1e-8)
_WORST_ESTIMATE = np.log(1e-7)
_LEAST_ACCEPTANCE = 5e-4
_BLOCK = 1 << 14
_MOST_FAILURES = 5_000_000
_NO_DENSITY = "the density is negative or undefined"


class _Survey:
    """What is known of each cell's mass, in logarithms."""

    def __init__(self, cells: Cells, endless: Array) -> None:
        self.cells = cells
        volumes = np.log(cells.widths).sum(axis=0)
        self.most, self.least = cells.high + volumes, cells.low + volumes
        self.central, self.certain = cells.central + volumes, log_total(self.least)
        self.wild = self.most > self.certain + _WILD
        self.outer = np.maximum(abs(cells.left), abs(cells.right))
        self.inner = np.maximum(np.maximum(cells.left, -cells.right), 0) * endless[:, None]
        extent = self.outer.max(axis=1, initial=1e-300, where=self.least > self.certain - 40)
        self.remoteness = (self.inner / extent[:, None]).max(axis=0)
        # Beside a pole, and where the formula overflows, no division will give a bound.
        thin = cells.thin.any(axis=0)
        far = (self.remoteness > _ABANDONED) & (self.inner.max(axis=0) > _ABANDONED)
        slight = self.central < self.certain + _NEGLIGIBLE
        greatest = cells.central.max(initial=-np.inf, where=cells.central < np.inf)
        self.unbounded = self.wild & slight & (cells.high > greatest + _ABSURD)
        self.hopeless = self.unbounded & (thin | far)
        self.divisible = cells.divisible.any(axis=0) & ~self.hopeless

    def units(self) -> Array:
        """How far the bulk of the mass spreads along each axis, or may, if none is certain yet."""
        bulk = (self.least if self.certain > -np.inf else self.most) > self.certain - 12
        bulk |= not bulk.any()
        return self.cells.right[:, bulk].max(axis=1) / 2 - self.cells.left[:, bulk].min(axis=1) / 2

    def loose(self) -> Array:
        """The tame cells to divide; the more cells there are, the less tightness is asked."""
        tame = ~self.wild & (self.most > -np.inf)
        wanted = min(0.6, (1_500 / self.cells.size) ** 2)
        if not tame.any() or self.certain >= log_total(self.most[tame]) + np.log(wanted):
            return np.empty(0, np.intp)
        waste = np.exp(self.most - self.certain) - np.exp(self.least - self.certain)
        waste = np.where(tame & self.divisible, waste, 0.0)
        order = np.argsort(-waste, kind="stable")[: max(self.cells.size // 4, _ROUND // 4)]
        return order[waste[order] > waste.sum() / (4 * waste.size)]

    def wildest(self) -> Array:
        """The wild cells to divide: the nearest, and those that seem to hold the most."""
        index = np.flatnonzero(self.wild & self.divisible)
        most = max(_ROUND, self.cells.size // 8)
        nearest = np.argsort(np.maximum(self.remoteness[index], 1), kind="stable")[:most]
        fullest = np.argsort(-self.central[index], kind="stable")[: _ROUND // 4]
        return index[np.union1d(nearest, fullest)]


class Envelope:
    """An exact sampler of exp(log_kernel) on a box. Raises a `Fault` if it cannot be trusted."""

    acceptance: float
    """The chance that a trial is accepted, estimated from trials with a fixed seed."""
    sampled: bool
    """Whether a function in the formula has no interval rule, so that its bounds are estimates."""
    singular: bool
    """Whether the mass within a float or two of a pole is estimated."""
    reach: float
    """The distance from the origin beyond which the mass is only estimated to be negligible."""

    def __init__(self, log_kernel: Formula, box: Box, parameters: tuple[Values, ...]) -> None:
        self._log_kernel, self._parameters = log_kernel, parameters
        endless = np.array([np.isinf(ends).any() for ends in box])
        with np.errstate(all="ignore"):
            survey = self._refined(box, endless)
            _refuse_divergence(survey, endless)
            self._lay_out(survey)
            self.acceptance = float(self._try(Source(0, "numpy"), _BLOCK)[1].mean())
        if self.acceptance < _LEAST_ACCEPTANCE:
            raise Fault("no bound was found under which even 1 trial in 2,000 is accepted")

    def _function(self, *point: Values) -> Values:
        return self._log_kernel(*point, *self._parameters)

    def _refined(self, box: Box, endless: Array) -> _Survey:
        cells = Cells.whole(self._function, box)
        for _ in range(_MOST_ROUNDS):
            refuse_undefined(cells, _NO_DENSITY)
            survey = _Survey(cells, endless)
            spent = 2 * cells.size * (2 * len(box) + 1) * (1 if cells.proved.all() else _SAMPLING)
            chosen = np.union1d(survey.loose(), survey.wildest())
            if not chosen.size or spent > _MOST_BOUNDS:
                break
            cells = cells.divided(self._function, chosen, survey.units())
        return survey

    def _lay_out(self, survey: _Survey) -> None:
        cells = survey.cells
        remote = survey.unbounded & (survey.remoteness > _REMOTE)
        estimated = survey.hopeless | remote
        unresolved = survey.wild & ~estimated & (survey.most > survey.certain + 4 * _WILD)
        if (
            unresolved.any()
            or log_total(survey.central[estimated]) > survey.certain + _WORST_ESTIMATE
        ):
            worst = np.where(unresolved | estimated, survey.central, np.nan)
            place = cells.centres[:, np.nanargmax(np.maximum(worst, -1e308))]
            raise Fault("no bound was found: the mass is infinite or cannot be resolved", place)
        self.sampled = not cells.proved.all()
        self.singular = bool((estimated & ~remote).any())
        self.reach = float(survey.inner.max(axis=0).min(initial=np.inf, where=remote))
        masses = np.where(estimated, survey.central, survey.most)
        weights = np.exp(masses - masses.max())
        kept = weights > 0
        self._left, self._widths = cells.left[:, kept], cells.widths[:, kept]
        self._heights = np.where(estimated, cells.central, cells.high)[kept]
        self._estimated = estimated[kept]
        self._search = SEARCHES["guide_table"](weights[kept])

    def _try(self, source: Source, count: int) -> tuple[Array, Array]:
        """Points under the staircase, and the chance with which each is to be accepted."""
        cell = self._search(source.uniform(count))
        points = source.uniform(len(self._left) * count).reshape(-1, count)
        for axis, left, widths in zip(points, self._left, self._widths, strict=True):
            axis *= widths.take(cell)
            axis += left.take(cell)
        chances = np.exp(self._function(*points) - self._heights.take(cell))
        if not chances.max() <= 1.000_001:
            over = (chances > 1.000_001) & ~self._estimated[cell]
            if over.any():
                raise Fault("the density exceeds its bound", points[:, over.argmax()])
            # Rounding can put a point just outside the formula's domain; intervals can tell.
            if (doubted := points[:, np.isnan(chances)]).size:
                refuse_undefined(Cells.bounding(self._function, doubted, doubted), _NO_DENSITY)
            chances = np.fmax(np.minimum(chances, 1), 0)
        return points, chances

    def draw(self, source: Source, count: int) -> Array:
        """A row for each axis, and a column for each draw."""
        found, missing, failures = [], count, 0
        while missing > 0:
            trials = min(int((missing + 4) * 1.05 / self.acceptance) + failures, _BLOCK)
            points, chances = self._try(source, trials)
            found.append(points.compress(source.uniform(trials) < chances, axis=1))
            missing -= found[-1].shape[1]
            failures = 0 if found[-1].size else failures + trials
            if failures > _MOST_FAILURES:
                raise RuntimeError("no trial was accepted: the generator's output is not random")
        return np.hstack(found)[:, :count]


def _refuse_divergence(survey: _Survey, endless: Array) -> None:
    if (survey.most == -np.inf).all():
        raise Fault("the density has zero area: it is zero everywhere")
    at_the_edge = (survey.outer[endless] > 1e140).any(axis=0)
    if log_total(survey.least[at_the_edge]) > survey.certain + np.log(1e-15):
        raise Fault("the density has infinite area, or mass beyond the range of float64")
