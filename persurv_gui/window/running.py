"""Into Run mode and out again. The planner is put away meanwhile, so that nothing can edit the mission."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from persurv_gui.common import choose_file
from persurv_gui.common.dialogs import ask, reporting, tell
from persurv_gui.common.storage import home
from persurv_gui.document import Document
from persurv_gui.panels.entry import finish_typing
from persurv_gui.run.model.journal import (
    Journal,
    RunFolder,
    drop_old_rehearsals,
    forget_moved_run,
    runs_out_of_reach,
    stored_runs,
)
from persurv_gui.run.model.log import LOG_FILTERS, write_log
from persurv_gui.run.model.mission import LiveMission, Wall
from persurv_gui.run.model.start import Start
from persurv_gui.run.screen import RunScreen
from persurv_gui.run.session import is_free
from persurv_gui.run.views.start_dialog import StartDialog
from persurv_gui.window.actions import action
from persurv_gui.window.exporting import Exporter
from persurv_gui.workers.solver import Solver
from solver_core.check import Checked
from solver_core.errors import InputError, PerSurvError
from solver_core.text.file_names import file_stem

_FORGET = "&Forget that run"


def _runs() -> Path:
    return home() / "runs"


class Running(QObject):
    """`wall` reads the laptop's clock."""

    finished = Signal()

    def __init__(self, window: QWidget, document: Document, solver: Solver) -> None:
        super().__init__(window)
        self._window, self._document, self._solver = window, document, solver
        self.wall: Wall = time.time
        self.screen: RunScreen | None = None
        self.run = action(self, "&Run the mission…", self._start, "run", "Ctrl+R")
        self.run.setIconText("Run")
        self.last_log = action(self, "Export the last run's lo&g…", self._export_last_log)
        document.scenario_changed.connect(self._enable)
        self._enable()

    def begin(self, start: Start) -> None:
        self._show(LiveMission.begin(start.checked, start.clock, _runs(), self.wall, rehearsal=start.rehearsal))

    def resume(self) -> bool:
        """Go back into a run that was never ended, if no other window has it. Whether there was one."""
        self._ask_for_missing_disks()
        unended = (folder for folder, journal in stored_runs(_runs()) if journal.ended_s is None and is_free(folder))
        return any(map(self.take_up, unended))

    def take_up(self, folder: RunFolder) -> bool:
        """Go back into the run in this folder, or say why not."""
        with reporting(self._window, "The run cannot be taken up again."):
            journal = folder.read()
            if journal.ended_s is not None:
                self._offer_log(folder, journal, journal.ended_s, f'It was the run of "{journal.mission}".')
                return False
            if not is_free(folder):
                raise InputError(f'Another window of PerSurv is running "{journal.mission}". Go to that one.')
            self._show(self._resumed(folder, journal))
            return True
        return False

    def shut_down(self) -> None:
        if self.screen is not None:
            self.screen.shut_down()
            self._drop_screen()

    def _ask_for_missing_disks(self) -> None:
        while missing := runs_out_of_reach(_runs()):
            signpost, path = missing[0]
            headline = f"A run was saved in {path}, which cannot be found."
            text = "If it has not ended, plug in that disk, and look again."
            answer = ask(self._window, headline, text, ["&Look again", _FORGET], escape="Ask me next time")
            if answer is None:
                return
            if answer == _FORGET:
                with reporting(self._window, "The run was not forgotten."):
                    forget_moved_run(signpost)

    def _resumed(self, folder: RunFolder, journal: Journal) -> LiveMission:
        try:
            return LiveMission.resume(folder, self.wall)
        except PerSurvError:
            folder.write(journal.replace(ended_s=round(journal.clock.at(journal.seen_wall_s))))  # or it fails for ever
            raise

    def _enable(self) -> None:
        self.run.setEnabled(bool(self._document.scenario.sites))

    def _start(self) -> None:
        finish_typing()
        if self.resume():
            return
        document = self._document
        self._solver.stop()  # so that the plan does not change under the question
        shown = document.shown
        if shown is None or shown.stale or shown.plan is None or shown.replay is None:
            tell(self._window, "There is no plan to run.", "Press Solve, and run the mission once it has a plan.")
            return
        if not self._may_run_as_it_stands():
            return
        dialog = StartDialog(Checked(shown.plan, shown.replay), document.display, self.wall, self._window)
        dialog.exec()
        dialog.deleteLater()
        if dialog.chosen:
            self.begin(dialog.chosen)

    def _may_run_as_it_stands(self) -> bool:
        document = self._document
        if document.paper_differs:
            doubt = f"The crew has plan {document.exported_id}, and this is another."
        elif document.refused:
            doubt = "Something that you typed was refused, and the plan was made with the value from before."
        else:
            return True
        return ask(self._window, "Run this plan all the same?", doubt, ["Run it"]) is not None

    def _show(self, mission: LiveMission) -> None:
        screen = self.screen = RunScreen(mission, self._document.display, self._document.theme)
        exports: dict[str, Callable[[], None]] = {
            "The &log so far…": lambda: self._export_log(screen, mission.folder, mission.journal, mission.now_s),
            "The &plan in force…": partial(self._export_plan, screen),
        }
        screen.header.exports.addActions([action(screen, title, run) for title, run in exports.items()])
        screen.ended.connect(self._end)
        screen.left.connect(self._leave)
        screen.setGeometry(self._window.geometry())
        screen.setWindowState(self._window.windowState())
        screen.show()
        screen.activateWindow()
        self._window.hide()

    def _export_plan(self, screen: RunScreen) -> None:
        """Through a document of its own, so that the planner keeps the mission as it was planned."""
        document = Document(parent=screen)
        document.set_display(screen.display)
        document.load_plan(screen.mission.in_force.plan, replay=screen.mission.in_force.replay)
        Exporter(screen, document, self._solver).export_plan()

    def _end(self) -> None:
        self._back_to_planner()
        drop_old_rehearsals(_runs())
        self.finished.emit()

    def _leave(self) -> None:
        self._back_to_planner()
        self._window.close()

    def _back_to_planner(self) -> None:
        assert self.screen is not None
        mission = self.screen.mission
        self._window.show()
        self._window.activateWindow()
        self._drop_screen()
        if mission.journal.ended_s is not None:
            later = (
                "It is not saved, so this is the last chance."
                if mission.unsaved
                else "It is also under Plan, until the next run."
            )
            self._offer_log(mission.folder, mission.journal, mission.now_s, later)

    def _offer_log(self, folder: RunFolder, journal: Journal, until_s: float, text: str) -> None:
        if ask(self._window, "The run has ended. Export its log?", text, ["&Export the log…"], escape="Not now"):
            self._export_log(self._window, folder, journal, until_s)

    def _drop_screen(self) -> None:
        if self.screen is not None:
            self.screen.hide()
            self.screen.deleteLater()
            self.screen = None

    def _export_last_log(self) -> None:
        for folder, journal in stored_runs(_runs()):
            if journal.ended_s is not None:
                self._export_log(self._window, folder, journal, journal.ended_s)
                return
        tell(self._window, "There is no log.", "No mission has been run on this computer yet.", trouble=False)

    def _export_log(self, parent: QWidget, folder: RunFolder, journal: Journal, until_s: float) -> None:
        name = f"{file_stem(journal.mission)} {'rehearsal ' * journal.rehearsal}log"
        if path := choose_file.to_save(parent, "Export the log", name, LOG_FILTERS):
            with reporting(parent, "The log was not exported."):
                write_log(folder, journal, int(until_s), path)
                self._document.message.emit(f"Exported the log to {path}")
