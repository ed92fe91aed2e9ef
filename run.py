"""Run PerSurv from a checkout. Whatever is needed goes into .venv the first time.

python run.py                 open the window on an example
python run.py ARGUMENTS       the same as `persurv ARGUMENTS`; `python run.py help` lists them
python run.py test [OPTIONS]  run the tests; options go to pytest
python run.py bundle          build the standalone executable and its archive in dist/
python run.py setup           only install, with the development tools
python run.py trial NAME ...  drive a finished program from outside; see docs/contributing.md
python run.py windows PYTHON  test, build and try everything with a Windows Python, also under Wine
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

from persurv_gui.startup.systems import SUPPORTED, this_computer, what_to_install

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
LOCK = "requirements.lock"
# Building any of these from source needs compilers and libraries that few laptops have.
COMPILED = "numpy,ortools,pandas,pillow,pydantic-core,pyproj,pyside6-essentials,shapely,shiboken6"
# Each set of packages holds those before it.
TARGETS = (".", ".[test]", ".[dev]")
TRIALS = ("smoke", "real_window", "installs")


def main(arguments: list[str]) -> int:
    command, options = arguments[:1], arguments[1:]
    if command in (["-h"], ["--help"]):
        print(f"{__doc__}\n{SUPPORTED}")
        return 0
    if command == ["windows"]:
        from tools.trials import windows

        return windows.main(options)
    if obstacle := what_to_install(this_computer()):
        sys.exit(obstacle)
    if command in (["setup"], ["bundle"]):
        install(".[dev]")
        require_system_libraries("xcb")
        os.chdir(ROOT)
        return exec_python("-m", "tools.bundle", *options) if command == ["bundle"] else 0
    if command == ["trial"]:
        if not options or options[0] not in TRIALS:
            sys.exit(f"Name a trial: {', '.join(TRIALS)}.")
        install(".[dev]")
        os.chdir(ROOT)
        return exec_python("-m", f"tools.trials.{options[0]}", *options[1:])
    if command == ["test"]:
        install(".[test]")
        require_system_libraries("offscreen")
        os.chdir(ROOT)
        return exec_python("-m", "pytest", *(options or ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]))
    install(".")
    if not arguments:
        from persurv_gui.startup.screens import family, reachable_platforms

        # If this is declined, PerSurv itself says what is missing and carries on without the window.
        for platform in reachable_platforms()[-1:]:
            offer_system_libraries(family(platform))
    # -P keeps the user's folder, which may hold a numpy.py of their own, off the import path.
    return exec_python("-P", "-m", "persurv_gui", *arguments)


def install(target: str) -> None:
    """Does nothing, and needs no network, once it has been done for this checkout's dependencies."""
    stamp = ENVIRONMENT / "installed.txt"
    wanted = b"".join([os.fsencode(ROOT), (ROOT / "pyproject.toml").read_bytes(), (ROOT / LOCK).read_bytes()])
    digest = hashlib.sha256(wanted).hexdigest()
    enough = [f"{digest} {holder}" for holder in TARGETS[TARGETS.index(target) :]]
    if Path(PYTHON).exists() and stamp.exists() and stamp.read_text() in enough:
        return
    say(f"Installing what PerSurv needs into {ENVIRONMENT}. This needs the network, but only this once.")
    options = ["--disable-pip-version-check", "--only-binary", COMPILED, "--prefer-binary"]
    pip = [*find_pip(), "install", *options, "-e", target]
    if not succeeds([*pip, "--constraint", LOCK]):
        # An older system may have no build of a locked version.
        say("The locked versions could not be installed. Trying any that PerSurv accepts.")
        if os.environ.get("CI") or not succeeds(pip):
            sys.exit("The installation failed; pip says why above. Check the network, then run this again.")
    spell_path_files_in_ascii()
    stamp.write_text(enough[0])


def spell_path_files_in_ascii() -> None:
    """pip names this folder in a .pth file in UTF-8, which Python before 3.13 reads in the system's code page.

    In a folder with an accent in its name, Python then finds no PerSurv, or does not start at all.
    """
    for packages in (*ENVIRONMENT.glob("Lib/site-packages"), *ENVIRONMENT.glob("lib/python*/site-packages")):
        for file in packages.glob("*persurv*.pth"):
            if not file.read_bytes().isascii():
                file.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")


def find_pip() -> list[str]:
    """The command that installs into the environment, which is made first if need be."""
    if Path(PYTHON).exists() and succeeds([PYTHON, "-m", "pip", "--version"], quiet=True):
        return [PYTHON, "-m", "pip"]
    if not can_import("ensurepip") and not can_import("pip"):
        add_pip()
    has_ensurepip = can_import("ensurepip")
    try:
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt", with_pip=has_ensurepip)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{ENVIRONMENT} could not be made: {error}. Put PerSurv in a folder that you can write to.")
    return [PYTHON, "-m", "pip"] if has_ensurepip else [sys.executable, "-m", "pip", "--python", PYTHON]


def can_import(module: str) -> bool:
    return succeeds([sys.executable, "-c", f"import {module}"], quiet=True)


def add_pip() -> None:
    """Debian and Ubuntu ship it apart from Python."""
    from persurv_gui.startup.libraries import apt_command

    lacking = "This Python has no pip, so it cannot install anything."
    if not shutil.which("apt-get"):
        sys.exit(f"{lacking} Install your system's package for pip, then run this again.")
    command = apt_command([f"python3.{sys.version_info.minor}-venv", "ca-certificates"])
    if not offer(lacking, command):
        sys.exit(f"{lacking} Add it with:\n\n    {command}\n\nThen run this again.")


def offer_system_libraries(platform: str) -> None:
    from persurv_gui.startup.libraries import install_command, missing_libraries

    missing = missing_libraries(platform)
    if missing and (command := install_command(missing)):
        offer("Qt needs system libraries that are not installed.", command)


def require_system_libraries(platform: str) -> None:
    from persurv_gui.startup.libraries import explain_missing, missing_libraries

    offer_system_libraries(platform)
    if missing := missing_libraries(platform):
        sys.exit(explain_missing(missing))


def offer(reason: str, command: str) -> bool:
    """Root and CI have system packages installed at once. Anyone else is asked, if there is a terminal to ask at."""
    from persurv_gui.startup.libraries import is_root

    unasked = is_root() or os.environ.get("CI")
    if not unasked and not sys.stdin.isatty():
        return False
    say(f"{reason}\n\n    {command}\n")
    if not unasked:
        say("Run that now? [y/N]")
        if not sys.stdin.readline().lower().startswith("y"):
            return False
    return succeeds(["sh", "-c", command])


def succeeds(command: list[str], quiet: bool = False) -> bool:
    """Output goes to standard error, so that standard output holds only PerSurv's own."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    return subprocess.call(command, cwd=ROOT, stdout=output, stderr=output) == 0


def exec_python(*arguments: str) -> int:
    """Hand over to the environment's Python, which then gets Ctrl-C and sets the exit status."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call([PYTHON, *arguments])


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to go on with the set-up.")
