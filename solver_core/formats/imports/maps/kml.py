"""KML, as Google Earth and GIS programs save it."""

import re
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import Attributes, read_attributes
from solver_core.formats.imports.maps.geojson import collect_point
from solver_core.formats.imports.outlines import require_on_earth
from solver_core.formats.imports.xml_text import Element, scan_xml
from solver_core.ground.surface import Floats
from solver_core.scenario import BASE, Place
from solver_core.text.names import quoted
from solver_core.text.numbers import parse_number

_SKIPPED_FEATURES = {
    "networklink": "network link",
    "groundoverlay": "picture overlay",
    "screenoverlay": "picture overlay",
    "photooverlay": "picture overlay",
    "tour": "tour",
}
_SKIPPED_SHAPES = {"track": "track", "multitrack": "track", "model": "model"}
_LINES = ("linestring", "linearring")
_GROUPS = ("multigeometry", "geometrycollection", "multipolygon", "multipoint", "multilinestring")  # some are KML 2.0's
_OUR_SCHEDULE_STYLES = ("#gap", "#uav", "#fcs", "#uav-phase", "#fcs-phase")
_FOLDER_OF_LABELS = "feature labels"  # as ArcGIS begins its name
_FOLDERS_OF_ASSIGNMENTS = ("assignments", "search assignments")
_MOST_NUMBERS = 4  # in a position: some programs add a time or a measure to the altitude


def collect_kml(text: str, source: str, collector: Collector) -> None:
    collector.foresee(features=text.count("<coordinates"), corners=text.count(",") // 2)
    kept = {"placemark", "schema", "name", *_SKIPPED_FEATURES}
    placemarks = {"placemark"}
    folders: dict[int, str] = {}  # the names of those that are open, by the depth of what is in them

    def meet(element: Element) -> None:
        for depth in [depth for depth in folders if depth > element.depth]:
            del folders[depth]
        if element.tag == "name":
            folders[element.depth] = element.text.casefold()
        elif element.tag in placemarks and (what := _skipped_in(folders.values(), element)):
            collector.skip(what, element.text_of("name"))
        elif element.tag in _SKIPPED_FEATURES:
            collector.skip(_SKIPPED_FEATURES[element.tag], element.text_of("name"))
        elif element.tag == "schema":  # KML 2.0 lets a file give its placemarks a tag of their own
            if (element.attributes.get("parent") or element.text_of("parent")).lower() == "placemark":
                placemarks.add((element.attributes.get("name") or element.text_of("name")).lower())
                kept.update(placemarks)
        elif element.tag in placemarks:
            _collect_placemark(element, source, collector)

    scan_xml(text, source, kept, meet)


def point_in(placemark: Element) -> Place | None:
    """The place of its first coordinates."""
    text = " ".join(each.text for each in placemark.within("coordinates")[:1])
    return place_at(*_position(re.sub(r"\s*,\s*", ",", text[:200]))) if text else None


def _skipped_in(folders: Collection[str], placemark: Element) -> str | None:
    """What a placemark is, if the folders that hold it say that it is neither a site nor a zone."""
    if placemark.all("point"):
        return "label" if any(name.startswith(_FOLDER_OF_LABELS) for name in folders) else None
    return "search assignment" if any(name in _FOLDERS_OF_ASSIGNMENTS for name in folders) else None


def _collect_placemark(placemark: Element, source: str, collector: Collector) -> None:
    with located(f"{source}, line {placemark.line}"):
        attributes = _attributes(placemark)
    shapes = _shapes(placemark)
    if attributes.skip_as or not shapes:
        collector.skip(attributes.skip_as or _why_empty(placemark), attributes.name)
        return
    collector.note(*attributes.notes)
    name, airspace, buffer_m = attributes.name, attributes.airspace, attributes.buffer_m
    is_label = any(shape.tag != "point" for shape in shapes) and name.casefold() != BASE
    for shape in shapes:
        with located(f"{source}, line {shape.line}"):
            if shape.tag in _SKIPPED_SHAPES or (shape.tag == "point" and is_label):
                collector.skip(_SKIPPED_SHAPES.get(shape.tag, "label"), name)
            elif shape.tag in _LINES:
                collector.add_line(
                    name, _ring(shape, collector) if buffer_m else _line(shape, collector), airspace, buffer_m
                )
            elif shape.tag == "polygon":
                holes = [ring for boundary in shape.all("innerboundaryis") for ring in boundary.within("linearring")]
                outer = (shape.all("outerboundaryis") or shape.all("linearring") or [shape])[0]
                rings = [_ring(ring, collector) for ring in (outer, *holes)]
                collector.add_polygon(name, rings, airspace, buffer_m=buffer_m)
            elif (place := point_in(shape)) is None:
                collector.skip(_why_empty(placemark), name)
            else:
                collect_point(place, attributes, collector)


def _attributes(placemark: Element) -> Attributes:
    """A GIS keeps the name among the placemark's data."""
    if placemark.text_of("styleurl") in _OUR_SCHEDULE_STYLES and placemark.all("timespan"):
        return Attributes(skip_as="schedule item")
    fields = [*placemark.within("simpledata"), *placemark.within("data")]
    if not fields:
        return Attributes(placemark.text_of("name"))
    found = read_attributes({each.attributes.get("name", ""): each.text or each.text_of("value") for each in fields})
    return found._replace(name=placemark.text_of("name") or found.name)


def _why_empty(placemark: Element) -> str:
    has_address = placemark.text_of("address") or placemark.all("addressdetails")
    return "address-only placemark" if has_address else "empty placemark"


def _shapes(parent: Element) -> list[Element]:
    own = [child for child in parent.children if child.tag in ("point", "polygon", *_LINES, *_SKIPPED_SHAPES)]
    return own + [shape for group in parent.children if group.tag in _GROUPS for shape in _shapes(group)]


def _tuples(shape: Element, collector: Collector) -> list[str]:
    """Spaces part one corner from the next, but people also put them round the commas, or leave them out."""
    text = " ".join(each.text for each in shape.within("coordinates"))
    most_words = 3 * text.count(",") + 2  # with any more, some are not coordinates, and the first of those is told
    tuples = " ".join(text.split(maxsplit=most_words)[:most_words]).replace(" ,", ",").replace(", ", ",").split()
    collector.foresee(corners=len(tuples))
    if len(tuples) == 1 and len(numbers := tuples[0].rstrip(",").split(",")) % 3 == 0 and "." in numbers[0]:
        return [",".join(numbers[start : start + 3]) for start in range(0, len(numbers), 3)]
    return tuples


def _line(shape: Element, collector: Collector) -> Floats:
    """Without a buffer distance only a closed one is of use, so no other is read."""
    tuples = _tuples(shape, collector)
    is_closed = len(tuples) > 3 and tuples[0].split(",")[:2] == tuples[-1].split(",")[:2]
    return _positions(tuples if is_closed else [])


def _ring(shape: Element, collector: Collector) -> Floats:
    return _positions(_tuples(shape, collector))


def _positions(tuples: list[str]) -> Floats:
    points = None
    with suppress(ValueError):
        if tuples and {each.count(",") for each in tuples} in ({1}, {2}):
            points = np.array(",".join(tuples).split(","), dtype=np.float64).reshape(len(tuples), -1)[:, :2]
    if points is None or not np.isfinite(points).all():
        points = np.array([_position(each) for each in tuples]).reshape(-1, 2)
    require_on_earth(points)
    return points


def _position(text: str) -> tuple[float, float]:
    numbers = text.rstrip(",").split(",", _MOST_NUMBERS)
    has_decimal_commas = len(numbers) > 3 and "." not in numbers[0] + numbers[1]
    if not 2 <= len(numbers) <= _MOST_NUMBERS or has_decimal_commas or len(text.split()) > 1:
        raise InputError(
            f"{quoted(text)} is not longitude,latitude or longitude,latitude,altitude. Use decimal points."
        )
    return parse_number(numbers[0]), parse_number(numbers[1])
