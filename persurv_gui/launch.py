"""The `persurv` program: a command, or else the window. Qt and the solvers are imported only once they are needed."""

import argparse
import io
import multiprocessing
import os
import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from persurv_gui.startup.qt import QtUnavailableError, prepare_drawing, prepare_screen
from solver_core.resource_files import RESOURCES

if TYPE_CHECKING:
    from solver_core.formats.exports.request import ExportRequest

WORKED_EXAMPLE = RESOURCES / "examples" / "paper.json"
# A file to open has an extension or a folder, so any other word is a command, if only a mistyped one.
_COMMAND = re.compile(r"\w[\w-]*|-h|--help|--version")
_BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    started = time.monotonic()  # a time limit covers the imports too
    # In the executable a solver process starts here as well, and must turn off before its arguments are read.
    multiprocessing.freeze_support()
    _make_output_safe()
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments and _COMMAND.fullmatch(arguments[0]):
        return _run_command(arguments, started)
    file, screenshot = _read_window_arguments(arguments)
    try:
        if screenshot is None:
            prepare_screen()
        else:
            prepare_drawing()
    except QtUnavailableError as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT if screenshot else _run_command(["compare", str(file or WORKED_EXAMPLE)], started)
    from persurv_gui.app import run

    return run(file, screenshot)


def _read_window_arguments(arguments: list[str]) -> tuple[Path | None, Path | None]:
    parser = argparse.ArgumentParser(
        prog="persurv", description="Open the window.", epilog="`persurv --help` lists the commands."
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a scenario, a plan or a file to import")
    parser.add_argument("--screenshot", type=Path, metavar="OUT.png", help="solve, save a picture and quit")
    chosen = parser.parse_args(arguments)
    return chosen.file, chosen.screenshot


def _make_output_safe() -> None:
    """A program with no console has no streams, and a legacy code page cannot spell every name."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _run_command(arguments: list[str], started: float) -> int:
    from solver_core import cli

    return cli.main(arguments, {".pdf": _briefing}, started)


def _briefing(request: "ExportRequest") -> bytes:
    prepare_drawing()
    from persurv_gui.briefing import print_request
    from persurv_gui.common.display import Display

    return print_request(request, Display(units=request.options.units, time_mode=request.options.times))
