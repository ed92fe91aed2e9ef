"""Keeping a table's first column in view."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableView

from persurv_gui.panels.site_model import Index


class FrozenColumn(QTableView):
    """A second view of the first column, laid over the table while that is scrolled sideways."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setSelectionBehavior(table.selectionBehavior())
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAutoScroll(False)
        self.setWordWrap(False)
        self.setIconSize(table.iconSize())
        self.setTextElideMode(table.textElideMode())
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(table.verticalHeader().defaultSectionSize())
        self.hide()
        for bar in (table.horizontalScrollBar(), table.verticalScrollBar()):
            bar.valueChanged.connect(self._follow)
        table.horizontalHeader().sectionResized.connect(self._follow)
        table.viewport().installEventFilter(self)

    def uncover(self, index: Index) -> None:
        """Scroll the table until this cell is clear of the column."""
        covered = self._table.columnWidth(0) - self._table.columnViewportPosition(index.column())
        if index.column() > 0 and covered > 0:
            bar = self._table.horizontalScrollBar()
            bar.setValue(bar.value() - covered)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._follow()
        return super().eventFilter(watched, event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._table.wheelEvent(event)

    def _follow(self) -> None:
        table = self._table
        self.setColumnWidth(0, table.columnWidth(0))
        self.setGeometry(0, 0, table.columnWidth(0), table.viewport().geometry().bottom() + 1)
        self.setVisible(table.horizontalScrollBar().value() > 0)
        self.verticalScrollBar().setValue(table.verticalScrollBar().value())
