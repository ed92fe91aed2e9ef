"""What each command does. Each returns its exit status, or raises an error whose message is for the user."""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from solver_core.check import check, require_valid
from solver_core.cli import console
from solver_core.cli.search import Search
from solver_core.errors import InputError, NoPlanError
from solver_core.formats.exports import ExportOptions, ExtraWriters, check_exportable, export
from solver_core.formats.files import check_writable, write_atomically
from solver_core.formats.json_files import json_schema, read_plan, read_scenario, to_json
from solver_core.formats.names import counted
from solver_core.generate import generate_scenario
from solver_core.insight import wording
from solver_core.insight.summary import comparison, summary
from solver_core.options import Options
from solver_core.plan import Plan
from solver_core.scenario import Scenario

# Seconds to allow for writing a result: a fixed time, and a time for each activity.
_QUICK_WRITING_S, _SLOW_WRITING_S, _DRAWING_S = (0.0, 6e-5), (0.3, 4e-4), (2.0, 4e-4)


class Call(NamedTuple):
    arguments: Namespace
    extra_writers: ExtraWriters
    started: float


def _solve(call: Call) -> int:
    arguments, output = call.arguments, call.arguments.output
    options = _options(arguments, vehicles=arguments.vehicles, drop_sites=arguments.drop_sites)
    export_options, scenario = _export_options(arguments), _pinned(read_scenario(arguments.scenario), arguments.pin)
    if output:
        _refuse_to_overwrite(arguments.scenario, output)
        check_exportable(scenario, output, call.extra_writers)
    with Search(call.started, options.time_limit_s, _writing_s(output, call.extra_writers)) as search:
        from solver_core.solve import solve

        options = replace(options, time_limit_s=search.seconds_left)
        plan = solve(scenario, arguments.design, options, on_progress=search.note, cancel=search.cancel)
    if search.interrupted:
        console.say("Stopped early; this is the best plan so far.")
    if output:
        console.say(f"{wording.headline(plan)}. {wording.dropped_text(plan)}".strip())
        _write(plan, output, export_options, call.extra_writers)
        return 0
    replay = require_valid(plan)
    console.show(summary(plan, replay))
    if not console.is_terminal(sys.stdout):  # the summary has them, but nobody may be reading it
        console.warn(*replay.warnings)
    return 0


def _compare(call: Call) -> int:
    options, scenario = _options(call.arguments), read_scenario(call.arguments.scenario)
    with Search(call.started, options.time_limit_s, _QUICK_WRITING_S) as search:
        from solver_core.solve import compare

        options = replace(options, time_limit_s=search.seconds_left)
        results = compare(scenario, options, on_progress=search.note, cancel=search.cancel)
    if search.interrupted:
        console.say("Stopped early; these are the best plans so far.")
    replayed = {
        design: result if isinstance(result, NoPlanError) else (result, require_valid(result))
        for design, result in results.items()
    }
    any_plan = any(isinstance(result, Plan) for result in results.values())
    (console.show if any_plan else console.say)(comparison(scenario, replayed))
    return 0 if any_plan else 1


def _check(call: Call) -> int:
    path = call.arguments.plan
    plan = read_plan(path)
    replay = check(plan)
    console.warn(*replay.warnings)
    if replay.valid:
        result = f"{wording.fleet_text(plan)}, {wording.nautical_miles(plan.distance_nm)}"
        console.show(f"{path} keeps every rule: {plan.design}, {plan.timing} timing, {result}.")
        return 0
    console.say("\n".join(f"{violation.message} [{violation.rule}]" for violation in replay.violations))
    console.show(f"{path} must not be flown: {counted(len(replay.violations), 'broken rule')}.")
    return 1


def _export(call: Call) -> int:
    arguments = call.arguments
    _write(read_plan(arguments.plan), arguments.output, _export_options(arguments), call.extra_writers)
    return 0


def _import(call: Call) -> int:
    from solver_core.formats.imports import import_file

    source, output = call.arguments.file, call.arguments.output
    _refuse_to_overwrite(source, output)
    _require_json(output)
    imported = import_file(source)
    for note in imported.notes:
        console.say(note)
    return _deliver(to_json(imported.scenario), output)


def _generate(call: Call) -> int:
    arguments = call.arguments
    scenario = generate_scenario(arguments.sites, arguments.endurance, arguments.seed, arguments.horizon)
    return _deliver(to_json(scenario), arguments.output)


def _schema(call: Call) -> int:
    return _deliver(json_schema(call.arguments.kind), call.arguments.output)


COMMANDS: dict[str, Callable[[Call], int]] = {
    "solve": _solve,
    "compare": _compare,
    "check": _check,
    "export": _export,
    "import": _import,
    "generate": _generate,
    "schema": _schema,
}


def _options(arguments: Namespace, vehicles: int | dict[str, int] | None = None, drop_sites: bool = False) -> Options:
    return Options(
        timing=arguments.timing,
        time_limit_s=arguments.time_limit,
        seed=arguments.seed,
        workers=arguments.workers,
        vehicles=vehicles,
        drop_sites=drop_sites,
    )


def _export_options(arguments: Namespace) -> ExportOptions:
    return ExportOptions(altitude_m=arguments.altitude, altitude_step_m=arguments.altitude_step)


def _pinned(scenario: Scenario, place: str | None) -> Scenario:
    if place is None:
        return scenario
    from solver_core.ground.notation import parse_place
    from solver_core.ground.projection import pin

    return pin(scenario, parse_place(place))


def _writing_s(output: Path | None, extra_writers: ExtraWriters) -> tuple[float, float]:
    extension = output.suffix.lower() if output else ""
    if extension in extra_writers:
        return _DRAWING_S
    return _QUICK_WRITING_S if extension in ("", ".json", ".csv") else _SLOW_WRITING_S


def _write(plan: Plan, output: Path, options: ExportOptions, extra_writers: ExtraWriters) -> None:
    paths, warnings = export(plan, output, options, extra_writers)
    console.warn(*warnings)
    if len(paths) > 1:
        console.say(f"Wrote {len(paths):,} files, from {paths[0]} to {paths[-1].name}.")
    else:
        console.say(f"Wrote {paths[0]}." if paths else "Nothing was written, as no UAV flies.")


def _deliver(content: bytes, output: Path | None) -> int:
    if output is None:
        console.show(content)
    else:
        _require_json(output)
        write_atomically(output, content)
        console.say(f"Wrote {output}.")
    return 0


def _require_json(output: Path) -> None:
    check_writable(output)
    if output.suffix.lower() != ".json":
        raise InputError(f"{output} would hold JSON. End its name in .json.")


def _refuse_to_overwrite(source: Path, output: Path) -> None:
    check_writable(output)
    if output.exists() and source.exists() and output.samefile(source):
        raise InputError(f"{output} is the file being read, and would be lost. Choose another name for the output.")
