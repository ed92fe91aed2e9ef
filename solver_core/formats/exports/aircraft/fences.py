"""No-fly zones as exclusion fences that an autopilot has room for, and that no path breaches."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely

from solver_core.errors import InputError
from solver_core.formats.exports.aircraft.flights import Flight
from solver_core.formats.exports.aircraft.vtol import ground_flown_over
from solver_core.formats.exports.antimeridian import cut_area
from solver_core.ground.outward import Outline, simplify_outwards
from solver_core.ground.projection import Projection
from solver_core.ground.surface import points_of
from solver_core.ground.zones import Shape, keep_out_outline
from solver_core.scenario import Place, Scenario, Zone
from solver_core.text.names import listed, quoted
from solver_core.text.units import METRES_PER_NM

MOST_CORNERS = 64  # older PX4 holds 64, and ArduPilot 70

_FAR_NM = 2  # from every path: such a zone makes way before a nearer one is simplified
_SKIRTED_NM = 30 / METRES_PER_NM  # a zone whose margin a path comes this near is never left out
_GRAZED_NM = 5 / METRES_PER_NM  # an aircraft strays this far from its path
_LEAST_CLEARANCE_NM = 1 / METRES_PER_NM

Corners = tuple[Place, ...]


class _Area(NamedTuple):
    """A zone without its margin, so that the margin lies between the path and the fence. It runs anticlockwise."""

    zone: Zone
    corners: Corners
    ring: Shape


class _Fence(NamedTuple):
    """If there is no room, `crowding` names the zones that take it up, and the rest means nothing."""

    polygons: list[Corners]
    simplified: list[str]
    left_out: list[str]
    grazed: list[str]
    crowding: list[str]


def fences_for(scenario: Scenario, flights: Sequence[Flight]) -> tuple[list[list[Corners]], list[str]]:
    """Each flight's polygons, and what was changed. All share one fence, unless only one for each route fits."""
    projection = Projection(scenario.base)
    areas = [_area(zone, projection) for zone in scenario.zones]
    keys = [(each.places, each.uav_type.airframe, each.pattern) for each in flights]
    routes = dict(zip(keys, flights, strict=True))
    paths = {key: ground_flown_over(flight, projection) for key, flight in routes.items()}
    shared = _fit(areas, shapely.geometrycollections(list(paths.values())), projection)
    fences = dict.fromkeys(paths, shared)
    for key, path in paths.items() if shared.crowding else ():
        fences[key] = _fit(areas, path, projection)
        if crowding := fences[key].crowding:
            raise InputError(
                f"A fence holds {MOST_CORNERS} corners, and {listed(crowding)} cannot be brought within that without "
                f"crossing the way to {quoted(routes[key].sortie.site)}. Give a wider margin and plan again, or "
                "export with no fence (--no-fence)."
            )
    return [fences[key].polygons for key in keys], list(_changes(list(fences.values()), bool(shared.crowding)))


def _area(zone: Zone, projection: Projection) -> _Area:
    corners = _open_ring(zone.polygon)
    if len(corners) < 3 or not shapely.Polygon(projection.to_plane(corners)).is_valid:
        # It crosses itself or has no area, so take the outline that the routes keep out of.
        corners = _open_ring(keep_out_outline(zone.replace(margin_nm=0))[0])
    if not shapely.LinearRing(projection.to_plane(corners)).is_ccw:
        corners = corners[::-1]
    return _Area(zone, corners, shapely.LinearRing(projection.to_plane(corners)))


def _open_ring(corners: Corners) -> Corners:
    distinct = tuple(corner for corner, _ in groupby(corners))
    return distinct[:-1] if len(distinct) > 1 and distinct[0] == distinct[-1] else distinct


def _fit(areas: list[_Area], paths: Shape, projection: Projection) -> _Fence:
    """PX4 reads a polygon across the antimeridian inside out, so each is cut there. That takes corners too."""
    most = MOST_CORNERS
    while True:
        fence = _fit_within(most, areas, paths, projection)
        polygons = [piece for corners in fence.polygons for piece in _cut_at_the_antimeridian(corners)]
        if sum(map(len, polygons)) <= MOST_CORNERS:
            return fence._replace(polygons=polygons)
        most = min(most, sum(map(len, fence.polygons))) - (sum(map(len, polygons)) - MOST_CORNERS)


def _cut_at_the_antimeridian(corners: Corners) -> list[Corners]:
    outline = points_of(corners)
    if np.ptp(outline[:, 0]) <= 180:
        return [corners]
    return [tuple(Place(lon=lon, lat=lat) for lon, lat in ring[:-1].tolist()) for ring, *_ in cut_area(outline)]


def _fit_within(most: int, areas: list[_Area], paths: Shape, projection: Projection) -> _Fence:
    shapely.prepare(paths)
    away_nm = shapely.distance([area.ring for area in areas], paths).tolist()
    skirted = {each for each, area in enumerate(areas) if away_nm[each] <= area.zone.margin_nm + _SKIRTED_NM}
    kept = sorted(range(len(areas)), key=lambda each: (each not in skirted, away_nm[each]))  # the first to go is last

    def outlines_kept() -> dict[int, Outline]:
        """Each may take up half of the room between it and the paths."""
        return {
            each: Outline(np.array(areas[each].ring.coords[:-1]), paths, max(away_nm[each] / 2, _LEAST_CLEARANCE_NM))
            for each in sorted(kept)
        }

    def make_way(sizes: dict[int, int], beyond_nm: float) -> bool:
        """Leave out the furthest zones until the rest fit. Tells whether they do."""
        corners = sum(sizes[each] for each in kept)
        while corners > most and kept and kept[-1] not in skirted and away_nm[kept[-1]] > beyond_nm:
            corners -= sizes[kept.pop()]
        return corners <= most

    def names(numbers: list[int]) -> list[str]:
        return [quoted(areas[each].zone.name) for each in numbers]

    make_way({each: len(area.corners) for each, area in enumerate(areas)}, _FAR_NM)
    outlines = outlines_kept()
    if not simplify_outwards(list(outlines.values()), most):
        if not make_way({each: outline.size for each, outline in outlines.items()}, 0):
            return _Fence([], [], [], [], names(sorted(kept, key=lambda each: -outlines[each].size)))
        outlines = outlines_kept()  # afresh, as those that are left may now keep more of their corners
        simplify_outwards(list(outlines.values()), most)
    changed = [each for each, outline in outlines.items() if outline.size < len(areas[each].corners)]
    return _Fence(
        polygons=[
            tuple(projection.to_place(*point) for point in outline.corners) if each in changed else areas[each].corners
            for each, outline in outlines.items()
        ],
        simplified=names(changed),
        left_out=names([each for each in range(len(areas)) if each not in outlines]),
        grazed=names([each for each in outlines if away_nm[each] < _GRAZED_NM]),
        crowding=[],
    )


def _changes(fences: list[_Fence], by_route: bool) -> Iterator[str]:
    def merged(field: str) -> str:
        return listed(list(dict.fromkeys(name for fence in fences for name in getattr(fence, field))))

    limit = f"A fence holds {MOST_CORNERS} corners, so"
    if by_route:
        yield f"{limit} each route has a fence of its own. Upload it with every mission."
    if names := merged("simplified"):
        yield f"{limit} it is simplified outwards round {names}. It covers more ground, and no path crosses it."
    if names := merged("left_out"):
        where = " of the routes that pass furthest away" if by_route else ", as furthest from the paths"
        yield f"{limit} these zones are left out{where}: {names}."
    if names := merged("grazed"):
        yield (
            f"A path runs along the fence of {names}, and the least drift would breach it. Give a wider margin and "
            "plan again, or export with no fence (--no-fence)."
        )
