"""Sheets of an Excel workbook, in which users' text stays text and every printed page names the plan."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import count
from typing import Any

from solver_core.formats.exports.crew.rows import Cell, dating
from solver_core.formats.exports.crew.tables import At, Sheet, Table, Value
from solver_core.text.clock import MissionClock, elapsed

_LONGEST_TITLE = 31
_FIRST_EXCEL_YEAR = 1901
_WIDTHS = {"task": 50, "battery_left_min": 17, "no_later_than_s": 16, "topic": 24, "text": 110}
_CLOCK_WIDTH, _USUAL_WIDTH, _TIME_WIDTH, _WRITING_WIDTH, _WIDEST = 19, 12, 14, 30, 40  # in letters
_LINKS_COLUMN = 2


class Book:
    def __init__(self, clock: MissionClock, plan_id: str) -> None:
        import xlsxwriter  # slow to load, and most exports never need it

        self._clock, self._dating, self._plan_id, self._data = clock, dating(clock), plan_id, io.BytesIO()
        self._book = xlsxwriter.Workbook(self._data, {"in_memory": True, "remove_timezone": True})
        self._book.set_properties({"title": f"Plan {plan_id}"})
        style = self._book.add_format
        self._title_style, self._bold, self._plain = style({"bold": True, "size": 14}), style({"bold": True}), style()
        self._heading = style({"bold": True, "bottom": 1, "text_wrap": True})
        self._styles: dict[tuple[str | None, bool, bool], Any] = {}
        self._titles = {"history"}  # Excel keeps this one for itself
        self._links = 0

    def add_records(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        """One header row and nothing else, for scripts and filters."""
        page = self._add_page(name)
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        for column, title in enumerate(header):
            page.set_column(column, column, _CLOCK_WIDTH if "clock" in title else _WIDTHS.get(title, _USUAL_WIDTH))
            page.write_string(0, column, title, self._heading)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                if cell is not None:
                    self._write(page, row, column, cell, self._style(cell))

    def add_sheet(self, sheet: Sheet) -> None:
        """Laid out to be read and printed. The first sheet gets a link to it."""
        page = self._add_page(sheet.name)
        self._write(page, 0, 0, f"{sheet.title}, plan {self._plan_id}", self._title_style)
        for row, note in enumerate(sheet.notes, 1):
            self._write(page, row, 0, note, self._plain)
        row, widths = len(sheet.notes) + 2, dict[int, int]()
        for table in sheet.tables:
            row = self._write_table(page, row, table) + 1
            for column, width in enumerate(_widths(table)):
                widths[column] = max(width, widths.get(column, 0))
        for column, width in widths.items():
            page.set_column(column, column, width)
        self._links += 1
        first = self._book.worksheets()[0]
        first.set_column(_LINKS_COLUMN, _LINKS_COLUMN, _WRITING_WIDTH)
        first.write_string(0, _LINKS_COLUMN, "go to", self._heading)
        first.write_url(self._links, _LINKS_COLUMN, f"internal:'{page.name}'!A1", string=f"→ {page.name}")

    def finish(self) -> bytes:
        self._book.close()
        return self._data.getvalue()

    def _write_table(self, page: Any, row: int, table: Table) -> int:
        """Gives the row after it."""
        if table.title:
            self._write(page, row, 0, table.title, self._bold)
            row += 1
        for column, each in enumerate(table.columns):
            page.write_string(row, column, each.title, self._heading)
        for line in table.rows:
            row += 1
            for column, each in enumerate(table.columns):
                cell = None if each.to_fill_in else self._cell(line.cells[column])
                self._write(page, row, column, cell, self._style(cell, boxed=True, vital=each.vital))
        return row + 1

    def _cell(self, value: Value) -> Cell:
        return self._clock.moment(value.time_s) or elapsed(value.time_s) if isinstance(value, At) else value

    def _style(self, cell: Cell, *, boxed: bool = False, vital: bool = False) -> Any:
        """Excel's dates have no offset, so a cell's format shows it where a reading alone would leave doubt."""
        number_format = None
        if isinstance(cell, datetime):
            mark = self._dating.mark(cell)
            day = "ddd" if boxed else "yyyy-mm-dd"  # on paper, the weekday marks a change of day
            number_format = f'{day} hh:mm:ss"{mark}"' if mark else f"{day} hh:mm:ss"
        key = number_format, boxed, vital
        if key not in self._styles:
            box = {"border": 1, "align": "left", "bold": vital} if boxed else {}
            # A column is only as wide as a time with no offset, and Excel would show ##### for a wider one.
            timed = {"num_format": number_format, "shrink": True} if number_format else {}
            self._styles[key] = self._book.add_format(box | timed)
        return self._styles[key]

    def _write(self, page: Any, row: int, column: int, cell: Cell, style: Any) -> None:
        """By its type, so that no name is ever taken for a formula, a number or a link."""
        if cell is None:
            page.write_blank(row, column, None, style)
        elif isinstance(cell, int | float):
            page.write_number(row, column, cell, style)
        elif isinstance(cell, datetime) and cell.year >= _FIRST_EXCEL_YEAR:
            page.write_datetime(row, column, cell, style)
        elif str(cell).startswith("<r>"):  # XlsxWriter would take this for its own rich-text markup
            page.write_rich_string(row, column, "<", self._plain, str(cell)[1:], style)
        else:
            page.write_string(row, column, str(cell), style)

    def _add_page(self, name: str) -> Any:
        page = self._book.add_worksheet(self._title(name))
        page.set_landscape()
        page.fit_to_pages(1, 0)
        page.set_footer(f"&LPlan {self._plan_id}&C&A&RPage &P of &N")
        return page

    def _title(self, name: str) -> str:
        """Within Excel's rules for a sheet's name, and unlike any other in any case."""
        stem = re.sub(r"[\[\]:*?/\\']", "_", name)
        endings = (f" ({number})" if number > 1 else "" for number in count(1))
        titles = (stem[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
        title = next(title for title in titles if title.lower() not in self._titles)
        self._titles.add(title.lower())
        return title


def _widths(table: Table) -> list[int]:
    widths = []
    for number, column in enumerate(table.columns):
        cells = () if column.to_fill_in else (row.cells[number] for row in table.rows)
        lengths = (_TIME_WIDTH if isinstance(cell, At) else len(str(cell or "")) + 2 for cell in cells)
        longest_word = max(map(len, column.title.split())) + 2
        widths.append(
            _WRITING_WIDTH if column.to_fill_in and not column.tick else min(_WIDEST, max([longest_word, *lengths]))
        )
    return widths
