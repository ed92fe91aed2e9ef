"""The parts of the benchmark. Each prints its rows of the table."""

import gc
import multiprocessing
import os
import random
import subprocess
import sys
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from time import perf_counter

from PySide6.QtCore import Qt, QTimer

from persurv_gui.window.screenshot import settle
from solver_core.errors import InputError
from solver_core.generate import generate_scenario
from solver_core.plan import DESIGNS
from tests.benchmarks.window.measuring import frame_rate, holding, row, run_for, seconds_to, seconds_until, spread
from tests.persurv_gui.driver import click, press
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


def start_up(repeats):
    def start():
        subprocess.run([sys.executable, "-c", UNTIL_FIRST_PAINT], check=True, stderr=subprocess.DEVNULL)

    row("From starting Python to the first paint", spread([seconds_to(start) for _ in range(repeats)]), "1500 ms")


def editing(window, size):
    document, label = window.document, f"{size.sites} sites"
    scenario = generate_scenario(size.sites)
    # With full batteries no move makes the mission impossible, which would be a suspiciously quick answer.
    document.load(scenario.replace(sites=[site.replace(initial_endurance_min=180) for site in scenario.sites]))
    settle(window)
    for name, place in (("site", document.scenario.sites[0]), ("base", document.scenario.base)):
        chosen, every = [], []
        with holding(window, place) as move:
            for step in range(4 * size.repeats):
                began, before = perf_counter(), document.scenario
                move(step)
                seconds_until(lambda old=before: document.scenario is not old and document.has_current(document.design))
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
