"""No-fly zones, their margins and their handles, and the range ring."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from persurv_gui.map.drawing.labels import Label, Labeller
from persurv_gui.map.drawing.scene import Scene
from persurv_gui.map.drawing.shapes import faded, padded, pen, polygon, set_hairline, within

_ROOM_FOR_A_CORNER_PX = 28
_MANY_CORNERS = 300  # beyond which outlines are drawn the quick way


class Handle(NamedTuple):
    zone: int
    corner: int
    adds: bool  # it is in the middle of a side, and dragging it adds a corner after `corner`
    position: QPointF


def paint_zones(painter: QPainter, scene: Scene) -> None:
    danger = scene.theme.danger
    many = sum(len(shape.edge) for shape in scene.geometry.zones) > _MANY_CORNERS
    for shape, (area, margin) in zip(scene.geometry.zones, scene.zone_areas, strict=True):
        selected = shape.item in scene.selection
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # outlines hide the steps, at far less cost
        painter.fillPath(margin, faded(danger, 0.07))
        painter.fillPath(area, faded(danger, 0.2 if selected else 0.1))
        painter.fillPath(area, QBrush(faded(danger, 0.35), Qt.BrushStyle.BDiagPattern))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if scene.casing and not many:
            painter.setPen(scene.casing)
            painter.drawPath(margin)
            painter.drawPath(area)
        set_hairline(painter, danger, Qt.PenStyle.DashLine)
        painter.drawPath(margin)
        if many and not selected:
            set_hairline(painter, danger)
        else:
            painter.setPen(pen(danger, 2.5 if selected else 1.5))
        painter.drawPath(area)


def label_zones(labeller: Labeller, scene: Scene) -> None:
    for shape, (area, _) in zip(scene.geometry.zones, scene.zone_areas, strict=True):
        seen, selected = area.boundingRect(), shape.item in scene.selection
        if not area.isEmpty() and (selected or max(seen.width(), seen.height()) > 30):
            labeller.on(Label(seen.center(), shape.zone.name, scene.theme.danger, bold=selected))


def handles(scene: Scene) -> list[Handle]:
    """Those in view, if one zone is selected and nothing else."""
    if len(scene.selection) != 1:
        return []
    found = []
    for number, shape in enumerate(scene.geometry.zones):
        if shape.item in scene.selection:
            corners = scene.viewport.line(shape.corners)
            sides = np.roll(corners, -1, axis=0) - corners
            middles, lengths = corners + sides / 2, np.hypot(*sides.T)
            found += [Handle(number, at, False, QPointF(*corners[at])) for at in within(corners, scene.viewport.rect)]
            roomy = (at for at in within(middles, scene.viewport.rect) if lengths[at] > _ROOM_FOR_A_CORNER_PX)
            found += [Handle(number, at, True, QPointF(*middles[at])) for at in roomy]
    return found


def paint_handles(painter: QPainter, scene: Scene) -> None:
    painter.setPen(pen(scene.theme.danger, 1.5))
    painter.setBrush(QColor(scene.theme.surface))
    for handle in handles(scene):
        if handle.adds:
            painter.drawEllipse(handle.position, 3, 3)
        else:
            painter.drawRect(padded(QRectF(handle.position, handle.position), 4))


def paint_range(painter: QPainter, scene: Scene) -> None:
    lines = [polygon(scene.viewport.line(line)) for ring in scene.geometry.rings.values() for line in ring]
    for stroke in filter(None, [scene.casing, pen(faded(scene.theme.muted, 0.9), 1.4, Qt.PenStyle.DashLine)]):
        painter.setPen(stroke)
        for line in lines:
            painter.drawPolyline(line)


def label_range(labeller: Labeller, scene: Scene) -> None:
    """At the highest point of each ring that has room."""
    note = "zones aside" if scene.geometry.rings_ignore_zones else ""
    for name, lines in scene.geometry.rings.items():
        points = np.concatenate([np.empty((0, 2)), *map(scene.viewport.line, lines)])
        seen = sorted(within(points, padded(scene.viewport.rect, -12)), key=lambda number: points[number, 1])
        for number in seen[:: len(seen) // 12 + 1]:
            if labeller.on(Label(QPointF(*points[number]), f"{name} range", scene.theme.muted, note)):
                break
