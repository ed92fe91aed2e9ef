"""Choosing which clock the mission follows."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QRadioButton, QVBoxLayout, QWidget

from persurv_gui.common.display import Display
from persurv_gui.common.plain_text import label
from persurv_gui.run.model import start
from persurv_gui.run.model.mission import Wall
from persurv_gui.run.model.start import Start
from solver_core.check import Checked
from solver_core.errors import InputError
from solver_core.text.amounts import parse_wait_minutes
from solver_core.text.clock import date_text, duration, weekday_text

WIDTH_PX, INDENT_PX = 520, 22


class StartDialog(QDialog):
    """`chosen` is set once it has been accepted."""

    def __init__(self, checked: Checked, display: Display, wall: Wall, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Run plan {checked.plan.id}")
        self.chosen: Start | None = None
        self._checked, self._wall = checked, wall
        self._ways: dict[QRadioButton, Callable[[], Start]] = {}
        self._layout = QVBoxLayout(self)
        self.since = QLineEdit(placeholderText="How long ago, such as 25 min")
        self.since.setAccessibleName("How long ago")
        self.problem = label(role="danger")
        timed = checked.plan.scenario.start is not None
        moves = " The clock times move, so the plan gets a new code: print it again." if timed else ""
        if scheduled := start.on_schedule(checked, wall()):
            moment = display.clock.zero
            day = moment and f"{weekday_text(moment)} {date_text(moment)}"
            when = f"{day} at {display.time(0)}" if day else "at the mission's start"
            self._offer(f"On &schedule: the watch begins {when}", self._status(scheduled), lambda: scheduled)
        if not checked.plan.events:
            text = f"The first task comes within two minutes.{moves}"
            self._offer("Start &now", text, lambda: start.at_once(checked, wall()))
        joining = self._offer(
            "The watch has already &begun", f"So far it is taken to have gone to plan.{moves}", self._under_way
        )
        self._layout.addWidget(self.since)
        self.since.textEdited.connect(lambda _: joining.setChecked(True))
        text = "On a faster clock that can be paused. Nothing in the mission changes."
        self._offer("&Rehearse", text, lambda: start.rehearsal(checked, wall()))
        next(iter(self._ways)).setChecked(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("Start", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self._start)
        buttons.rejected.connect(self.reject)
        self._layout.addWidget(self.problem)
        self._layout.addWidget(buttons)
        self.setMinimumWidth(WIDTH_PX)

    def _offer(self, title: str, explanation: str, way: Callable[[], Start]) -> QRadioButton:
        button, text = QRadioButton(title), label(explanation, "muted")
        text.setContentsMargins(INDENT_PX, 0, 0, 4)
        self._ways[button] = way
        self._layout.addWidget(button)
        self._layout.addWidget(text)
        return button

    def _status(self, scheduled: Start) -> str:
        wait_s = start.first_task_s(self._checked) - scheduled.clock.at(self._wall())
        if wait_s >= 0:
            return f"By this laptop's clock, the first task is in {duration(wait_s)}."
        return "By this laptop's clock it is under way. So far it is taken to have gone to plan."

    def _under_way(self) -> Start:
        if not self.since.text().strip():
            raise InputError("Say how long ago the watch began.")
        return start.under_way(self._checked, self._wall(), parse_wait_minutes(self.since.text()))

    def _start(self) -> None:
        try:
            self.chosen = next(way for button, way in self._ways.items() if button.isChecked())()
        except InputError as error:
            self.problem.setText(str(error))
            self.since.setFocus()
        else:
            self.accept()
