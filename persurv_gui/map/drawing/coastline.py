"""The world's land, from Natural Earth."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath

from persurv_gui.map.drawing.shapes import clipped, faded, padded, polygon, set_hairline
from persurv_gui.map.viewport import WORLD, Points, Viewport, to_mercator
from persurv_gui.theme import Theme
from solver_core.resource_files import RESOURCES

CREDIT = "Natural Earth coastline (approximate)"


class _Land:
    """Rings on the Mercator sheet. A ring within a ring is a lake."""

    def __init__(self, scale: str) -> None:
        with np.load(RESOURCES / "coastline.npz") as archive:
            steps = archive[f"steps_{scale}"].T.copy().view("<i4")
            self.starts = archive[f"starts_{scale}"]
            step, origin = archive[f"grid_{scale}"]
        self.points = to_mercator(np.cumsum(steps, axis=0) * step + origin)
        self.lows = np.minimum.reduceat(self.points, self.starts[:-1])
        self.highs = np.maximum.reduceat(self.points, self.starts[:-1])


_land = cache(_Land)


def land_in_view(viewport: Viewport) -> list[Points]:
    """Rings on the screen, cut off just outside it."""
    land = _land("110m" if viewport.scale < 0.25 else "50m" if viewport.scale < 2 else "10m")
    west, south, east, north = viewport.sheet_bounds
    large = (land.highs - land.lows).max(axis=1) * viewport.scale > 1.5
    rings = []
    for turn in range(math.floor(west / WORLD) - 1, math.ceil(east / WORLD) + 2):
        shift = (turn * WORLD, 0)
        seen = ((land.lows + shift <= (east, north)) & (land.highs + shift >= (west, south))).all(axis=1)
        for number in np.flatnonzero(seen & large):
            ring = viewport.sheet_to_screen(land.points[land.starts[number] : land.starts[number + 1]] + shift)
            if len(ring := clipped(ring, padded(viewport.rect, 4))) > 2:
                rings.append(ring)
    return rings


def paint_coastline(painter: QPainter, viewport: Viewport, theme: Theme) -> None:
    path = QPainterPath()
    for ring in land_in_view(viewport):
        path.addPolygon(polygon(ring))
        path.closeSubpath()
    painter.fillRect(viewport.rect, QColor(theme.water))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the outline hides the steps, at far less cost
    painter.fillPath(path, QColor(theme.land))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    set_hairline(painter, faded(theme.muted, 0.6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawPath(path)
