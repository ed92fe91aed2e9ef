"""What happens between pressing a mouse button and letting it go."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication

from persurv_gui.document import Item, edits
from persurv_gui.map.canvas import Canvas
from persurv_gui.map.drawing.shapes import faded, pen
from persurv_gui.map.drawing.zones import Handle
from persurv_gui.map.picking import items_in
from persurv_gui.map.viewport import Viewport
from solver_core.errors import InputError
from solver_core.scenario import Scenario


class Drag:
    """Until the pointer has really moved, it is a click."""

    cursor = Qt.CursorShape.ArrowCursor

    def __init__(self, canvas: Canvas, start: QPointF, on_click: Callable[[], object] | None = None) -> None:
        self.canvas, self.start, self.moved = canvas, start, False
        self._on_click = on_click
        self._anchor = canvas.place_at(start)

    @property
    def origin(self) -> QPointF:
        """Where the ground that was pressed on is now: the view may have been zoomed since."""
        return self.canvas.position_of(self._anchor)

    def move(self, point: QPointF) -> None:
        self.moved = self.moved or (point - self.start).manhattanLength() >= QApplication.startDragDistance() / 2
        if self.moved:
            self.follow(point)

    def release(self) -> None:
        if self.moved:
            self.finish()
        elif self._on_click:
            self._on_click()

    def follow(self, point: QPointF) -> None: ...

    def finish(self) -> None: ...

    def cancel(self) -> None: ...

    def paint(self, painter: QPainter) -> None: ...


class Pan(Drag):
    cursor = Qt.CursorShape.ClosedHandCursor

    def follow(self, point: QPointF) -> None:
        self.canvas.look_at(self.canvas.viewport.panned(point - self.start))
        self.start = point


class RubberBand(Drag):
    def __init__(self, canvas: Canvas, start: QPointF, on_click: Callable[[], object], *, adding: bool) -> None:
        super().__init__(canvas, start, on_click)
        self._before = canvas.document.selection
        self._kept = self._before if adding else frozenset()
        self._band = QRectF()

    def follow(self, point: QPointF) -> None:
        self._band = QRectF(self.origin, point).normalized()
        self.canvas.document.select(self._kept | items_in(self.canvas.scene, self._band))

    def cancel(self) -> None:
        self.canvas.document.select(self._before)

    def paint(self, painter: QPainter) -> None:
        accent = self.canvas.document.theme.accent
        painter.setPen(pen(accent))
        painter.setBrush(faded(accent, 0.1))
        painter.drawRect(self._band)


class _Edit(Drag):
    """Every move edits the scenario as it was at the press, and all of them make one undo step."""

    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, canvas: Canvas, start: QPointF, label: str, on_click: Callable[[], object] | None) -> None:
        super().__init__(canvas, start, on_click)
        self._label, self._step = label, object()
        self.before = self._latest = canvas.document.scenario

    def edited(self, pixels: QPointF) -> Scenario:
        raise NotImplementedError

    def follow(self, point: QPointF) -> None:
        document = self.canvas.document
        if document.scenario is not self._latest:  # undone or replaced under the pointer, so the drag is over
            document.end_drag()
            return
        document.begin_drag()
        try:
            document.edit(self._label, self.edited(point - self.origin), self._step)
        except InputError as error:
            document.message.emit(str(error))
        self._latest = document.scenario

    def finish(self) -> None:
        self.canvas.document.end_drag()

    def cancel(self) -> None:
        document = self.canvas.document
        if document.scenario is self._latest:
            document.edit(self._label, self.before, self._step)
        document.end_drag()


class Move(_Edit):
    def __init__(self, canvas: Canvas, start: QPointF, on_click: Callable[[], object] | None) -> None:
        self._items = on_the_ground(canvas.document.selection)
        super().__init__(canvas, start, f"Move {describe(self._items)}", on_click)

    def edited(self, pixels: QPointF) -> Scenario:
        return shifted(self.before, self._items, self.canvas.viewport, pixels)


class Reshape(_Edit):
    def __init__(self, canvas: Canvas, start: QPointF, handle: Handle) -> None:
        super().__init__(canvas, start, f"Reshape {canvas.document.scenario.zones[handle.zone].name}", None)
        self._handle = handle
        corners = self.before.zones[handle.zone].polygon
        self._corner = canvas.place_at(handle.position) if handle.adds else corners[handle.corner]

    def edited(self, pixels: QPointF) -> Scenario:
        zone, corner, adds, _ = self._handle
        corners = list(self.before.zones[zone].polygon)
        corners[corner + adds : corner + 1] = [self.canvas.viewport.shifted(self._corner, pixels)]
        return edits.change_zone(self.before, zone, polygon=tuple(corners))


def on_the_ground(items: Collection[Item]) -> frozenset[Item]:
    return frozenset(item for item in items if item.kind != "vehicle")


def describe(items: Collection[Item]) -> str:
    """For an undo step: "Ford", "the base" or "3 sites"."""
    if len(items) == 1:
        (item,) = items
        return "the base" if item.kind == "base" else item.name
    kinds = {item.kind for item in items}
    return f"{len(items)} {kinds.pop() + 's' if len(kinds) == 1 else 'things'}"


def shifted(scenario: Scenario, items: Collection[Item], viewport: Viewport, pixels: QPointF) -> Scenario:
    """With these sites, zones and base moved by so many pixels."""
    places = scenario.places
    moves = {item: viewport.shifted(places[item.name], pixels) for item in items if item.kind != "zone"}
    scenario = edits.move(scenario, moves) if moves else scenario
    for number, zone in enumerate(scenario.zones):
        if Item("zone", zone.name) in items:
            corners = tuple(viewport.shifted(corner, pixels) for corner in zone.polygon)
            scenario = edits.change_zone(scenario, number, polygon=corners)
    return scenario
