"""Stand by a running search: show its progress, and stop it on Ctrl-C or in time to write the result."""

import shutil
import signal
import sys
import threading
import time
from types import FrameType
from typing import Any, Self

from solver_core.cli import console
from solver_core.insight.wording import DESIGN_TITLES, headline, nautical_miles
from solver_core.options import Progress
from solver_core.plan import Design

_TICK_S = 0.1
# A command may end 2 s after its limit. Writing gets this much of that; the rest is for the search to wind up.
_OVERRUN_S = 0.7


class Search:
    """A context round a solve. `writing_s` is what the result will take to write: a fixed time, and one an activity."""

    def __init__(self, started: float, limit_s: float, writing_s: tuple[float, float]) -> None:
        self.cancel = threading.Event()
        self.interrupted = False
        self._started, self._limit_s, self._writing_s = started, limit_s, writing_s
        self._activities: dict[Design, int] = {}
        self._line = "Starting"
        self._shown_width = 0
        self._over = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        self._old_handler: Any = None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._old_handler = signal.signal(signal.SIGINT, self._interrupt)
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._ticker.join()
        if self._old_handler is not None:
            signal.signal(signal.SIGINT, self._old_handler)
        if self._shown_width:
            console.say(f"\r{' ' * self._shown_width}\r", end="")

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._started + self._limit_s - time.monotonic())

    def note(self, progress: Progress) -> None:
        self._line = f"{DESIGN_TITLES[progress.design]}: "
        if plan := progress.plan:
            self._line += f"{headline(plan)}; {nautical_miles(plan.distance_nm)} "
            self._activities = self._activities | {plan.design: sum(len(each.activities) for each in plan.vehicles)}
        self._line += f"({progress.stage})"

    def _interrupt(self, _number: int, _frame: FrameType | None) -> None:
        """The first Ctrl-C keeps the best plan so far; a second gives up."""
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True

    def _tick(self) -> None:
        on_terminal = console.is_terminal(sys.stderr)
        while not self._over.wait(_TICK_S):
            elapsed_s, (fixed_s, each_s) = time.monotonic() - self._started, self._writing_s
            writing_s = fixed_s + each_s * sum(self._activities.values())
            must_write = self._activities and elapsed_s + writing_s > self._limit_s + _OVERRUN_S
            if self.interrupted or must_write:
                self.cancel.set()
            if on_terminal:
                self._show(f"{elapsed_s:.0f} of {self._limit_s:g} s  {'Stopping' if self.interrupted else self._line}")

    def _show(self, line: str) -> None:
        """Spaces wipe the last line, as an old Windows console knows no escape codes."""
        line = line[: shutil.get_terminal_size().columns - 1]
        console.say(f"\r{line:<{self._shown_width}}", end="")
        self._shown_width = max(self._shown_width, len(line))
