"""Test routes against the zones as they were drawn, with none of the geometry that found the routes."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from solver_core.ground.chart import Chart, chart_near
from solver_core.ground.surface import points_of
from solver_core.scenario import Place, Scenario, Zone

# A route may run along an edge. It trespasses if it is inside by a metre, plus a little of a large zone's size.
_GRAZE_NM = 5e-4
_GRAZE_SHARE = 1e-4


def zones_entered(scenario: Scenario, routes: Sequence[Sequence[Place]]) -> dict[int, Zone]:
    """By the number of each route that enters a zone or its margin, one such zone."""
    chart = chart_near(scenario.base)
    zones, shapes, clearances = _on_chart(chart, scenario.zones)
    if not routes or not zones:
        return {}
    points = points_of(place for route in routes for place in route)
    owners = np.repeat(np.arange(len(routes)), [len(route) for route in routes])
    lines = shapely.linestrings(chart.forward(points), indices=owners)
    hits = shapely.STRtree(lines).query(shapes, predicate="dwithin", distance=clearances)
    return {route: zones[zone] for zone, route in hits.T.tolist()}


@lru_cache(maxsize=4)
def _on_chart(chart: Chart, zones: tuple[Zone, ...]) -> tuple[list[Zone], list[Any], list[float]]:
    """The zones on this side of the earth, each with its shape and the distance to keep from that."""
    near, shapes, clearances = [], [], []
    for zone in zones:
        corners = points_of(zone.polygon)
        if chart.remoteness(corners).max() >= 1:
            continue
        plane = chart.forward(corners)
        shape = shapely.make_valid(shapely.Polygon(plane))
        clearance_nm = zone.margin_nm - _GRAZE_NM - _GRAZE_SHARE * float(np.ptp(plane, axis=0).max() + zone.margin_nm)
        near.append(zone)
        shapes.append(shape if clearance_nm > 0 else shape.buffer(clearance_nm))
        clearances.append(max(0.0, clearance_nm))
    return near, shapes, clearances
