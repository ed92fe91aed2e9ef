"""The room that a VTOL needs on the wing: its circle round a site, and a DeltaQuad's landing pattern.

The DeltaQuad's figures are from its maker's manual, github.com/sanderux/dqdocs.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.exports.aircraft.flights import Flight, LandingPattern
from solver_core.formats.exports.request import Autopilot
from solver_core.ground.projection import Projection
from solver_core.ground.surface import FLAT
from solver_core.scenario import Place, Scenario, UavType
from solver_core.text.clock import duration
from solver_core.text.names import quoted
from solver_core.text.units import METRES_PER_NM

LOITER_RADIUS_M = 80  # of the circle that a VTOL flies round its site
TRANSITION_M = 300  # PX4 transitions towards the place of a VTOL take-off, so that lies this far along the way out

_PATTERN_RADIUS_M = 100
_PATTERN_OUT_M = 300  # from the base to the circle's centre; the manual asks for 250 or more
_APPROACH_HEIGHT_M = 25  # it asks for 20 to 30
_EU_LOCK_S = 59 * 60
_BEARING_STEP_DEG = 15  # between the places that are tried for a pattern


def _is_deltaquad(uav_type: UavType) -> bool:
    return uav_type.airframe == "vtol" and bool(re.search(r"(?i)delta[ _-]?quad", uav_type.name))


def with_room_to_fly(scenario: Scenario, flights: Sequence[Flight]) -> list[Flight]:
    """With a landing pattern for each DeltaQuad. Raises `InputError` if a circle cannot keep out of the zones."""
    winged = {(each.places, each.uav_type): each for each in flights if each.uav_type.airframe == "vtol"}
    if not winged:
        return list(flights)
    room, patterns = _Room(scenario), {}
    for key, flight in winged.items():
        if zone := room.zone_in(_circle(room.projection, flight.site, LOITER_RADIUS_M)):
            raise InputError(
                f"{quoted(flight.uav_type.name)} watches from a circle of {LOITER_RADIUS_M} m round "
                f"{quoted(flight.sortie.site)}, which would enter the no-fly zone {quoted(zone)}. Move the site "
                "further from the zone."
            )
        if _is_deltaquad(flight.uav_type):
            patterns[key] = room.pattern_for(flight)
    return [each._replace(pattern=patterns.get((each.places, each.uav_type))) for each in flights]


def ground_flown_over(flight: Flight, projection: Projection) -> Any:
    """A flight's track, with a VTOL's circles, as a shape in the plane."""
    import shapely  # slow to load

    shapes = [shapely.linestrings(projection.to_plane(flight.places))]
    if flight.uav_type.airframe == "vtol":
        shapes.append(_circle(projection, flight.site, LOITER_RADIUS_M))
    if flight.pattern:
        shapes.append(_ground_of(flight, flight.pattern, projection))
    return shapely.union_all(shapes)


def deltaquad_warnings(flights: Sequence[Flight], autopilot: Autopilot | None) -> Iterator[str]:
    for uav_type in dict.fromkeys(each.uav_type for each in flights if each.pattern):
        own, name = [each for each in flights if each.uav_type == uav_type], quoted(uav_type.name)
        yield (
            f"{name} lands from a circle of {_PATTERN_RADIUS_M} m, {_PATTERN_OUT_M} m from the base, in which it comes "
            f"down to {_APPROACH_HEIGHT_M} m. Check that the ground there is clear, that the approach is into the "
            "wind of the day, and that no other UAV passes meanwhile."
        )
        if (longest_s := max(each.sortie.end_s - each.sortie.start_s for each in own)) > _EU_LOCK_S:
            yield (
                f"{name} flies for up to {duration(longest_s)}, but a DeltaQuad sold in the EU is locked to "
                f"{duration(_EU_LOCK_S)}. If yours is, give that as its endurance and plan again."
            )
        if any(each.out and each.out[0].length_m < TRANSITION_M for each in own):
            yield (
                f"{name} needs {TRANSITION_M} m to get onto the wing, and a route turns or ends sooner than that. "
                "Move the base further from the site or the zone."
            )
        if autopilot == "ardupilot":
            yield f"{name} flies PX4, and these files are for ArduPilot. Export a .plan for PX4 (--autopilot px4)."


class _Room:
    """The zones round a base, without their margins, as a fence has them."""

    def __init__(self, scenario: Scenario) -> None:
        import shapely  # slow to load

        self._scenario, self.projection = scenario, Projection(scenario.base)
        self._edges = shapely.STRtree([shapely.LinearRing(self.projection.to_plane(z.polygon)) for z in scenario.zones])

    def zone_in(self, shape: Any) -> str | None:
        """The name of a zone whose edge the shape meets."""
        met = self._edges.query(shape, "intersects")
        return self._scenario.zones[met.min()].name if len(met) else None

    def pattern_for(self, flight: Flight) -> LandingPattern:
        """Downwind of the base, or in a calm on the way home; or else as near to there as the zones allow."""
        wind, turn = self._scenario.wind, self.projection.to_plane([flight.home[-1].origin])[0]
        best_deg = wind.from_deg + 180 if wind and wind.speed_kt else math.degrees(math.atan2(*turn))
        zones = []
        for aside_deg in sorted(range(-180, 180, _BEARING_STEP_DEG), key=abs):
            centre = FLAT.advance(np.zeros(2), np.array(best_deg + aside_deg), np.array(_PATTERN_OUT_M / METRES_PER_NM))
            detour_m = math.dist(turn, centre) * METRES_PER_NM + _PATTERN_OUT_M - flight.home[-1].length_m
            pattern = LandingPattern(
                centre=self.projection.to_place(*centre),
                radius_m=_PATTERN_RADIUS_M,
                height_m=_APPROACH_HEIGHT_M,
                extra_m=detour_m + math.tau * _PATTERN_RADIUS_M,  # it may need a whole turn to line up
            )
            if (zone := self.zone_in(_ground_of(flight, pattern, self.projection))) is None:
                return pattern
            zones.append(zone)
        raise InputError(
            f"{quoted(flight.uav_type.name)} lands from a circle of {_PATTERN_RADIUS_M} m, {_PATTERN_OUT_M} m from the "
            f"base, and every such approach would enter a no-fly zone, such as {quoted(zones[0])}. Move the base."
        )


def _circle(projection: Projection, centre: Place, radius_m: float) -> Any:
    import shapely  # slow to load

    return shapely.Point(projection.to_plane([centre])[0]).buffer(radius_m / METRES_PER_NM)


def _ground_of(flight: Flight, pattern: LandingPattern, projection: Projection) -> Any:
    """The way from the last turn to the circle, the circle, and the final approach from any side of it."""
    import shapely  # slow to load

    turn, centre, base = projection.to_plane([flight.home[-1].origin, pattern.centre, flight.home[-1].end])
    final = shapely.union(_circle(projection, pattern.centre, pattern.radius_m), shapely.Point(base)).convex_hull
    return shapely.union(final, shapely.linestrings([turn, centre]))
