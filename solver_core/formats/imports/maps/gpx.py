"""GPX, as handheld receivers save it. Waypoints are places; tracks and routes are not."""

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.xml_text import Element, scan_xml
from solver_core.scenario import Place
from solver_core.text.numbers import parse_number

_SKIPPED = {"trk": "track", "rte": "route"}


def collect_gpx(text: str, source: str, collector: Collector) -> None:
    lines: list[list[str]] = []  # the kind and the name of each; their points are too many to keep
    name_depth = 0  # where the open one's name would be

    def meet(element: Element) -> None:
        nonlocal name_depth
        if element.depth < name_depth:
            name_depth = 0
        if element.tag in _SKIPPED:
            collector.foresee(features=len(lines) + 1)
            lines.append([_SKIPPED[element.tag], ""])
            name_depth = element.depth + 1
        elif element.tag == "name" and element.depth == name_depth:
            lines[-1][1] = element.text
        elif element.tag == "wpt":
            with located(f"{source}, line {element.line}"):
                collector.add_point(element.text_of("name"), place_of(element))

    scan_xml(text, source, {"wpt", "name"}, meet)
    for kind, name in lines:
        collector.skip(kind, name)


def place_of(element: Element) -> Place:
    """From its `lat` and `lon` attributes."""
    lon, lat = (element.attributes.get(key, "").strip() for key in ("lon", "lat"))
    if not (lon and lat):
        raise InputError("A point lacks its lat or lon. Add it, or delete the point.")
    return place_at(parse_number(lon), parse_number(lat))
