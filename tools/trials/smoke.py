"""Have a PerSurv program solve, check, replan, export, import and open its window.

Between them the steps load every library that is imported late, which is what an executable is most likely to lack.
"""

import argparse
import json
import math
import os
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from solver_core.formats.exports import FORMATS
from solver_core.resource_files import RESOURCES
from tools.trials import samples
from tools.trials.program import Program, expect, on_trial

# The paper's own results for its worked example.
WORKED_EXAMPLE = {"hands-off": (2, None), "rendezvous": (2, 212), "limited": (2, 278)}
NEAR_DEGREES = 0.001


Step = Callable[[Program], None]


def smoke_test(path: Path, picture: Path | None = None, steps: Iterable[Step] | None = None) -> None:
    with on_trial(path) as program:
        shutil.copytree(RESOURCES / "examples", program.folder, dirs_exist_ok=True)
        for step in steps or STEPS:
            step(program)
            print(f"ok: {step.__name__.replace('_', ' ')}", flush=True)
        if picture:
            shutil.copy(program.folder / "window.png", picture)


def describes_itself(program: Program) -> None:
    expect(any(map(str.isdigit, program.run("--version"))), "--version gives no version")
    expect("solve" in program.run("--help"), "--help does not list the commands")
    program.run("check", "absent.json", status=2)
    if sys.platform == "win32":
        said = program.run("solve", "paper.json", "--design", "limited", "-o", "plan?.json", status=2)
        expect("cannot hold ?" in said and len(said.splitlines()) == 1, f"a bad name is not refused at once:\n{said}")
    if sys.platform == "linux":
        said = program.run(DISPLAY="", WAYLAND_DISPLAY="")
        expect(
            "no display" in said and "rendezvous" in said, f"with no display, its own example is not compared:\n{said}"
        )


def solves_the_worked_example(program: Program) -> None:
    for design, (fleet, distance) in WORKED_EXAMPLE.items():
        program.run(
            "solve", "paper.json", "--design", design, "--timing", "fixed", "--time-limit", "60", "-o", "plan.json"
        )
        plan = program.read_json("plan.json")
        found = (plan["status"], plan["fleet"], distance and plan["distance_nm"])
        expect(found == ("optimal", fleet, distance), f"{design} gives {found}")
        expect("cp-sat" in [stage["name"] for stage in plan["stages"]], f"{design} ran no CP-SAT")
    program.run("check", "plan.json")


def runs_both_linear_solvers(program: Program) -> None:
    """A search carries on if one fails, but lists it as a stage only if it gave an answer."""
    program.run("generate", "--sites", "25", "-o", "large.json")  # PDLP is not started on a smaller network
    options = ("--design", "limited", "--timing", "fixed", "--workers", "1", "--work-limit", "12")
    said = program.run("solve", "large.json", *options, "-o", "plan.json")
    stages = {stage["name"] for stage in program.read_json("plan.json")["stages"]}
    expect({"highs", "pdlp"} <= stages, f"HiGHS and PDLP did not both run, only {sorted(stages)}:\n{said}")


def solves_with_free_timing(program: Program) -> None:
    program.run("compare", "night-watch.json", "--time-limit", "6")
    program.run("solve", "etna.json", "--design", "limited", "--work-limit", "2", "-o", "plan.json")


def replans_after_a_loss(program: Program) -> None:
    program.run("solve", "wildfire.json", "--design", "hands-off", "--work-limit", "1", "-o", "plan.json")
    lost = program.read_json("plan.json")["vehicles"][0]["name"]
    program.run("replan", "plan.json", "--at", "60", "--lost", lost, "--work-limit", "1", "-o", "replan.json")
    events = [(event["kind"], event["vehicle"]) for event in program.read_json("replan.json")["events"]]
    expect(events == [("lost", lost)], f"the new plan's events are {events}")
    program.run("check", "replan.json")


def tells_the_time_after_the_clocks_change(program: Program) -> None:
    """On Windows, the rules of each zone come with the program."""
    mission = program.read_json("wildfire.json") | {"start": "2027-03-28T01:00:00+01:00"}
    (program.folder / "spring.json").write_text(json.dumps(mission))
    program.run("solve", "spring.json", "--design", "hands-off", "--time-limit", "0", "-o", "plan.json")
    flags = ("--at", "03:30", "--joined", "Spare", "--time-limit", "0", "-o", "replan.json")
    program.run("replan", "plan.json", *flags, TZ="Europe/Berlin")
    at_s = program.read_json("replan.json")["events"][0]["at_s"]
    expect(at_s == 90 * 60, f"03:30 in Berlin is taken for second {at_s}")


def exports(program: Program) -> None:
    program.run("solve", "etna.json", "--design", "hands-off", "--work-limit", "1", "-o", "plan.json")
    for extension in [*FORMATS, ".pdf"]:
        program.run("export", "plan.json", "-o", f"out{extension}")
        written = list(program.folder.glob(f"out*{extension}"))
        expect(written and all(file.stat().st_size for file in written), f"no {extension} file was written")


def imports_its_own_exports(program: Program) -> None:
    """A file for an aircraft holds one sortie, and so one of the sites."""
    sites = _places(program.read_json("etna.json")["sites"])
    for extension in (".kml", ".gpx", ".geojson", ".zip", ".kmz", ".plan", ".waypoints"):
        file = min(program.folder.glob(f"out*{extension}"))
        found = _places(_imported(program, file.name)["sites"])
        kept = sum(any(math.dist(site, place) < NEAR_DEGREES for place in found) for site in sites)
        expect(kept >= (len(sites) if file.stem == "out" else 1), f"{file.name} gives back {kept} of the sites")


def imports_sites_and_airspace(program: Program) -> None:
    for file in samples.write_site_files(program.folder):
        sites = _imported(program, file)["sites"]
        expect([site["name"] for site in sites] == list(samples.SITES), f"{file} gives {sites}")
        error = max(map(math.dist, _places(sites), samples.SITES.values()))
        expect(error < NEAR_DEGREES, f"{file} gives {sites}")
    for file in samples.write_airspace_files(program.folder):
        zones = [zone["name"] for zone in _imported(program, file)["zones"]]
        expect(zones == [samples.ZONE], f"{file} gives the zones {zones}")


def opens(program: Program) -> None:
    samples.write_geotiff(program.folder / "map.tif")
    mission = program.read_json("etna.json") | {"background_map": "map.tif"}
    (program.folder / "mapped.json").write_text(json.dumps(mission))
    said = program.run("mapped.json", "--screenshot", "window.png", QT_LOGGING_RULES="qt.qpa.plugin=true")
    has_display = sys.platform != "linux" or os.environ.get("DISPLAY")
    expect(not has_display or "offscreen" not in said, f"the window did not open on the display:\n{said}")
    expect("qt.svg" not in said, f"an icon could not be drawn:\n{said}")
    with Image.open(program.folder / "window.png") as picture:
        red, green, blue = np.asarray(picture.convert("RGB"), dtype=int).T
    expect(np.any(green - np.maximum(red, blue) > 120), "the screenshot lacks the background map")


STEPS = (
    describes_itself,
    solves_the_worked_example,
    runs_both_linear_solvers,
    solves_with_free_timing,
    replans_after_a_loss,
    tells_the_time_after_the_clocks_change,
    exports,
    imports_its_own_exports,
    imports_sites_and_airspace,
    opens,
)


def _imported(program: Program, file: str) -> Any:
    program.run("import", file, "-o", "imported.json")
    return program.read_json("imported.json")


def _places(sites: list[Any]) -> list[tuple[float, float]]:
    return [(site["lat"], site["lon"]) for site in sites]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python run.py trial smoke", description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--picture", type=Path, help="keep the screenshot here")
    chosen = parser.parse_args()
    smoke_test(chosen.program, chosen.picture)
