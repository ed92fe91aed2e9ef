"""`persurv solve`: plan a mission with one design."""

import sys
from pathlib import Path
from typing import Any

from solver_core.check import require_valid
from solver_core.cli import console
from solver_core.cli.arguments import Call, new_command, vehicles
from solver_core.cli.outputs import (
    OUT_HELP,
    add_export_flags,
    export_options,
    refuse_to_overwrite,
    write_plan,
    writing_s,
)
from solver_core.cli.search import Search, add_search_flags, search_options
from solver_core.formats.exports import check_exportable
from solver_core.formats.json_files import read_scenario
from solver_core.plan import DESIGNS
from solver_core.report import wording
from solver_core.report.summary import summary
from solver_core.scenario import Scenario


def declare(commands: Any) -> None:
    parser = new_command(
        commands,
        "solve",
        "plan a mission with one design",
        "ridge.json --design hands-off",
        "ridge.json --design limited --timing fixed --time-limit 30 -o plan.json",
        "ridge.json --design hands-off --vehicles 5 --allow-gaps -o plan.xlsx",
    )
    parser.add_argument("--design", required=True, type=str.lower, choices=DESIGNS, help="how sites stay covered")
    add_search_flags(parser)
    parser.add_argument(
        "--vehicles",
        type=vehicles,
        metavar="N",
        help="what you own, to fly least with: all UAVs for hands-off, or by type as Quad=6,Thermal=3; otherwise FCS",
    )
    parser.add_argument("--allow-gaps", action="store_true", help="with too little kit, lose the least cover")
    parser.add_argument("--drop-sites", action="store_true", help="with too few vehicles, keep the most priority")
    parser.add_argument("--pin", metavar="PLACE", help='lay an x/y scenario on the earth, base at "51.18 N 1.83 W"')
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=f"write this instead of a summary; {OUT_HELP}")
    add_export_flags(parser)


def run(call: Call) -> int:
    arguments, output = call.arguments, call.arguments.output
    options = search_options(arguments)
    exporting, scenario = export_options(arguments), _pinned(read_scenario(arguments.scenario), arguments.pin)
    if output:
        refuse_to_overwrite(arguments.scenario, output)
        check_exportable(scenario, output, call.extra_writers, options=exporting)
    with Search(call.started, options, writing_s(output, call.extra_writers)) as search:
        from solver_core.solve import solve

        options = search.options_from_now()
        plan = solve(scenario, arguments.design, options, on_progress=search.note, cancel=search.cancel)
    search.say_why_it_ended([plan])
    if output:
        console.say(f"{wording.headline(plan)}. {wording.dropped_text(plan)}".strip())
        write_plan(plan, output, exporting, call.extra_writers)
        return 0
    replay = require_valid(plan)
    console.show(summary(plan, replay, exporting.units.distance_text, exporting.times))
    if not console.is_terminal(sys.stdout):  # the summary has them, but nobody may be reading it
        console.warn(*replay.warnings)
    return 0


def _pinned(scenario: Scenario, place: str | None) -> Scenario:
    if place is None:
        return scenario
    from solver_core.ground.coordinates.notation import parse_place
    from solver_core.ground.projection import pin

    return pin(scenario, parse_place(place))
