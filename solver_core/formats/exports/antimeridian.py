"""Shapes for programs that take longitude as a flat axis, and so go the long way round the earth from 179 to -179."""

import numpy as np

from solver_core.ground.surface import Floats


def unwrapped(points: Floats) -> Floats:
    """With longitudes that run on past 180 instead of jumping."""
    return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])


def lap_of(lon: float) -> int:
    """How many times an unwrapped longitude has gone round the earth."""
    return round(float(lon) / 360)


def cut_area(outline: Floats) -> list[list[Floats]]:
    """The polygons on each side of the antimeridian: a closed anticlockwise ring, then any holes. Each has an area."""
    import shapely  # slow to load, and only zones need it

    ring = unwrapped(outline)
    shape = shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
    parts = []
    for lap in range(lap_of(ring[:, 0].min()), lap_of(ring[:, 0].max()) + 1):
        within = shape.intersection(shapely.box(360 * lap - 180, -90, 360 * lap + 180, 90))
        polygons = [part for part in shapely.get_parts(shapely.orient_polygons(within)) if part.area]
        parts += [
            [shapely.get_coordinates(each) - (360 * lap, 0) for each in shapely.get_rings(part)] for part in polygons
        ]
    return parts
