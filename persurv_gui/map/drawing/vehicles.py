"""Vehicles at the time cursor. A ring round each shows its battery, or an FCS's charges."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from persurv_gui.document import Item
from persurv_gui.map.drawing.labels import Label, Labeller, Space
from persurv_gui.map.drawing.scene import Scene
from persurv_gui.map.drawing.shapes import faded, font, padded, pen, within
from solver_core.insight.positions import Position
from solver_core.scenario import BASE

_BADGE_RADIUS = 7.5
_RING_PX = 2.6
_MOST_NAMED = 14  # with more vehicles in view, only the selected are named


@dataclass(frozen=True)
class Marker:
    """A UAV over a site is a ring round that site's marker; any other vehicle is a badge with its number."""

    position: Position
    point: QPointF
    radius: float
    on_station: bool

    @property
    def item(self) -> Item:
        return Item("vehicle", self.position.vehicle)

    @property
    def level_text(self) -> str:
        return "" if self.position.level is None else f"{self.position.level:.0%}"

    @property
    def description(self) -> str:
        position = self.position
        doing = f"{position.vehicle} {position.phase.text if position.phase else 'waits at the base'}"
        return (
            f"{doing}\n{'Battery' if position.kind == 'uav' else 'Charges'} {self.level_text}"
            if self.level_text
            else doing
        )


def markers_of(positions: Sequence[Position], scene: Scene) -> list[Marker]:
    """Those in view. A vehicle on the ground has one only while it is selected."""
    points = scene.viewport.points([(position.east, position.north) for position in positions] or [(0, 0)])
    rings: Counter[str] = Counter()
    beside: Counter[str] = Counter()
    markers = []
    for number in within(points[: len(positions)], padded(scene.viewport.rect, 20)):
        position, point = positions[number], QPointF(*points[number])
        phase = position.phase
        place = phase.place if phase else BASE
        if phase and phase.kind in ("out", "home", "fly"):
            markers.append(Marker(position, point, _BADGE_RADIUS + _RING_PX / 2 + 1, False))
        elif position.kind == "uav" and place != BASE:
            markers.append(Marker(position, point, scene.site_radius + 2.6 + rings[place] * (_RING_PX + 0.6), True))
            rings[place] += 1
        elif place != BASE or Item("vehicle", position.vehicle) in scene.selection:
            aside = QPointF(-13 - 12 * beside[place], -13)  # so that it does not hide the place
            markers.append(Marker(position, point + aside, _BADGE_RADIUS + _RING_PX / 2 + 1, False))
            beside[place] += 1
    return sorted(markers, key=lambda marker: (not marker.on_station, marker.item in scene.selection))


def paint_vehicles(painter: QPainter, scene: Scene, markers: Sequence[Marker]) -> None:
    theme = scene.theme
    painter.setFont(font(9, bold=True))
    few = len(markers) <= 150
    for marker in markers:
        position, colour = marker.position, theme.vehicle_colour(marker.position.vehicle)
        spot = QRectF(marker.point, marker.point)
        ring, badge = padded(spot, marker.radius), padded(spot, _BADGE_RADIUS)
        if marker.item in scene.selection:
            painter.setPen(pen(theme.accent, 2))
            painter.setBrush(faded(theme.accent, 0.2))
            painter.drawRoundedRect(padded(ring, 4), 4, 4)
        if not marker.on_station:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.surface))
            painter.drawEllipse(padded(ring, _RING_PX / 2))
            painter.setBrush(colour)
            if position.kind == "fcs":
                painter.drawRoundedRect(padded(badge, -1), 2, 2)
            else:
                painter.drawEllipse(badge)
            painter.setPen(QColor(theme.surface))
            number = re.search(r"\d{1,3}$", position.vehicle)
            painter.drawText(ring, Qt.AlignmentFlag.AlignCenter, number[0] if number else position.vehicle[:1])
        if position.level is not None:
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if few:
                painter.setPen(pen(faded(theme.muted, 0.25), _RING_PX))
                painter.drawEllipse(ring)
            painter.setPen(pen(colour, _RING_PX if few else 1.6))
            painter.drawArc(ring, 90 * 16, -round(min(max(position.level, 0), 1) * 360 * 16))


def label_vehicles(painter: QPainter, scene: Scene, markers: Sequence[Marker], space: Space) -> None:
    named = [marker for marker in markers if marker.item in scene.selection or len(markers) <= _MOST_NAMED]
    if not named:
        return
    labeller = Labeller(space.copy())
    for marker in markers:
        if not marker.on_station:
            labeller.space.take_rect(padded(QRectF(marker.point, marker.point), marker.radius))
    for marker in reversed(named):
        selected, gap = marker.item in scene.selection, marker.radius + 6
        colour = scene.theme.accent if selected else scene.theme.muted
        label = Label(marker.point, marker.position.vehicle, colour, marker.level_text, selected)
        if not labeller.beside(label, gap) and selected:
            labeller.farther_off(label, gap)
    labeller.paint(painter, scene.theme)
