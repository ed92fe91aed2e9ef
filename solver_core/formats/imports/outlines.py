"""Outlines on the earth, as arrays of (lon, lat). Whatever stands in for a shape covers all of it."""

import math
from collections.abc import Sequence

import numpy as np

from solver_core import limits
from solver_core.errors import InputError
from solver_core.ground.surface import EARTH, Floats, signed_angle
from solver_core.text.units import METRES_PER_NM

NM_PER_DEGREE = 60.04  # on a sphere of the earth's mean radius

_ARC_EXCESS_M = 10  # how far a corner may stand off its arc, where the steps allow
_ARC_STEPS_DEG = (3, 12)  # the least and the most
_WIDEST_RADIUS_M = 1_000_000
# Spans of longitude or latitude. Maps shade all but one region with a sheet that has the region as its hole.
_WIDEST_ZONE_DEG, _WIDEST_HOLED_ZONE_DEG = 75, 15
_LEAST_COSINE = 0.01
_OFF_THE_SPHERE = 1.006  # a degree of the real earth is up to 0.6% shorter than the sphere's


def on_earth(lon: float, lat: float) -> tuple[float, float]:
    """A position from a map file. Web maps count longitude on past the antimeridian."""
    if not abs(lon) <= 360 or not abs(lat) <= 360:
        raise InputError(f"{lon:.10g}, {lat:.10g} is not a longitude and latitude. Save the file in WGS 84 degrees.")
    if abs(lat) > 90:
        raise InputError(
            f"The latitude {lat:.10g} is not between -90 and 90. Check whether latitude and longitude are swapped."
        )
    return lon if abs(lon) <= 180 else (lon + 180) % 360 - 180, lat


def require_on_earth(points: Floats) -> None:
    fits = np.abs(points) <= (360, 90)
    if not fits.all():
        on_earth(*points[np.argmin(fits.all(axis=1))])


def open_ring(points: Floats) -> Floats:
    """With no corner twice running, and the last not the first again."""
    if len(points) < 2:
        return points
    distinct: Floats = points[np.append(True, (points[1:] != points[:-1]).any(axis=1))]
    return distinct[:-1] if is_closed(distinct) else distinct


def is_closed(points: Floats) -> bool:
    return len(points) > 1 and points[0].tolist() == points[-1].tolist()


def flattened(points: Floats, origin: Floats) -> Floats:
    """NM east and north of a nearby origin. An edge that is straight in degrees stays straight, as maps draw it."""
    offsets = points - origin
    if np.abs(offsets[:, 0]).max() > 180:
        east = np.unwrap(offsets[:, 0], period=360)
        offsets[:, 0] = east - 360 * round((east.min() + east.max()) / 720)
    return offsets * _scale(origin)


def unflattened(plane: Floats, origin: Floats) -> Floats:
    lon, lat = (plane / _scale(origin) + origin).T
    return np.column_stack([signed_angle(lon), lat.clip(-90, 90)])


def _scale(origin: Floats) -> tuple[float, float]:
    return NM_PER_DEGREE * max(math.cos(math.radians(origin[1])), _LEAST_COSINE), NM_PER_DEGREE


def signed_area(plane: Floats) -> float:
    """Above 0 if the ring runs anticlockwise."""
    east, north = (plane - plane[0]).T
    return float(east[:-1] @ north[1:] - east[1:] @ north[:-1]) / 2


def is_mask(outline: Floats, has_holes: bool) -> bool:
    """Whether it is a sheet over the world or a continent, and no zone."""
    widest = _WIDEST_HOLED_ZONE_DEG if has_holes else _WIDEST_ZONE_DEG
    width, height = outline.max(axis=0) - outline.min(axis=0)
    if width > 180 and not (width >= 360 and has_holes):  # it may only straddle the antimeridian
        width = np.ptp(np.unwrap(outline[:, 0], period=360))
    return bool(max(width, height) > widest)


def require_radius(radius_m: float) -> None:
    if not 0 < radius_m <= _WIDEST_RADIUS_M:
        raise InputError(f"A radius of {radius_m:g} m is not between 0 and {_WIDEST_RADIUS_M // 1000} km. Correct it.")


def circle(centre: Floats, radius_m: float) -> Floats:
    return arc(centre, (radius_m, radius_m), 0, 360, outside=True)[1:-1]


def arc(centre: Floats, radii_m: tuple[float, float], from_deg: float, sweep_deg: float, *, outside: bool) -> Floats:
    """From end to end, clockwise if the sweep is above 0. Its edges lie all outside the true arc, or all inside."""
    require_radius(radius_m := max(radii_m))
    step_deg = np.clip(2 * math.degrees(math.acos(radius_m / (radius_m + _ARC_EXCESS_M))), *_ARC_STEPS_DEG)
    steps = max(math.ceil(abs(sweep_deg) / step_deg), 1)
    shares, stretch = np.linspace(0, 1, steps + 1), np.ones(steps + 1)
    if outside:
        shares = np.array([0, *(shares[:-1] + 0.5 / steps), 1])
        stretch = np.array([1, *[1 / math.cos(math.radians(sweep_deg / steps / 2))] * steps, 1])
    lengths_nm = np.interp(shares, (0, 1), radii_m) * stretch / METRES_PER_NM
    return EARTH.advance(centre, from_deg + shares * sweep_deg, lengths_nm)


def corridor(line: Floats, reach_m: float) -> list[Floats]:
    """The outline of the ground within that distance of a line, and then any holes that the line runs round."""
    import shapely  # slow to load

    from solver_core.ground.zones import grown

    require_radius(reach_m)
    origin = line[np.argmax(np.abs(line[:, 1]))]  # degrees are shortest there
    shape = grown(shapely.linestrings(flattened(line, origin)), reach_m * _OFF_THE_SPHERE / METRES_PER_NM)
    return [unflattened(shapely.get_coordinates(ring), origin) for ring in shapely.get_rings(shape)]


def as_polygons(rings: Sequence[Floats]) -> list[list[Floats]]:
    """Each outline with its holes, from a flat list such as Esri's, in which a hole runs against its outline."""
    if len(rings) < 2 or min(map(len, rings)) < 3:
        return [[ring] for ring in rings]
    import shapely  # slow to load

    areas = [signed_area(ring) for ring in rings]
    largest = max(areas, key=abs)
    polygons = [[ring] for ring, area in zip(rings, areas, strict=True) if area * largest >= 0]
    against = [ring for ring, area in zip(rings, areas, strict=True) if not area * largest >= 0]
    inner_points = shapely.point_on_surface([shapely.polygons(ring) for ring in against]) if against else []
    pairs = shapely.STRtree(inner_points).query([shapely.polygons(outline) for (outline,) in polygons], "covers")
    owners = {hole: owner for owner, hole in pairs.T.tolist()}
    for number, ring in enumerate(against):
        if number in owners:
            polygons[owners[number]].append(ring)
        else:  # many programs heed no direction
            polygons.append([ring])
    return polygons


def surrounds(outline: Floats, points: Floats) -> bool:
    """Whether any of the points is inside."""
    if not len(points) or len(outline) < 3:
        return False
    import shapely  # slow to load

    offsets = np.column_stack([signed_angle(points[:, 0] - outline[0, 0]), points[:, 1] - outline[0, 1]])
    shape = shapely.polygons(flattened(outline, outline[0]))
    return bool(shapely.contains_xy(shape, offsets * _scale(outline[0])).any())


def round_holes(outline: Floats, holes: Sequence[Floats]) -> list[Floats]:
    """Outlines that together cover a polygon but leave its holes open: it is cut from north to south through each."""
    import shapely  # slow to load

    origin = outline[0]
    whole, *gaps = (
        shapely.make_valid(shapely.polygons(flattened(ring, origin)), method="structure", keep_collapsed=False)
        for ring in (outline, *holes)
    )
    shape, far = shapely.difference(whole, shapely.union_all(gaps)), 2 * limits.MAX_COORDINATE_NM
    cuts = [-far, *sorted(shapely.get_coordinates(shapely.point_on_surface(gaps))[:, 0]), far]
    pieces = shapely.get_parts(shapely.intersection(shape, shapely.box(cuts[:-1], -far, cuts[1:], far)))
    return [open_ring(unflattened(np.array(piece.exterior.coords), origin)) for piece in pieces if piece.area]
