"""Drive a PerSurv program's window with the real mouse and keys: drag a site, solve, export, save and quit."""

import argparse
import json
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PIL import Image, ImageChops, ImageColor, ImageFilter, ImageGrab

from persurv_gui.common.theme import LIGHT
from solver_core.resource_files import RESOURCES
from tools.trials.desktop import this_desktop
from tools.trials.program import PATIENCE_S, Program, expect, on_trial

T = TypeVar("T")
EXAMPLE = RESOURCES / "examples" / "wildfire.json"
TITLE = " – PerSurv$" if sys.platform == "win32" else "PerSurv$"  # a folder's own window may be called PerSurv too
DRAGGED = 3  # the site's number, which gives its colour
DRAG_PX, DRAG_STEPS = (-50, 40), 10  # west and south
MAP_AREA = (0.28, 0.08, 0.72, 0.64)  # as shares of the window
STILL_S = 2.0
DESKTOP = this_desktop()


def drive(program: Program) -> None:
    mission = Path(shutil.copy(EXAMPLE, program.folder))
    (program.folder / "home").mkdir()
    # It does not solve by itself, so that a solved plan shows that the key was heard.
    settings = f"[General]\nautomatic=no\ntheme=light\nfolder={program.folder.as_posix()}\n"
    (program.folder / "home" / "settings.ini").write_text(settings, encoding="utf-8")
    began = time.monotonic()
    process = subprocess.Popen([program.path, mission], cwd=program.folder, env=program.environment)
    try:
        _wait_for("the window", lambda: process.poll() is not None or DESKTOP.find(TITLE))
        expect(process.poll() is None, "the program ended without opening its window")
        window = _wait_for("the window", lambda: DESKTOP.find(TITLE))
        print(f"ok: the window was up in {time.monotonic() - began:.2f} s", flush=True)
        _drag(*_wait_for("the site on the map", lambda: _find_site(window)))
        _press(window, "ctrl+2", "F5")
        _wait_until_still()
        for name in ("plan.json", "plan.csv", "plan.pdf"):  # a briefing is made by a process of its own
            _export(window, program.folder / name)
        ImageGrab.grab().save(program.folder / "screen.png")
        _press(window, "ctrl+s", "ctrl+q")
        _wait_for("the program to end", lambda: process.poll() is not None)
        expect(process.returncode == 0, f"the program ended with {process.returncode}")
    finally:
        if sys.exception():
            ImageGrab.grab().save(program.folder / "screen.png")
        process.kill()
        process.wait()
    _judge(program, _read(mission))


def _judge(program: Program, saved: Any) -> None:
    plan = _read(program.folder / "plan.json")
    before, after = _read(EXAMPLE)["sites"][DRAGGED], saved["scenario"]["sites"][DRAGGED]
    expect(after["x"] < before["x"] and after["y"] < before["y"], f"the drag left the site at {after}")
    expect(plan["id"] == saved["id"], f"plan {plan['id']} was exported, but plan {saved['id']} was saved")
    expect(plan["design"] == "rendezvous", f"the exported plan is {plan['design']}")
    expect(len(plan["stages"]) > 1, "the exported plan is only the quick first one")
    program.run("check", "plan.json")
    expect(after["name"] in (program.folder / "plan.csv").read_text("utf-8-sig"), "the CSV lacks the dragged site")
    expect((program.folder / "plan.pdf").read_bytes().startswith(b"%PDF"), "the briefing is no PDF")
    print(f"ok: dragged {after['name']} to {after['x']}, {after['y']}, solved, exported and saved")


def _read(file: Path) -> Any:
    return json.loads(file.read_bytes())


def _wait_for(what: str, look: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE_S
    while not (found := look()):
        expect(time.monotonic() < deadline, f"gave up waiting for {what}")
        time.sleep(0.05)
    return found


def _wait_until_still() -> None:
    """A progress bar moves for as long as a solve runs."""

    def is_still() -> bool:
        before = ImageGrab.grab()
        time.sleep(STILL_S)
        return ImageChops.difference(before, ImageGrab.grab()).getbbox() is None

    _wait_for("the window to settle", is_still)


def _find_site(window: int) -> tuple[int, int] | None:
    """The middle of the solid dot of its colour. Lines and letters in that colour are too thin to count."""
    _wait_until_still()
    box = DESKTOP.box_of(window)
    origin, size = box[:2] * 2, (box[2] - box[0], box[3] - box[1]) * 2
    left, top, right, bottom = (round(at + share * px) for at, share, px in zip(origin, MAP_AREA, size, strict=True))
    area = ImageGrab.grab().convert("RGB").crop((left, top, right, bottom))
    colour = Image.new("RGB", area.size, ImageColor.getrgb(LIGHT.series[DRAGGED]))
    matching = ImageChops.difference(area, colour).convert("L").point(lambda level: 255 * (level == 0))
    dot = matching.filter(ImageFilter.MinFilter(5)).getbbox()
    return (left + (dot[0] + dot[2]) // 2, top + (dot[1] + dot[3]) // 2) if dot else None


def _drag(x: int, y: int) -> None:
    DESKTOP.move_mouse(x, y)
    time.sleep(0.2)
    DESKTOP.set_button(down=True)
    for step in range(1, DRAG_STEPS + 1):
        DESKTOP.move_mouse(x + DRAG_PX[0] * step // DRAG_STEPS, y + DRAG_PX[1] * step // DRAG_STEPS)
        time.sleep(0.03)
    DESKTOP.set_button(down=False)


def _press(window: int, *keys: str) -> None:
    DESKTOP.focus(window)
    for each in keys:
        time.sleep(0.5)
        DESKTOP.press(each)


def _export(window: int, file: Path) -> None:
    _press(window, "ctrl+e")
    dialog = _wait_for("the export dialog", lambda: DESKTOP.find("^Export"))
    _press(dialog, "ctrl+a")
    DESKTOP.type(file.name)  # the dialog opens in the folder that the settings name
    DESKTOP.press("Return")
    _wait_for(file.name, file.exists)
    _wait_until_still()
    if warnings := DESKTOP.find("^PerSurv$"):
        _press(warnings, "Return")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python run.py trial real_window", description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--picture", type=Path, help="keep a picture of the screen here, even if the trial fails")
    chosen = parser.parse_args()
    with on_trial(chosen.program) as trial:
        try:
            drive(trial)
        finally:
            if chosen.picture:
                shutil.copy(trial.folder / "screen.png", chosen.picture)
