"""Places for a number of sites, along a line or over an area."""

from collections.abc import Sequence

import numpy as np
import shapely

from persurv_gui.map.viewport import Points
from solver_core.errors import InputError
from solver_core.ground.projection import Projection, centre_of
from solver_core.ground.surface import Indices
from solver_core.ground.zones import Shape, keep_out_outline
from solver_core.scenario import Place, Zone

_SAMPLES = 4000
_SAMPLES_A_SITE = 12
_SETTLING_WORK = 20_000_000  # distances measured, over all rounds
_MOST_ROUNDS = 25


def along_line(line: Sequence[Place], count: int) -> list[Place]:
    """Evenly, with one at each end; a single site goes in the middle."""
    projection = Projection(centre_of(line))
    points = projection.to_plane(line)
    gone = np.cumsum([0, *np.hypot(*np.diff(points, axis=0).T)])
    stops = np.linspace(0, gone[-1], count) if count > 1 else gone[-1:] / 2
    easts, norths = (np.interp(stops, gone, axis) for axis in points.T)
    return [projection.to_place(east, north) for east, north in zip(easts, norths, strict=True)]


def over_area(corners: Sequence[Place], count: int, zones: Sequence[Zone] = ()) -> list[Place]:
    """Each in the middle of an equal share of the area outside the zones, listed from north to south."""
    projection = Projection(centre_of(corners))
    area = _shape(projection, corners)
    for ring in (ring for zone in zones for ring in keep_out_outline(zone)):
        area = area.difference(_shape(projection, ring))
    samples = _samples(area, max(_SAMPLES, _SAMPLES_A_SITE * count))
    if len(samples) < count:
        raise InputError("There is no room there outside the no-fly zones. Draw a larger area.")
    centres = _brought_in(np.array(_equal_shares(samples, count)), area, samples)
    for _ in range(min(_SETTLING_WORK // (len(samples) * count), _MOST_ROUNDS)):  # Lloyd's relaxation
        nearest = _nearest(samples, centres)
        shares = np.bincount(nearest, minlength=count)[:, None]
        sums = np.stack([np.bincount(nearest, axis, count) for axis in samples.T], axis=1)
        centres = _brought_in(np.divide(sums, shares, out=centres, where=shares > 0), area, samples)
    ordered = sorted(centres.tolist(), key=lambda point: (-round(point[1], 6), point[0]))
    return [projection.to_place(east, north) for east, north in ordered]


def _shape(projection: Projection, corners: Sequence[Place]) -> Shape:
    return shapely.make_valid(shapely.Polygon(projection.to_plane(corners)), method="structure", keep_collapsed=False)


def _samples(area: Shape, wanted: int) -> Points:
    """About this many points, in rows."""
    if area.area == 0:
        return np.empty((0, 2))
    west, south, east, north = area.bounds
    spacing = max(np.sqrt(area.area / wanted), np.sqrt((east - west) * (north - south)) / 1000)
    spans = ((west, east), (south, north))
    axes = [np.linspace(low, high, 2 * int((high - low) / spacing) + 3)[1::2] for low, high in spans]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    return np.asarray(grid[shapely.contains_xy(area, grid)])


def _equal_shares(samples: Points, count: int) -> list[Points]:
    """The middles of so many shares, found by cutting across the longer side again and again."""
    if count == 1:
        return [samples.mean(axis=0)]
    ordered = samples[samples[:, np.ptp(samples, axis=0).argmax()].argsort(kind="stable")]
    cut = len(samples) * (count // 2) // count
    return _equal_shares(ordered[:cut], count // 2) + _equal_shares(ordered[cut:], count - count // 2)


def _brought_in(centres: Points, area: Shape, samples: Points) -> Points:
    """The middle of a bent share may lie outside the area."""
    outside = ~shapely.contains_xy(area, centres)
    centres[outside] = samples[_nearest(centres[outside], samples)]
    return centres


def _nearest(points: Points, others: Points) -> Indices:
    return np.asarray(((others**2).sum(axis=1) - 2 * points @ others.T).argmin(axis=1))
