"""GeoJSON (RFC 7946): the base, the sites, the zones, and a feature for each gap and each activity."""

import json
import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from solver_core.formats.exports.antimeridian import cut_area, lap_of, unwrapped
from solver_core.formats.exports.crew.rows import Rows
from solver_core.formats.exports.request import ExportRequest, Output
from solver_core.formats.exports.trails import Trails
from solver_core.ground.surface import EARTH, Floats, points_of
from solver_core.scenario import BASE, Place

Json = dict[str, Any]

_DECIMALS = 8
_LONGEST_PIECE_NM = 10
_IN_THE_GEOMETRY = ("start_lat", "start_lon", "end_lat", "end_lon", "path")


def write(request: ExportRequest) -> Output:
    plan_id, features = request.plan.id, []
    for feature in _features(request):
        feature["properties"]["plan"] = plan_id  # on each, as a GIS shows nothing of the collection's own
        features.append(json.dumps(feature, ensure_ascii=False))
    lines = ",\n".join(features)
    return Output.of(f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode())


def _features(request: ExportRequest) -> Iterator[Json]:
    plan, places, rows, line = request.plan, request.plan.scenario.places, Rows(request), cache(_line)
    for name, place in places.items():
        kind = "base" if name == BASE else "dropped site" if name in plan.dropped_sites else "site"
        yield _feature(_point(place), {"kind": kind, "name": name})
    for zone in plan.scenario.zones:
        yield _feature(_area(zone.polygon), {"kind": "zone", "name": zone.name, "margin_nm": zone.margin_nm})
    for gap in plan.gaps:
        span = {"type": gap.type, "start_s": gap.start_s, "end_s": gap.end_s}
        yield _feature(_point(places[gap.site]), {"kind": "gap", "at": gap.site} | span)
    trails = Trails(request)
    for vehicle in plan.vehicles:
        flights = trails.lines(vehicle)
        for activity in vehicle.activities:
            cells = zip(rows.header, rows.of(vehicle, activity), strict=True)
            properties = {
                title: cell.isoformat(timespec="seconds") if isinstance(cell, datetime) else cell
                for title, cell in cells
                if cell is not None and title not in _IN_THE_GEOMETRY
            }
            if activity.kind == "fly":
                geometry = line(tuple(place.east_north for place in flights[activity.start_s, activity.end_s]))
            else:
                geometry = _point(places[activity.ends_at])
            yield _feature(geometry, {"kind": "activity"} | properties)


def _feature(geometry: Json, properties: Json) -> Json:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _point(place: Place) -> Json:
    return {"type": "Point", "coordinates": place.east_north}


def _line(turns: tuple[tuple[float, float], ...]) -> Json:
    """Cut where it crosses the antimeridian, or maps would draw it the long way round the earth."""
    points = unwrapped(_along_geodesics(np.array(turns)))
    pieces: list[tuple[int, Floats, Floats]] = []
    for origin, end in pairwise(points):
        first, last = lap_of(origin[0]), lap_of(end[0])
        if first == last:
            pieces.append((first, origin, end))
        else:
            crossing = origin + (end - origin) * (180 * (first + last) - origin[0]) / (end[0] - origin[0])
            pieces += [(first, origin, crossing), (last, crossing, end)]
    parts = []
    for lap, run in groupby(pieces, key=lambda piece: piece[0]):
        _, origins, ends = zip(*run, strict=True)
        parts.append(_listed(np.array([origins[0], *ends]), lap))
    return _one_or_many("LineString", parts)


def _area(corners: Sequence[Place]) -> Json:
    """Anticlockwise, and cut at the antimeridian."""
    parts = [[_listed(ring) for ring in polygon] for polygon in cut_area(points_of(corners))]
    if not parts:  # a zone with no area is a wall
        return _line(tuple(corner.east_north for corner in corners))
    return _one_or_many("Polygon", parts)


def _along_geodesics(points: Floats) -> Floats:
    """GeoJSON joins points straight in degrees, which strays from a long flight's true track."""
    dense = [points[:1]]
    for origin, end, bearing, length_nm in zip(points, points[1:], *EARTH.sight(points[:-1], points[1:]), strict=False):
        between_nm = np.linspace(0, length_nm, math.ceil(length_nm / _LONGEST_PIECE_NM) + 1)[1:-1]
        dense += [EARTH.advance(origin, bearing, between_nm)] if len(between_nm) else []
        dense.append(end[None])
    return np.concatenate(dense)


def _listed(points: Floats, lap: int = 0) -> list[list[float]]:
    listed: list[list[float]] = (points - [360 * lap, 0]).round(_DECIMALS).tolist()
    return listed


def _one_or_many(kind: str, parts: list[Any]) -> Json:
    return (
        {"type": kind, "coordinates": parts[0]} if len(parts) == 1 else {"type": f"Multi{kind}", "coordinates": parts}
    )
