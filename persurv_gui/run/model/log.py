"""The record of a run: what was planned, what was reported, and the cover that each site got.

PerSurv hears nothing from the aircraft. What was flown is the plan in force, and so rests on what the crew reported.
"""

import math
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from persurv_gui.run.model.journal import Journal, RunFolder
from solver_core.errors import InputError
from solver_core.formats.exports.crew.book import Book
from solver_core.formats.exports.crew.csv_table import csv_bytes
from solver_core.formats.exports.crew.rows import Cell
from solver_core.formats.files import write_atomically
from solver_core.plan import Plan
from solver_core.report.flights import Flight, flights_of
from solver_core.report.gaps import site_shares
from solver_core.report.kit import kit_list
from solver_core.text.clock import MissionClock, elapsed, offset_text

LOG_FILTERS = {"Excel workbook": [".xlsx"], "CSV table": [".csv"]}


class Table(NamedTuple):
    name: str
    header: Sequence[str]
    rows: list[list[Cell]]


def write_log(folder: RunFolder, journal: Journal, until_s: int, path: Path) -> None:
    """A workbook has a sheet for each table. A CSV has them one after another, named in its first column."""
    log = Log(folder, journal, until_s)
    tables = log.tables()
    if path.suffix.lower() == ".xlsx":
        book = Book(log.clock, log.flown.id)
        for table in tables:
            book.add_records(*table)
        write_atomically(path, book.finish())
    elif path.suffix.lower() == ".csv":
        header = list(dict.fromkeys(title for table in tables for title in table.header))
        named = [(table.name, dict(zip(table.header, row, strict=True))) for table in tables for row in table.rows]
        write_atomically(path, csv_bytes(["table", *header], ([name, *map(row.get, header)] for name, row in named)))
    else:
        raise InputError(f"{path.name} cannot hold a log; end the name in .xlsx or .csv.")


class Log:
    """Raises InputError or BrokenPlanError if a plan file has been spoilt."""

    def __init__(self, folder: RunFolder, journal: Journal, until_s: int) -> None:
        self._journal, self._until_s = journal, until_s
        self._planned, self.flown = (folder.plan(journal.plans[which]).plan for which in (0, -1))
        start = self._planned.scenario.start
        if start is None and not journal.rehearsal:
            start = datetime.fromtimestamp(round(journal.clock.wall_s - journal.clock.mission_s), UTC)
        self.clock = MissionClock(start)

    def tables(self) -> list[Table]:
        sortie = ("plan", "vehicle", "site", "pilot", "pack", "elapsed", "clock", "leaves", "lands", "what")
        return [
            Table("Run", ("item", "what"), self._about()),
            Table("Reports", ("elapsed", "clock", "plan", "item", "what"), list(self._entries())),
            Table("Cover", ("site", "wanted_min", "unwatched_min", "planned_percent", "got_percent"), self._cover()),
            Table("Gaps", ("site", "elapsed", "clock", "unwatched_min"), self._gaps()),
            Table("Planned", sortie, list(self._sorties(self._planned))),
            Table("Flown", sortie, list(self._sorties(self.flown, self._until_s))),
        ]

    def _when(self, time_s: int) -> list[Cell]:
        return [elapsed(time_s), self.clock.moment(time_s)]

    def _about(self) -> list[list[Cell]]:
        journal = self._journal
        return [
            ["Mission", journal.mission],
            ["Kind", "Rehearsal: nothing was flown" if journal.rehearsal else "Flown"],
            ["Plan at the start", self._planned.id],
            ["Plan at the end" if journal.ended_s is not None else "Plan in force", self.flown.id],
            ["Counted until", elapsed(self._until_s)],
            ["Clock times", offset_text(self.clock.zero) if self.clock.zero else "None"],
            ["Source", "The plan and the crew's reports. Whatever was not reported is taken to have gone to plan."],
        ]

    def _entries(self) -> Iterator[list[Cell]]:
        for entry in self._journal.entries:
            yield [*self._when(entry.at_s), entry.plan, entry.kind, entry.text]
            yield from ([*self._when(entry.at_s), entry.plan, "order", order] for order in entry.orders)

    def _cover(self) -> list[list[Cell]]:
        pairs = zip(site_shares(self._planned, self._until_s), site_shares(self.flown, self._until_s), strict=True)
        return [
            [
                got.site,
                *(round(seconds / 60, 2) for seconds in (got.wanted_s, got.lost_s)),
                *(round(100 * each.share, 2) if each.wanted_s else None for each in (planned, got)),
            ]
            for planned, got in pairs
        ]

    def _gaps(self) -> list[list[Cell]]:
        gaps = [gap for share in site_shares(self.flown, self._until_s) for gap in share.gaps]
        gaps.sort(key=lambda gap: gap.start_s)
        return [[gap.site, *self._when(gap.start_s), round((gap.end_s - gap.start_s) / 60, 2)] for gap in gaps]

    def _sorties(self, plan: Plan, until_s: float = math.inf) -> Iterator[list[Cell]]:
        """What had happened by then. An FCS has a line for each service."""
        kit, plan_id = kit_list(plan), plan.id
        planned = {(flight.uav, flight.site, flight.launch_s): flight for flight in flights_of(self._planned)}
        for flight in flights_of(plan):
            if flight.start_s <= until_s:
                ends = [
                    None if end_s is None or end_s > until_s else elapsed(end_s)
                    for end_s in (flight.leaves_s, flight.lands_s)
                ]
                remark = _remark(flight, planned.get((flight.uav, flight.site, flight.launch_s)), until_s)
                crew = kit.pilot_of[flight], kit.pack_of.get(flight)
                yield [plan_id, flight.uav, flight.site, *crew, *self._when(flight.start_s), *ends, remark]
        for station in plan.stations:
            for step in station.activities:
                if step.kind == "service" and step.start_s <= until_s:
                    when = *self._when(step.start_s), elapsed(step.end_s), None
                    yield [plan_id, station.name, step.at, None, None, *when, f"recharges {step.uav}"]


def _remark(flight: Flight, planned: Flight | None, until_s: float) -> str | None:
    if flight.lost:
        return "lost"
    remarks = {
        "not in the first plan": planned is None,
        "turned back": flight.arrives_s is None,
        "left at another time": planned is not None and planned.leaves_s != flight.leaves_s,
        "still in the air": flight.end_s > until_s,
    }
    return "; ".join(text for text, holds in remarks.items() if holds) or None
