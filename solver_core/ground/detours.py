"""The legs that no-fly zones block, and the ways round."""

from collections.abc import Mapping

import numpy as np

from solver_core.ground.routes import NONE, UNREACHED, Links, Router, Stop, router_for, steps_of
from solver_core.ground.surface import Cost, Floats
from solver_core.scenario import BASE, Scenario


class Detours:
    """Leg `k` runs from place `origins[k]` to the later place `ends[k]`. `cut_off` has those with no way to the base.

    `stops` has the places outside the zones by their numbers, the base first.
    """

    def __init__(self, router: Router, stops: Mapping[int, Stop], *, between_sites: bool) -> None:
        self._router, self._stops = router, list(stops.values())
        numbers, spots = np.array(list(stops)), np.array([stop.spot for stop in self._stops])
        steps, self._last_line = router.search(self._stops if between_sites else self._stops[:1])
        self._last_corner = np.full((len(steps), len(stops)), NONE)
        self.cut_off: list[int] = []
        for end, stop in enumerate(self._stops):
            blocked = np.flatnonzero(~router.obstacles.clear(spots[: min(end, len(steps))], stop.spot))
            totals = steps[np.ix_(blocked, stop.corners)] + steps_of(stop.links)
            found = totals.min(axis=1, initial=UNREACHED) < UNREACHED
            if 0 in blocked[~found]:
                self.cut_off.append(numbers[end])
            if found.any():
                self._last_corner[blocked[found], end] = stop.corners[totals[found].argmin(axis=1)]
        self._pairs = np.nonzero(self._last_corner != NONE)
        self.origins, self.ends = numbers[self._pairs[0]], numbers[self._pairs[1]]

    def costs(self, cost: Cost) -> Floats:
        """For each leg, forwards and backwards."""
        (origins, ends), corners = self._pairs, self._last_corner[self._pairs]
        links = Links(self._stops, len(self._router.obstacles.points))
        from_last_corner = cost(links.segments)[links.find(ends, corners), ::-1]
        return self._router.trace(links, self._last_line, origins, corners, cost) + from_last_corner

    def bends(self, origin: int, end: int) -> list[Floats]:
        """The corners of one leg in order; none if it is straight. Every place must be a stop."""
        corner, corners = self._last_corner[origin, end], []
        while corner != NONE:
            corners.append(self._router.obstacles.points[corner])
            line = self._last_line[origin, corner]
            corner = NONE if line == NONE else self._router.tails[line]
        return corners[::-1]


def find_detours(scenario: Scenario, *, between_sites: bool) -> tuple[Detours | None, dict[str, str]]:
    """The detours, unless the base is in a zone, and a sentence for each place that cannot be flown to."""
    router, names = router_for(scenario.base, scenario.zones), list(scenario.places)
    found = [router.stop_at(place.east_north) for place in scenario.places.values()]
    stops = {number: stop for number, stop in enumerate(found) if isinstance(stop, Stop)}
    faults = {name: fault for name, fault in zip(names, found, strict=True) if isinstance(fault, str)}
    detours = Detours(router, stops, between_sites=between_sites and not faults) if 0 in stops else None
    if detours and detours.cut_off:
        if router.obstacles.surround(stops[0].spot):
            faults[BASE] = "is walled in by no-fly zones. Move it, or open a way between them."
        for number in detours.cut_off:
            faults[names[number]] = "is walled off from the base by no-fly zones. Move it, or open a way to it."
    return detours, {name: f"{'The base' if name == BASE else name} {fault}" for name, fault in faults.items()}
