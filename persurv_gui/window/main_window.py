"""The panes, and the window's life from first paint to close."""

import gc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QTabWidget, QWidget

from persurv_gui.common.layouts import stacked
from persurv_gui.common.plain_text import tooltip
from persurv_gui.common.storage import settings
from persurv_gui.common.theme import icon
from persurv_gui.document import Document
from persurv_gui.document.autosave import Autosave
from persurv_gui.map import MAP_SUFFIXES, MapView
from persurv_gui.panels.crew_form import CrewForm
from persurv_gui.panels.form import Form
from persurv_gui.panels.mission_form import MissionForm
from persurv_gui.panels.results_pane import ResultsPane
from persurv_gui.panels.site_pane import SitePane
from persurv_gui.panels.vehicle_form import VehicleForm
from persurv_gui.panels.welcome import welcome
from persurv_gui.panels.zone_form import ZoneForm
from persurv_gui.timeline import TimelinePane
from persurv_gui.window.actions import Commands
from persurv_gui.window.exporting import Exporter
from persurv_gui.window.files import Files
from persurv_gui.window.menus import Parts, add_menus
from persurv_gui.window.paper_bar import PaperBar
from persurv_gui.window.preferences import Preferences
from persurv_gui.window.research import ResearchMenu
from persurv_gui.window.running import Running
from persurv_gui.window.status_bar import Status
from persurv_gui.window.toolbar import Toolbar
from persurv_gui.workers.preview import Preview
from persurv_gui.workers.runner import JobRunner
from persurv_gui.workers.solver import Solver

DESIGN_SIZE = QSize(1280, 720)
_RENAMED_TABS = {"Vehicles": "Aircraft"}  # as older settings have them


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        document = self.document = Document(parent=self)
        self.solver, self.preview = Solver(document, self), Preview(document, self)
        self.autosave = Autosave(document, self)
        self.preferences = Preferences(self, document, self.solver)  # first, so that the panes are born in its theme
        self.files, self.exporter = Files(self, document), Exporter(self, document, self.solver)
        commands = self.commands = Commands(self, document, self.solver, self.files, self.exporter)

        self.map, self.timeline = MapView(document), TimelinePane(document)
        tools = self.map.commands
        self.sites, self.crew = SitePane(document, tools.duplicate, tools.delete, tools.make_base), CrewForm(document)
        self.vehicles, self.mission, self.zones = VehicleForm(document), MissionForm(document), ZoneForm(document)
        self.editors = QTabWidget()
        self.editors.tabBar().setAccessibleName("The mission")
        pages = {
            "Sites": self.sites,
            "Aircraft": self.vehicles,
            "Crew": self.crew,
            "Mission": self.mission,
            "Zones": self.zones,
        }
        for title, page in pages.items():
            self.editors.addTab(page, title)
        first_steps = welcome(tools.place_base, commands.examples, commands.import_, commands.open)
        self.results = ResultsPane(document, self.solver, first_steps)
        self._across = _splitter(Qt.Orientation.Horizontal, {self.editors: 0, self.map: 1, self.results: 0})
        self._down = _splitter(Qt.Orientation.Vertical, {self._across: 2, self.timeline: 1})
        self.paper = PaperBar(document, self.solver)
        self.setCentralWidget(stacked(self.paper, self._down))
        self.running = Running(self, document, self.solver)
        self.files.run_opened.connect(self.running.take_up)
        self.toolbar = Toolbar(document, commands, self.preferences.automatic, self.map, self.running.run)
        self.addToolBar(self.toolbar)
        self.status = Status(document, self.solver)
        self.setStatusBar(self.status)
        self.research = ResearchMenu(self, document, self.solver)
        views = self.map, self.timeline, self.sites, self.results, self.research, self.running
        moves = self.type_site, self.focus_next_pane, self.reset_layout
        add_menus(self, Parts(commands, self.preferences, self.exporter, *views, *moves))

        self.setWindowIcon(icon("persurv"))
        self.setAcceptDrops(True)
        self.sites.foreign_text.connect(self.files.import_text)
        document.exported_changed.connect(self._follow_hold)
        document.loaded.connect(self._keep_opened_plan)
        self.exporter.mending_wanted.connect(self._show_refusals)
        document.refused_changed.connect(self._mark_refusals)
        document.appearance_changed.connect(self._mark_refusals)
        for signal in document.modifying_signals:
            signal.connect(self._show_title)
        self._show_title()
        self.resize(DESIGN_SIZE)
        self.reset_layout()
        self.map.setFocus()

    def _keep_opened_plan(self) -> None:
        if self.document.shown:
            self.solver.stop()
            self.preview.stop()

    def _follow_hold(self) -> None:
        """A design that is no longer held may be waiting for an answer."""
        if self.document.held is None and any(result.stale for result in self.document.results.values()):
            self.preview.refresh()
            self.solver.reconsider()

    def _refusals(self) -> Iterator[tuple[QTabWidget, int, list[str]]]:
        """Every tab, with the fields on it that hold a refused value."""
        for tabs in self._tabs().values():
            for index in range(tabs.count()):
                page = tabs.widget(index)
                forms = [page, *page.findChildren(Form)] if page else []
                yield tabs, index, [name for form in forms for name in self.document.refused.get(form, ())]

    def _mark_refusals(self) -> None:
        for tabs, index, fields in self._refusals():
            tabs.setTabIcon(index, icon("warning", self.document.theme.danger) if fields else QIcon())
            tabs.setTabToolTip(index, tooltip(f"Refused: {', '.join(fields)}") if fields else "")

    def _show_refusals(self) -> None:
        for tabs, index, fields in self._refusals():
            if fields:
                tabs.setCurrentIndex(index)

    def reset_layout(self) -> None:
        side = min(self.fontMetrics().horizontalAdvance("0") * 42, self.width() * 3 // 10)
        self._across.setSizes([side, self.width() - 2 * side, side])
        self._down.setSizes([self.height() * 13 // 20, self.height() * 7 // 20])

    def restore_layout(self) -> None:
        """As it was last closed, or else as large as it was designed and the screen allows."""
        stored, room = settings(), self.screen().availableSize()
        if room.width() <= DESIGN_SIZE.width() or room.height() <= DESIGN_SIZE.height():
            self.resize(DESIGN_SIZE.boundedTo(room))
            self.setWindowState(Qt.WindowState.WindowMaximized)
        restorers = {
            "window": self.restoreGeometry,
            "across": self._across.restoreState,
            "down": self._down.restoreState,
        }
        for key, restore in restorers.items():
            if isinstance(state := stored.value(f"layout/{key}"), QByteArray):
                restore(state)
        for key, tabs in self._tabs().items():
            titles = [tabs.tabText(index) for index in range(tabs.count())]
            title = str(stored.value(f"layout/{key}"))
            if (title := _RENAMED_TABS.get(title, title)) in titles and tabs.isTabVisible(titles.index(title)):
                tabs.setCurrentIndex(titles.index(title))
        self.timeline.show_tab(str(stored.value("layout/timeline", "")))

    def _remember_layout(self) -> None:
        layout = {"window": self.saveGeometry(), "across": self._across.saveState(), "down": self._down.saveState()}
        tabs = {key: each.tabText(each.currentIndex()) for key, each in self._tabs().items()}
        stored = settings()
        for key, value in {**layout, **tabs, "timeline": self.timeline.current_title}.items():
            stored.setValue(f"layout/{key}", value)

    def _tabs(self) -> dict[str, QTabWidget]:
        return {"editors": self.editors, "results": self.results.tabs}

    def warm_up(self) -> None:
        """Do now what would otherwise stall the window when the first plan arrives."""
        self.preview.warm_up()
        self.solver.runner.warm_up()
        import persurv_gui.timeline.view  # noqa: F401

        gc.freeze()  # or each full collection would look over every module

    def type_site(self) -> None:
        self.editors.setCurrentWidget(self.sites)
        self.sites.add()

    def focus_next_pane(self) -> None:
        panes: list[QWidget] = [self.editors, self.map, self.results, self.timeline]
        focused = QApplication.focusWidget()
        here = next((n for n, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -1)
        pane = panes[(here + 1) % len(panes)]
        for widget in (pane, *pane.findChildren(QWidget)):
            if widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                widget.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def _show_title(self) -> None:
        document = self.document
        file = f" ({document.path.name})" if document.path else ""
        name = f"{document.scenario.name}{file}".replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – PerSurv")
        self.setWindowModified(document.modified)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if _files_in(data) or (data.hasText() and not data.hasUrls() and event.source() is None):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files_in(event.mimeData())
        take = partial(self.take_files, paths) if paths else partial(self.files.import_text, event.mimeData().text())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, take)  # a dialog opened during the drop would freeze the program it came from

    def take_files(self, paths: list[Path]) -> None:
        """Background maps come last, to go under whatever the other files bring."""
        for path in sorted(paths, key=lambda path: path.suffix.lower() in MAP_SUFFIXES):
            if path.suffix.lower() in MAP_SUFFIXES:
                self.map.set_background(path)
            elif path.suffix.lower() == ".shp" or path.with_suffix(".shp") not in paths:  # or it is read with that
                self.files.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.files.may_discard():
            self._remember_layout()
            self.shut_down()
        else:
            event.ignore()

    def shut_down(self) -> None:
        """End every process and thread, and drop the autosave."""
        self.solver.stop()
        self.preview.stop()
        self.running.shut_down()
        self.timeline.shutdown()
        self.map.shut_down()
        for runner in self.findChildren(JobRunner):
            runner.shutdown()
        self.autosave.discard()
        self.document.undo_stack.blockSignals(True)  # it signals once more as it is destroyed


def _splitter(orientation: Qt.Orientation, stretches: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for index, (pane, stretch) in enumerate(stretches.items()):
        splitter.addWidget(pane)
        splitter.setStretchFactor(index, stretch)
    return splitter


def _files_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
