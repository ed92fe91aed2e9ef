"""Dragging a new site from a toolbar button onto the map."""

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QDrag, QMouseEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

SITE_MIME_TYPE = "application/x-persurv-new-site"
_ICON_PX = 24


class _DragStarter(QObject):
    def __init__(self, button: QWidget) -> None:
        super().__init__(button)
        self._pressed_at: QPointF | None = None

    def eventFilter(self, button: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or not isinstance(button, QAbstractButton):
            return False
        if event.type() != QEvent.Type.MouseMove:
            self._pressed_at = event.position() if event.buttons() == Qt.MouseButton.LeftButton else None
            return False
        if self._pressed_at is None:
            return False
        if (event.position() - self._pressed_at).manhattanLength() < QApplication.startDragDistance():
            return False
        self._pressed_at = None
        # The drag swallows the real release. One outside the button lets it up without a click.
        outside, left = QPointF(-1, -1), Qt.MouseButton.LeftButton
        release = (QEvent.Type.MouseButtonRelease, outside, outside, left, Qt.MouseButton.NoButton, event.modifiers())
        QApplication.sendEvent(button, QMouseEvent(*release))
        data = QMimeData()
        data.setData(SITE_MIME_TYPE, b"site")
        drag = QDrag(button)
        drag.setMimeData(data)
        drag.setPixmap(button.icon().pixmap(_ICON_PX, _ICON_PX))
        drag.setHotSpot(QPoint(_ICON_PX // 2, _ICON_PX // 2))
        drag.exec(Qt.DropAction.CopyAction)
        return True


def allow_site_drag(button: QWidget) -> None:
    """A click on the button does what it did before."""
    button.installEventFilter(_DragStarter(button))
