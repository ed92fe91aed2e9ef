"""DJI's WPML routes. A .kmz holds the route twice: as drawn, in template.kml, and as flown, in waylines.wpml."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.kml import point_in
from solver_core.formats.imports.planners.route import OUR_LABEL, Waypoint, collect_route, refuse_too_many_items
from solver_core.formats.imports.scope import Scope
from solver_core.formats.imports.xml_text import Element, scan_xml
from solver_core.scenario import Place
from solver_core.text.numbers import parse_number

_FURTHEST_TAKEOFF_NM = 30  # from the first waypoint


@dataclass
class _Route:
    waypoints: list[Waypoint] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)


def is_wpml(text: str) -> bool:
    return "/wpmz/" in text[:2000]


def collect_dji(texts: Mapping[str, str], collector: Collector) -> None:
    """The parts of one route, by the name to give each in a message. DJI Fly leaves the template empty."""
    routes = [_read(text, source, collector) for source, text in texts.items()]
    waypoints = max((route.waypoints for route in routes), key=len)
    fields = {key: value for route in routes for key, value in route.fields.items()}
    is_ours = fields.get("author", "").startswith(OUR_LABEL)
    home = None
    if waypoints:
        home = waypoints[-1].place if is_ours else _takeoff(fields.get("takeoffrefpoint", ""), waypoints[0], collector)
    collect_route(home, waypoints, is_ours, collector)


def _read(text: str, source: str, collector: Collector) -> _Route:
    route = _Route()

    def meet(element: Element) -> None:
        if element.tag in ("author", "takeoffrefpoint"):
            route.fields[element.tag] = element.text
        elif element.tag == "placemark" and not element.all("point"):
            collector.skip("survey area", element.text_of("name"))
        elif element.tag == "placemark":
            refuse_too_many_items(len(route.waypoints) + 1, source)
            with located(f"{source}, line {element.line}"):
                if place := point_in(element.all("point")[0]):
                    is_hold, number = bool(element.within("hovertime")), len(route.waypoints) + 1
                    route.waypoints.append(Waypoint(number, place, is_hold, element.text_of("name")))

    scan_xml(text, source, {"placemark", "author", "takeoffrefpoint"}, meet)
    return route


def _takeoff(text: str, first: Waypoint, collector: Collector) -> Place | None:
    """DJI writes this one position with its latitude first, but not every program that imitates it does."""
    if not text:
        return None
    vicinity = Scope(near=first.place, range_nm=_FURTHEST_TAKEOFF_NM)
    for numbers in (text.split(",")[1::-1], text.split(",")[:2]):
        try:
            place = place_at(*map(parse_number, numbers)) if len(numbers) == 2 else None
        except InputError:
            continue
        if place and vicinity.holds(*place.east_north):
            return place
    collector.note("Skipped the take-off point, which is not a place near the route.")
    return None
