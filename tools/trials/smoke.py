"""Have a PerSurv program solve, check, export, import and open its window.

Between them the steps load every library that is imported late, which is what an executable is most likely to lack.
"""

import argparse
import json
import os
import shutil
import sys
from pathlib import Path

from PIL import Image

from solver_core.formats.exports import FORMATS
from solver_core.resource_files import RESOURCES
from tools.trials.program import Program, expect, on_trial

# The paper's own results for its worked example.
WORKED_EXAMPLE = {"hands-off": (2, None), "rendezvous": (2, 212), "limited": (2, 278)}
POINTS = "name;position\nbase;37°36'N 15°02'E\nAdrano;33S VB 85360 68660\nΑίτνα;37.751, 14.994\n"


def smoke_test(path: Path, picture: Path | None = None) -> None:
    with on_trial(path) as program:
        shutil.copytree(RESOURCES / "examples", program.folder, dirs_exist_ok=True)
        for step in (describes_itself, solves_the_worked_example, solves_with_free_timing, exports, imports, opens):
            step(program)
            print(f"ok: {step.__name__.replace('_', ' ')}", flush=True)
        if picture:
            shutil.copy(program.folder / "window.png", picture)


def describes_itself(program: Program) -> None:
    expect(any(map(str.isdigit, program.run("--version"))), "--version gives no version")
    expect("solve" in program.run("--help"), "--help does not list the commands")
    program.run("check", "absent.json", status=2)
    if sys.platform == "linux":
        said = program.run(DISPLAY="", WAYLAND_DISPLAY="")
        expect(
            "no display" in said and "Rendezvous" in said, f"with no display, its own example is not compared:\n{said}"
        )


def solves_the_worked_example(program: Program) -> None:
    for design, (fleet, distance) in WORKED_EXAMPLE.items():
        program.run(
            "solve", "paper.json", "--design", design, "--timing", "fixed", "--time-limit", "60", "-o", "plan.json"
        )
        plan = json.loads((program.folder / "plan.json").read_bytes())
        found = (plan["status"], plan["fleet"], distance and plan["distance_nm"])
        expect(found == ("optimal", fleet, distance), f"{design} gives {found}")
        expect("cp-sat" in [stage["name"] for stage in plan["stages"]], f"{design} ran no CP-SAT")
    program.run("check", "plan.json")


def solves_with_free_timing(program: Program) -> None:
    program.run("compare", "night-watch.json", "--time-limit", "6")
    program.run("solve", "etna.json", "--design", "limited", "--time-limit", "4", "-o", "plan.json")


def exports(program: Program) -> None:
    for extension in [*FORMATS, ".pdf"]:
        program.run("export", "plan.json", "-o", f"out{extension}")
        written = list(program.folder.glob(f"out*{extension}"))
        expect(written and all(file.stat().st_size for file in written), f"no {extension} file was written")


def imports(program: Program) -> None:
    (program.folder / "points.csv").write_text(POINTS, encoding="utf-8")
    for file in ("out.kml", "out.gpx", "out.geojson", "points.csv"):
        program.run("import", file, "-o", "imported.json")
    names = [site["name"] for site in json.loads((program.folder / "imported.json").read_bytes())["sites"]]
    expect(names == ["Adrano", "Αίτνα"], f"the imported sites are {names}")


def opens(program: Program) -> None:
    said = program.run("etna.json", "--screenshot", "window.png", QT_LOGGING_RULES="qt.qpa.plugin=true")
    has_display = sys.platform != "linux" or os.environ.get("DISPLAY")
    expect(not has_display or "offscreen" not in said, f"the window did not open on the display:\n{said}")
    expect("qt.svg" not in said, f"an icon could not be drawn:\n{said}")
    with Image.open(program.folder / "window.png") as picture:
        expect(picture.width >= 800 and not picture.convert("RGB").getcolors(256), "the screenshot is blank or small")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tools.trials.smoke", description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--picture", type=Path, help="keep the screenshot here")
    chosen = parser.parse_args()
    smoke_test(chosen.program, chosen.picture)
