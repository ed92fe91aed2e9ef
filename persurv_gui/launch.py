"""The `persurv` program: a command, or else the window. Qt and the solvers are imported only once they are needed."""

import argparse
import io
import multiprocessing
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from persurv_gui.startup.qt import QtUnavailableError, prepare_drawing, prepare_screen

# A file to open has an extension or a folder, so any other word is a command, if only a mistyped one.
_COMMAND = re.compile(r"\w[\w-]*|-h|--help|--version")
_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    # In the executable a solver process starts here too, and must turn off before its arguments are read.
    multiprocessing.freeze_support()
    _make_output_safe()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments and _COMMAND.fullmatch(arguments[0]):
        return _run_command(arguments)
    parser = argparse.ArgumentParser(
        prog="persurv", description="Open the window.", epilog="`persurv --help` lists the commands."
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a scenario, a plan or a file to import")
    parser.add_argument("--screenshot", type=Path, metavar="OUT.png", help="solve, save a picture and quit")
    chosen = parser.parse_args(arguments)
    return _open_window(chosen.file) if chosen.screenshot is None else _take_screenshot(chosen.file, chosen.screenshot)


def _make_output_safe() -> None:
    """A program with no console has no streams, and a legacy code page cannot spell every name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _open_window(file: Path | None) -> int:
    try:
        prepare_screen()
    except QtUnavailableError as error:
        shown = file or _example()
        print(f"{error} Comparing the designs for {shown.name} instead.", file=sys.stderr)
        return _run_command(["compare", "--", str(shown)])
    from persurv_gui.app import run

    return run(file, None)


def _take_screenshot(file: Path | None, picture: Path) -> int:
    try:
        prepare_drawing()
    except QtUnavailableError as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT
    from persurv_gui.app import run

    return run(file or _example(), picture)


def _example() -> Path:
    from solver_core.resource_files import RESOURCES

    return RESOURCES / "examples" / "paper.json"


def _run_command(arguments: list[str]) -> int:
    from solver_core import cli

    return cli.main(arguments, {".pdf": _write_briefing})


def _write_briefing(*arguments: Any) -> Any:
    prepare_drawing()
    from persurv_gui.briefing import write_pdf

    return write_pdf(*arguments)
