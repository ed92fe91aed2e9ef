"""Quick first plans that follow every edit."""

from PySide6.QtCore import QObject, QTimer

from persurv_gui.document import Document, Result
from persurv_gui.solving.jobs import Job
from persurv_gui.solving.runner import JobRunner
from solver_core.plan import DESIGNS, Design


class Preview(QObject):
    """Asks for one design at a time, in turn and always about the newest scenario, so no backlog can build up."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._wanted: list[Design] = []
        self.runner = JobRunner(self)
        self.runner.answered.connect(self._land)
        self.runner.failed.connect(self._give_up)
        self._soon = QTimer(self, interval=0, singleShot=True)
        self._soon.timeout.connect(self._ask)
        document.scenario_changed.connect(self.refresh)
        document.options_changed.connect(self.refresh)
        document.loaded.connect(self.runner.stop)

    @property
    def busy(self) -> bool:
        return self.runner.busy or bool(self._wanted)

    def refresh(self) -> None:
        self._wanted = list(dict.fromkeys([*self._wanted, self._document.design, *DESIGNS]))
        self._soon.start()

    def stop(self) -> None:
        self._wanted = []
        self.runner.stop()

    def _give_up(self, reason: str) -> None:
        self.stop()
        self._document.message.emit(reason)

    def _ask(self) -> None:
        document = self._document
        while self._wanted and not self.runner.busy:
            design = self._wanted.pop(0)
            if document.scenario.sites and not document.has_current(design):
                self.runner.start([Job(document.scenario, design, document.options[design], quick=True)])

    def _land(self, _: int, result: Result) -> None:
        document = self._document
        self._ask()
        late = result.judged_against(document.scenario, document.options[result.design]).stale
        # Under a moving pointer every answer is a little late. It is shown, but as stale, so it cannot be exported.
        if (document.dragging or not late) and not document.has_current(result.design):
            document.set_result(result)
