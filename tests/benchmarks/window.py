"""How quick the window is, and whether it leaks. Run as `python -m tests.benchmarks.window`.

It drives the real window with mouse and key events, offscreen unless QT_QPA_PLATFORM says otherwise.
"""

import argparse
import gc
import math
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from statistics import median
from time import perf_counter

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from persurv_gui.window.main_window import MainWindow
from persurv_gui.window.screenshot import settle
from solver_core.errors import InputError
from solver_core.generate import generate_scenario
from solver_core.plan import DESIGNS
from tests.persurv_gui.driver import LEFT, click, press
from tests.persurv_gui.random_edits import random_edit

# The program as a user starts it, but for leaving when the map has been painted once.
UNTIL_FIRST_PAINT = """
import os
from persurv_gui.launch import main
from persurv_gui.map import MapView

paint = MapView.paintEvent
MapView.paintEvent = lambda view, event: (paint(view, event), os._exit(0))
main([])
"""


def row(what, measured, target):
    print(f"| {what} | {measured} | {target} |", flush=True)


def spread(seconds):
    return f"median {median(seconds) * 1000:.0f} ms, worst {max(seconds) * 1000:.0f} ms"


def run_for(seconds):
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), Qt.TimerType.PreciseTimer, loop.quit)
    loop.exec()


def seconds_until(condition):
    began = perf_counter()
    while not condition():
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


def start_up(repeats):
    def start():
        subprocess.run([sys.executable, "-c", UNTIL_FIRST_PAINT], check=True, stderr=subprocess.DEVNULL)

    row("From starting Python to the first paint", spread([seconds_to(start) for _ in range(repeats)]), "1500 ms")


def editing(window, size):
    document, label = window.document, f"{size.sites} sites"
    document.load(generate_scenario(size.sites))
    settle(window)
    for name, place in (("site", document.scenario.sites[0]), ("base", document.scenario.base)):
        chosen, every = [], []
        with holding(window, place) as move:
            for step in range(4 * size.repeats):
                began = perf_counter()
                move(step)
                seconds_until(lambda: document.has_current(document.design))
                chosen.append(perf_counter() - began)
                seconds_until(lambda: all(map(document.has_current, DESIGNS)))
                every.append(perf_counter() - began)
            row(f"{label}: {name} moved, to the chosen card's answer", spread(chosen), "200 ms")
            row(f"{label}: {name} moved, to all three answers", spread(every), "200 ms")
            row(f"{label}: dragging the {name}", frame_rate(window, size.seconds, move), "30 frames/s")
    settle(window)
    for design in DESIGNS:
        document.choose(design)
        window.timeline.player.play()
        row(f"{label}: playing {design}", frame_rate(window, size.seconds), "30 frames/s")
        window.timeline.player.pause()
    document.choose(DESIGNS[0])


def solving(window, size):
    solver, beats, stops = window.solver, [], []
    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(perf_counter()))
    window.document.load(generate_scenario(size.sites))
    heart.start()
    press("F5")
    seconds_until(lambda: not solver.runner.busy)
    heart.stop()
    stall = max(later - earlier for earlier, later in pairwise(beats))
    row(f"{size.sites} sites: longest stall during a solve", f"{stall * 1000:.0f} ms", "100 ms")
    for repeat in range(size.repeats):
        window.document.load(generate_scenario(size.sites, seed=repeat + 1))
        press("F5")
        run_for(solver.time_limit_s * (repeat + 1) / (size.repeats + 2))
        began = perf_counter()
        click(window.toolbar.button(window.commands.stop))
        seconds_until(lambda: not solver.runner.working)
        stops.append(perf_counter() - began)
    row(f"{size.sites} sites: from Stop until the solver is idle or ended", spread(stops), "500 ms")


def many_sites(window, size):
    label, view, timeline = f"{10 * size.sites} sites", window.map, window.timeline
    window.document.load(generate_scenario(10 * size.sites))
    settle(window)
    view.commands.pan.trigger()
    with holding(window, window.document.scenario.base) as move:
        row(f"{label}: panning", frame_rate(window, size.seconds, move), "usable")
    view.commands.select.trigger()
    zooms = [view.commands.zoom_in, view.commands.zoom_out]
    row(f"{label}: zooming", frame_rate(window, size.seconds, lambda step: zooms[step // 4 % 2].trigger()), "usable")
    for title in ("Site cover", "Battery", "Rotations"):
        opening = seconds_to(lambda title=title: (timeline.show_tab(title), timeline.settle()))
        steps = [seconds_to(timeline.zoom_actions[step // 4].trigger) for step in range(8)]
        row(f"{label}: {title} timeline", f"opens in {opening * 1000:.0f} ms; zoom {spread(steps)}", "usable")


def undoing(window, size):
    document, dice, first = window.document, random.Random(0), generate_scenario(size.sites)
    document.load(first)
    while document.undo_stack.count() < size.rounds:
        with suppress(InputError):
            document.edit("Edit", random_edit(document.scenario, dice))
    press(*["Ctrl+Z"] * size.rounds)
    row(
        f"{size.rounds} random edits, then as many undos", "same" if document.scenario == first else "DIFFERENT", "same"
    )


def in_use(window):
    """Counted by the system, so on Linux only."""

    def megabytes(pid):
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20

    settle(window)
    gc.collect()
    children = multiprocessing.active_children()
    threads, files = (len(list(Path("/proc/self", kind).iterdir())) for kind in ("task", "fd"))
    return (
        f"{threads} threads, {len(children)} child processes, {files} open files, {megabytes('self'):.0f} MB; "
        f"children {sum(megabytes(child.pid) for child in children):.0f} MB"
    )


def leaks(window, size):
    document, dice = window.document, random.Random(0)
    document.load(generate_scenario(size.sites))
    for done in range(1, size.rounds + 1):
        with holding(window, dice.choice(document.scenario.sites)) as move:
            move(0)
        press("F5")
        run_for(dice.uniform(0, 1))
        press("Ctrl+.")
        if done in (size.rounds // 10, size.rounds // 2, size.rounds):
            row(f"After {done} rounds of edit, solve and stop", in_use(window), "no growth")


PARTS = {part.__name__: part for part in (editing, solving, many_sites, undoing, leaks)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of start_up, {', '.join(PARTS)}; all if none")
    parser.add_argument("--sites", type=int, default=40)
    parser.add_argument("--rounds", type=int, default=200, help="of edit, solve and stop; and of edits to undo")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=3, help="over which each frame rate is taken")
    size = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["PERSURV_HOME"] = home
        application = QApplication([])
        print("| What | Measured | Target |\n|---|---|---|")
        if not size.parts or "start_up" in size.parts:
            start_up(size.repeats)
        window = MainWindow()
        window.solver.automatic = False
        window.show()
        QTest.qWaitForWindowActive(window)
        window.warm_up()
        try:
            for name, part in PARTS.items():
                if (not size.parts or name in size.parts) and (part is not leaks or sys.platform == "linux"):
                    part(window, size)
        finally:
            window.shut_down()
            application.quit()


if __name__ == "__main__":
    main()
