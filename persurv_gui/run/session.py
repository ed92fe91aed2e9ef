"""Keeps a live mission ticking, and has its repairs worked out in a solver process."""

from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from persurv_gui.document import Result
from persurv_gui.run.model.journal import RunFolder
from persurv_gui.run.model.mission import LiveMission
from persurv_gui.workers.jobs import Job, Repair
from persurv_gui.workers.runner import JobRunner
from solver_core.check import Checked
from solver_core.options import Options

TICK_MS = 200
REPAIR_S = 3.0


def is_free(folder: RunFolder) -> bool:
    """Whether no other window has this run. On a full disk no lock can be made or cleared, and it counts as free."""
    return _lock_of(folder).tryLock(0) or not _lock_of(folder, "trial.lock").tryLock(0)


def _lock_of(folder: RunFolder, name: str = "run.lock") -> QLockFile:
    """It names a live process, which is how a second window knows to leave the run alone."""
    lock = QLockFile(str(folder.path / name))
    lock.setStaleLockTime(0)
    return lock


class Session(QObject):
    ticked = Signal()

    def __init__(self, mission: LiveMission, parent: QObject) -> None:
        super().__init__(parent)
        self.mission = mission
        self._lock = _lock_of(mission.folder)
        self._lock.tryLock(0)  # fails only where nothing can be saved either, and the screen says that
        self.runner = JobRunner(self)
        self.runner.answered.connect(self._land)
        self.runner.failed.connect(mission.refuse)
        self.runner.warm_up()  # so that the first repair does not wait for a process to start
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self.tick)
        self._timer.start()

    def tick(self) -> None:
        """Also to be called after anything is done to the mission."""
        mission = self.mission
        mission.tick()
        if request := mission.take_request():
            plan = mission.in_force.plan
            repair = Repair(plan, request.events, request.notice_min)
            options = Options(time_limit_s=REPAIR_S, stop_when_stalled=True)
            self.runner.start([Job(plan.scenario, plan.design, options, repair=repair)])
        elif not mission.pending:
            self.runner.stop()
        self.ticked.emit()

    def move_into(self, parent: Path) -> bool:
        """As the mission's own, with the lock. Raises InputError."""
        is_signposted = self.mission.move_into(parent)
        self._lock.unlock()
        self._lock = _lock_of(self.mission.folder)
        self._lock.tryLock(0)
        return is_signposted

    def close(self) -> None:
        self._timer.stop()
        self.runner.shutdown()
        self._lock.unlock()

    def _land(self, _: int, result: Result) -> None:
        if result.plan and result.replay:
            self.mission.propose(Checked(result.plan, result.replay))
        else:
            self.mission.refuse(result.error or "No repair was found.")
        self.tick()
