"""Places for a number of sites, along a line or over an area."""

from collections.abc import Sequence

import numpy as np

from persurv_gui.map.viewport import Points
from solver_core.errors import InputError
from solver_core.ground.projection import Projection, centre_of
from solver_core.scenario import Place, Zone

_SAMPLES = 4000
_SAMPLES_A_SITE = 12
_SETTLING_WORK = 6_000_000  # distances measured, over all rounds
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
    samples = _samples(projection, corners, zones, max(_SAMPLES, _SAMPLES_A_SITE * count))
    if len(samples) < count:
        raise InputError("There is no room there outside the no-fly zones. Draw a larger area.")
    centres = np.array(_equal_shares(samples, count))
    for _ in range(min(_SETTLING_WORK // (len(samples) * count), _MOST_ROUNDS)):  # Lloyd's relaxation
        nearest = ((centres**2).sum(axis=1) - 2 * samples @ centres.T).argmin(axis=1)
        for number in np.unique(nearest):
            centres[number] = _middle(samples[nearest == number])
    ordered = sorted(centres.tolist(), key=lambda point: (-point[1], point[0]))
    return [projection.to_place(east, north) for east, north in ordered]


def _samples(projection: Projection, corners: Sequence[Place], zones: Sequence[Zone], wanted: int) -> Points:
    """About this many points, in rows, over the free part of the area."""
    import shapely  # slow to load

    from solver_core.ground.zones import keep_out_outline

    area = shapely.make_valid(shapely.Polygon(projection.to_plane(corners)), method="structure", keep_collapsed=False)
    for zone in zones:
        for ring in keep_out_outline(zone):
            area = area.difference(shapely.make_valid(shapely.Polygon(projection.to_plane(ring))))
    if area.area == 0:
        return np.empty((0, 2))
    west, south, east, north = area.bounds
    spacing = max(np.sqrt(area.area / wanted), np.sqrt((east - west) * (north - south)) / 1000)
    axes = [
        np.linspace(low, high, 2 * int((high - low) / spacing) + 3)[1::2]
        for low, high in ((west, east), (south, north))
    ]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    return np.asarray(grid[shapely.contains_xy(area, grid)])


def _equal_shares(samples: Points, count: int) -> list[Points]:
    if count == 1:
        return [_middle(samples)]
    ordered = samples[samples[:, np.ptp(samples, axis=0).argmax()].argsort(kind="stable")]
    cut = len(samples) * (count // 2) // count
    return _equal_shares(ordered[:cut], count // 2) + _equal_shares(ordered[cut:], count - count // 2)


def _middle(samples: Points) -> Points:
    """The sample nearest to their mean, which for a bent shape may itself lie outside."""
    return np.asarray(samples[((samples - samples.mean(axis=0)) ** 2).sum(axis=1).argmin()])
