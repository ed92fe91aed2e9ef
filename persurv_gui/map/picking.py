"""What is under the pointer."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from persurv_gui.document import Item
from persurv_gui.map.canvas import Canvas
from persurv_gui.map.drawing.scene import Scene
from persurv_gui.map.drawing.shapes import padded, within
from persurv_gui.map.drawing.vehicles import Marker
from persurv_gui.map.drawing.zones import Handle, handles

REACH_PX = 9.0


def distance(one: QPointF, other: QPointF) -> float:
    return float(np.hypot(one.x() - other.x(), one.y() - other.y()))


def handle_at(scene: Scene, point: QPointF) -> Handle | None:
    near = [handle for handle in handles(scene) if distance(handle.position, point) <= REACH_PX]
    return min(near, key=lambda handle: distance(handle.position, point), default=None)


def place_marker_at(scene: Scene, point: QPointF, reach: float = REACH_PX + 3) -> Item | None:
    """The nearest site or base. Of several at one spot, a selected one, so that each can be dragged away."""
    distances = np.hypot(*(scene.positions - (point.x(), point.y())).T)
    near = [scene.geometry.items[number] for number in np.flatnonzero(distances <= min(reach, distances.min() + 1))]
    return next((item for item in near if item in scene.selection), near[-1]) if near else None


def vehicle_at(canvas: Canvas, point: QPointF) -> Marker | None:
    """A UAV over a site is picked by its ring."""
    near = [marker for marker in canvas.markers if distance(marker.point, point) <= marker.radius + 2.5]
    return min(near, key=lambda marker: (marker.on_station, marker.radius, distance(marker.point, point)), default=None)


def item_at(canvas: Canvas, point: QPointF) -> Item | None:
    """Places come first, then vehicles, then names, then the smallest zone."""
    scene = canvas.scene
    if item := place_marker_at(scene, point, scene.site_radius + 1.5):
        return item
    if marker := vehicle_at(canvas, point):
        return marker.item
    if item := place_marker_at(scene, point):
        return item
    for item, rect in canvas.labels.names.items():
        if rect.contains(point) and item in scene.geometry.items:
            return item
    spot = padded(QRectF(point, point), 4)
    hit = [
        (area.boundingRect().width() * area.boundingRect().height(), shape.item)
        for shape, (area, _) in zip(scene.geometry.zones, scene.zone_areas, strict=True)
        if area.intersects(spot)
    ]
    return min(hit)[1] if hit else None


def items_in(scene: Scene, rect: QRectF) -> set[Item]:
    """The places within a rectangle, and the zones that lie wholly within it."""
    found = {scene.geometry.items[number] for number in within(scene.positions, rect)}
    for shape in scene.geometry.zones:
        if len(within(scene.viewport.line(shape.corners), rect)) == len(shape.corners):
            found.add(shape.item)
    return found
