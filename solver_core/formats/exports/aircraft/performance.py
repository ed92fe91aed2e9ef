"""How fast an aircraft flies, climbs and descends as it comes, and whether that keeps the plan's times."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from solver_core.formats.exports.aircraft.flights import Flight, Stretch, metres_a_second
from solver_core.formats.exports.request import Autopilot
from solver_core.scenario import Airframe, UavType
from solver_core.seconds import seconds_up
from solver_core.text.clock import duration
from solver_core.text.names import quoted
from solver_core.text.numbers import plain_number


class Performance(NamedTuple):
    """In m/s. The top speed is over the ground for a multirotor, and through the air for a VTOL.

    The last `final_m` of a landing are flown at `final_ms`.
    """

    name: str
    climb_ms: float
    descent_ms: float
    final_m: float
    final_ms: float
    top_speed_ms: float = math.inf
    top_speed_parameter: str | None = None

    def climb_s(self, flight: Flight) -> float:
        return flight.height_m / self.climb_ms

    def descent_s(self, flight: Flight) -> float:
        """With the time that a landing pattern adds to the way home."""
        slowly_m = min(flight.height_m, self.final_m)
        pattern_s = flight.pattern.extra_m / metres_a_second(flight.uav_type.speed_kt) if flight.pattern else 0
        return pattern_s + (flight.height_m - slowly_m) / self.descent_ms + slowly_m / self.final_ms

    def cruise_s(self, flight: Flight, leg: Sequence[Stretch]) -> float:
        if flight.uav_type.airframe == "vtol":
            return _planned_s(leg) * max(1, metres_a_second(flight.uav_type.speed_kt) / self.top_speed_ms)
        return sum(each.length_m / min(each.speed_ms, self.top_speed_ms) for each in leg)


Performances = Sequence[Mapping[Airframe, Performance]]  # one for each autopilot that a file may be flown on


# Each autopilot's default parameters. ArduCopter takes whatever speed a mission asks for.
AUTOPILOT_DEFAULTS: dict[Autopilot, dict[Airframe, Performance]] = {
    "ardupilot": {
        "multirotor": Performance("ArduPilot", 2.5, 1.5, 10, 0.5),
        "vtol": Performance("ArduPilot", 2.5, 1.5, 10, 0.5, 22, "AIRSPEED_MAX"),
    },
    "px4": {
        "multirotor": Performance("PX4", 1.5, 1.5, 5, 0.7, 12, "MPC_XY_VEL_MAX"),
        "vtol": Performance("PX4", 1.5, 1.5, 5, 0.7, 20, "FW_AIRSPD_MAX"),
    },
}
# WPML gives no rates of climb or descent, so those are estimates.
DJI = Performance("a DJI aircraft", 4, 3, 5, 0.5, 15)

_NOTICEABLE_S = 5
_GETTING_UNDER_WAY_S = 10  # an estimate for starting the motors, gathering speed and stopping


def loiter_s(flight: Flight, performances: Performances) -> int:
    """How long to stay so as to leave the site at the plan's time, if the file is started at the launch time.

    That is the watch, and any time by which even the slowest of these autopilots would get there early.
    """
    sortie, candidates = flight.sortie, [each[flight.uav_type.airframe] for each in performances]
    out_s = max(each.climb_s(flight) + each.cruise_s(flight, flight.out) for each in candidates)
    early_s = math.floor(sortie.arrives_s - sortie.start_s - out_s - _GETTING_UNDER_WAY_S)
    return sortie.leaves_s - sortie.arrives_s + max(0, early_s)


def timing_warnings(flights: Sequence[Flight], performances: Performances) -> Iterator[str]:
    """By UAV type: where any of these autopilots would be slower than the plan."""
    for uav_type in dict.fromkeys(flight.uav_type for flight in flights):
        own = [flight for flight in flights if flight.uav_type == uav_type]
        candidates = [each[uav_type.airframe] for each in performances]
        for performance in candidates:
            yield from _too_fast(uav_type, own, performance)
        yield from _too_high(uav_type, own, candidates)
        yield from _too_far(uav_type, own)


def _planned_s(leg: Sequence[Stretch]) -> float:
    return sum(each.length_m / each.speed_ms for each in leg)


def _too_far(uav_type: UavType, flights: list[Flight]) -> Iterator[str]:
    """The plan may have rounded its legs to whole miles."""
    takeoff_s, landing_s = seconds_up(uav_type.takeoff_min), seconds_up(uav_type.landing_min)
    late_s = max(
        _planned_s(leg) + pad_s - (step.end_s - step.start_s) if step else 0
        for each in flights
        for leg, step, pad_s in ((each.out, each.sortie.out, takeoff_s), (each.home, each.sortie.home, landing_s))
    )
    if late_s >= _NOTICEABLE_S:
        yield (
            f"A leg would take {quoted(uav_type.name)} up to {duration(late_s)} longer than planned, as the scenario "
            "rounds its length. Turn whole_legs off and plan again."
        )


def _too_fast(uav_type: UavType, flights: list[Flight], performance: Performance) -> Iterator[str]:
    top_ms, parameter = performance.top_speed_ms, performance.top_speed_parameter
    routes = [(flight, flight.out + flight.home) for flight in flights]
    if uav_type.airframe == "vtol":
        asked_ms, measured = metres_a_second(uav_type.speed_kt), "through the air"
    else:
        asked_ms, measured = max(each.speed_ms for _, route in routes for each in route), "over the ground"
    if asked_ms > top_ms:
        late_s = max(performance.cruise_s(flight, route) - _planned_s(route) for flight, route in routes)
        effect = f"a sortie would land up to {duration(math.ceil(late_s))} late"
        limit = f"{top_ms:g} m/s by default" if parameter else f"{top_ms:g} m/s on a route"
        remedy = f"Raise {parameter}, or plan" if parameter else "Plan"
        yield (
            f"{quoted(uav_type.name)} is planned at up to {plain_number(asked_ms, 2)} m/s {measured}, but "
            f"{performance.name} flies at most {limit}, so {effect}. {remedy} with a lower speed."
        )


def _too_high(uav_type: UavType, flights: list[Flight], candidates: list[Performance]) -> Iterator[str]:
    launched = [each for each in flights if each.out]
    for verb, action, key, allowed_min, seconds, moving in (
        ("climb to", "take off", "takeoff_min", uav_type.takeoff_min, Performance.climb_s, launched),
        ("descend from", "land", "landing_min", uav_type.landing_min, Performance.descent_s, flights),
    ):
        times = (
            (math.ceil(seconds(each, flight)), each.name, flight.height_m) for each in candidates for flight in moving
        )
        needed_s, name, height_m = max(times, default=(0, "", 0))
        allowed_s = seconds_up(allowed_min)
        if needed_s > allowed_s:
            yield (
                f"At its usual rate, {name} takes {duration(needed_s)} to {verb} {height_m:g} m, but the scenario "
                f"gives {quoted(uav_type.name)} {duration(allowed_s) if allowed_s else 'no time'} to {action}. "
                f"Set its {key} to at least {math.ceil(needed_s / 6) / 10:g} and plan again, or fly lower."
            )
