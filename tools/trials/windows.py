"""Given a Windows Python, run the tests with it, build the executable, and try that as a user would.

It runs on any system that can start that Python, as Linux can with Wine, and needs only the standard library.
"""

import argparse
import shutil
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from tools.trials.program import expect

ROOT = Path(__file__).resolve().parents[2]
# A copy has a .venv of its own. Its folder has a space and accents, as many a user's has.
COPY = ROOT / "build" / "Zoë Müller" / "PerSurv"
STEPS = {
    "Set-up": ["setup"],
    "A command from the checkout": ["compare", "resources/examples/paper.json", "--timing", "fixed"],
    "Tests": ["test"],
    "Executable": ["bundle"],
    "persurv.exe: commands and screenshot": ["trial", "smoke", "dist/persurv/persurv.exe"],
    "persurv.exe: drag, solve and export": ["trial", "real_window", "dist/persurv/persurv.exe"],
    "persurvw.exe: drag, solve and export": [
        "trial",
        "real_window",
        "dist/persurv/persurvw.exe",
        "--picture",
        "screen.png",
    ],
}


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="python run.py windows", description=__doc__)
    parser.add_argument("python", help="python.exe, or a script that runs it under Wine")
    python = shutil.which(parser.parse_args(arguments).python)
    expect(python, "there is no program of that name")
    command = [str(Path(python or "").absolute())]
    asked = subprocess.run(
        [*command, "-c", "import sys; print(sys.platform)"], capture_output=True, text=True, check=False
    )
    expect(asked.stdout.split() == ["win32"], f"{python} is not a Python for Windows. {asked.stderr}".strip())
    _copy_checkout()
    began = time.monotonic()
    for name, step in STEPS.items():
        print(f"\n== {name} (at {time.monotonic() - began:.0f} s)", flush=True)
        expect(subprocess.call([*command, "run.py", *step], cwd=COPY) == 0, f"{name}, in {COPY}")
    print(f"\nAll passed on Windows' Python in {time.monotonic() - began:.0f} s. The executable is in {COPY / 'dist'}.")
    return 0


def _copy_checkout() -> None:
    """As it stands, uncommitted work included, with the reference data beside it. An earlier .venv is kept."""
    for old in (*(each for each in COPY.glob("*") if each.name != ".venv"), *COPY.parent.glob("shared")):
        shutil.rmtree(old) if old.is_dir() else old.unlink()
    listed = subprocess.check_output(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], cwd=ROOT)
    files = {ROOT / name: COPY / name for name in listed.decode().split("\0")}
    files |= {file: COPY.parent / file.relative_to(ROOT.parent) for file in ROOT.parent.glob("shared/**/*")}
    for file, copy in files.items():
        if file.is_file():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
