"""The solver process."""

import ctypes
import gc
import os
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from persurv_gui.workers.jobs import Answer, Batch, Crash, Idle, Job, News, Part, StageBegan
from solver_core.check import Checked
from solver_core.errors import NoPlanError, PerSurvError
from solver_core.options import Progress
from solver_core.plan import Plan, Vehicle
from solver_core.solve import checked_first_plan, checked_replan, checked_solve, searches_running

ACTIVITIES_PER_PART = 500
Send = Callable[[News], None]

_BELOW_NORMAL_PRIORITY = 0x4000  # as Windows numbers it


def serve(connection: Any) -> None:
    """Answer batches until the window goes away."""
    _give_way()
    gc.freeze()  # or each big plan sets the collector going through every loaded module
    batches: queue.SimpleQueue[tuple[Batch, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, batches), daemon=True).start()
    with suppress(OSError):
        try:
            # A search that outlived its deadline would slow the next one: leave, and the window starts another process.
            while not searches_running():
                connection.send(Idle())
                run_batch(*batches.get(), connection.send)
        except Exception as error:
            reason = "ran out of memory" if isinstance(error, MemoryError) else "met an unexpected error"
            connection.send(Crash(reason, traceback.format_exc()))
    os._exit(0)


def _give_way() -> None:
    """To the window: for the processor, for Ctrl-C on the terminal and, on Linux, when memory runs out."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        kernel = ctypes.windll.kernel32
        kernel.SetPriorityClass(ctypes.c_void_p(kernel.GetCurrentProcess()), _BELOW_NORMAL_PRIORITY)
    else:
        os.nice(5)
    if sys.platform == "linux":
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")


def _listen(connection: Any, batches: queue.SimpleQueue[tuple[Batch, threading.Event]]) -> None:
    cancel = threading.Event()
    with suppress(EOFError, OSError):
        while True:
            request = connection.recv()
            cancel.set()
            if isinstance(request, Batch):
                cancel = threading.Event()
                batches.put((request, cancel))
    # The pipe closes however the window ends, even if it is killed.
    os._exit(0)


def run_batch(batch: Batch, cancel: threading.Event, send: Send) -> None:
    began = time.monotonic()
    for index, job in enumerate(batch.jobs):
        if cancel.is_set():
            return
        if batch.time_limit_s is not None:
            left = max(0.0, batch.time_limit_s - (time.monotonic() - began))
            job = job._replace(options=replace(job.options, time_limit_s=left / (len(batch.jobs) - index)))
        try:
            checked = _plan_for(job, index, cancel, send)
            if not cancel.is_set():
                _send_plan(checked, index, send, final=True)
        except NoPlanError as error:
            send(Answer(index, True, error=str(error), impossible=error.proved, remedies=error.remedies))
        except PerSurvError as error:
            send(Answer(index, True, error=str(error)))


def _plan_for(job: Job, index: int, cancel: threading.Event, send: Send) -> Checked:
    if job.repair:
        plan, events, notice_min = job.repair
        return checked_replan(plan, events, job.options, notice_min=notice_min, cancel=cancel)
    if job.quick:
        return checked_first_plan(job.scenario, job.design, job.options)
    last: Plan | None = None

    def report(progress: Progress) -> None:
        nonlocal last
        send(StageBegan(index, progress.stage))
        if progress.plan and progress.replay and progress.plan is not last and not cancel.is_set():
            last = progress.plan
            _send_plan(Checked(last, progress.replay), index, send, final=False)

    send(StageBegan(index, ""))
    return checked_solve(job.scenario, job.design, job.options, on_progress=report, cancel=cancel)


def _send_plan(checked: Checked, index: int, send: Send, *, final: bool) -> None:
    plan, replay = checked
    part: list[Vehicle] = []
    for vehicle in plan.vehicles:
        part.append(vehicle)
        if vehicle is plan.vehicles[-1] or sum(len(each.activities) for each in part) >= ACTIVITIES_PER_PART:
            send(Part(tuple(part)))
            part.clear()
    send(Answer(index, final, plan.model_copy(update={"vehicles": (), "scenario": None}), replay))
