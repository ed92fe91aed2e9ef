"""The base and the sites, with their names and what is wrong with them."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPolygonF

from persurv_gui.document import BASE_ITEM, Item
from persurv_gui.map.drawing.labels import Label, Labeller, Space
from persurv_gui.map.drawing.scene import Scene
from persurv_gui.map.drawing.shapes import faded, padded, pen, within

BASE_RADIUS = 9.0
BATTERY_ROOM_PX = 5.0  # round each site, for the ring of the UAV that is over it
_HOUSE = ((0, -9), (9, -1), (6.5, -1), (6.5, 7), (-6.5, 7), (-6.5, -1), (-9, -1))
_WARNING = ((0, -10), (10, 7.5), (-10, 7.5))
_MOST_WITH_LEADERS = 80  # with more sites in view, leader lines only tangle


def dropped_sites(scene: Scene) -> tuple[str, ...]:
    result = scene.result
    return result.plan.dropped_sites if result and result.plan and not result.stale else ()


def reserve_markers(space: Space, scene: Scene) -> None:
    for number in within(scene.positions, padded(scene.viewport.rect, 20)):
        x, y = scene.positions[number].tolist()
        reach = _reach(scene, number) - 1
        space.take(x - reach, y - reach, 2 * reach, 2 * reach)


def paint_places(painter: QPainter, scene: Scene) -> None:
    theme, radius = scene.theme, scene.site_radius
    troubles, dropped = scene.troubles, dropped_sites(scene)
    rim = pen(theme.surface, 1.5)
    for number in reversed(within(scene.positions, padded(scene.viewport.rect, 20))):  # the base comes out on top
        item, point = scene.geometry.items[number], QPointF(*scene.positions[number])
        if item in scene.selection:
            painter.setPen(pen(theme.accent, 2))
            painter.setBrush(faded(theme.accent, 0.2))
            painter.drawRoundedRect(padded(QRectF(point, point), _reach(scene, number) + 1), 4, 4)
        painter.setPen(rim)
        if item == BASE_ITEM:
            painter.setBrush(QColor(theme.danger if item.name in troubles else theme.text))
            painter.drawPolygon(_outline(_HOUSE, point))
        elif item.name in troubles:
            painter.setBrush(QColor(theme.danger))
            painter.drawPolygon(_outline(_WARNING, point, radius / 6))
            painter.setPen(pen(theme.surface, radius / 3))
            marks = ((-4, 2), (3.5, 5.5))
            painter.drawLines(
                [QLineF(0, top * radius / 6, 0, end * radius / 6).translated(point) for top, end in marks]
            )
        elif item.name in dropped:
            painter.setPen(pen(theme.muted, 1.5))
            painter.setBrush(QColor(theme.surface))
            painter.drawEllipse(point, radius, radius)
            painter.drawLine(point + QPointF(-radius, radius), point + QPointF(radius, -radius))
        else:
            painter.setBrush(theme.site_colour(item.name))
            painter.drawEllipse(point, radius, radius)


def label_places(labeller: Labeller, scene: Scene) -> dict[Item, QRectF]:
    """Where each name went. When there is no room for all, the selected and the troubled come first."""
    items, troubles, dropped = scene.geometry.items, scene.troubles, dropped_sites(scene)
    seen = within(scene.positions, scene.viewport.rect)
    seen.sort(key=lambda number: (items[number] not in scene.selection, number > 0, items[number].name not in troubles))
    placed, waiting = {}, []
    for rank, number in enumerate(seen):
        item, point, gap = items[number], QPointF(*scene.positions[number]), _reach(scene, number) + 3
        note, colour = "", scene.theme.text
        if item.name in troubles:
            note, colour = "in a zone" if _in_a_zone(scene, point) else "out of reach", scene.theme.danger
        elif item.name in dropped:
            note, colour = "left out", scene.theme.muted
        bold = item == BASE_ITEM or item in scene.selection
        label = Label(point, item.name if number else "Base", colour, note, bold)
        if rect := labeller.beside(label, gap) or (labeller.farther_off(label, gap) if bold and rank < 3 else None):
            placed[item] = rect
        elif len(seen) <= _MOST_WITH_LEADERS:
            waiting.append((item, label, gap))
    return placed | {item: rect for item, label, gap in waiting if (rect := labeller.farther_off(label, gap))}


def _reach(scene: Scene, number: int) -> float:
    return scene.site_radius + BATTERY_ROOM_PX if number else BASE_RADIUS + 2


def _in_a_zone(scene: Scene, point: QPointF) -> bool:
    return any(margin.contains(point) or area.contains(point) for area, margin in scene.zone_areas)


def _outline(corners: tuple[tuple[float, float], ...], at: QPointF, scale: float = 1.0) -> QPolygonF:
    return QPolygonF([at + QPointF(*corner) * scale for corner in corners])
