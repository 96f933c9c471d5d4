"""Split a support into rays from its landmarks, and scan each for mass.

Along a ray everything is measured by the logarithm of the distance from its origin. There a pole
and a heavy tail are straight lines, and every scale looks the same.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import mpmath

from varigen.verify.evaluation import Real

_FAR = (80, 96, 128, 192, 256, 384, 512, 640)
_LOG_GRID = (*range(-8, 16), *range(-72, 73, 4), *_FAR, *(-t for t in _FAR))
_GRID = [mpmath.exp(t) for t in sorted(set(_LOG_GRID))]
_NEAREST, _FARTHEST = mpmath.exp(-760), mpmath.exp(720)
_NEAREST_SHARE = 2.0**-100
"""How closely an origin other than 0 is approached; the rest is extrapolated."""
_STEEP = 20
_MOST_CLIMBS = 600
_LONGEST_LOG = 2.0**44


class Ray:
    """The points origin + direction*distance; on the integers the distances run from 1."""

    def __init__(
        self,
        function: Callable[[Real], Real],
        origin: Real,
        direction: int,
        reach: Real,
        discrete: bool,
    ) -> None:
        self._function = function
        self.origin = origin
        self.direction = direction
        self.discrete = discrete
        self.endless = reach == mpmath.inf
        self.near = mpmath.mpf(1) if discrete else abs(origin) * _NEAREST_SHARE or _NEAREST
        self.far = _FARTHEST if self.endless else reach
        self.known: dict[Real, Real] = {}
        """The heights found so far, by distance."""

    def point(self, distance: Real) -> Real:
        return mpmath.fadd(self.origin, self.direction * distance, prec=1_400)

    def distance(self, x: Real) -> Real:
        return self.direction * (x - self.origin)

    def height(self, distance: Real) -> Real:
        """The mass for each unit of log distance; 0 where the formula gives no such number."""
        if distance not in self.known:
            value = self._function(self.point(distance))
            self.known[distance] = value * distance if 0 < value < mpmath.inf else mpmath.mpf(0)
        return self.known[distance]

    def snapped(self, distance: Real) -> Real:
        return mpmath.nint(distance) if self.discrete else distance

    def between(self, near: Real, far: Real) -> Real:
        return self.snapped(mpmath.sqrt(near * far))

    def grid(self, hints: Iterable[Real] = ()) -> list[Real]:
        """Distances at every scale, and those of the hints that lie on this ray."""
        inner = [*_GRID, *map(self.distance, hints), *(self.far * n / 8 for n in range(1, 8))]
        if self.endless:
            del inner[-7:]
        inside = {self.snapped(distance) for distance in inner if self.near < distance < self.far}
        return sorted({self.near, self.far, *inside})

    def scan(self, hints: Iterable[Real]) -> None:
        """Look at the grid, then climb every peak that shows, however faintly, to its top."""
        for distance in self.grid(hints):
            self.height(distance)
        # Round numbers may be the zeros of a wave, so two empty places do not show a gap.
        faint = max(self.known.values()) * 1e-25
        for near, far in pairwise(sorted(self.known)):
            if far < 2.5 * near and max(self.known[near], self.known[far]) <= faint:
                self.height(self.between(near, far))
        limit = len(self.known) + _MOST_CLIMBS
        for height, near, top, far in sorted(self._peaks(), reverse=True):
            for _ in range(100):
                if len(self.known) > limit or _STEEP * min(map(self.height, (near, far))) >= height:
                    break
                places = sorted({near, self.between(near, top), top, self.between(top, far), far})
                index = max(range(len(places)), key=lambda index: self.height(places[index]))
                near, top = places[max(index - 1, 0)], places[index]
                far, height = places[min(index + 1, len(places) - 1)], self.height(top)

    def _peaks(self) -> Iterator[tuple[Real, Real, Real, Real]]:
        places = sorted(self.known)
        padded = [places[0], *places, places[-1]]
        for near, top, far in zip(padded, places, padded[2:], strict=False):
            if (height := self.known[top]) and height >= max(self.known[near], self.known[far]):
                yield height, near, top, far

    def extend(self, negligible: Real) -> None:
        """Follow mass that lies beyond float64 towards 0 or infinity, for as long as it falls."""
        if not self.origin and not self.discrete:
            self.near = self._followed(self.near, negligible)
        if self.endless:
            self.far = self._followed(self.far, negligible)

    def _followed(self, distance: Real, negligible: Real) -> Real:
        while (log := abs(mpmath.log(distance))) < _LONGEST_LOG:
            if self.height(distance) * log < negligible:
                break
            if not 0 < self.height(distance**2) < 0.999 * self.height(distance):
                del self.known[distance**2]
                break
            distance = distance**2
        return distance

    def remainder(self, outer: bool) -> tuple[Real, Real]:
        """The mass past an end of the scan, as a power law would have it, and its error."""
        places = sorted(self.known, reverse=outer)[:3]
        heights = [self.known[place] for place in places]
        if (not self.endless if outer else self.discrete) or not all(heights):
            return 0, 0
        slopes = [
            mpmath.log(self.known[second] / self.known[first]) / abs(mpmath.log(second / first))
            for first, second in pairwise(places)
        ]
        if min(slopes) < 1e-15:
            return math.inf, 0
        return heights[0] / slopes[0], 30 * heights[0] * abs(1 / slopes[0] - 1 / slopes[-1])


def rays(function: Callable[[Real], Real], places: Sequence[Real], discrete: bool) -> list[Ray]:
    """Rays that cover the support once, from left to right. `places` are its ends and cuts."""
    found = []
    for low, high in _stretches(places, discrete):
        length = high - low + discrete
        if mpmath.isinf(length):
            reaches = (0, length) if mpmath.isinf(low) else (length, 0)
        else:
            half = mpmath.ceil(length / 2) if discrete else length / 2
            reaches = (half, length - half)
        origins = (low - 1, high + 1) if discrete else (low, high)
        for origin, direction, reach in zip(origins, (1, -1), reaches, strict=True):
            if reach:
                found.append(Ray(function, origin, direction, reach, discrete))
    return found


def _stretches(places: Sequence[Real], discrete: bool) -> Iterable[tuple[Real, Real]]:
    if not discrete:
        return pairwise(places)
    starts = sorted({places[0], *(mpmath.ceil(place) for place in places[1:-1]), places[-1] + 1})
    return ((start, following - 1) for start, following in pairwise(starts))
