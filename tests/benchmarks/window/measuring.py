"""Timing what the window does."""

import math
from contextlib import contextmanager
from statistics import median
from time import perf_counter

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.persurv_gui.driver import LEFT


def row(what, measured, target):
    print(f"| {what} | {measured} | {target} |", flush=True)


def spread(seconds):
    return f"median {median(seconds) * 1000:.0f} ms, worst {max(seconds) * 1000:.0f} ms"


def run_for(seconds):
    loop = QEventLoop()
    timer = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(loop.quit)
    timer.start(round(seconds * 1000))
    loop.exec()


def seconds_until(condition):
    began = perf_counter()
    while not condition():
        if perf_counter() - began > 120:
            raise TimeoutError("The window did not answer in two minutes.")
        run_for(0.002)
    return perf_counter() - began


def seconds_to(act):
    """Until the result is painted."""
    began = perf_counter()
    act()
    run_for(0)
    QApplication.processEvents()
    return perf_counter() - began


class Paints(QObject):
    def __init__(self, widget):
        super().__init__()
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, _, event):
        self.count += event.type() == QEvent.Type.Paint
        return False


@contextmanager
def holding(window, place):
    """With the mouse down on a place. Gives a function that moves it a step round a circle."""
    start = window.map.position_of(place).toPoint()

    def point(step):
        return start + QPoint(round(25 * math.cos(step / 3)), round(25 * math.sin(step / 3)))

    QTest.mousePress(window.map, LEFT, pos=start)
    yield lambda step: QTest.mouseMove(window.map, point(step))
    QTest.mouseRelease(window.map, LEFT, pos=point(0))


def frame_rate(window, seconds, step=lambda _: run_for(0.05)):
    paints, began, steps = Paints(window.map), perf_counter(), 0
    while perf_counter() - began < seconds:
        step(steps := steps + 1)
        run_for(0)
    return f"{paints.count / (perf_counter() - began):.0f} frames/s"
