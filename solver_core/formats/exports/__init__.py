"""Write a plan for another program. To add a format, write one module and give it a line in `FORMATS`."""

import glob
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from solver_core.check import require_valid
from solver_core.errors import InputError
from solver_core.formats.exports import aircraft, crew, geojson, gpx, kml, tak
from solver_core.formats.exports.aircraft.airframes import unflyable_types
from solver_core.formats.exports.dji_models import DJI_MODELS
from solver_core.formats.exports.request import AUTOPILOTS, HEIGHT_CHOICES, ExportOptions, ExportRequest, Format, Output
from solver_core.formats.files import check_writable, write_atomically
from solver_core.formats.json_files import to_json
from solver_core.plan import Plan
from solver_core.scenario import Scenario
from solver_core.text.names import listed, quoted

__all__ = [
    "AUTOPILOTS",
    "DJI_MODELS",
    "FORMATS",
    "FORMAT_NAMES",
    "ExportOptions",
    "Exported",
    "ExtraWriters",
    "Format",
    "check_exportable",
    "export",
]


FORMATS = {
    **crew.FORMATS,
    ".json": Format("PerSurv plan", lambda request: Output.of(to_json(request.plan))),
    ".kml": Format("Google Earth KML", kml.write, needs_earth=True),
    ".geojson": Format("GeoJSON", geojson.write, needs_earth=True),
    ".gpx": Format("GPX tracks", gpx.write, needs_earth=True),
    **aircraft.FORMATS,
    ".zip": Format("TAK data package", tak.write, needs_earth=True, name="tak", choices=HEIGHT_CHOICES),
}
FORMAT_NAMES = {each.name: extension for extension, each in FORMATS.items() if each.name}

# Formats that need more than this package has, such as a PDF drawn by Qt, by extension.
ExtraWriters = Mapping[str, Callable[[ExportRequest], bytes]]


class Exported(NamedTuple):
    """`warnings` are the plan's own, then the format's."""

    paths: tuple[Path, ...]
    warnings: tuple[str, ...]


def export(
    plan: Plan, path: Path | str, options: ExportOptions | None = None, extra_writers: ExtraWriters | None = None
) -> Exported:
    """Write a plan in the format of the path's extension. Raises `BrokenPlanError` if it fails its check."""
    path, extra_writers = Path(path), extra_writers or {}
    check_exportable(plan.scenario, path, extra_writers, options=options)
    replay, extension = require_valid(plan), path.suffix.lower()
    request = ExportRequest(replay.spelled_out(plan), replay, options or ExportOptions())
    output = (
        Output.of(extra_writers[extension](request))
        if extension in extra_writers
        else FORMATS[extension].write(request)
    )
    if extension in FORMATS:
        path, output = _renamed(path, output, FORMATS[extension].refused_in_names)
    files = {path.with_stem(path.stem + tag): data for tag, data in output.files.items()}
    for target in files:
        check_writable(target)
    for target, data in files.items():
        write_atomically(target, data)
    return Exported(tuple(files), replay.warnings + output.warnings + _leftovers(path, set(files)))


def check_exportable(
    scenario: Scenario, path: Path, extra_writers: ExtraWriters | None = None, *, options: ExportOptions | None = None
) -> None:
    """Refuse an export that is bound to fail, before any time is spent on solving."""
    check_writable(path)
    extension, known = path.suffix.lower(), [*FORMATS, *(extra_writers or ())]
    if options and options.format is not None:
        _require_extension(options.format, path)
    if extension not in known:
        raise InputError(f"{path} does not end in a format that PerSurv writes. End it in one of {', '.join(known)}.")
    if extension in FORMATS and FORMATS[extension].needs_earth and not scenario.is_geographic:
        raise InputError(
            f"{path} needs latitudes and longitudes, and this scenario has x and y. Pin it to a place on the earth, "
            "in the window or with persurv solve --pin, and solve it again."
        )
    if extension in FORMATS and FORMATS[extension].needs_clock and scenario.start is None:
        raise InputError(
            f'{path} needs clock times, and this mission has no start. Set one in the window, or as "start" in the '
            "scenario, and solve it again."
        )
    if extension in FORMATS and (airframes := FORMATS[extension].airframes):
        unflyable_types(scenario, airframes)


def _require_extension(format_name: str, path: Path) -> None:
    if format_name not in FORMAT_NAMES:
        raise InputError(f"PerSurv knows no format {quoted(format_name)}. Choose {' or '.join(FORMAT_NAMES)}.")
    if path.suffix.lower() != (extension := FORMAT_NAMES[format_name]):
        raise InputError(f"{path} is not a name for the format {format_name}. End it in {extension}.")


def _renamed(path: Path, output: Output, refused: str) -> tuple[Path, Output]:
    """With a hyphen for each refused sign, and a warning if that changes the name that the user chose."""
    hyphens, warnings = str.maketrans(dict.fromkeys(refused, "-")), output.warnings
    if signs := sorted(set(path.stem) & set(refused)):
        warnings += (
            f"The files' names have - in place of {listed(signs)}, as the program that reads them refuses that.",
        )
    files = {tag.translate(hyphens): data for tag, data in output.files.items()}
    return path.with_stem(path.stem.translate(hyphens)), Output(files, warnings)


def _leftovers(path: Path, written: set[Path]) -> tuple[str, ...]:
    """A sortie left over from an earlier plan could be flown by mistake, but it is not ours to delete."""
    if path in written:
        return ()
    numbered = path.parent.glob(f"{glob.escape(path.stem)}-[0-9][0-9][0-9]*{glob.escape(path.suffix)}")
    stale = sorted(each.name for each in numbered if each not in written)
    return (f"These are from an earlier export, and no part of this plan: {listed(stale)}.",) if stale else ()
