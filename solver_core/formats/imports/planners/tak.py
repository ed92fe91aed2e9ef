"""Cursor on Target events, as a TAK data package holds them: markers, drawn shapes and routes."""

import math
import re

import numpy as np

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports import outlines
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.gpx import place_of
from solver_core.formats.imports.xml_text import Element, scan_xml
from solver_core.ground.surface import EARTH, Floats, points_of
from solver_core.scenario import Place
from solver_core.text.amounts import parse_metres
from solver_core.text.names import quoted
from solver_core.text.numbers import parse_number
from solver_core.text.units import METRES_PER_NM

# By how an event's type begins; the first that fits.
_SKIPPED = {
    "b-m-r": "route",
    "u-rb": "measuring line",
    "u-r-b": "range ring",
    "u-d-f-m": "freehand drawing",
    "b-t-f": "chat message",
    "b-f-t": "file transfer",
    "t-": "system message",
}
_RECTANGLE = "u-d-r"
_OUR_MARGIN = re.compile(r"^No-fly zone\. Margin: ([\d.]{1,12} (?:NM|km|m|mi))\.$", re.MULTILINE)


def collect_cot(text: str, source: str, collector: Collector) -> None:
    def meet(element: Element) -> None:
        if element.tag == "event":
            with located(f"{source}, line {element.line}"):
                _collect_event(element, collector)

    scan_xml(text, source, {"event"}, meet)


def _collect_event(event: Element, collector: Collector) -> None:
    kind = event.attributes.get("type", "")
    name = next((each.attributes.get("callsign", "") for each in event.within("contact")), "")
    if what := next((what for opening, what in _SKIPPED.items() if kind.startswith(opening)), None):
        collector.skip(what, name)
        return
    is_marker = kind.startswith(("a-", "b-"))
    corners, is_closed = _drawn(event, kind, is_marker)
    if is_closed and (len(corners) > 2 or not is_marker):
        drawn_as = "marker" if is_marker else "polygon"
        collector.add_polygon(name, [points_of(corners)], margin_nm=_margin_nm(event), drawn_as=drawn_as)
        return
    if corners:
        collector.skip("line", name)
    if is_marker or not corners:
        _collect_point(event, kind, name, is_marker, collector)


def _drawn(event: Element, kind: str, is_marker: bool) -> tuple[list[Place], bool]:
    """The corners of the event's line or outline, and whether they close. A marker may link to an event or two."""
    links = [_linked(link.attributes["point"]) for link in event.within("link") if "point" in link.attributes]
    polylines = event.within("polyline")
    if len(links) > (2 if is_marker else 1):
        corners = links
    elif polylines:
        corners = [place_of(vertex) for vertex in polylines[0].all("vertex")]
    else:
        return [], False
    says_closed = bool(polylines) and polylines[0].attributes.get("closed", "true").lower() in ("true", "1")
    return corners, says_closed or kind.startswith(_RECTANGLE) or corners[:1] == corners[-1:]


def _collect_point(event: Element, kind: str, name: str, is_marker: bool, collector: Collector) -> None:
    ellipses = event.within("ellipse")
    if not event.all("point") or (place := place_of(event.all("point")[0])).east_north == (0, 0):
        collector.skip("placeless event", name)
    elif ellipses and not is_marker:  # several are rings round one centre
        major_m, minor_m, angle_deg = max(map(_axes, ellipses))
        if minor_m >= major_m or minor_m <= 0:
            collector.add_circle(name, place, max(major_m, minor_m))
        else:
            collector.add_polygon(name, [_ellipse(place, major_m, minor_m, angle_deg)])
    elif kind.startswith("u-d") and not kind.startswith("u-d-p"):
        collector.skip("unfinished polygon", name)
    else:
        collector.add_point(name, place)
        if ellipses:
            collector.skip("marker's ellipse", name)


def _linked(text: str) -> Place:
    if len(numbers := text.split(",")) not in (2, 3):
        raise InputError(f"{quoted(text)} is not latitude,longitude. Use decimal points.")
    return place_at(parse_number(numbers[1]), parse_number(numbers[0]))


def _axes(ellipse: Element) -> tuple[float, ...]:
    return tuple(parse_number(ellipse.attributes.get(key, "0")) for key in ("major", "minor", "angle"))


def _ellipse(centre: Place, major_m: float, minor_m: float, angle_deg: float) -> Floats:
    """A polygon round a circle, squeezed across the long axis, which lies on the bearing `angle_deg`."""
    middle = np.array(centre.east_north)
    bearings, lengths_nm = EARTH.sight(middle, outlines.circle(middle, major_m))
    along, across = np.cos(np.radians(bearings)), np.sin(np.radians(bearings)) * minor_m / major_m
    turned = np.degrees(np.arctan2(across, along)) + math.fmod(angle_deg, 360)
    return EARTH.advance(middle, turned, lengths_nm * np.hypot(along, across))


def _margin_nm(event: Element) -> float:
    """Our own packages give it among the remarks."""
    margin = _OUR_MARGIN.search("\n".join(each.text for each in event.within("remarks")))
    return min(parse_metres(margin[1]) / METRES_PER_NM, limits.MAX_COORDINATE_NM) if margin else 0
