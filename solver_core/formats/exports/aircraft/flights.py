"""A plan's sorties as an aircraft flies them, whatever the format."""

import math
from collections.abc import Collection, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from solver_core.formats.exports.aircraft.airframes import unflyable_types
from solver_core.formats.exports.aircraft.heights import Trip, separated_heights
from solver_core.formats.exports.request import ExportRequest
from solver_core.ground.legs import measure_legs
from solver_core.ground.surface import EARTH, points_of
from solver_core.ground.wind import air_miles
from solver_core.plan import Plan
from solver_core.report.tracks import route
from solver_core.report.wording import TimeFormat
from solver_core.scenario import BASE, Airframe, Place, UavType, Wind
from solver_core.seconds import seconds_up
from solver_core.sorties import Sortie, sorties_of
from solver_core.text.file_names import file_slug
from solver_core.text.names import counted, listed
from solver_core.text.numbers import plain_number
from solver_core.text.units import METRES_PER_NM

ABOVE_THE_BASE = "Heights are above the base, and terrain is not known"

_USUAL_CEILING_M = 120
_MOST_NAMED = 12


class Stretch(NamedTuple):
    """A straight part of a leg. `speed_ms` is over the ground: what the type's airspeed gives in the wind."""

    origin: Place
    end: Place
    length_m: float
    speed_ms: float


class LandingPattern(NamedTuple):
    """A circle in which a VTOL comes down to `height_m` on the wing. It makes the way home up to `extra_m` longer."""

    centre: Place
    radius_m: float
    height_m: float
    extra_m: float


class Flight(NamedTuple):
    """A sortie, with its number in launch order. `out` is empty for a UAV that starts over its site."""

    number: str
    sortie: Sortie
    uav_type: UavType
    site: Place
    out: tuple[Stretch, ...]
    home: tuple[Stretch, ...]
    height_m: float
    pattern: LandingPattern | None = None

    @property
    def places(self) -> tuple[Place, ...]:
        stretches = self.out + self.home
        return (stretches[0].origin, *(each.end for each in stretches))

    @property
    def tag(self) -> str:
        """What is added to the name of its file."""
        return f"-{self.number}-{file_slug(self.sortie.uav.name)}-{file_slug(self.sortie.site)}"

    def label(self, plan_id: str) -> str:
        """For inside its file. It holds none of the user's words, so it is plain ASCII."""
        return f"PerSurv plan {plan_id}, sortie {self.number}. {ABOVE_THE_BASE}."


class Way(NamedTuple):
    """Where a sortie goes, and how high. One that does not end at the base is given the way home all the same."""

    sortie: Sortie
    out: tuple[Place, ...]
    home: tuple[Place, ...]
    height_m: float


def ways_of(request: ExportRequest) -> list[Way]:
    """Every sortie of the day in order of launch, after those that start on station."""
    plan, scenario, options = request.plan, request.plan.scenario, request.options
    places, legs = scenario.places, measure_legs(scenario)
    types = {each.name: each for each in scenario.uav_types}
    floors_m = {site.name: site.height_m or options.altitude_m for site in scenario.sites}
    sorties = [each for uav in plan.uavs for each in sorties_of(uav, plan.events, request.replay.cut_short)]
    sorties.sort(key=lambda each: (each.out is not None, each.start_s))
    ways, trips = [], []
    for sortie in sorties:
        uav_type, site, floor_m = types[sortie.uav.type_in(scenario)], places[sortie.site], floors_m[sortie.site]
        if sortie.home:
            home, lands_s = route(places, sortie.home), sortie.end_s
        else:
            leg = legs.index[sortie.site], legs.index[BASE]
            home = legs.path(*leg) or (site, scenario.base)
            lands_s = sortie.leaves_s + int(legs.seconds(uav_type.speed_kt)[leg]) + seconds_up(uav_type.landing_min)
        out = route(places, sortie.out) if sortie.out else ()
        ways.append(Way(sortie, out, home, floor_m))
        trips.append(Trip(sortie.start_s, lands_s, site, (*out[:-1], *home), floor_m))
    heights_m = separated_heights(trips, scenario.base, options.altitude_step_m)
    return [way._replace(height_m=height_m) for way, height_m in zip(ways, heights_m, strict=True)]


def flights_of(request: ExportRequest) -> list[Flight]:
    scenario, ways, stretches = request.plan.scenario, ways_of(request), cache(_stretches)
    places, types = scenario.places, {each.name: each for each in scenario.uav_types}
    flights, digits = [], max(3, len(str(len(ways))))
    for number, (sortie, way_out, way_home, height_m) in enumerate(ways, 1):
        uav_type = types[sortie.uav.type_in(scenario)]
        out, home = (
            stretches(_points(way), uav_type.speed_kt, scenario.wind) if way else () for way in (way_out, way_home)
        )
        flights.append(Flight(f"{number:0{digits}}", sortie, uav_type, places[sortie.site], out, home, height_m))
    return flights


def flights_to_write(request: ExportRequest, airframes: Collection[Airframe]) -> tuple[list[Flight], list[str]]:
    """The flights that are still to launch and that a format can fly, with what the crew must know of them."""
    plan, warnings = request.plan, unflyable_types(request.plan.scenario, airframes)
    flyable = [flight for flight in flights_of(request) if flight.uav_type.airframe in airframes]
    replanned_s = max((event.at_s for event in plan.events), default=-math.inf)
    flights = [each for each in flyable if each.sortie.start_s >= replanned_s and each.sortie.lost_s is None]
    if past := [each.sortie for each in flyable if each.sortie.start_s < replanned_s]:
        warnings += _replan_warnings(past, int(replanned_s), request.clock.text)
    return flights, [
        *height_warnings(flights),
        *warnings,
        *_start_warnings(plan, flights),
        *_pad_warnings(flights, request.clock.text),
    ]


def heights_text(flights: Collection[Flight]) -> str:
    lowest, highest = (plain_number(extreme(each.height_m for each in flights)) for extreme in (min, max))
    return f"{lowest} m" if lowest == highest else f"{lowest} to {highest} m"


def height_warnings(flights: Collection[Flight]) -> Iterator[str]:
    if not flights:
        return
    yield f"{ABOVE_THE_BASE}. The sorties fly at {heights_text(flights)}: check that this clears all that lies below."
    if (highest_m := max(each.height_m for each in flights)) > _USUAL_CEILING_M:
        yield f"The highest sortie flies at {highest_m:g} m, above the {_USUAL_CEILING_M} m that many countries allow."


def metres_a_second(speed_kt: float) -> float:
    return round(float(speed_kt) * METRES_PER_NM / 3600, 3)


def _replan_warnings(past: list[Sortie], replanned_s: int, time: TimeFormat) -> Iterator[str]:
    yield f"No file is written for the {counted(len(past), 'sortie')} begun before the replan at {time(replanned_s)}."
    aloft = sorted(
        (each for each in past if each.landed and each.leaves_s >= replanned_s), key=lambda each: each.leaves_s
    )
    if turns := [f"{each.uav.name} at {time(each.leaves_s)}" for each in aloft]:
        yield (
            "The UAVs in the air are flying the earlier plan's files. Their pilots must turn them for home by hand: "
            f"{listed(turns, _MOST_NAMED)}."
        )


def _pad_warnings(flights: list[Flight], time: TimeFormat) -> Iterator[str]:
    """A file knows one base, so UAVs that the plan gives two pads, or no pad at all, would meet over it."""
    spans = []
    for flight in flights:
        sortie, uav_type = flight.sortie, flight.uav_type
        if sortie.out:
            spans.append((sortie.start_s, sortie.start_s + max(1, seconds_up(uav_type.takeoff_min))))
        if sortie.home:
            spans.append((sortie.end_s - max(1, seconds_up(uav_type.landing_min)), sortie.end_s))
    if clashes_s := [start_s for (_, end_s), (start_s, _) in pairwise(sorted(spans)) if start_s < end_s]:
        yield (
            f"UAVs take off or land together, first at {time(clashes_s[0])}, and every file uses "
            "the same point over the base. Move each file's first and last points to its own pad, or plan with one pad "
            "and with times for taking off and landing."
        )


def _start_warnings(plan: Plan, flights: list[Flight]) -> Iterator[str]:
    if airborne := [each.sortie.uav.name for each in flights if not each.out]:
        yield f"The first file for {listed(airborne)} has no take-off: it is for a UAV already over its site."
    if plan.stations and flights:
        yield "These files are for the UAVs only, and their watches count on the FCS coming to recharge them."


def _points(places: tuple[Place, ...]) -> tuple[tuple[float, float], ...]:
    """A site cannot be hashed, as its needs are a dictionary."""
    return tuple(place.east_north for place in places)


def _stretches(turns: tuple[tuple[float, float], ...], speed_kt: float, wind: Wind | None) -> tuple[Stretch, ...]:
    places = [Place(lon=lon, lat=lat) for lon, lat in turns]
    points = points_of(places)
    pieces = EARTH.measure(points[:-1], points[1:])
    through_air_nm = air_miles(pieces, speed_kt, wind)[:, 0]
    return tuple(
        Stretch(origin, end, float(ground) * METRES_PER_NM, metres_a_second(speed_kt * (ground / air if air else 1)))
        for origin, end, ground, air in zip(places[:-1], places[1:], pieces.length_nm, through_air_nm, strict=True)
    )
