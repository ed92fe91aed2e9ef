"""A flat local view of any scenario, and the way from x/y places to real ones."""

from collections.abc import Iterable, Sequence

import numpy as np

from solver_core.errors import InputError
from solver_core.ground.surface import EARTH, FLAT, Floats, points_of, surface_of
from solver_core.scenario import Place, Scenario

_ORIGIN = np.zeros(2)
_STORED_DECIMALS = 8  # of a degree: about a millimetre


class Projection:
    """Places to and from a plane in NM east and north.

    An x/y place keeps its numbers. The earth is drawn so that distances and bearings from `centre` are true, which
    holds across the antimeridian and at the poles.
    """

    def __init__(self, centre: Place) -> None:
        self.centre = centre
        self._centre = np.array(centre.east_north)

    def forward(self, points: Floats) -> Floats:
        """From (x, y) or (lon, lat) on the last axis."""
        points = np.asarray(points, dtype=np.float64)
        return FLAT.advance(_ORIGIN, *EARTH.sight(self._centre, points)) if self.centre.is_geographic else points

    def inverse(self, points: Floats) -> Floats:
        points = np.asarray(points, dtype=np.float64)
        return EARTH.advance(self._centre, *FLAT.sight(_ORIGIN, points)) if self.centre.is_geographic else points

    def to_plane(self, places: Iterable[Place]) -> Floats:
        return self.forward(points_of(places))

    def to_place(self, east: float, north: float) -> Place:
        return surface_of(self.centre).place(self.inverse(np.array([east, north])).round(_STORED_DECIMALS))


def pin(scenario: Scenario, base_at: Place) -> Scenario:
    """An x/y scenario laid on the earth, with every distance and bearing from the base kept."""
    if scenario.is_geographic:
        raise InputError("This scenario is already on the earth. Move its base and sites instead.")
    if not base_at.is_geographic:
        raise InputError("Give the base's place on the earth, as a latitude and longitude or a grid reference.")
    projection = Projection(base_at)

    def pinned(place: Place) -> Place:
        return projection.to_place(*np.subtract(place.east_north, scenario.base.east_north))

    return scenario.replace(
        base=Place(lat=base_at.lat, lon=base_at.lon),
        sites=tuple(site.replace(**dict(pinned(site))) for site in scenario.sites),
        zones=tuple(zone.replace(polygon=tuple(map(pinned, zone.polygon))) for zone in scenario.zones),
    )


def centre_of(places: Sequence[Place]) -> Place:
    """The mean of one or more places, also where they straddle the antimeridian or a pole."""
    points = points_of(places)
    if not places[0].is_geographic:
        return FLAT.place(points.mean(axis=0).round(_STORED_DECIMALS))
    lon, lat = np.radians(points.T)
    x, y, z = np.mean([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    return EARTH.place(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(_STORED_DECIMALS))
