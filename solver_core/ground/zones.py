"""The ground that no-fly zones take up, margins included."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from solver_core import limits
from solver_core.errors import NoPlanError
from solver_core.ground.chart import CHART_RADIUS_NM, Chart
from solver_core.ground.projection import centre_of
from solver_core.ground.surface import Floats, points_of, signed_angle
from solver_core.scenario import Place, Zone

Shape = Any  # a Shapely geometry

# A margin goes round a corner in straight steps that turn at most this much, and lie outside the true arc.
_CORNER_STEP = math.radians(10)
_MOST_BOW_PIECES = 64


def hair_nm(chart: Chart) -> float:
    """Every zone grows by this much, so that no route slips between two that touch: 2 mm, or 19 cm on the earth."""
    return 1e-4 if chart.is_geographic else 1e-6


def keep_out_outline(zone: Zone) -> list[tuple[Place, ...]]:
    """The closed rings that bound a zone and its margin; none if it is too large to fly round."""
    try:
        chart, shape = _keep_out(zone)
    except NoPlanError:
        return []
    return [tuple(map(chart.surface.place, chart.inverse(ring))) for ring in rings_of(shape)]


def keep_out_on(chart: Chart, zone: Zone) -> Shape | None:
    """A zone and its margin on a chart, or None if it is on the far side of the earth."""
    own_chart, shape = _keep_out(zone)
    remoteness = chart.remoteness(own_chart.inverse(shapely.get_coordinates(shape)))
    if remoteness.max() < 1:
        return _mended(shapely.transform(shape, lambda plane: chart.forward(own_chart.inverse(plane))))
    if remoteness.min() < 0.5:
        raise _too_large(zone)
    return None


def grown(shape: Shape, nm: float) -> Shape:
    """Larger by a tiny distance, with no new corners but at the sharpest."""
    with np.errstate(divide="ignore", invalid="ignore"):  # GEOS divides by zero at parallel edges, and copes
        return shapely.buffer(shape, nm, join_style="mitre", cap_style="square")


def rings_of(shape: Shape) -> list[Floats]:
    """Closed rings, each with the shape on its left."""
    polygons = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(polygons)]


def cross(first: Floats, second: Floats) -> Floats:
    """Above 0 where the second direction is to the left of the first."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def corners_of(ring: Floats) -> tuple[Floats, Floats, Floats]:
    """At each corner of a closed ring: the unit directions in and out, and the turn to the left in radians."""
    edges = np.diff(ring, axis=0)
    leaving = edges / np.hypot(*edges.T)[:, None]
    arriving = np.roll(leaving, 1, axis=0)
    return arriving, leaving, np.arctan2(cross(arriving, leaving), (arriving * leaving).sum(axis=1))


@lru_cache(maxsize=2 * limits.MAX_ZONES)
def _keep_out(zone: Zone) -> tuple[Chart, Shape]:
    """On a chart of its own, so that a zone's shape does not depend on where the mission is."""
    chart = Chart(centre_of(zone.polygon))
    corners = points_of([*zone.polygon, zone.polygon[0]])
    margin_nm, hair = zone.margin_nm, hair_nm(chart)
    outlines = [chart.forward(corners)]
    if chart.is_geographic:
        remoteness = chart.remoteness(corners).max() + margin_nm / CHART_RADIUS_NM
        if remoteness >= 1:
            raise _too_large(zone)
        margin_nm *= chart.stretch(remoteness)
        outlines.append(_bowed(corners, chart))
    # An outline that crosses itself keeps all that it surrounds, and one with no area becomes a wall.
    lines = shapely.get_parts(shapely.union_all([shapely.linestrings(outline) for outline in outlines]))
    area = shapely.union_all([shapely.polygonize(lines), *lines, shapely.points(outlines[0][0])])
    shape = shapely.union_all(grown(shapely.get_parts(area), hair))
    if margin_nm:
        pieces = [piece for ring in rings_of(shape) for piece in _margin(ring, margin_nm)]
        shape = grown(shapely.union_all([shape, *pieces]), hair / 8)  # closes the cracks that rounding leaves
    return chart, shape


def _bowed(corners: Floats, chart: Chart) -> Floats:
    """The outline with its edges straight in latitude and longitude.

    That is how GeoJSON and most maps draw them, and on a long edge it is metres from the geodesic. Routes keep out of
    both, or they would find a gap between two zones that share a parallel.
    """
    steps = np.diff(corners, axis=0)
    steps[:, 0] = signed_angle(steps[:, 0])
    plane, middles = chart.forward(corners), chart.forward(corners[:-1] + steps / 2)
    edges = np.diff(plane, axis=0)
    bows = np.abs(cross(edges, middles - plane[:-1])) / np.maximum(np.hypot(*edges.T), hair_nm(chart))
    pieces = np.clip(np.ceil(np.sqrt(2 * bows / hair_nm(chart))), 1, _MOST_BOW_PIECES)
    along = [
        corner + step * np.arange(count)[:, None] / count
        for corner, step, count in zip(corners[:-1], steps, pieces, strict=True)
    ]
    return chart.forward(np.concatenate([*along, corners[-1:]]))


def _margin(ring: Floats, margin_nm: float) -> Iterator[Shape]:
    """A piece for each edge. Shapely's own buffer cuts corners, which would let a route inside the margin."""
    arriving, leaving, turns = corners_of(ring)
    firsts, lasts = [], []  # round each corner, the margin's points on the edge that leaves and the edge that arrives
    for corner, into, out, turn in zip(ring[:-1], arriving, leaving, turns, strict=True):
        if turn > 0:
            steps = math.ceil(turn / _CORNER_STEP - 1e-3) or 1
            angles = math.atan2(-into[0], into[1]) + (np.arange(steps) + 0.5) * turn / steps
            fan = corner + np.column_stack([np.cos(angles), np.sin(angles)]) * margin_nm / math.cos(turn / steps / 2)
            firsts.append(fan)
            lasts.append(fan[0])
        else:
            firsts.append([corner + margin_nm * np.array([out[1], -out[0]])])
            lasts.append(corner + margin_nm * np.array([into[1], -into[0]]))
    for edge, first in enumerate(firsts):
        yield shapely.linestrings([ring[edge], *first, lasts[(edge + 1) % len(lasts)], ring[edge + 1]]).convex_hull


def _mended(shape: Shape) -> Shape:
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def _too_large(zone: Zone) -> NoPlanError:
    return NoPlanError(
        f'The no-fly zone "{zone.name}" reaches thousands of miles, which is too far to find a way round. '
        "Check its corners and margin, or keep only the part near the mission."
    )
