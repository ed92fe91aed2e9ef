"""How soon there is a first plan, and whole `persurv solve` commands on missions ten times the paper's largest."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from solver_core.formats.json_files import read_plan, write_scenario
from solver_core.generate import generate_scenario
from solver_core.options import Options
from solver_core.plan import DESIGNS, TIMINGS
from solver_core.solve import first_plan
from tests.benchmarks.solver.runs import heading, row

DAY_MIN = 1440


def run(seconds, sizes):
    sites = sizes[0] if sizes else 40
    heading(f"First plan, {sites} sites", *DESIGNS)
    for timing in TIMINGS:
        row(timing, *(f"{1000 * first_plan_s(sites, design, timing):.0f} ms" for design in DESIGNS))

    heading("Mission", "Design", "Fixed: fleet (bound)", "Free: fleet (bound)", "Longest run", "Most memory")
    for label, scenario in (
        (f"{10 * sites} sites, 1 day", generate_scenario(10 * sites)),
        (f"{sites} sites, 10 days", generate_scenario(sites, horizon_min=10 * DAY_MIN)),
    ):
        for design in DESIGNS:
            fleets, times, memories = zip(
                *(command(scenario, design, t, seconds) for t in ("fixed", "free")), strict=True
            )
            row(label, design, *fleets, f"{max(times):.1f} s", f"{max(memories):.0f} MB")


def first_plan_s(sites, design, timing):
    times = []
    for seed in range(7):
        scenario, began = generate_scenario(sites, seed=seed), perf_counter()
        first_plan(scenario, design, Options(timing=timing))
        times.append(perf_counter() - began)
    return median(times)


def command(scenario, design, timing, seconds):
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "scenario.json"), Path(folder, "plan.json")
        write_scenario(scenario, source)
        flags = ["--design", design, "--timing", timing, "--time-limit", str(seconds), "-o", target]
        began = perf_counter()
        child = subprocess.Popen(
            [sys.executable, "-m", "persurv_gui", "solve", source, *flags], stderr=subprocess.DEVNULL
        )
        _, _, usage = os.wait4(child.pid, 0)
        took, plan = perf_counter() - began, read_plan(target)
    return f"{plan.fleet} ({plan.fleet_bound})", took, usage.ru_maxrss / 1024  # Linux counts kilobytes
