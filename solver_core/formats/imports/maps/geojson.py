"""GeoJSON, with ED-318's circles and layers, and in any system that it names. Other readers hand their shapes here."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import Attributes, number_of, read_attributes, with_heights
from solver_core.formats.imports.maps.systems import WGS84, System, system_named
from solver_core.formats.imports.names import lowered
from solver_core.formats.imports.outlines import require_radius
from solver_core.ground.surface import Floats
from solver_core.scenario import Place
from solver_core.text.names import quoted

_SHAPES = ("point", "polygon", "linestring", "circle")
_FEATURE_MEMBERS = ("type", "id", "geometry", "properties", "bbox", "crs")


def collect_geojson(content: Any, source: str, collector: Collector, system: System = WGS84) -> None:
    """`content` is parsed JSON: a collection, a feature, a geometry, or a list of them."""
    with located(source):
        kind = "featurecollection" if isinstance(content, list) else _kind(content)
        system = _system(content, system)
        members: Sequence[Any] = ()
        if kind == "featurecollection":
            members = content if isinstance(content, list) else as_list(content.get("features"))
        elif kind == "feature":
            attributes = read_attributes(_properties(content), identifier=content.get("id"))
            collect_geometry(content.get("geometry"), attributes, system, collector)
        else:
            collect_geometry(content, Attributes(), system, collector)
    collector.foresee(features=len(members))
    for number, member in enumerate(members, 1):
        collect_geojson(member, f"{source}, feature {number}", collector, system)


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    """With any that stand on the feature itself, as DJI's `geofence_type` does."""
    own = feature.get("properties")
    foreign = {key: value for key, value in feature.items() if key not in _FEATURE_MEMBERS}
    return foreign | own if isinstance(own, dict) else foreign


def collect_geometry(geometry: Any, attributes: Attributes, system: System, collector: Collector) -> None:
    if attributes.skip_as or not geometry or lowered(geometry).get("coordinates") in ([], ()):
        collector.skip(attributes.skip_as or "empty feature", attributes.name)
        return
    kind, system = _kind(geometry), _system(geometry, system)
    collector.note(*system.notes, *attributes.notes)
    if layer := lowered(geometry.get("layer")):
        attributes = attributes._replace(airspace=with_heights(attributes.airspace, layer))
    if (radius := lowered(geometry.get("extent") or geometry).get("radius")) is not None:
        attributes = attributes._replace(radius_m=number_of(radius))
    if kind == "geometrycollection":
        members = as_list(geometry.get("geometries"))
        collector.foresee(features=len(members))
        has_shape = any(_kind(member) != "point" for member in members)
        for member in members:
            is_label = has_shape and _kind(member) == "point" and not (attributes.radius_m or member.get("extent"))
            collect_geometry(member, attributes._replace(skip_as="label" if is_label else None), system, collector)
    elif kind.removeprefix("multi") in _SHAPES:
        coordinates = as_list(geometry.get("coordinates", geometry.get("center")))
        shapes = coordinates if kind.startswith("multi") else [coordinates]
        collector.foresee(features=len(shapes))
        for shape in shapes:
            _collect_shape(kind.removeprefix("multi"), as_list(shape), attributes, system, collector)
    else:
        raise InputError(f"It has the type {quoted(geometry['type'])}, which is not GeoJSON. Save it as GeoJSON.")


def _collect_shape(kind: str, shape: Sequence[Any], attributes: Attributes, system: System, into: Collector) -> None:
    name, airspace, buffer_m = attributes.name, attributes.airspace, attributes.buffer_m
    if kind == "linestring":
        is_used = buffer_m or (len(shape) > 3 and shape[0] == shape[-1])
        into.add_line(name, system.to_degrees(positions(shape if is_used else [])), airspace, buffer_m)
    elif kind == "polygon":
        into.foresee(features=len(shape))
        rings = [system.to_degrees(positions(ring)) for ring in shape]
        into.add_polygon(name, rings, airspace, attributes.margin_nm, buffer_m=buffer_m)
    else:
        place = place_at(*system.to_degrees(positions([shape]))[0].tolist())
        if kind == "circle":
            require_radius(attributes.radius_m)
        collect_point(place, attributes, into)


def collect_point(place: Place, attributes: Attributes, collector: Collector, **details: float) -> None:
    """A site with these details, unless its attributes make it the centre of a zone."""
    if attributes.skip_as:
        collector.skip(attributes.skip_as, attributes.name)
    elif reach_m := attributes.radius_m + attributes.buffer_m:
        collector.add_circle(attributes.name, place, reach_m, attributes.airspace)
    elif attributes.airspace or attributes.is_zone:
        collector.skip("zone centre", attributes.name)
    else:
        collector.add_point(attributes.name, place, **details)


def positions(listed: Any) -> Floats:
    """East and north, from a list of positions that may have heights."""
    with suppress(ValueError, TypeError, OverflowError):
        points = np.array(as_list(listed), dtype=np.float64)
        if points.ndim == 2 and points.shape[1] >= 2 and np.isfinite(points[:, :2]).all():
            return points[:, :2]
    if not all(isinstance(position, list | tuple) and len(position) >= 2 for position in listed):
        raise InputError("A position is not [longitude, latitude]. Check its numbers and brackets.")
    return np.array([[number_of(east), number_of(north)] for east, north, *_ in listed]).reshape(-1, 2)


def as_list(value: Any) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise InputError("A list of features or coordinates is missing. Check the brackets.")
    return value


def _kind(item: Any) -> str:
    if not isinstance(item, dict) or not isinstance(item.get("type"), str):
        raise InputError('This is not GeoJSON, as it has no "type". Save it again as GeoJSON.')
    return str(item["type"]).strip().lower()


def _system(item: Any, otherwise: System) -> System:
    if not (crs := isinstance(item, dict) and item.get("crs")):
        return otherwise
    details = lowered(crs.get("properties")) if isinstance(crs, dict) else {"name": crs}
    return system_named(str(details.get("name") or details.get("code") or details.get("urn")))
