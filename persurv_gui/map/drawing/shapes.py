"""From arrays of screen positions to things that Qt can paint."""

from functools import lru_cache

import numpy as np
import shiboken6
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPaintEngine, QPainter, QPen, QPolygonF

from persurv_gui.map.viewport import Points


def polygon(points: Points) -> QPolygonF:
    """Filled in one copy; a coastline has too many points to add one at a time."""
    result = QPolygonF()
    if len(points):
        result.resize(len(points))
        memory = shiboken6.VoidPtr(result.data(), 16 * len(points), True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, np.float64).reshape(-1, 2)[:] = points  # type: ignore[call-overload]
    return result


def clipped(ring: Points, rect: QRectF) -> Points:
    """The part of a closed ring that is within `rect` (Sutherland and Hodgman). Qt is slow with what lies far out."""
    for axis, edge, sign in ((0, rect.left(), 1), (0, rect.right(), -1), (1, rect.top(), 1), (1, rect.bottom(), -1)):
        depth = (ring[:, axis] - edge) * sign
        inside = depth >= 0
        if inside.all():
            continue
        before = np.flatnonzero(inside != np.roll(inside, -1))
        after = (before + 1) % len(ring)
        share = depth[before] / (depth[before] - depth[after])
        crossings = ring[before] + share[:, None] * (ring[after] - ring[before])
        kept = np.flatnonzero(inside)
        ring = np.insert(ring[kept], np.searchsorted(kept, before, side="right"), crossings, axis=0)
    return ring


def padded(rect: QRectF, pixels: float) -> QRectF:
    return rect.adjusted(-pixels, -pixels, pixels, pixels)


def within(points: Points, rect: QRectF) -> list[int]:
    """The numbers of the points that lie in `rect`."""
    inside = (points >= (rect.left(), rect.top())) & (points <= (rect.right(), rect.bottom()))
    return [int(number) for number in np.flatnonzero(inside.all(axis=1))]


def faded(colour: QColor | str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: QColor | str, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """Shared, as one is slow to make and a frame needs hundreds: do not change it."""
    return _pen(colour if isinstance(colour, str) else colour.name(QColor.NameFormat.HexArgb), width, style)


@lru_cache(maxsize=256)
def _pen(colour: str, width: float, style: Qt.PenStyle) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)


def set_hairline(painter: QPainter, colour: QColor | str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> None:
    """One pixel of the screen wide, which Qt draws many times faster than any other width. A printer's would vanish."""
    on_screen = painter.paintEngine().type() == QPaintEngine.Type.Raster
    hairline = QPen(pen(colour, 1 if on_screen else 0.7, style))
    hairline.setCosmetic(on_screen)
    painter.setPen(hairline)


def font(pixels: int = 12, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that a page gets the same layout as the screen."""
    result = QFont(QGuiApplication.font())
    result.setPixelSize(pixels)
    result.setBold(bold)
    return result
