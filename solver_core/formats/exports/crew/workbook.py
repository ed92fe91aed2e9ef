"""An Excel workbook: a summary, the launch list, a sheet for each vehicle, and then the briefing's sheets."""

from solver_core.formats.exports.crew.book import Book
from solver_core.formats.exports.crew.rows import Cell, Rows, dating
from solver_core.formats.exports.crew.sheets import Sheets
from solver_core.formats.exports.crew.tables import sheet
from solver_core.formats.exports.request import ExportRequest, Output
from solver_core.report.digest import RESULT, WARNINGS, digest
from solver_core.report.launch_list import launch_list
from solver_core.report.wording import design_text
from solver_core.text.clock import elapsed, offset_text

_TOPICS = {RESULT: "Result", WARNINGS: "Warning"}  # as scripts know them


def write(request: ExportRequest) -> Output:
    plan, rows, sheets = request.plan, Rows(request), Sheets(request)
    book, places = Book(request.clock, plan.id), sheets.places
    book.add_records("Summary", ["topic", "text"], _summary(request))
    header = ["time_s", "elapsed", "clock", "task", "plan", "pilot", "pad", "pack", "latest_s", "latest_clock"]
    book.add_records("Launch list", header, _tasks(request))
    for vehicle in plan.vehicles:
        book.add_records(vehicle.name, rows.header, (rows.of(vehicle, activity) for activity in vehicle.activities))
    for each in (
        sheet("Whole day", "Every sortie", (), sheets.all_sorties(), places.gaps_table()),
        *sheets.pilot_cards(),
        *sheets.station_cards(),
        *sheets.charging(),
        sheet("Sites", "Sites", (), places.full_table(), places.windows_table()),
    ):
        book.add_sheet(each)
    return Output.of(book.finish())


def _summary(request: ExportRequest) -> list[tuple[str, str]]:
    plan, scenario, zero = request.plan, request.plan.scenario, dating(request.clock).zero
    said = digest(plan, request.replay, request.clock.text, request.options.units.distance_text)
    topics = {
        "Mission": [scenario.name, design_text(plan)],
        "Plan": [plan.id],
        "Clock times": [offset_text(zero)] if zero else [],
        **{_TOPICS.get(title, title): lines for title, lines in said.items()},
    }
    return [(topic, line) for topic, lines in topics.items() for line in lines]


def _tasks(request: ExportRequest) -> list[list[Cell]]:
    clock, plan_id = dating(request.clock), request.plan.id
    return [
        [
            *(task.time_s, elapsed(task.time_s), clock.moment(task.time_s), task.text),
            *(plan_id, task.pilot, task.pad, task.pack, task.latest_s),
            None if task.latest_s is None else clock.moment(task.latest_s),
        ]
        for task in launch_list(request.plan, request.replay)
    ]
