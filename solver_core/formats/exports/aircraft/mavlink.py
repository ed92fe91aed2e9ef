"""A flight as MAVLink mission items, for ArduPilot and PX4."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from solver_core.formats.exports.aircraft.flights import Flight, Stretch, flights_to_write, metres_a_second
from solver_core.formats.exports.aircraft.performance import AUTOPILOT_DEFAULTS, Performances, loiter_s, timing_warnings
from solver_core.formats.exports.aircraft.vtol import (
    LOITER_RADIUS_M,
    TRANSITION_M,
    deltaquad_warnings,
    with_room_to_fly,
)
from solver_core.formats.exports.request import Autopilot, ExportRequest
from solver_core.ground.projection import Projection
from solver_core.scenario import Airframe, Place
from solver_core.text.units import METRES_PER_NM

AIRFRAMES: tuple[Airframe, ...] = ("multirotor", "vtol")

_LONGEST_LOITER_S = 2**16 - 1  # ArduPilot keeps the time in 16 bits
_PX4_LONGEST_LEG_M = 900  # until 2023, PX4 refused a mission with a longer one: the default of MIS_DIST_WPS
_LEG_STEP_M = 880  # under that on the sphere, too, by which PX4 measures
_MOST_ITEMS = 500  # that PX4 holds on its smaller boards
_APPROACH_M = 150  # ArduPilot may hover from the last waypoint to a VTOL landing, so that lies this near
_AIRSPEED, _GROUND_SPEED, _SAME_THROTTLE = 0, 1, -1
_FACING_THE_NEXT = _LEAVING_ON_A_TANGENT = 1
_ON_THE_WING = 4  # MAV_VTOL_STATE_FW


class Command(IntEnum):
    WAYPOINT = 16
    LOITER_TIME = 19
    LAND = 21
    TAKEOFF = 22
    LOITER_TO_ALT = 31
    VTOL_TAKEOFF = 84
    VTOL_LAND = 85
    CHANGE_SPEED = 178
    LAND_START = 189
    VTOL_TRANSITION = 3000


class Frame(IntEnum):
    ABOVE_THE_SEA = 0
    NO_POSITION = 2
    ABOVE_HOME = 3


class Item(NamedTuple):
    """The fourth of a move's `settings` is its heading, and None leaves that to the autopilot."""

    command: Command
    settings: tuple[float, float, float, float | None] = (0, 0, 0, None)
    place: Place | None = None
    height_m: float = 0

    @property
    def frame(self) -> Frame:
        return Frame.ABOVE_HOME if self.place else Frame.NO_POSITION

    @property
    def params(self) -> list[float | None]:
        return [*self.settings, *((self.place.lat, self.place.lon) if self.place else (0, 0)), self.height_m]


def flights_for(request: ExportRequest, autopilot: Autopilot | None) -> tuple[list[Flight], list[str]]:
    """The flights to write, and the warnings for this autopilot or for both."""
    flights, warnings = flights_to_write(request, AIRFRAMES)
    flights = with_room_to_fly(request.plan.scenario, flights)
    warnings += [*timing_warnings(flights, _performances(autopilot)), *deltaquad_warnings(flights, autopilot)]
    return flights, warnings if autopilot == "ardupilot" else [*warnings, *_px4_distance_warnings(flights, autopilot)]


def mission_items(flight: Flight, autopilot: Autopilot | None) -> list[Item]:
    """The way home is by waypoints, as "return to launch" flies straight through any zone."""
    items = _plain_items(flight, autopilot)
    return items if autopilot == "ardupilot" else _in_short_legs(items) or items


def _plain_items(flight: Flight, autopilot: Autopilot | None) -> list[Item]:
    return list((_vtol if flight.uav_type.airframe == "vtol" else _multirotor)(flight, autopilot))


def _in_short_legs(items: Sequence[Item]) -> list[Item] | None:
    """With waypoints along each long leg, at the height at which it begins. None if PX4 has no room for them."""
    stepped: list[Item] = []
    last: Item | None = None
    for item in items:
        if item.place and last and last.place:
            between = _steps_between(last.place.east_north, item.place.east_north)
            stepped += [Item(Command.WAYPOINT, place=place, height_m=last.height_m) for place in between]
        stepped.append(item)
        last = item if item.place else last
    return stepped if len(stepped) <= _MOST_ITEMS or len(stepped) == len(items) else None


@lru_cache(maxsize=4096)
def _steps_between(origin: tuple[float, float], end: tuple[float, float]) -> tuple[Place, ...]:
    projection = Projection(Place(lon=origin[0], lat=origin[1]))
    offset = projection.to_plane([Place(lon=end[0], lat=end[1])])[0]
    steps = math.ceil(math.hypot(*offset) * METRES_PER_NM / _LEG_STEP_M)
    return tuple(projection.to_place(*offset * step / steps) for step in range(1, steps))


def _px4_distance_warnings(flights: Sequence[Flight], autopilot: Autopilot | None) -> Iterator[str]:
    routes = {(each.places, each.uav_type): each for each in flights}.values()
    if any(_in_short_legs(_plain_items(each, autopilot)) is None for each in routes):
        yield (
            f"A route is too long for a waypoint every {_PX4_LONGEST_LEG_M} m, which PX4 asked for until 2023. On such "
            "firmware, set MIS_DIST_WPS to 0."
        )
    if any(not each.out and sum(leg.length_m for leg in each.home) > _PX4_LONGEST_LEG_M for each in routes):
        yield (
            f"A file with no take-off begins over {_PX4_LONGEST_LEG_M} m from the base, which PX4 may refuse. If it "
            "does, raise MIS_DIST_1WP."
        )


def _performances(autopilot: Autopilot | None) -> Performances:
    return [each for name, each in AUTOPILOT_DEFAULTS.items() if autopilot in (name, None)]


def _multirotor(flight: Flight, autopilot: Autopilot | None) -> Iterator[Item]:
    base, height_m = flight.home[-1].end, flight.height_m
    if flight.out:
        yield Item(Command.TAKEOFF, place=base, height_m=height_m)
        if autopilot != "px4":  # before late 2023, ArduCopter ignored a speed that came straight after the take-off
            yield Item(Command.WAYPOINT, place=base, height_m=height_m)
    yield from _at_ground_speeds(flight.out, height_m)
    yield from _loiters(flight, 0, autopilot)
    yield from _at_ground_speeds(flight.home, height_m)
    yield Item(Command.LAND, place=base)


def _at_ground_speeds(leg: Sequence[Stretch], height_m: float) -> Iterator[Item]:
    last_ms = None
    for stretch in leg:
        if stretch.speed_ms != last_ms:
            yield Item(Command.CHANGE_SPEED, (_GROUND_SPEED, stretch.speed_ms, _SAME_THROTTLE, 0))
        yield Item(Command.WAYPOINT, place=stretch.end, height_m=height_m)
        last_ms = stretch.speed_ms


def _vtol(flight: Flight, autopilot: Autopilot | None) -> Iterator[Item]:
    height_m, last = flight.height_m, flight.home[-1]
    if flight.out:
        first = flight.out[0]
        ahead = _along(first, min(TRANSITION_M, first.length_m if flight.pattern else first.length_m / 2))
        yield Item(Command.VTOL_TAKEOFF, place=ahead, height_m=height_m)
        yield Item(Command.VTOL_TRANSITION, (_ON_THE_WING, 0, 0, 0))
    yield Item(Command.CHANGE_SPEED, (_AIRSPEED, metres_a_second(flight.uav_type.speed_kt), _SAME_THROTTLE, 0))
    yield from (Item(Command.WAYPOINT, place=each.end, height_m=height_m) for each in flight.out[:-1])
    yield from _loiters(flight, LOITER_RADIUS_M, autopilot) or [
        Item(Command.WAYPOINT, place=flight.site, height_m=height_m)
    ]
    yield from (Item(Command.WAYPOINT, place=each.end, height_m=height_m) for each in flight.home[:-1])
    if pattern := flight.pattern:
        # It comes to the circle at its own height, or it would sink all the way there from the last waypoint.
        yield Item(Command.WAYPOINT, place=pattern.centre, height_m=height_m)
        yield Item(Command.LAND_START, (0, 0, 0, 0))
        settings = (_FACING_THE_NEXT, pattern.radius_m, 0, _LEAVING_ON_A_TANGENT)
        yield Item(Command.LOITER_TO_ALT, settings, pattern.centre, pattern.height_m)
    else:
        approach = _along(last, max(last.length_m - _APPROACH_M, last.length_m / 2))
        yield Item(Command.WAYPOINT, place=approach, height_m=height_m)
    yield Item(Command.VTOL_LAND, place=last.end)  # both autopilots transition back as part of it


def _loiters(flight: Flight, radius_m: float, autopilot: Autopilot | None) -> list[Item]:
    # ArduPilot rejects a loiter with no fourth setting. PX4 reads 0 as "face north".
    heading = None if autopilot == "px4" else 0
    whole_s = loiter_s(flight, _performances(autopilot))
    times_s = [min(left_s, _LONGEST_LOITER_S) for left_s in range(whole_s, 0, -_LONGEST_LOITER_S)]
    return [Item(Command.LOITER_TIME, (each, 0, radius_m, heading), flight.site, flight.height_m) for each in times_s]


def _along(stretch: Stretch, metres: float) -> Place:
    projection = Projection(stretch.origin)
    share = metres / stretch.length_m if stretch.length_m else 0
    return projection.to_place(*projection.to_plane([stretch.end])[0] * share)
