"""Redrawing a pane no more often than is worth it."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer, SignalInstance
from PySide6.QtWidgets import QWidget

DELAY_MS, DELAY_IN_DRAG_MS = 30, 400


class Redraw(QObject):
    """Calls `draw` soon after any of the signals, once for a burst of them, and only while the widget is in view."""

    def __init__(
        self, widget: QWidget, draw: Callable[[], None], dragging: Callable[[], bool], *signals: SignalInstance
    ) -> None:
        super().__init__(widget)
        self._widget, self._draw, self._dragging = widget, draw, dragging
        self._due = True
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.flush)
        widget.installEventFilter(self)
        for signal in signals:
            signal.connect(self._ask)

    def _ask(self) -> None:
        self._due = True
        if not self._timer.isActive():
            self._timer.start(DELAY_IN_DRAG_MS if self._dragging() else DELAY_MS)

    def flush(self) -> None:
        if self._due and self._widget.isVisible():
            self._due = False
            self._draw()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.flush()
        return False
