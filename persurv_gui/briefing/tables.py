"""The crew's tables on paper: ruled, with the header on every page and a band at each change of day."""

from datetime import date

from PySide6.QtCore import QPointF, QRectF

from persurv_gui.briefing.pages import BLACK, HEADING_GAP, HEADING_PX, PALE, TEXT_PX, Face, Pages
from persurv_gui.common.display import Display
from solver_core.formats.exports.crew.tables import At, Sheet, Table, Value

PADDING = 4
TIGHT_ROW_PX, ROOMY_ROW_PX = 18, 34
WRITING_ROW_PX = 22  # the least that can be written in by hand
TICK_PX, MOST_WRITING_PX = 40, 240
WRITING_PX = 110  # a column to fill in is kept this wide, if a smaller font allows it
SIZES_PX = (13, 12, 11, 10)
HEADER_SIZE_PX = 10
LONGEST_CELL_PX = 260
TITLE_ROOM = HEADING_GAP + HEADING_PX + 6


def print_sheet(pages: Pages, sheet: Sheet, display: Display) -> None:
    """On pages of its own. Rows grow to fill a page, and any room that is still left is ruled for notes."""
    pages.begin(sheet.title)
    if sheet.notes:
        pages.paragraph(" ".join(sheet.notes))
        pages.y += PADDING
    tables = [PrintedTable(pages, each, display) for each in sheet.tables]
    to_fill = sum(len(each.rows) for each in tables if each.is_written_on)
    spare_px = pages.room_left - sum(each.height(WRITING_ROW_PX) for each in tables)
    row_px = min(ROOMY_ROW_PX, WRITING_ROW_PX + max(0, spare_px) / max(1, to_fill))
    for each in tables:
        each.print(row_px)
    rule_for_notes(pages)


def rule_for_notes(pages: Pages) -> None:
    if pages.room_left >= TITLE_ROOM + 2 * WRITING_ROW_PX:
        pages.heading("Notes")
        while pages.room_left >= WRITING_ROW_PX:
            pages.y += WRITING_ROW_PX
            pages.rule(pages.column.left(), pages.y, pages.column.right(), pages.y)


class PrintedTable:
    """Laid out for the width of the column in hand."""

    def __init__(self, pages: Pages, table: Table, display: Display) -> None:
        self._pages, self._table = pages, table
        self.rows = [[_text(cell, display) for cell in row.cells] for row in table.rows]
        moments = (None if row.time_s is None else display.clock.moment(row.time_s) for row in table.rows)
        self._days = [moment and moment.date() for moment in moments]
        self._has_days = len(set(self._days)) > 1
        self._blanks = sum(column.to_fill_in for column in table.columns)
        self.is_written_on = any(column.to_fill_in and not column.tick for column in table.columns)
        writing_px: float = WRITING_PX if self.is_written_on else TICK_PX
        self._header = pages.face(HEADER_SIZE_PX, bold=True)
        room = pages.column.width()
        for size_px in SIZES_PX if self._blanks else SIZES_PX[1:]:
            self._faces = [pages.face(size_px, bold=column.vital) for column in table.columns]
            widths = [self._wanted_width(number) for number in range(len(table.columns) - self._blanks)]
            if sum(widths) + self._blanks * writing_px <= room:
                break
        widths = _narrowed(widths, room - self._blanks * min(writing_px, WRITING_PX / 2))
        if self.is_written_on:
            writing_px = min(MOST_WRITING_PX, (room - sum(widths)) / self._blanks)
        share = (room - sum(widths) - self._blanks * writing_px) / max(1, len(widths))
        self._widths = [*(width + share for width in widths), *[writing_px] * self._blanks]
        self._titles = [column.title for column in table.columns]

    def height(self, row_px: float = TIGHT_ROW_PX) -> float:
        """If it all goes in one column."""
        bands = len(set(self._days)) if self._has_days else 0
        rows_px = sum(self._row_height(cells, self._faces, self._least_px(row_px)) for cells in self.rows)
        return TITLE_ROOM * bool(self._table.title) + self._header_height() + bands * TIGHT_ROW_PX + rows_px + 1

    def print(self, row_px: float = TIGHT_ROW_PX) -> None:
        pages, day, row_px = self._pages, None, self._least_px(row_px)
        if self._table.title:
            pages.heading(self._table.title, self._header_height() + TIGHT_ROW_PX * self._has_days + row_px)
        for number, (cells, its_day) in enumerate(zip(self.rows, self._days, strict=True)):
            height, is_new_day = self._row_height(cells, self._faces, row_px), self._has_days and its_day != day
            if pages.make_room(height + TIGHT_ROW_PX * is_new_day) or not number:
                self._print_row(self._titles, [self._header] * len(self._titles), self._header_height(), heavy=True)
                is_new_day = self._has_days
            if is_new_day and its_day:
                self._print_day(its_day)
            self._print_row(cells, self._faces, height)
            day, pages.rows_printed = its_day, pages.rows_printed + 1

    def _least_px(self, row_px: float) -> float:
        return row_px if self.is_written_on else TIGHT_ROW_PX

    def _wanted_width(self, number: int) -> float:
        words = max(map(self._header.width, self._table.columns[number].title.split()))
        widest = max(map(self._faces[number].width, {row[number] for row in self.rows}))
        return min(LONGEST_CELL_PX, max(words, widest)) + 2 * PADDING + 1

    def _header_height(self) -> float:
        return self._row_height(self._titles, [self._header] * len(self._titles), TIGHT_ROW_PX)

    def _row_height(self, cells: list[str], faces: list[Face], least_px: float) -> float:
        wrapped = (
            face.fit(text, width - 2 * PADDING)[1] + PADDING
            for text, face, width in zip(cells, faces, self._widths, strict=False)
            if face.width(text) > width - 2 * PADDING
        )
        return max([least_px, *wrapped])

    def _print_day(self, day: date) -> None:
        pages, face = self._pages, self._pages.face(TEXT_PX, bold=True)
        pages.painter.fillRect(QRectF(pages.column.left(), pages.y + 0.5, sum(self._widths), TIGHT_ROW_PX), PALE)
        self._write(f"{day:%A} {day.day} {day:%B}", face, pages.column.left(), sum(self._widths), TIGHT_ROW_PX)
        pages.y += TIGHT_ROW_PX
        pages.rule(pages.column.left(), pages.y, pages.column.right(), pages.y)

    def _print_row(self, cells: list[str], faces: list[Face], height: float, *, heavy: bool = False) -> None:
        pages = self._pages
        left, bottom = pages.column.left(), pages.y + height
        for text, face, width in zip(cells, faces, self._widths, strict=False):
            self._write(text, face, left, width, height)
            left += width
        if self._blanks:
            edge = pages.column.right() - self._widths[-1]
            pages.rule(edge, pages.y, edge, bottom)
        pages.rule(pages.column.left(), bottom, pages.column.right(), bottom, heavy=heavy)
        pages.y = bottom

    def _write(self, text: str, face: Face, left: float, width: float, height: float) -> None:
        painter, top, room = self._pages.painter, self._pages.y, width - 2 * PADDING
        painter.setFont(face.font)
        painter.setPen(BLACK)
        if face.width(text) <= room:
            painter.drawText(QPointF(left + PADDING, top + (height + face.metrics.capHeight()) / 2), text)
        else:
            flags, needed = face.fit(text, room)
            painter.drawText(QRectF(left + PADDING, top + (height - needed) / 2, room, needed + 2), flags, text)


def _text(value: Value, display: Display) -> str:
    return display.time(value.time_s, seconds=True) if isinstance(value, At) else "" if value is None else str(value)


def _narrowed(widths: list[float], room: float) -> list[float]:
    """The widest columns give way first, and their text wraps."""
    for number, width in enumerate(in_order := sorted(widths)):
        if (widest := (room - sum(in_order[:number])) / (len(widths) - number)) < width:
            return [min(each, widest) for each in widths]
    return widths
