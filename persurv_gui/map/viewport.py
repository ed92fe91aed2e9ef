"""Which part of the ground is in view, and where each place falls on the screen.

The map is drawn on a flat sheet. For an x/y scenario the sheet is x and y. For the earth it is Mercator's, in minutes
of longitude: north is always up, shapes are true at every latitude, and map tiles fit without being warped.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QPointF, QRectF

from solver_core import limits
from solver_core.ground.surface import EARTH, FLAT
from solver_core.scenario import Place

Points = NDArray[np.float64]  # one row for each point

WORLD = 360 * 60.0  # the sheet's width, for the earth
MAX_LATITUDE = 89.99
_RADIUS = WORLD / math.tau
_TOP = _RADIUS * math.asinh(math.tan(math.radians(MAX_LATITUDE)))
_EQUATOR_NM, _ECCENTRICITY_SQUARED = 21638.778, 0.00669438  # WGS 84
_FINEST_NM_PER_PIXEL = 2e-5  # about 4 cm
_FIT_MARGIN_PX = 44
_LEAST_SPAN_NM = 0.2  # that a fitted view shows, if everything is at one spot
_STORED_DECIMALS = 9


def to_mercator(lon_lat: ArrayLike) -> Points:
    lon, lat = np.moveaxis(np.asarray(lon_lat, dtype=float), -1, 0)
    north = _RADIUS * np.arcsinh(np.tan(np.radians(np.clip(lat, -MAX_LATITUDE, MAX_LATITUDE))))
    return np.stack([lon * 60, north], axis=-1)


def from_mercator(sheet: ArrayLike) -> Points:
    """Longitudes are not wrapped: past the antimeridian they go on beyond 180."""
    east, north = np.moveaxis(np.asarray(sheet, dtype=float), -1, 0)
    return np.stack([east / 60, np.degrees(np.arctan(np.sinh(np.clip(north, -_TOP, _TOP) / _RADIUS)))], axis=-1)


@dataclass(frozen=True, kw_only=True)
class Viewport:
    """`east` and `north` are the point of the sheet at the centre; `scale` is in pixels for each unit of the sheet."""

    geographic: bool = False
    east: float = 0.0
    north: float = 0.0
    scale: float = 60.0
    width: float = 640.0
    height: float = 400.0

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def sheet_bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        across, up = self.width / 2 / self.scale, self.height / 2 / self.scale
        return self.east - across, self.north - up, self.east + across, self.north + up

    @property
    def nm_per_pixel(self) -> float:
        """At the centre, along the parallel."""
        if not self.geographic:
            return 1 / self.scale
        cosine = 1 / math.cosh(self.north / _RADIUS)
        return _EQUATOR_NM / WORLD * cosine / math.sqrt(1 - _ECCENTRICITY_SQUARED * (1 - cosine**2)) / self.scale

    def sheet_to_screen(self, sheet: Points) -> Points:
        return (sheet - (self.east, self.north)) * (self.scale, -self.scale) + (self.width / 2, self.height / 2)

    def screen_to_sheet(self, screen: ArrayLike) -> Points:
        offset = np.asarray(screen, dtype=float) - (self.width / 2, self.height / 2)
        return np.asarray(offset / (self.scale, -self.scale) + (self.east, self.north))

    def points(self, east_north: ArrayLike) -> Points:
        """Screen positions of separate points, each on the side of the world that is nearest to the view."""
        sheet = self._sheet(east_north)
        if self.geographic:
            sheet[..., 0] -= WORLD * np.round((sheet[..., 0] - self.east) / WORLD)
        return self.sheet_to_screen(sheet)

    def line(self, east_north: ArrayLike) -> Points:
        """Screen positions of points in a row, which stays in one piece across the antimeridian."""
        sheet = self._sheet(east_north)
        if self.geographic:
            east = sheet[..., 0]
            if east.max() - east.min() > WORLD / 2:
                east = np.unwrap(east, period=WORLD)
            sheet[..., 0] = east - WORLD * np.round((east.mean(axis=-1, keepdims=True) - self.east) / WORLD)
        return self.sheet_to_screen(sheet)

    def position_of(self, place: Place) -> QPointF:
        return QPointF(*self.points(place.east_north))

    def place_at(self, position: QPointF) -> Place:
        """Rounded to what one pixel can tell apart, so that files and tables hold no noise."""
        return self._place(self._east_north(position).round(self._decimals))

    def shifted(self, place: Place, pixels: QPointF) -> Place:
        """Where a place ends up if it is moved this far on the screen. Only the move is rounded, not the place."""
        start = self.position_of(place)
        move = self._east_north(start + pixels) - self._east_north(start)
        return self._place(place.east_north + move.round(self._decimals))

    def resized(self, width: float, height: float) -> "Viewport":
        return replace(self, width=max(width, 1), height=max(height, 1))._bounded()

    def panned(self, pixels: QPointF) -> "Viewport":
        """After the ground has been dragged this far."""
        east, north = self.east - pixels.x() / self.scale, self.north + pixels.y() / self.scale
        return replace(self, east=east, north=north)._bounded()

    def zoomed(self, factor: float, about: QPointF | None = None) -> "Viewport":
        """The ground under `about` stays where it is."""
        zoomed = replace(self, scale=self.scale * factor)._bounded()
        offset = QPointF() if about is None else about - self.rect.center()
        return zoomed.panned(offset * (1 - zoomed.scale / self.scale))

    def centred_on(self, place: Place) -> "Viewport":
        """With as much ground to a pixel as before."""
        east, north = self._sheet(place.east_north).tolist()
        moved = replace(self, east=east, north=north)
        return moved.zoomed(moved.nm_per_pixel / self.nm_per_pixel)

    def fitted(self, east_north: Points) -> "Viewport":
        """Showing all of these points."""
        sheet = self._sheet(east_north)
        if self.geographic:
            east = np.sort(sheet[:, 0] % WORLD)
            first = east[(np.diff(east, append=east[0] + WORLD).argmax() + 1) % len(east)]  # after the widest gap
            sheet[:, 0] = first + (sheet[:, 0] % WORLD - first) % WORLD
        (west, south), (east, north) = sheet.min(axis=0), sheet.max(axis=0)
        return self.fitted_to_sheet(west, south, east, north, _LEAST_SPAN_NM)

    def fitted_to_sheet(
        self, west: float, south: float, east: float, north: float, least_span_nm: float = 0.0
    ) -> "Viewport":
        unit = replace(self, east=float(west + east) / 2, north=float(south + north) / 2, scale=1.0)
        least = max(least_span_nm / unit.nm_per_pixel, 1e-9)
        across, up = (max(size - 2 * _FIT_MARGIN_PX, size * 0.7) for size in (self.width, self.height))
        scale = min(across / max(east - west, least), up / max(north - south, least))
        return replace(unit, scale=float(scale))._bounded()

    def _sheet(self, east_north: ArrayLike) -> Points:
        return to_mercator(east_north) if self.geographic else np.array(east_north, dtype=float)

    def _east_north(self, position: QPointF) -> Points:
        sheet = self.screen_to_sheet((position.x(), position.y()))
        return from_mercator(sheet) if self.geographic else sheet

    def _place(self, point: Points) -> Place:
        if not self.geographic:
            return FLAT.place(point.round(_STORED_DECIMALS))
        return EARTH.place(np.array([(point[0] + 180) % 360 - 180, point[1].clip(-90, 90)]).round(_STORED_DECIMALS))

    @property
    def _decimals(self) -> int:
        quarter_pixel = self.nm_per_pixel / (60 if self.geographic else 1) / 4
        return max(0, math.ceil(-math.log10(quarter_pixel)))

    def _bounded(self) -> "Viewport":
        most = limits.MAX_COORDINATE_NM
        if self.geographic:
            east, north = (self.east + WORLD / 2) % WORLD - WORLD / 2, min(max(self.north, -_TOP), _TOP)
            widest = self.width / WORLD * 0.7
        else:
            east, north = min(max(self.east, -most), most), min(max(self.north, -most), most)
            widest = min(self.width, self.height) / (3 * most)
        unit = replace(self, east=east, north=north, scale=1.0)
        return replace(unit, scale=max(min(self.scale, unit.nm_per_pixel / _FINEST_NM_PER_PIXEL), widest))
