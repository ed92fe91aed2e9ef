"""What can be typed, with its help."""

import argparse
import difflib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from solver_core.cli import console
from solver_core.errors import InputError
from solver_core.formats.exports.job import ExportOptions
from solver_core.formats.names import quoted
from solver_core.formats.numbers import parse_number
from solver_core.options import DEFAULT_TIME_LIMIT_S
from solver_core.plan import DESIGNS, TIMINGS
from solver_core.version import version

_OVERVIEW = """\
Plan how to keep UAVs over fixed sites: what to bring, and who launches when.

With no command, PerSurv opens its window, on FILE if one is given. With
--screenshot it solves, saves a picture of the window and quits."""
_CLOSING = """\
examples:
  persurv ridge.json
  persurv compare ridge.json
  persurv solve ridge.json --design hands-off -o plan.csv
  persurv solve --help

exit status: 0 done; 1 no plan, or a broken rule; 2 bad input or usage"""
_OUT = "its extension picks the format: .json .csv .xlsx .pdf .kml .geojson .gpx .plan"
_BY_TYPE = re.compile(r"\s*(.+?)\s*=\s*(\d{1,9})\s*(?:[,;]|$)")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: {message.rstrip('.')}. See `{self.prog} --help`.")

    def print_help(self, file: Any = None) -> None:
        console.show(self.format_help().rstrip())


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="persurv",
        usage="persurv [FILE] [--screenshot OUT.png]\n       persurv COMMAND ...",
        description=_OVERVIEW,
        epilog=_CLOSING,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"PerSurv {version()}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND", prog="persurv", required=True)
    for add in (_solve, _compare, _check, _export, _import, _generate, _schema):
        add(commands)
    words = [*argv[1:2], "--help"] if argv and argv[0] == "help" else list(argv)
    if words and not words[0].startswith("-") and words[0] not in commands.choices:
        nearest = difflib.get_close_matches(words[0].lower(), commands.choices, n=1)
        parser.error(f"{quoted(words[0])} is not a command; try {', '.join(nearest or commands.choices)}")
    return parser.parse_args(words)


def _command(commands: Any, name: str, purpose: str, *examples: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=purpose,
        description=f"{purpose[0].upper()}{purpose[1:]}.",
        epilog="\n".join(["examples:", *(f"  persurv {name} {example}" for example in examples)]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or a new flag could break somebody's script
    )
    return parser


def _solve(commands: Any) -> None:
    parser = _command(
        commands,
        "solve",
        "plan a mission with one design",
        "ridge.json --design hands-off",
        "ridge.json --design limited --timing fixed --time-limit 30 -o plan.json",
        "ridge.json --design hands-off --vehicles 5 --drop-sites -o plan.xlsx",
    )
    parser.add_argument("--design", required=True, type=str.lower, choices=DESIGNS, help="how sites stay covered")
    _add_search_options(parser)
    parser.add_argument(
        "--vehicles",
        type=_vehicles,
        metavar="N",
        help="what you own, to fly least with: all UAVs for hands-off, or by type as Quad=6,Thermal=3; otherwise FCS",
    )
    parser.add_argument("--drop-sites", action="store_true", help="with too few vehicles, keep the most priority")
    parser.add_argument("--pin", metavar="PLACE", help='lay an x/y scenario on the earth, base at "51.18 N 1.83 W"')
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=f"write this instead of a summary; {_OUT}")
    _add_export_options(parser)


def _compare(commands: Any) -> None:
    examples = "ridge.json", "ridge.json --timing fixed --time-limit 30"
    _add_search_options(_command(commands, "compare", "show the three designs side by side", *examples))


def _check(commands: Any) -> None:
    parser = _command(commands, "check", "replay a plan and name every rule that it breaks", "plan.json")
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a plan file, from PerSurv or another tool")


def _export(commands: Any) -> None:
    examples = "plan.json -o plan.csv", "plan.json -o sortie.plan --altitude 40 --altitude-step 15"
    parser = _command(commands, "export", "write a plan for another program", *examples)
    parser.add_argument("plan", type=Path, metavar="PLAN", help="a plan file; it is checked first")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", required=True, help=_OUT)
    _add_export_options(parser)


def _import(commands: Any) -> None:
    parser = _command(commands, "import", "make a scenario from a file of places", "places.csv -o mission.json")
    parser.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, xlsx, KML, KMZ, GPX or GeoJSON")
    parser.add_argument("-o", "--output", type=Path, metavar="SCENARIO.json", required=True, help="the file to write")


def _generate(commands: Any) -> None:
    examples = "--sites 10 -o ten.json", "--sites 40 --endurance 240 --seed 7 -o forty.json"
    parser = _command(commands, "generate", "make a seeded scenario like the paper's", *examples)
    parser.add_argument("--sites", type=_whole, default=10, metavar="N", help="default %(default)s")
    parser.add_argument("--endurance", type=_number, default=180, metavar="MINUTES", help="default %(default)s")
    parser.add_argument("--horizon", type=_number, default=1440, metavar="MINUTES", help="default %(default)s")
    parser.add_argument("--seed", type=_whole, default=0, metavar="N", help="default %(default)s")
    parser.add_argument("-o", "--output", type=Path, metavar="SCENARIO.json", help="default: standard output")


def _schema(commands: Any) -> None:
    parser = _command(commands, "schema", "print a file's JSON Schema", "scenario", "plan -o plan.schema.json")
    parser.add_argument("kind", type=str.lower, choices=("scenario", "plan"), help="which file")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.json", help="default: standard output")


def _add_search_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", type=Path, metavar="SCENARIO", help="a scenario file, or a .dat file of the paper")
    parser.add_argument(
        "--timing",
        type=str.lower,
        choices=TIMINGS,
        default="free",
        help="free (default) chooses the times too; fixed is the paper's timetable",
    )
    parser.add_argument(
        "--time-limit",
        type=_number,
        default=DEFAULT_TIME_LIMIT_S,
        metavar="SECONDS",
        help="for all the work (default %(default)g); Ctrl-C stops sooner and keeps the best plan so far",
    )
    parser.add_argument("--seed", type=_whole, default=0, metavar="N", help="for the search (default %(default)s)")
    parser.add_argument("--workers", type=_whole, metavar="N", help="threads to search with (default: the cores)")


def _add_export_options(parser: argparse.ArgumentParser) -> None:
    group, defaults = parser.add_argument_group("for QGroundControl .plan files"), ExportOptions()
    for flag, default, meaning in (
        ("--altitude", defaults.altitude_m, "lowest cruising height above the base"),
        ("--altitude-step", defaults.altitude_step_m, "between UAVs that share a site or track"),
    ):
        group.add_argument(flag, type=_number, default=default, metavar="METRES", help=f"{meaning} (default {default})")


def _number(text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _whole(text: str) -> int:
    if not re.fullmatch(r"\s*\+?\d{1,10}\s*", text) or int(text) >= 2**31:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a whole number from 0 to {2**31 - 1}")
    return int(text)


def _vehicles(text: str) -> int | dict[str, int]:
    if "=" not in text:
        return _whole(text)
    pairs = _BY_TYPE.findall(text)
    if _BY_TYPE.sub("", text).strip() or any("=" in name and "," in name for name, _ in pairs):
        raise argparse.ArgumentTypeError(f"{quoted(text)} is neither a number nor a list such as Quad=6,Thermal=3")
    if len(dict(pairs)) < len(pairs):
        raise argparse.ArgumentTypeError(f"{quoted(text)} names a type twice")
    return {name: int(number) for name, number in pairs}
