"""A flight's waypoints as sites."""

from collections.abc import Sequence
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector
from solver_core.scenario import Place

OUR_LABEL = "PerSurv plan "  # how our own exports begin their one piece of free text

MAX_ITEMS = 10_000  # in one mission

_SAME_PLACE_DECIMALS = 5  # of a degree: about a metre


class Waypoint(NamedTuple):
    number: int  # as the planner shows it
    place: Place
    is_hold: bool = False  # the aircraft waits here
    name: str = ""


def refuse_too_many_items(count: int, source: str) -> None:
    if count > MAX_ITEMS:
        raise InputError(
            f"{source} has more than the limit of {MAX_ITEMS:,} mission items. Keep only those that you need."
        )


def collect_route(home: Place | None, waypoints: Sequence[Waypoint], is_ours: bool, collector: Collector) -> None:
    """Each place once. In a sortie of our own, the site is where it waits, and the rest is the way round the zones."""
    if home:
        collector.add_base("Home", home)
    seen = {_spot(home)} if home else set()
    for waypoint in waypoints:
        name = waypoint.name or f"Waypoint {waypoint.number}"
        if is_ours and not waypoint.is_hold:
            collector.skip("turning point")
        elif _spot(waypoint.place) in seen:
            collector.skip("repeated waypoint", name)
        else:
            seen.add(_spot(waypoint.place))
            collector.add_point(name, waypoint.place)


def _spot(place: Place) -> tuple[float, ...]:
    return tuple(round(degrees, _SAME_PLACE_DECIMALS) for degrees in place.east_north)
