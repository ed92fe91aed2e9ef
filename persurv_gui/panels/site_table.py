"""The site table, in step with the map's selection."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelection, QItemSelectionModel, QObject, QSize, Signal
from PySide6.QtGui import QKeyEvent, Qt
from PySide6.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from persurv_gui.document import Document, Item
from persurv_gui.panels.entry import Entry
from persurv_gui.panels.frozen_column import FrozenColumn
from persurv_gui.panels.site_model import Index, SiteModel

_Trigger = QAbstractItemView.EditTrigger
_Selecting = QItemSelectionModel.SelectionFlag
_LEAVING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_WIDEST_NAME, _WIDEST_CELL = 16, 26  # in letters


class _CellEditing(QStyledItemDelegate):
    remark = Signal(str, str)

    def __init__(self, model: SiteModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        cell, hint = self._model.index(index.row(), index.column()), self._model.columns[index.column()].hint
        entry = Entry(lambda text: self._model.edited(cell, text), parent)
        entry.setAccessibleName(self._model.columns[index.column()].title)
        entry.judged.connect(lambda problem: self.remark.emit(problem or hint, "danger" if problem else "muted"))
        self.remark.emit(hint, "muted")
        return entry

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, Entry)
        editor.follow_stored(index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, Entry)
        if editor.changed and not editor.problem:
            self._model.store(index, editor.text())

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, Entry)
        self.remark.emit(editor.problem and f"Not changed. {editor.problem}", "danger")
        super().destroyEditor(editor, index)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and isinstance(watched, Entry):
            if event.key() in _LEAVING_KEYS and watched.problem:
                return True
            if event.key() == Qt.Key.Key_Escape:
                watched.drop_typing()
        return super().eventFilter(watched, event)


class SiteTable(QTableView):
    """`remark` carries a hint or a reason for the cell being edited, and the role of the label to show it in."""

    remark = Signal(str, str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._syncing = False
        self.sites = SiteModel(document, self)
        self.setModel(self.sites)
        editing = _CellEditing(self.sites, self)
        editing.remark.connect(self.remark)
        self.setItemDelegate(editing)
        self.setAccessibleName("Sites")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)  # or Tab could never leave the table
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # long names often differ only at the end
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.setIconSize(QSize(9, 9))
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.frozen_names = FrozenColumn(self)
        self.selectionModel().selectionChanged.connect(self._tell_selection)
        self.sites.modelReset.connect(self._fit_columns)
        self.sites.modelReset.connect(self._follow_selection)
        self.sites.dataChanged.connect(self._fit_unless_dragging)
        document.drag_finished.connect(self._fit_columns)
        document.selection_changed.connect(self._follow_selection)
        self._fit_columns()

    @property
    def selected_rows(self) -> list[int]:
        return [row for row, site in enumerate(self.sites.sites) if Item("site", site.name) in self._document.selection]

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        super().scrollTo(index, hint)
        self.frozen_names.uncover(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QAbstractItemView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing and self.currentIndex().isValid():
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _fit_unless_dragging(self) -> None:
        if not self._document.dragging:
            self._fit_columns()

    def _fit_columns(self) -> None:
        letter, header = self.fontMetrics().horizontalAdvance("0"), self.horizontalHeader()
        for number in range(len(self.sites.columns)):
            title = min(header.sectionSizeHint(number), letter * _WIDEST_NAME)
            cells = min(self.sizeHintForColumn(number) + letter, letter * (_WIDEST_CELL if number else _WIDEST_NAME))
            self.setColumnWidth(number, max(title, cells, 0 if number else letter * 10))

    def _tell_selection(self) -> None:
        if not self._syncing:
            rows = [index.row() for index in self.selectionModel().selectedRows()]
            self._syncing = True
            try:
                self._document.select(Item("site", self.sites.sites[row].name) for row in rows)
            finally:
                self._syncing = False

    def _follow_selection(self) -> None:
        if not self._syncing:
            self._syncing = True
            try:
                self._select(self.selected_rows)
            finally:
                self._syncing = False

    def _select(self, rows: Sequence[int]) -> None:
        model, selection, current = self.sites, QItemSelection(), self.currentIndex()
        for row in rows:
            selection.select(model.index(row, 0), model.index(row, len(model.columns) - 1))
        self.selectionModel().select(selection, _Selecting.ClearAndSelect)
        if rows and current.row() not in rows:
            self.selectionModel().setCurrentIndex(model.index(rows[0], max(0, current.column())), _Selecting.NoUpdate)
