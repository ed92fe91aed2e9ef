"""The window that is up while a mission runs. Nothing in it can edit the mission."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QVBoxLayout, QWidget

from persurv_gui.common.dialogs import ask, reporting
from persurv_gui.common.display import Display
from persurv_gui.common.theme import Theme, icon
from persurv_gui.run.model.board import Board
from persurv_gui.run.model.decision import Decision, decision_for
from persurv_gui.run.model.mission import LiveMission
from persurv_gui.run.model.reports import Question, Report, questions_about, questions_on_joining
from persurv_gui.run.model.start import REHEARSAL_SPEEDS
from persurv_gui.run.saving import may_leave, save_elsewhere
from persurv_gui.run.session import Session
from persurv_gui.run.views.fleet_grid import FleetGrid
from persurv_gui.run.views.header import Header
from persurv_gui.run.views.large_type import Line, push_button, sized_label, style_sheet, write
from persurv_gui.run.views.pack_panel import CHARGER_TASKS, PackPanel
from persurv_gui.run.views.repair_panel import RepairPanel
from persurv_gui.run.views.report_panel import ReportPanel
from persurv_gui.run.views.task_list import MOST_TASKS, TaskList

_END, _QUIT = "&End the run", "&Quit, and carry on later"


class RunScreen(QWidget):
    ended = Signal()
    left = Signal()  # closed with the run still going

    def __init__(self, mission: LiveMission, display: Display, theme: Theme) -> None:
        super().__init__()
        self.mission = mission
        self.display = replace(display, start=mission.in_force.plan.scenario.start)
        self.session = Session(mission, self)
        self._board = Board(mission.in_force, self.display)
        self._decision: Decision | None = None
        self._signalled_s = self._asked_s = mission.now_s
        self._closing = False
        self.setWindowTitle(
            f"{'Rehearsing' if mission.journal.rehearsal else 'Running'} {mission.journal.mission} – PerSurv"
        )
        self.setWindowIcon(icon("persurv"))
        self.setStyleSheet(style_sheet(theme))
        self.header, self.tasks, self.packs, self.fleet = Header(mission.journal), TaskList(), PackPanel(), FleetGrid()
        self.reporting, self.repair = ReportPanel(), RepairPanel()
        self.banner, self.notice, self.noted = QFrame(), sized_label("large", wrap=True), push_button("OK")
        self.elsewhere = push_button("Save elsewhere…")
        self.aloft = Line("large")
        self.join, self.undo = push_button("Another aircraft has come"), push_button("Undo the last report")
        self._lay_out()
        self._connect()
        self.session.tick()

    def _lay_out(self) -> None:
        self.banner.setProperty("panel", True)
        banner = QHBoxLayout(self.banner)
        banner.setContentsMargins(10, 3, 6, 3)
        banner.addWidget(self.notice, 1)
        banner.addWidget(self.noted)
        banner.addWidget(self.elsewhere)
        left, right, buttons = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.tasks, 1)
        for panel in (self.reporting, self.repair):
            left.addWidget(panel)
            panel.hide()
        buttons.addWidget(self.join)
        buttons.addWidget(self.undo)
        right.addWidget(self.aloft)
        right.addWidget(self.fleet, 1)
        right.addWidget(self.packs)
        right.addLayout(buttons)
        columns = QHBoxLayout()
        columns.setSpacing(10)
        columns.addLayout(left, 11)
        columns.addLayout(right, 9)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 4, 8, 8)
        layout.addWidget(self.header)
        layout.addWidget(self.banner)
        layout.addLayout(columns, 1)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFocus()  # so that a key that is brushed presses no button

    def _connect(self) -> None:
        header = self.header
        self.session.ticked.connect(self._refresh)
        self.fleet.chosen.connect(self._ask_about)
        self.reporting.reported.connect(self._report)
        self.reporting.dismissed.connect(self._dismiss)
        header.speeds.activated.connect(lambda _: self._set_pace(paused=self.mission.journal.paused))
        header.sound.clicked.connect(lambda on: on and QApplication.beep())
        for button, run in (
            (self.join, self._ask_who_came),
            (self.undo, self._propose_undo),
            (self.repair.accept, self._accept),
            (self.repair.decline, self.mission.decline),
            (self.repair.retry, self.mission.try_again),
            (self.noted, self._forget_notice),
            (self.elsewhere, lambda: save_elsewhere(self, self.session)),
            (header.pause, lambda: self._set_pace(paused=not self.mission.journal.paused)),
            (header.end, self.close),
        ):
            button.clicked.connect(lambda _=False, run=run: run())
            button.clicked.connect(self._act)
        QShortcut(QKeySequence.StandardKey.Cancel, self).activated.connect(self._dismiss)
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(self.undo.click)

    def _act(self) -> None:
        if not self._closing:
            self.session.tick()

    def _refresh(self) -> None:
        mission, now_s = self.mission, self.mission.now_s
        if self._board.checked is not mission.in_force:
            self._board = Board(mission.in_force, self.display)
        board, pending = self._board, mission.pending
        self.header.show_run(mission.journal, mission.plan_id, self.display.time(math.floor(now_s), seconds=True))
        cover, watched = board.cover_text(now_s, pending)
        write(self.header.cover, cover, "" if watched else "danger")
        write(self.tasks.nothing, board.idle_text(now_s))
        self.tasks.show_calls(board.calls.flying(now_s, MOST_TASKS, pending, mission.proposal), now_s)
        fleet = board.fleet.at(now_s, pending)
        self.fleet.show_fleet(fleet, now_s)
        write(self.aloft, f"{sum(each.in_air for each in fleet)} in the air. Click one to report.")
        self._decision = decision_for(mission, board, self._decision)
        if self._decision:
            self.repair.show_decision(self._decision)
        self.repair.setVisible(self._decision is not None and self.reporting.isHidden())
        stock = board.packs.at(now_s)
        if stock:
            self.packs.show_stock(stock, board.calls.charging(now_s, CHARGER_TASKS), now_s)
        self.packs.setVisible(stock is not None)
        self.undo.setEnabled(mission.can_undo)
        self._show_notice()
        if board.calls.is_signal_due(self._signalled_s, now_s, pending):
            self._signal()
        self._signalled_s = now_s

    def _show_notice(self) -> None:
        unsaved, notice = self.mission.unsaved, self.mission.notice
        if unsaved:
            write(self.notice, f"Not saved: a crash would lose this run. {unsaved}", "danger")
        else:
            write(self.notice, notice, "warning")
        self.noted.setVisible(not unsaved)
        self.elsewhere.setVisible(bool(unsaved))
        self.banner.setVisible(bool(unsaved or notice))

    def _signal(self) -> None:
        QApplication.alert(self)
        if self.header.sound.isChecked():
            QApplication.beep()

    def _ask_about(self, name: str) -> None:
        mission = self.mission
        status = next(each for each in self._board.fleet.at(mission.now_s, mission.pending) if each.name == name)
        self._ask(f"What has happened to {name}?", questions_about(status, mission.in_force.plan))

    def _ask_who_came(self) -> None:
        self._ask("Another aircraft has come", questions_on_joining(self.mission.in_force.plan, self.mission.pending))

    def _ask(self, title: str, questions: list[Question]) -> None:
        self._asked_s = self.mission.now_s
        self.reporting.ask(title, questions)
        self.repair.hide()
        self.reporting.show()
        self.reporting.cancel.setFocus()

    def _report(self, report: Report) -> None:
        self.mission.report(report, self._board.describe, self._asked_s)
        self._dismiss()

    def _dismiss(self) -> None:
        self.setFocus()
        self.reporting.hide()
        self._act()

    def _propose_undo(self) -> None:
        self.reporting.hide()
        with reporting(self, "The earlier plan cannot be brought back."):
            self.mission.propose_undo()

    def _accept(self) -> None:
        self.setFocus()
        if self._decision:
            self.mission.accept(self._decision.summary, self._decision.orders)

    def _forget_notice(self) -> None:
        self.mission.notice = ""

    def _set_pace(self, *, paused: bool) -> None:
        self.mission.set_pace(REHEARSAL_SPEEDS[self.header.speeds.currentIndex()], paused=paused)

    def shut_down(self) -> None:
        """The run stays on disk as it is."""
        self._closing = True
        self.session.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._closing:
            return
        aloft = sum(each.in_air for each in self._board.fleet.at(self.mission.now_s, self.mission.pending))
        headline = f"End the run with {aloft} in the air?" if aloft else "End the run?"
        text = "An ended run cannot be taken up again. Its log is kept."
        answer = ask(self, headline, text, [_QUIT, _END] if aloft else [_END, _QUIT], escape="&Keep running")
        is_safe = partial(may_leave, self, self.session)
        event.setAccepted(self.mission.end(is_safe) if answer == _END else answer == _QUIT and is_safe())
        if event.isAccepted():
            self.shut_down()
            (self.ended if answer == _END else self.left).emit()
