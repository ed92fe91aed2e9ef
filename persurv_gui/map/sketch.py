"""A line or an area being drawn, a corner at a time or in one drag."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from persurv_gui.map.canvas import Canvas
from persurv_gui.map.drags import Drag
from persurv_gui.map.drawing.shapes import faded, padded, pen, polygon
from persurv_gui.map.picking import REACH_PX, distance
from solver_core.ground.surface import points_of, surface_of
from solver_core.scenario import Place

_SAME_SPOT_PX = 3


class Sketch:
    """`use` gets the corners once the drawing is finished. `preview` holds places to show meanwhile."""

    def __init__(self, canvas: Canvas, use: Callable[[list[Place]], object], *, closed: bool, danger: bool) -> None:
        self._canvas, self._use, self.closed, self._danger = canvas, use, closed, danger
        self.corners: list[Place] = []
        self.preview: list[Place] = []

    def click(self, point: QPointF) -> None:
        """A click on the first corner closes an area."""
        spots = [self._canvas.position_of(corner) for corner in self.corners]
        if self.closed and len(spots) > 2 and distance(spots[0], point) <= REACH_PX:
            self.finish()
        elif not spots or distance(spots[-1], point) > _SAME_SPOT_PX:
            self.corners.append(self._canvas.place_at(point))

    def finish(self) -> None:
        spots = self._canvas.viewport.points(points_of(self.corners))
        if self.closed and (len(spots) < 3 or np.linalg.matrix_rank(spots - spots[0], tol=1.5) < 2):
            self._canvas.document.message.emit("An area needs three corners that are not in a line. Click another.")
        elif len(spots) < 2:
            self._canvas.document.message.emit("A line needs two points. Click another.")
        else:
            self._use(self.corners)
            self.corners, self.preview = [], []

    def length_text(self, pointer: QPointF) -> str:
        """How long the line is so far, up to the pointer."""
        if self.closed or not self.corners:
            return ""
        points = points_of([*self.corners, self._canvas.place_at(pointer)])
        length_nm = surface_of(self.corners[0]).measure(points[:-1], points[1:]).length_nm.sum()
        return self._canvas.document.display.distance(float(length_nm))

    def paint(self, painter: QPainter, pointer: QPointF | None) -> None:
        if not self.corners:
            return
        theme, viewport = self._canvas.document.theme, self._canvas.viewport
        colour = theme.danger if self._danger else theme.accent
        corners = viewport.line(points_of(self.corners))
        outline = polygon(corners)
        if pointer is not None and not self.preview:
            outline.append(pointer)
        painter.setPen(pen(colour, 1.5))
        painter.setBrush(faded(colour, 0.1))
        (painter.drawPolygon if self.closed else painter.drawPolyline)(outline)
        painter.setBrush(QColor(theme.surface))
        for x, y in corners.tolist():
            painter.drawRect(padded(QRectF(x, y, 0, 0), 3))
        painter.setPen(pen(theme.surface))
        painter.setBrush(QColor(colour))
        for x, y in viewport.points(points_of(self.preview)).tolist():
            painter.drawEllipse(QPointF(x, y), 4.5, 4.5)


class SketchDrag(Drag):
    """Begun on an empty sketch, a drag draws a straight line or a rectangle. Later it only places a corner."""

    def __init__(self, canvas: Canvas, start: QPointF, sketch: Sketch) -> None:
        super().__init__(canvas, start, lambda: sketch.click(start))
        self._sketch, self._whole, self._end = sketch, not sketch.corners, start
        self.cursor = canvas.cursor().shape()

    def follow(self, point: QPointF) -> None:
        self._end = point
        if self._whole:
            start = self.origin
            box = [start, QPointF(point.x(), start.y()), point, QPointF(start.x(), point.y())]
            self._sketch.corners = [self.canvas.place_at(each) for each in (box if self._sketch.closed else box[::2])]

    def finish(self) -> None:
        sketch, spots = self._sketch, map(self.canvas.position_of, self._sketch.corners)
        if self._whole and all(distance(*side) > REACH_PX for side in pairwise(spots)):
            sketch.finish()
        else:  # a slip of the hand during a click
            self.cancel()
            sketch.click(self._end)

    def cancel(self) -> None:
        if self._whole:
            self._sketch.corners = []
