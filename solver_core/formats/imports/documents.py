"""One text, handed to its reader by what it holds: people give files the wrong extension, and pasted text has none."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from solver_core.errors import InputError
from solver_core.formats.imports.collector import MAX_FEATURES, Collector
from solver_core.formats.imports.maps.control_points import collect_control_points, is_control_points
from solver_core.formats.imports.maps.ed269 import collect_ed269, ed269_zones
from solver_core.formats.imports.maps.esri import collect_esri, esri_sets
from solver_core.formats.imports.maps.geojson import collect_geojson
from solver_core.formats.imports.maps.gpx import collect_gpx
from solver_core.formats.imports.maps.kml import collect_kml
from solver_core.formats.imports.maps.openair import collect_openair, is_openair
from solver_core.formats.imports.maps.wkt import collect_wkt_file, is_wkt_alone
from solver_core.formats.imports.names import lowered
from solver_core.formats.imports.planners import mavlink
from solver_core.formats.imports.planners.dji import collect_dji, is_wpml
from solver_core.formats.imports.planners.tak import collect_cot
from solver_core.formats.imports.xml_text import refuse_too_many_tags
from solver_core.formats.json_text import parse_json
from solver_core.text.names import quoted

Collect = Callable[[str, str, Collector], None]  # from a text, and its name for messages

_END_OF_A_RING = re.compile(r"\]\s*+\][\s\]]*+")
_CUT_SHORT = "The ArcGIS server cut this file short, so some features are missing. Ask it for a smaller region."
_FIRST_TAG = re.compile(r"<!--.*?-->|<(?:\w+:)?(\w+)", re.DOTALL)
_XML_ROOTS: dict[str, Collect] = {"gpx": collect_gpx, "event": collect_cot, "events": collect_cot}
_OTHER_XML = {
    "html": "is a web page, as a download that failed or needed a login leaves. Download the file again.",
    "featurecollection": "is GML, which cannot be read. Save it as GeoJSON, KML or a shapefile.",
    "aixmbasicmessage": "is AIXM, which cannot be read. Get the airspace as ED-269, ED-318, OpenAir or KML.",
    "osm": "is OpenStreetMap data, which cannot be read. Save what you need as GeoJSON or KML.",
}


def collect_xml(text: str, source: str, collector: Collector) -> None:
    refuse_too_many_tags([text], source)
    root = next((tag[1].lower() for tag in _FIRST_TAG.finditer(text[:10_000]) if tag[1]), "")
    if root in _OTHER_XML:
        raise InputError(f"{source} {_OTHER_XML[root]}")
    if is_wpml(text):
        collect_dji({source: text}, collector)
    else:
        _XML_ROOTS.get(root, collect_kml)(text, source, collector)


def collect_json(text: str, source: str, collector: Collector) -> None:
    collect_parsed_json(parse_places(text, source, collector), source, collector)


def parse_places(text: str, source: str, collector: Collector) -> Any:
    """Shapes are counted in the text, as reading up to the limit takes seconds. A PerSurv file has none."""
    if any(key in text for key in ('"coordinates"', '"rings"', '"paths"', '"curveRings"')):
        rings = sum(1 for _ in islice(_END_OF_A_RING.finditer(text), MAX_FEATURES + 1))
        collector.foresee(features=max(rings, text.count('"coordinates"')))
    return parse_json(text, source)


def collect_parsed_json(content: Any, source: str, collector: Collector) -> None:
    if any(lowered(part).get("exceededtransferlimit") for part in (content, lowered(content).get("properties"))):
        collector.note(_CUT_SHORT)
    if mavlink.is_plan(content):
        mavlink.collect_plan(content, source, collector)
    elif zones := ed269_zones(content):
        collect_ed269(zones, source, collector)
    elif feature_sets := esri_sets(content):
        for feature_set in feature_sets:
            collect_esri(feature_set, source, collector)
    elif any(
        isinstance(each, dict) and "type" in each for each in (content if isinstance(content, list) else [content])
    ):
        collect_geojson(content, source, collector)
    elif isinstance(content, dict) and isinstance(content.get("features"), list):
        collect_geojson(content["features"], source, collector)
    elif isinstance(content, dict) and isinstance(error := content.get("error"), dict):
        raise InputError(
            f"{source} holds only a server's error, {quoted(str(error.get('message')))}. Download it again."
        )
    else:
        raise InputError(
            f"{source} is none of GeoJSON, Esri JSON, ED-269, ED-318 and a QGroundControl plan. "
            "Save it as GeoJSON or CSV."
        )


def reader_for(text: str) -> Collect | None:
    """None if it is of no known kind, and so may be a table."""
    opening = text[:2000].lstrip()
    if re.match(r"<[?!]|<[\w:]+(\s+[\w:]+\s*=|\s*>\s*<)", opening):
        return collect_xml
    if re.match(r"\{|\[\s*\{", opening):
        return collect_json
    kinds: tuple[tuple[Callable[[str], bool], Collect], ...] = (
        (mavlink.is_waypoint_file, mavlink.collect_waypoint_file),
        (mavlink.is_polygon_file, mavlink.collect_polygon_file),
        (is_control_points, collect_control_points),
        (is_wkt_alone, collect_wkt_file),
        (is_openair, collect_openair),
    )
    return next((collect for is_kind, collect in kinds if is_kind(text)), None)
