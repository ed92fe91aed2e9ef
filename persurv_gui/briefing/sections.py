"""What the briefing says, in order."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLocale

from persurv_gui.briefing.leader_page import print_leader_page
from persurv_gui.briefing.mission_page import print_mission
from persurv_gui.briefing.pages import Pages, usual_paper
from persurv_gui.briefing.tables import PrintedTable, print_sheet
from persurv_gui.briefing.timelines import print_timelines
from persurv_gui.common.display import Display
from persurv_gui.document import Document, Result
from persurv_gui.timeline.chart import Subject
from solver_core.formats.exports.crew.sheets import Sheets
from solver_core.formats.exports.request import ExportRequest
from solver_core.options import Options
from solver_core.text.clock import date_text, offset_text, weekday_text

TABLES_SHARE = 0.8  # of the time that a briefing takes; the timelines have the rest

OnProgress = Callable[[float, str], None]


class Briefing:
    def __init__(self, request: ExportRequest, display: Display, folder: Path | None) -> None:
        self._plan, self._replay, self._folder = request.plan, request.replay, folder
        self._scenario = scenario = request.plan.scenario
        self._display = replace(display, start=scenario.start)
        self._paper = request.options.paper or usual_paper(QLocale())
        self._sheets = Sheets(request._replace(options=replace(request.options, units=display.units)), display.notation)
        options = Options(timing=self._plan.timing)
        self._result = Result(
            design=self._plan.design, scenario=scenario, options=options, plan=self._plan, replay=self._replay
        )

    def pdf(self, on_progress: OnProgress | None = None) -> bytes:
        """`on_progress` is told the share that is done, and the page in hand."""
        name, display = self._scenario.name, self._display
        cards = [*self._sheets.pilot_cards(), *self._sheets.station_cards(), *self._sheets.charging()]
        tasks = self._sheets.launch_list()
        rows = max(1, len(tasks.rows) + sum(len(table.rows) for card in cards for table in card.tables))

        def on_page(number: int, title: str, rows_printed: int) -> None:
            if on_progress:
                on_progress(TABLES_SHARE * min(1, rows_printed / rows), f"Page {number}: {title}")

        pages = Pages(name, self._plan.id, f"{name}  ·  {self._clock_note()}", self._paper, on_page)
        try:
            print_leader_page(pages, self._plan, self._replay, display)
            print_mission(pages, self._result, self._sheets.places, display, self._folder)
            for card in cards:
                print_sheet(pages, card, display)
            if tasks.rows:
                pages.begin("Launch list", columns=2)
                PrintedTable(pages, tasks, display).print()
            self._timelines(pages)
        finally:
            content = pages.finish()
        return content

    def _clock_note(self) -> str:
        start = self._display.clock.zero
        if start is None:
            return "Times are hours, minutes and seconds from the start"
        day = f"{weekday_text(start)} {date_text(start)}"
        return f"{self._display.clock.title}, from {day} {start:%Y %H:%M} ({offset_text(start)})"

    def _timelines(self, pages: Pages) -> None:
        document = Document(self._scenario)
        document.set_display(self._display)
        document.choose(self._plan.design)
        document.set_options({self._plan.design: self._result.options})
        document.set_result(self._result)
        print_timelines(pages, document, Subject(self._scenario, self._plan, self._replay, self._display))
