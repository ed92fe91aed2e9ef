"""Labels that keep clear of each other and of the markers."""

from collections.abc import Iterator
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from persurv_gui.map.drawing.shapes import faded, font, pen
from persurv_gui.theme import Theme

HEIGHT = 16
_CELL = 3  # pixels
_PADDING = 3
_NAME_WIDTHS = (150, 64)  # a long name is cut shorter still before it is left out
_LEADER_GAPS = (26, 42, 60, 80)
_DIRECTIONS = ((1, 0), (-1, 0), (0, -1), (0, 1), (0.75, -0.75), (0.75, 0.75), (-0.75, -0.75), (-0.75, 0.75))


class Space:
    """Which parts of the view are taken: for each row of cells, a number with a bit for each cell."""

    def __init__(self, rect: QRectF) -> None:
        self._width, self._height = rect.width(), rect.height()
        self._rows = [0] * (int(self._height) // _CELL + 1)

    def copy(self) -> "Space":
        twin = Space(QRectF(0, 0, self._width, self._height))
        twin._rows = self._rows.copy()
        return twin

    def take(self, left: float, top: float, width: float, height: float) -> None:
        bits = _bits(max(left, 0), min(max(left + width, 0), self._width))
        for row in range(max(int(top) // _CELL, 0), min(int(top + height) // _CELL + 1, len(self._rows))):
            self._rows[row] |= bits

    def take_rect(self, rect: QRectF) -> None:
        self.take(rect.left(), rect.top(), rect.width(), rect.height())

    def claim(self, left: float, top: float, width: float, height: float) -> bool:
        """Take this rectangle if it is free and wholly in view."""
        if left < 0 or top < 0 or left + width > self._width or top + height > self._height:
            return False
        bits = _bits(left, left + width)
        for row in self._rows[int(top) // _CELL : int(top + height) // _CELL + 1]:
            if row & bits:
                return False
        self.take(left, top, width, height)
        return True


def _bits(left: float, right: float) -> int:
    return (2 << int(right) // _CELL) - (1 << int(min(left, right)) // _CELL)


class Labeller:
    """Paints each label in the best place still free, so the most important must come first."""

    def __init__(self, painter: QPainter, theme: Theme, space: Space) -> None:
        self._painter, self._theme, self.space = painter, theme, space
        self._plate = faded(theme.surface, 0.85)

    def beside(
        self,
        point: QPointF,
        name: str,
        *,
        gap: float = 12,
        note: str = "",
        colour: QColor | str | None = None,
        bold: bool = False,
        leader: bool = True,
    ) -> QRectF | None:
        """A name next to a point, or farther off on a leader line; None if there is no room. `note` is never cut."""
        for text, width in dict.fromkeys(_fitted(name, note, most, bold) for most in _NAME_WIDTHS):
            for distance in (gap, *_LEADER_GAPS) if leader else (gap,):
                for left, top in _corners(point.x(), point.y(), distance, width):
                    if self.space.claim(left, top, width, HEIGHT):
                        rect = QRectF(left, top, width, HEIGHT)
                        if distance > gap:
                            self._paint_leader(point, rect, gap)
                        self._paint(rect, text, colour, bold)
                        return rect
        return None

    def on(self, point: QPointF, name: str, *, colour: QColor | str, bold: bool = False) -> bool:
        """A name centred on a point, or nearly so, if there is room."""
        text, width = _fitted(name, "", _NAME_WIDTHS[0], bold)
        for down in (0, -HEIGHT, HEIGHT):
            left, top = point.x() - width / 2, point.y() + down - HEIGHT / 2
            if self.space.claim(left, top, width, HEIGHT):
                self._paint(QRectF(left, top, width, HEIGHT), text, colour, bold)
                return True
        return False

    def _paint_leader(self, point: QPointF, rect: QRectF, gap: float) -> None:
        nearest = QPointF(
            min(max(point.x(), rect.left()), rect.right()), min(max(point.y(), rect.top()), rect.bottom())
        )
        reach = nearest - point
        self._painter.setPen(pen(self._theme.muted))
        self._painter.drawLine(point + reach * (gap * 0.6 / QPointF.dotProduct(reach, reach) ** 0.5), nearest)

    def _paint(self, rect: QRectF, text: str, colour: QColor | str | None, bold: bool) -> None:
        painter = self._painter
        painter.fillRect(rect, self._plate)
        painter.setFont(_font(bold))
        painter.setPen(QColor(colour or self._theme.text))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextSingleLine, text)


def _corners(x: float, y: float, distance: float, width: float) -> Iterator[tuple[float, float]]:
    for across, down in _DIRECTIONS:
        left = x + across * distance - (0 if across > 0 else width if across < 0 else width / 2)
        yield left, y + down * distance - (0 if down > 0 else HEIGHT if down < 0 else HEIGHT / 2)


@cache
def _font(bold: bool) -> QFont:
    return font(bold=bold)


@lru_cache(maxsize=8192)
def _fitted(name: str, note: str, most: int, bold: bool) -> tuple[str, float]:
    metrics = QFontMetricsF(_font(bold))
    text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, most)  # names often differ only at the end
    if note:
        text = f"\u2066{text}\u2069: {note}"  # isolated, so that a right-to-left name does not reorder the note
    return text, metrics.horizontalAdvance(text) + 2 * _PADDING
