"""A plan as one row for each activity, for the formats that are tables."""

from bisect import bisect_right
from collections import defaultdict
from datetime import datetime

from solver_core.formats.exports.request import ExportRequest
from solver_core.plan import Activity, Vehicle
from solver_core.report.slack import latest_times
from solver_core.report.sortie_table import SortieRow, sortie_table
from solver_core.scenario import BASE, Place
from solver_core.text.clock import MissionClock
from solver_core.text.numbers import plain_number

Cell = str | int | float | datetime | None

_DECIMALS = 7  # of a degree: about a centimetre


class Rows:
    def __init__(self, request: ExportRequest) -> None:
        self._scenario, self._replay = request.plan.scenario, request.replay
        self._clock = dating(request.clock)
        self._coordinates = {name: _coordinates(place) for name, place in self._scenario.places.items()}
        axes = ("lat", "lon") if self._scenario.is_geographic else ("x", "y")
        self.header = [
            *("vehicle", "type", "activity", "from", "to", "at", "uav"),
            *("start_s", "end_s", "start_clock", "end_clock"),
            *(f"{end}_{axis}" for end in ("start", "end") for axis in axes),
            *("battery_left_min", "charges_left", "path"),
            *("plan", "sortie", "pilot", "pack", "pad", "no_later_than_s", "turn_by_s"),
        ]
        self._plan_id, self._latest_s = request.plan.id, latest_times(request.plan, request.replay)
        self._sorties: dict[str, list[SortieRow]] = defaultdict(list)
        for row in sortie_table(request.plan, request.replay):
            self._sorties[row.flight.uav].append(row)

    def of(self, vehicle: Vehicle, activity: Activity) -> list[Cell]:
        scenario, start_s, end_s = self._scenario, activity.start_s, activity.end_s
        battery, charges = self._replay.batteries.get(vehicle.name), self._replay.charges.get(vehicle.name)
        # A step at the end of an activity is its own doing, unless it is a flight or a watch.
        settled = activity.kind in ("recharge", "service", "refill")
        battery_s = (battery.at(end_s) if settled else battery.before(end_s)) if battery else None
        return [
            vehicle.name,
            vehicle.type_in(scenario) if vehicle.kind == "uav" else "FCS",
            *(activity.kind, activity.origin, activity.to, activity.at, activity.uav),
            *(start_s, end_s, self._clock.moment(start_s), self._clock.moment(end_s)),
            *self._coordinates[activity.begins_at],
            *self._coordinates[activity.ends_at],
            None if battery_s is None else round(battery_s / 60, 2),
            round(charges.at(end_s) if settled else charges.before(end_s)) if charges else None,
            _well_known_text(activity.path) if activity.path else None,
            self._plan_id,
            *self._crew_cells(vehicle, activity),
        ]

    def _crew_cells(self, vehicle: Vehicle, activity: Activity) -> list[Cell]:
        launches = activity.origin == BASE
        latest_s = self._latest_s.get((vehicle.name, "launch" if launches else activity.kind, activity.start_s))
        if vehicle.kind == "fcs" or activity.at == BASE:
            return [None, None, None, None, latest_s, None]
        flown = self._sorties[vehicle.name]
        number = max(0, bisect_right(flown, activity.start_s, key=lambda row: row.flight.start_s) - 1)
        # With legs and swaps of no length, a UAV lands in the very second of its next launch.
        if activity.to == BASE and number and flown[number - 1].flight.leaves_s == activity.start_s:
            number -= 1
        row = flown[number]
        pad = row.launch_pad if launches else row.landing_pad if activity.to == BASE else None
        return [row.number, row.pilot, row.pack, pad, latest_s, row.turn_by_s]


def dating(clock: MissionClock) -> MissionClock:
    """For the columns that scripts read, which hold dates even while people read elapsed times."""
    return MissionClock(clock.start) if clock.is_elapsed else clock


def _coordinates(place: Place) -> tuple[float, float]:
    east, north = (round(value, _DECIMALS) for value in place.east_north)
    return (north, east) if place.is_geographic else (east, north)


def _well_known_text(path: tuple[Place, ...]) -> str:
    points = (" ".join(plain_number(value, _DECIMALS) for value in place.east_north) for place in path)
    return f"LINESTRING ({', '.join(points)})"
