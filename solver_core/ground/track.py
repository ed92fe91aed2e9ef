"""Where a vehicle is, part of the way through a flight."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from solver_core.ground.surface import points_of, surface_of
from solver_core.ground.wind import air_miles, require_headway
from solver_core.scenario import Place, Wind


class Track:
    """A flight through two or more places. Progress is a fraction of its time, which in wind is not of its length."""

    def __init__(self, places: Sequence[Place], speed_kt: float, wind: Wind | None) -> None:
        require_headway(wind, speed_kt, "the vehicle")
        self.places = tuple(places)
        self._surface = surface_of(places[0])
        self._points = points_of(places)
        self._segments = self._surface.measure(self._points[:-1], self._points[1:])
        self._bearings, _ = self._surface.sight(self._points[:-1], self._points[1:])
        self.length_nm = float(self._segments.length_nm.sum())
        flown = np.cumsum([0, *air_miles(self._segments, speed_kt, wind)[:, 0]])
        shares = flown / flown[-1] if flown[-1] else np.linspace(0, 1, len(places))
        self.fractions: tuple[float, ...] = tuple(shares.tolist())

    def position(self, fraction: float) -> Place:
        if not 0 < fraction < 1:
            return self._surface.place(self._points[0 if fraction <= 0 else -1])
        segment = self._segment_at(fraction)
        begins, ends = self.fractions[segment : segment + 2]
        length_nm = self._segments.length_nm[segment] * (fraction - begins) / (ends - begins)
        return self._surface.place(self._surface.advance(self._points[segment], self._bearings[segment], length_nm))

    def course_deg(self, fraction: float) -> float:
        return float(self._segments.course_deg[self._segment_at(fraction)] % 360)

    def _segment_at(self, fraction: float) -> int:
        return bisect_right(self.fractions, fraction, 1, len(self.fractions) - 1) - 1
