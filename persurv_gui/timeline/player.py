"""Moves the time cursor."""

import math

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

from persurv_gui.document import Document
from persurv_gui.timeline.time_range import TimeRange, round_step

SPEEDS = (1, 10, 30, 60, 120, 300, 600, 1800, 3600)  # mission seconds in a real one
FRAME_MS = 20
STEPS_ACROSS_VIEW = 300


class Player(QObject):
    """Plays by the wall clock, so a slow frame drops pictures rather than time."""

    state_changed = Signal()

    def __init__(self, document: Document, times: TimeRange, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._times = document, times
        self.speed = 300
        self._clock = QElapsedTimer()
        self._frames = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._frames.timeout.connect(self._advance)
        document.loaded.connect(self.pause)

    @property
    def playing(self) -> bool:
        return self._frames.isActive()

    def play(self) -> None:
        if self._document.cursor_s >= self._times.last_s:
            self.rewind()
        self._clock.start()
        self._frames.start()
        self.state_changed.emit()

    def pause(self) -> None:
        if self.playing:
            self._frames.stop()
            self.go_to(round(self._document.cursor_s))
            self.state_changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def go_to(self, time_s: float) -> None:
        time_s = self._times.clamp(time_s)
        self._times.reveal(time_s)
        self._document.set_cursor(time_s)

    def rewind(self) -> None:
        self.go_to(self._times.first_s)

    def step(self, steps: int) -> None:
        """To a round time, in steps that shrink as the view closes in."""
        size_s = round_step(self._times.width_s / STEPS_ACROSS_VIEW)
        rounded = math.floor if steps > 0 else math.ceil
        self.go_to((rounded(self._document.cursor_s / size_s) + steps) * size_s)

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self.state_changed.emit()

    def change_speed(self, notches: int) -> None:
        self.set_speed(SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)])

    def _advance(self) -> None:
        self.go_to(self._document.cursor_s + self._clock.restart() / 1000 * self.speed)
        if self._document.cursor_s >= self._times.last_s:
            self.pause()
