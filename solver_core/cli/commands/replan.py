"""`persurv replan`: plan the rest of a mission again, after something has gone wrong."""

import argparse
from argparse import Namespace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from solver_core.cli import console
from solver_core.cli.arguments import Call, new_command, number
from solver_core.cli.moments import Moment, minutes, moment, next_in, now_in
from solver_core.cli.outputs import (
    OUT_HELP,
    add_export_flags,
    export_options,
    refuse_to_overwrite,
    write_plan,
    writing_s,
)
from solver_core.cli.search import Search, add_limit_flags, search_options
from solver_core.errors import InputError
from solver_core.formats.exports import check_exportable
from solver_core.formats.json_files import read_plan
from solver_core.options import DEFAULT_NOTICE_MIN
from solver_core.plan import Event
from solver_core.report.summary import orders_summary
from solver_core.seconds import seconds_down
from solver_core.text.clock import MissionClock
from solver_core.text.names import quoted


def declare(commands: Any) -> None:
    parser = new_command(
        commands,
        "replan",
        "plan the rest of a mission again, after something has gone wrong",
        'plan.json --at 130 --lost "UAV 1" -o repaired.json',
        'plan.json --at 62 --missed "UAV 4" --grounded "UAV 4=90" --battery "UAV 2=11" -o repaired.json',
    )
    parser.add_argument("plan", type=Path, metavar="PLAN", help="the plan in force")
    parser.add_argument(
        "--at", required=True, type=moment, metavar="MIN", help="the mission minute that it is now, or a time: 23:10"
    )
    events = parser.add_argument_group("what has happened (each may be given more than once)")
    for flag, kind, metavar, meaning in (
        ("--lost", str, "V", "it will fly no more"),
        ("--grounded", _name_and_moment, "V=MIN", "it cannot launch until this mission minute or time"),
        ("--missed", str, "V", "its last launch did not happen"),
        ("--battery", _name_and_minutes, "V=MIN", "it is in the air, with this much flying left, reserve included"),
        ("--joined", str, "V[=TYPE]", "a new vehicle is at the base, full"),
    ):
        events.add_argument(flag, action="append", default=[], type=kind, metavar=metavar, help=meaning)
    parser.add_argument(
        "--notice",
        type=number,
        default=DEFAULT_NOTICE_MIN,
        metavar="MIN",
        help="the least warning of a launch that was not planned (default %(default)g)",
    )
    add_limit_flags(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=f"write the new plan; {OUT_HELP}")
    add_export_flags(parser)


def run(call: Call) -> int:
    arguments, output = call.arguments, call.arguments.output
    options, exporting, before = search_options(arguments), export_options(arguments), read_plan(arguments.plan)
    clock = MissionClock(before.scenario.start, exporting.times)
    if output:
        refuse_to_overwrite(arguments.plan, output)
        check_exportable(before.scenario, output, call.extra_writers, options=exporting)
    with Search(call.started, options, writing_s(output, call.extra_writers)) as search:
        from solver_core.problem.events import check_moment
        from solver_core.solve import replan

        try:
            check_moment(before, at_s := now_in(before, clock, arguments.at))
            after = replan(
                before,
                _events(arguments, clock, at_s),
                search.options_from_now(),
                notice_min=arguments.notice,
                on_progress=search.note,
                cancel=search.cancel,
            )
        except InputError as error:
            raise InputError(f"{arguments.plan}: {error}") from None
    search.say_why_it_ended([after])
    console.show(orders_summary(before, after, exporting.times))
    if output:
        write_plan(after, output, exporting, call.extra_writers)
    else:
        console.say("Nothing was written. Add -o and a file's name to keep this plan.")
    return 0


def _events(arguments: Namespace, clock: MissionClock, at_s: int) -> list[Event]:
    grounded = [(name, next_in(clock, until, at_s)) for name, until in arguments.grounded]
    if any(left < 0 for _, left in arguments.battery):
        raise InputError("A battery cannot have less than 0 minutes left.")
    try:
        return [
            *(Event(kind="lost", at_s=at_s, vehicle=name) for name in arguments.lost),
            *(Event(kind="missed", at_s=at_s, vehicle=name) for name in arguments.missed),
            *(Event(kind="grounded", at_s=at_s, vehicle=v, until_s=until_s) for v, until_s in grounded),
            *(Event(kind="battery", at_s=at_s, vehicle=v, left_s=seconds_down(left)) for v, left in arguments.battery),
            *(_joined(text, at_s) for text in arguments.joined),
        ]
    except ValidationError:
        raise InputError("A vehicle's name is blank, too long or holds a control character.") from None


def _joined(text: str, at_s: int) -> Event:
    name, equals, uav_type = text.rpartition("=")
    return Event(
        kind="joined", at_s=at_s, vehicle=(name if equals else text).strip(), type=uav_type.strip() if equals else None
    )


def _name_and_minutes(text: str) -> tuple[str, float]:
    name, value = _name_and_value(text)
    return name, minutes(value)


def _name_and_moment(text: str) -> tuple[str, Moment]:
    name, value = _name_and_value(text)
    return name, moment(value)


def _name_and_value(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'{quoted(text)} needs a name and minutes, as in "UAV 2=15"')
    return name.strip(), value
