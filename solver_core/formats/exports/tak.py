"""A TAK data package: a zip of Cursor on Target events for the base, the sites, the zones and the routes.

The events follow the schemas in the ATAK sources, under takcot/xsd.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

from solver_core.formats.exports.aircraft.flights import (
    ABOVE_THE_BASE,
    Flight,
    flights_of,
    height_warnings,
    heights_text,
)
from solver_core.formats.exports.markup import child, degrees, document, utc_text, zipped
from solver_core.formats.exports.request import ExportRequest, Output
from solver_core.ground.projection import centre_of
from solver_core.plan import Plan
from solver_core.report.tracks import route
from solver_core.report.wording import TimeFormat
from solver_core.scenario import BASE, Place, Scenario, Zone

_STALE_AFTER_S = 366 * 24 * 3600  # from the export, as a plan may be made long before it is flown
_UNKNOWN = "9999999"  # for a height or an error
_MOST_TIMES = 100  # in one site's remarks
_SPOT, _SHAPE, _ROUTE, _WAYPOINT, _BEND = "b-m-p-s-m", "u-d-f", "b-m-r", "b-m-p-w", "b-m-p-c"
# Opacity, red, green and blue, as the signed numbers that TAK reads.
_WHITE, _YELLOW, _RED, _FAINT_RED, _BLUE = (
    str(int.from_bytes(bytes.fromhex(colour), signed=True))
    for colour in ("ffffffff", "ffffff00", "ffff0000", "55ff0000", "ff56b4e9")
)


def write(request: ExportRequest) -> Output:
    plan, scenario, package = request.plan, request.plan.scenario, _Package(request.plan)
    flights = [flight for flight in flights_of(request) if flight.sortie.arrived]
    by_site: dict[str, list[Flight]] = defaultdict(list)
    for flight in flights:
        by_site[flight.sortie.site].append(flight)
    package.add_spot(BASE, scenario.base, _WHITE, [])
    for site in scenario.sites:
        package.add_spot(site.name, site, _YELLOW, _watches(plan, site.name, by_site[site.name], request.clock.text))
    for number, zone in enumerate(scenario.zones):
        package.add_zone(number, zone, [f"No-fly zone. Margin: {request.options.units.distance_text(zone.margin_nm)}."])
    for name, visits in by_site.items():
        if visits:
            way_out = next((each.sortie.out for each in visits if each.sortie.out), None)
            places = route(scenario.places, way_out) if way_out else visits[0].places[::-1]
            package.add_route(BASE, name, places, [f"UAVs fly at {heights_text(visits)}. {ABOVE_THE_BASE}."])
    for (origin, end), places in _fcs_legs(plan).items():
        package.add_route(origin, end, places, ["Flown by an FCS."], prefix="FCS: ")
    return Output.of(package.zipped(), *height_warnings(flights))


def _watches(plan: Plan, site: str, flights: list[Flight], time: TimeFormat) -> list[str]:
    if site in plan.dropped_sites:
        return ["Not watched, for want of vehicles."]
    spans = [(*span, each.sortie.uav.name) for each in flights for span in each.sortie.watches if span[0] < span[1]]
    spans += [(gap.start_s, gap.end_s, "not watched") for gap in plan.gaps if gap.site == site]
    more = len(spans) - _MOST_TIMES
    lines = [f"{time(start_s)} to {time(end_s)}: {who}" for start_s, end_s, who in sorted(spans)[:_MOST_TIMES]]
    return [*lines, f"And {more:,} more."] if more > 0 else lines


def _fcs_legs(plan: Plan) -> dict[tuple[str, str], tuple[Place, ...]]:
    """Each leg once, whichever way it is flown."""
    places, legs = plan.scenario.places, dict[tuple[str, str], tuple[Place, ...]]()
    for step in (step for station in plan.stations for step in station.activities if step.kind == "fly"):
        if (step.ends_at, step.begins_at) not in legs:
            legs[step.begins_at, step.ends_at] = route(places, step)
    return legs


class _Package:
    def __init__(self, plan: Plan) -> None:
        self._scenario, self._plan_id, self._now = plan.scenario, plan.id, datetime.now(UTC)
        self._events: list[Element] = []

    def add_spot(self, name: str, place: Place, colour: str, remarks: list[str]) -> None:
        detail = self._event(_SPOT, name, place)
        self._describe(detail, name, remarks)
        child(detail, "color", argb=colour)
        child(detail, "usericon", iconsetpath=f"COT_MAPPING_SPOTMAP/{_SPOT}/{colour}")

    def add_zone(self, number: int, zone: Zone, remarks: list[str]) -> None:
        detail = self._event(_SHAPE, f"{number} {zone.name}", centre_of(zone.polygon))
        is_closed = zone.polygon[0] == zone.polygon[-1]
        for corner in zone.polygon if is_closed else (*zone.polygon, zone.polygon[0]):
            child(detail, "link", point=_lat_lon(corner))
        _add_stroke(detail, _RED)
        child(detail, "fillColor", value=_FAINT_RED)
        self._describe(detail, zone.name, remarks)
        child(detail, "labels_on", value="false")

    def add_route(self, origin: str, end: str, places: Sequence[Place], remarks: list[str], prefix: str = "") -> None:
        key = f"{prefix}\n{origin}\n{end}"
        detail = self._event(_ROUTE, key, places[0])
        for number, place in enumerate(places):
            name = {0: origin, len(places) - 1: end}.get(number, "")
            uid, kind = _uid(self._scenario, f"{key}\n{number}"), _WAYPOINT if name else _BEND
            child(detail, "link", uid=uid, callsign=name, type=kind, point=_lat_lon(place), remarks="", relation="c")
        child(
            detail,
            "link_attr",
            planningmethod="Infil",
            color=_BLUE,
            method="Flying",
            prefix="CP",
            type="Vehicle",
            stroke="3",
            direction="Infil",
            routetype="Primary",
            order="Ascending Check Points",
        )
        _add_stroke(detail, _BLUE)
        child(child(detail, "__routeinfo"), "__navcues")
        self._describe(detail, f"{prefix}{origin} to {end}", remarks)
        child(detail, "labels_on", value="false")
        child(detail, "color", value=_BLUE)

    def zipped(self) -> bytes:
        manifest = Element("MissionPackageManifest", version="2")
        configuration, contents = child(manifest, "Configuration"), child(manifest, "Contents")
        child(configuration, "Parameter", name="uid", value=_uid(self._scenario, self._plan_id))
        child(configuration, "Parameter", name="name", value=f"PerSurv plan {self._plan_id}")  # TAK names a file by it
        return zipped(dict(self._entries(contents)) | {"MANIFEST/manifest.xml": document(manifest)})

    def _entries(self, contents: Element) -> Iterator[tuple[str, bytes]]:
        for event in self._events:
            uid = event.attrib["uid"]
            entry = f"{uid}/{uid}.cot"
            child(child(contents, "Content", ignore="false", zipEntry=entry), "Parameter", name="uid", value=uid)
            yield entry, document(event)

    def _event(self, kind: str, key: str, place: Place) -> Element:
        """Gives its `detail`, to be filled in."""
        now, stale, uid = utc_text(self._now, 0), utc_text(self._now, _STALE_AFTER_S), _uid(self._scenario, kind + key)
        event = Element("event", version="2.0", uid=uid, type=kind, time=now, start=now, stale=stale, how="h-e")
        lon, lat = map(degrees, place.east_north)
        child(event, "point", lat=lat, lon=lon, hae=_UNKNOWN, ce=_UNKNOWN, le=_UNKNOWN)
        self._events.append(event)
        return child(event, "detail")

    def _describe(self, detail: Element, name: str, remarks: list[str]) -> None:
        child(detail, "contact", callsign=name)
        child(detail, "remarks", "\n".join([f"{self._scenario.name}, plan {self._plan_id}", *remarks]))
        child(detail, "archive")


def _uid(scenario: Scenario, key: str) -> str:
    """The same from one plan of a mission to the next, so that a later package updates what an earlier one drew."""
    return str(uuid.uuid5(uuid.NAMESPACE_OID, f"PerSurv\n{scenario.name}\n{_lat_lon(scenario.base)}\n{key}"))


def _add_stroke(detail: Element, colour: str) -> None:
    child(detail, "strokeColor", value=colour)
    child(detail, "strokeWeight", value="3.0")


def _lat_lon(place: Place) -> str:
    return ",".join(map(degrees, reversed(place.east_north)))
