"""Runs jobs in a child process and turns its news into signals."""

import logging
import time
from collections.abc import Iterable
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from persurv_gui.document import Result
from persurv_gui.workers.child import Child, serve_solver
from persurv_gui.workers.jobs import Answer, Batch, Cancel, Crash, Idle, Job, News, Part, StageBegan
from solver_core.plan import Vehicle

POLL_MS = 5
READING_SLICE_S = 0.01
CANCEL_GRACE_MS = 350
log = logging.getLogger(__name__)


class JobRunner(QObject):
    """The pipe is read in short slices on the GUI thread: a reading thread could garbage-collect Qt objects."""

    stage_began = Signal(int, str)
    improved = Signal(int, object)
    answered = Signal(int, object)
    failed = Signal(str)
    finished = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._child: Child | None = None
        self._idle = False
        self._has_worked = False  # one that dies before it is ever ready would only die again
        self._waiting: Batch | None = None
        self._running: Batch | None = None
        self._vehicles: list[Vehicle] = []
        self._poll = QTimer(self, interval=POLL_MS)
        self._poll.timeout.connect(self._read)
        self._grace = QTimer(self, interval=CANCEL_GRACE_MS, singleShot=True)
        self._grace.timeout.connect(self._replace_child)

    @property
    def busy(self) -> bool:
        return self._waiting is not None or self._running is not None

    @property
    def working(self) -> bool:
        """Unlike `busy`, this lasts until a stopped process has really given up."""
        return self.busy or self._grace.isActive()

    def warm_up(self) -> None:
        """Start the process ahead of need."""
        if self._child is None:
            try:
                self._child = Child(serve_solver, "PerSurv solver")
            except OSError as error:
                self._fail(f"could not be started ({error.strerror})")
                return
        self._poll.start()

    def start(self, jobs: Iterable[Job], shared_time_limit_s: float | None = None) -> None:
        """Replace whatever is running. The jobs run in order."""
        self.stop()
        if batch := tuple(jobs):
            self._waiting = Batch(batch, shared_time_limit_s)
            if self._child is not None and not self._child.process.is_alive():
                self._end_child()
            self.warm_up()
            self._hand_over()

    def stop(self) -> None:
        """No signal follows. A process that does not give up quickly is killed."""
        if self._running is not None:
            self._send(Cancel())
            self._grace.start()
        self._waiting = self._running = None

    def shutdown(self) -> None:
        self._waiting = self._running = None
        self._end_child(wait_s=2)

    def _hand_over(self) -> None:
        # Only an idle process is sent a batch; a busy one could leave the pipe full and the window blocked.
        if self._idle and self._waiting is not None:
            self._idle, self._running, self._waiting = False, self._waiting, None
            self._vehicles = []
            self._send(self._running)

    def _send(self, request: Batch | Cancel) -> None:
        if self._child is not None:
            with suppress(OSError):  # a dead process is noticed on reading
                self._child.connection.send(request)

    def _read(self) -> None:
        deadline = time.monotonic() + READING_SLICE_S
        while self._child is not None and time.monotonic() < deadline:
            try:
                if not self._child.has_news():
                    break
                news = self._child.connection.recv()
            except (EOFError, OSError):
                self._lost_child()
            else:
                self._hear(news)
        if self._idle and not self.busy:
            self._poll.stop()

    def _hear(self, news: News) -> None:
        if isinstance(news, Idle):
            self._grace.stop()
            self._idle = self._has_worked = True
            self._hand_over()
        elif isinstance(news, Crash):
            log.error("The solver %s:\n%s", news.reason, news.details)
            if self._running is not None:
                self._fail(news.reason)
        elif self._running is None:
            return
        elif isinstance(news, StageBegan):
            self.stage_began.emit(news.job, news.stage)
        elif isinstance(news, Part):
            self._vehicles.extend(news.vehicles)
        else:
            self._deliver(news, self._running)

    def _deliver(self, answer: Answer, batch: Batch) -> None:
        job = batch.jobs[answer.job]
        whole = {"vehicles": tuple(self._vehicles), "scenario": job.scenario}
        self._vehicles = []
        result = Result(
            design=job.design,
            scenario=job.scenario,
            options=job.options,
            plan=answer.plan and answer.plan.model_copy(update=whole),
            replay=answer.replay,
            error=answer.error,
            impossible=answer.impossible,
            remedies=answer.remedies,
            provisional=job.quick,
        )
        last = answer.final and answer.job == len(batch.jobs) - 1
        if last:
            self._running = None
        (self.answered if answer.final else self.improved).emit(answer.job, result)
        if last and not self.busy:
            self.finished.emit()

    def _lost_child(self) -> None:
        if self._running is None and (self._waiting is None or self._has_worked):
            self._replace_child()
        else:
            self._fail("stopped unexpectedly, perhaps for want of memory")

    def _replace_child(self) -> None:
        self._end_child()
        if self._waiting is not None:
            self.warm_up()

    def _fail(self, reason: str) -> None:
        self._waiting = self._running = None
        self._end_child()
        log.error("The solver %s.", reason)
        self.failed.emit(f"The solver {reason}.")
        self.finished.emit()

    def _end_child(self, wait_s: float = 0.03) -> None:
        self._poll.stop()
        self._grace.stop()
        if self._child is not None:
            self._child.end(wait_s)
        self._child, self._idle, self._has_worked = None, False, False
