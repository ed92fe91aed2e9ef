"""Where a command's result goes."""

import argparse
from argparse import Namespace
from pathlib import Path

from solver_core.cli import console
from solver_core.cli.arguments import add_units_flag, number
from solver_core.errors import InputError
from solver_core.formats.exports import (
    AUTOPILOTS,
    DJI_MODELS,
    FORMAT_NAMES,
    FORMATS,
    ExportOptions,
    ExtraWriters,
    export,
)
from solver_core.formats.exports.dji_models import model_named
from solver_core.formats.exports.request import PAPERS
from solver_core.formats.files import check_writable, write_atomically
from solver_core.plan import Plan
from solver_core.text.clock import TIME_MODES

OUT_HELP = f"its extension picks the format: .pdf {' '.join(FORMATS)}"
# Seconds to allow for writing a result: a fixed time, and a time for each activity.
QUICK_WRITING_S, REPORTING_S, _SLOW_WRITING_S, _DRAWING_S = (0.0, 6e-5), (0.5, 2e-4), (0.5, 7e-4), (2.0, 1e-3)
_FILE_PER_SORTIE_S = (0.5, 1e-3)


def add_export_flags(parser: argparse.ArgumentParser) -> None:
    add_units_flag(parser)
    parser.add_argument(
        "--times",
        type=str.lower,
        choices=TIME_MODES,
        default="local",
        help="how times are printed and typed (default local)",
    )
    parser.add_argument(
        "--paper", type=str.lower, choices=PAPERS, help="for a .pdf (default: by the computer's region)"
    )
    group, defaults = parser.add_argument_group("for aircraft and TAK"), ExportOptions()
    named = "; ".join(f"{name}: {FORMATS[suffix].title} ({suffix})" for name, suffix in FORMAT_NAMES.items())
    group.add_argument("--format", type=str.lower, choices=FORMAT_NAMES, help=named)
    group.add_argument("--autopilot", type=str.lower, choices=AUTOPILOTS, help="tune a .plan to one (default: either)")
    group.add_argument(
        "--dji-model",
        type=lambda text: model_named(text) or text,
        choices=DJI_MODELS,
        metavar="MODEL",
        help=f"one of {', '.join(DJI_MODELS)} (default: from the name of the UAV type)",
    )
    for flag, default, meaning in (
        ("--altitude", defaults.altitude_m, "height above the base, for a site with no height_m"),
        ("--altitude-step", defaults.altitude_step_m, "between UAVs that share a site or track"),
    ):
        group.add_argument(flag, type=number, default=default, metavar="METRES", help=f"{meaning} (default {default})")
    group.add_argument("--no-fence", action="store_true", help="leave the no-fly zones out of a .plan's fence")


def export_options(arguments: Namespace) -> ExportOptions:
    return ExportOptions(
        format=arguments.format,
        autopilot=arguments.autopilot,
        dji_model=arguments.dji_model,
        fence=not arguments.no_fence,
        altitude_m=arguments.altitude,
        altitude_step_m=arguments.altitude_step,
        units=arguments.units,
        times=arguments.times,
        paper=arguments.paper,
    )


def writing_s(output: Path | None, extra_writers: ExtraWriters) -> tuple[float, float]:
    extension = output.suffix.lower() if output else ""
    if extension in extra_writers:
        return _DRAWING_S
    if extension in FORMATS and FORMATS[extension].airframes:
        return _FILE_PER_SORTIE_S
    return {".json": QUICK_WRITING_S, "": REPORTING_S, ".csv": REPORTING_S}.get(extension, _SLOW_WRITING_S)


def write_plan(plan: Plan, output: Path, options: ExportOptions, extra_writers: ExtraWriters) -> None:
    paths, warnings = export(plan, output, options, extra_writers)
    console.warn(*warnings)
    if len(paths) > 1:
        console.say(f"Wrote {len(paths):,} files, from {paths[0]} to {paths[-1].name}.")
    else:
        console.say(f"Wrote {paths[0]}." if paths else "Nothing was written, as no UAV is left to launch.")


def deliver(content: bytes, output: Path | None) -> int:
    if output is None:
        console.show(content)
    else:
        require_json(output)
        write_atomically(output, content)
        console.say(f"Wrote {output}.")
    return 0


def require_json(output: Path) -> None:
    check_writable(output)
    if output.suffix.lower() != ".json":
        raise InputError(f"{output} would hold JSON. End its name in .json.")


def refuse_to_overwrite(source: Path, output: Path) -> None:
    check_writable(output)
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the file being read, and would be lost. Choose another name for the output.")
