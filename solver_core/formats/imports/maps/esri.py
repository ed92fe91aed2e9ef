"""Esri JSON, as ArcGIS and its feature services give it."""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import Attributes, number_of, read_attributes
from solver_core.formats.imports.maps.geojson import as_list, collect_geometry, positions
from solver_core.formats.imports.maps.systems import WGS84, System, system_named
from solver_core.formats.imports.names import Json, lowered, text_of
from solver_core.formats.imports.outlines import as_polygons
from solver_core.ground.surface import Floats

_CURVE_STEPS = 90  # a whole circle then strays by 0.06% of its radius
_BOX = (("min", "min"), ("min", "max"), ("max", "max"), ("max", "min"))
_MARKS = {"geometrytype", "spatialreference", "featureset", "attributes", "rings", "curverings"}


def esri_sets(content: Any) -> list[Json]:
    """The feature sets, with their keys lowered; none if the JSON is something else."""
    top = {"features": content} if isinstance(content, list) else lowered(content)
    layers = lowered(top.get("featurecollection")).get("layers", top.get("layers"))
    sets = [lowered(layer) for layer in layers] if isinstance(layers, list) else [top]
    return [lowered(each.get("featureset")) or each for each in sets if "type" not in top and _is_esri(each)]


def collect_esri(feature_set: Json, source: str, collector: Collector) -> None:
    with located(source):
        system = _system(feature_set, WGS84)
        features = as_list(feature_set.get("features", [feature_set]))
    collector.foresee(features=len(features), corners=_CURVE_STEPS * sum(map(_count_curves, features)))
    shown = str(feature_set.get("displayfieldname")).lower()
    for number, feature in enumerate(map(lowered, features), 1):
        with located(f"{source}, feature {number}"):
            geometry = lowered(feature.get("geometry", feature))
            fields = feature.get("attributes")
            attributes = read_attributes(fields, shown_as=lowered(fields).get(shown))
            _collect(geometry, attributes, _system(geometry, system), collector)


def collect_rings(rings: Sequence[Floats], attributes: Attributes, system: System, collector: Collector) -> None:
    """Outlines and holes in one list, as shapefiles have them too."""
    if attributes.skip_as or not rings:
        collector.skip(attributes.skip_as or "empty feature", attributes.name)
        return
    collector.note(*system.notes, *attributes.notes)
    for polygon in as_polygons([system.to_degrees(ring) for ring in rings]):
        collector.add_polygon(
            attributes.name, polygon, attributes.airspace, attributes.margin_nm, buffer_m=attributes.buffer_m
        )


def _collect(geometry: Json, attributes: Attributes, system: System, collector: Collector) -> None:
    if rings := as_list(geometry.get("rings") or geometry.get("curverings") or []):
        collector.foresee(features=len(rings))
        collect_rings([_traced(as_list(ring)) for ring in rings], attributes, system, collector)
    elif geometry.get("xmin") not in (None, "NaN"):
        box = [[geometry.get(f"x{east}"), geometry.get(f"y{north}")] for east, north in _BOX]
        collect_rings([positions(box)], attributes, system, collector)
    else:
        shape = None
        if paths := as_list(geometry.get("paths") or geometry.get("curvepaths") or []):
            collector.foresee(features=len(paths))
            lines = [_traced(as_list(path)).tolist() for path in paths]
            shape = {"type": "MultiLineString", "coordinates": lines}
        elif geometry.get("points"):
            shape = {"type": "MultiPoint", "coordinates": geometry["points"]}
        elif geometry.get("x") not in (None, "NaN"):
            shape = {"type": "Point", "coordinates": [geometry["x"], geometry.get("y")]}
        collect_geometry(shape, attributes, system, collector)


def _is_esri(candidate: Json) -> bool:
    features = candidate.get("features")
    first = lowered(features[0]) if isinstance(features, list) and features else {}
    return bool(_MARKS & candidate.keys()) or "attributes" in first


def _system(owner: Json, otherwise: System) -> System:
    reference = lowered(owner.get("spatialreference"))
    name = next(filter(None, map(reference.get, ("latestwkid", "wkid", "wkt", "wkt2"))), None)
    return system_named(text_of(name)) if name else otherwise


def _count_curves(feature: Any) -> int:
    geometry = lowered(lowered(feature).get("geometry", feature))
    groups = (each for each in geometry.values() if isinstance(each, list))
    return sum(isinstance(step, dict) for lines in groups for line in lines if isinstance(line, list) for step in line)


def _traced(steps: Sequence[Any]) -> Floats:
    """The positions along a ring or a path, in which each step is a position or a curve."""
    if not any(isinstance(step, dict) for step in steps) or isinstance(steps[0], dict):
        return positions(steps)
    points: list[complex] = []
    for step in steps:
        points += _curve(points[-1], step) if isinstance(step, dict) else _complex([step])
    return positions([[point.real, point.imag] for point in points])


def _complex(listed: Sequence[Any]) -> list[complex]:
    return [complex(*position) for position in positions(listed).tolist()]


def _curve(start: complex, curve: Json) -> list[complex]:
    """Each kind of curve gives its end first."""
    shares = np.linspace(0, 1, _CURVE_STEPS + 1)[1:-1].tolist()
    kind, values = next(((key, as_list(value)) for key, value in curve.items()), ("", ()))
    if kind == "b" and len(values) == 3:
        end, first, second = _complex(values)
        pulled = (3 * t * (1 - t) * ((1 - t) * first + t * second) for t in shares)
        return [*((1 - t) ** 3 * start + pull + t**3 * end for t, pull in zip(shares, pulled, strict=True)), end]
    if kind == "c" and len(values) == 2:
        end, through = _complex(values)
        chord, part = end - start, through - start
        turn = (chord.conjugate() * part).imag
        if chord and not turn:
            return [end]
        centre = start + (chord * part * (chord - part).conjugate() / (2j * turn) if chord else part / 2)
        is_clockwise = turn > 0
    elif kind == "a" and len(values) >= 4 and (len(values) < 7 or number_of(values[6]) == 1):
        (end, centre), is_clockwise = _complex(values[:2]), bool(values[3])
    else:
        raise InputError("It has an ellipse or an unknown curve. Densify its curves in the GIS, and save it again.")
    turned = cmath.phase(end - centre) - cmath.phase(start - centre)
    sweep = -(-turned % math.tau or math.tau) if is_clockwise else turned % math.tau or math.tau
    return [*(centre + (start - centre) * cmath.exp(1j * sweep * t) for t in shares), end]
