"""UAS geographical zones in EUROCAE's ED-269. Its successor, ED-318, is GeoJSON."""

from typing import Any

from solver_core.errors import InputError
from solver_core.formats.imports.airspace import Airspace
from solver_core.formats.imports.collector import Collector
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import number_of, read_attributes, with_heights
from solver_core.formats.imports.maps.geojson import collect_geometry
from solver_core.formats.imports.maps.systems import WGS84
from solver_core.formats.imports.names import lowered
from solver_core.text.units import METRES_PER_FOOT

_IN_FEET = "Took a circle's radius as feet where its heights are in feet. Some read it as metres, so check its size."


def ed269_zones(content: Any) -> list[Any]:
    """Empty if the JSON is something else. Authorities give the list various keys, or none."""
    lists = [content] if isinstance(content, list) else [[content], *lowered(content).values()]
    return next((zones for zones in lists if isinstance(zones, list) and any(map(_is_zone, zones[:20]))), [])


def collect_ed269(zones: list[Any], source: str, collector: Collector) -> None:
    collector.foresee(features=len(zones))
    for number, zone in enumerate(zones, 1):
        with located(f"{source}, zone {number}"):
            attributes = read_attributes(zone)
            if not _volumes(zone):
                collector.skip("empty feature", attributes.name)
            for volume in map(lowered, _volumes(zone)):
                if not (shape := lowered(volume.get("horizontalprojection"))):
                    raise InputError('It has no "horizontalProjection". Download the file again.')
                if shape.get("radius") is not None and str(volume.get("uomdimensions")).strip().upper() == "FT":
                    shape = {**shape, "radius": number_of(shape["radius"]) * METRES_PER_FOOT}
                    collector.note(_IN_FEET)
                airspace = with_heights(attributes.airspace or Airspace(), volume)
                collect_geometry(shape, attributes._replace(airspace=airspace), WGS84, collector)


def _volumes(zone: Any) -> list[Any]:
    geometry = lowered(zone).get("geometry")
    return geometry if isinstance(geometry, list) else [geometry] if geometry else []


def _is_zone(zone: Any) -> bool:
    return any("horizontalprojection" in lowered(volume) for volume in _volumes(zone)[:1])
