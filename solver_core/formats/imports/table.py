"""Rows and columns from a text file, a spreadsheet or the clipboard, which the user may correct before use."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports.columns import (
    COLUMNS,
    Column,
    Columns,
    by_headings,
    guess_columns,
    is_position,
    place_columns,
)
from solver_core.formats.imports.found import Collector, Found, located
from solver_core.formats.imports.rows import Row, RowReader
from solver_core.formats.names import counted, listed, quoted
from solver_core.ground.angles import axis_of
from solver_core.ground.notation import Hemisphere
from solver_core.scenario import Place

MAX_ROWS = 5 * limits.MAX_SITES  # that are not empty
MAX_COLUMNS = 256
SAMPLE_ROWS = 40  # the header is among these, and columns are guessed from as many


@dataclass(frozen=True, kw_only=True)
class Table:
    """`header`, `columns` and each row have one entry for each column. `columns` is the best guess."""

    source: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    columns: Columns
    notes: tuple[str, ...] = ()
    assumed: str | None = None  # what the guess rests on, if not on the headings

    def found(
        self,
        columns: Sequence[Column | None] | None = None,
        *,
        near: Place | None = None,
        hemisphere: Hemisphere | None = None,
        nm_per_unit: float = 1.0,
    ) -> Found:
        """Read every row. `near` and `hemisphere` settle a UTM "S"; `nm_per_unit` is for x and y with no unit."""
        chosen = self.columns if columns is None else tuple(columns)
        self._require_places(chosen)
        collector = Collector(self.source)
        collector.notes += [*self.notes, *filter(None, [self.assumed if chosen == self.columns else None])]
        reader = RowReader(self.header, self.rows, chosen, near=near, hemisphere=hemisphere, nm_per_unit=nm_per_unit)
        placeless = []
        for row in self.rows:
            if not reader.has_place(row):
                placeless.append(str(row.number))
                continue
            with located(f"{self.source}, row {row.number}"):
                name, place, details = reader.read(row)
            collector.add_point(name, place, **details)
        if len(placeless) == len(self.rows):
            raise InputError(f"{self.source} has no row with coordinates. Fill them in, as values and not formulas.")
        if placeless:
            collector.notes.append(f"Skipped {counted(len(placeless), 'row')} with no place: {listed(placeless)}.")
        unused = [
            quoted(heading) if heading else str(number + 1)
            for number, heading in enumerate(self.header)
            if number not in reader.used and any(row.cells[number] for row in self.rows)
        ]
        if unused:
            collector.notes.append(f"Skipped {counted(len(unused), 'column')}: {listed(unused)}.")
        return collector.finish()

    def _require_places(self, columns: Columns) -> None:
        for column, title in COLUMNS.items():
            if columns.count(column) > 1:
                raise InputError(f'{self.source} has several columns for "{title}". Keep one, with the whole value.')
        if not place_columns(columns):
            seen = [quoted(heading) for heading in self.header if heading]
            raise InputError(
                f"{self.source}: it is not clear which columns hold the coordinates"
                f"{f' among {listed(seen)}' if seen else ''}. Head them lat and lon, or x and y, or position."
            )


def make_table(numbered: Iterable[tuple[int, Sequence[str]]], source: str, notes: Sequence[str] = ()) -> Table:
    """From numbered rows of cells, among which may be a title, a header and empty rows."""
    filled = ((number, cells) for number, raw in numbered if (cells := _tidy(raw, source)))
    rows = list(islice(filled, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"{source} has more than {MAX_ROWS:,} rows, and the limit is {limits.MAX_SITES:,} sites. "
            "Keep only those that you need."
        )
    if not rows:
        raise InputError(f"{source} is empty. Give a row for each site, with its name and coordinates.")
    header_at, first = _find_header([cells for _, cells in rows[:SAMPLE_ROWS]])
    headings = () if header_at is None else rows[header_at][1]
    width = max(len(cells) for cells in [headings, *(cells for _, cells in rows[first:])])

    def padded(cells: tuple[str, ...]) -> tuple[str, ...]:
        return cells + ("",) * (width - len(cells))

    body = tuple(Row(number, padded(cells)) for number, cells in rows[first:] if cells != headings)
    sample = [[row.cells[column] for row in body[:SAMPLE_ROWS]] for column in range(width)]
    columns, assumed = guess_columns(padded(headings), sample)
    if titles := [quoted(" ".join(cells).strip()) for at, (_, cells) in enumerate(rows[:first]) if at != header_at]:
        notes = [*notes, f"Skipped {counted(len(titles), 'row')} above the table: {listed(titles)}."]
    return Table(
        source=source, header=padded(headings), rows=body, columns=columns, notes=tuple(notes), assumed=assumed
    )


def _tidy(raw: Sequence[str], source: str) -> tuple[str, ...]:
    """Without the spaces round each cell, or the empty cells at the end."""
    if not any(raw):
        return ()
    if any(raw[MAX_COLUMNS:]):
        raise InputError(f"{source} has more than the limit of {MAX_COLUMNS} columns. Keep only those that you need.")
    cells = [cell.strip().strip("\u200b\ufeff") for cell in raw[:MAX_COLUMNS]]
    while cells and not cells[-1]:
        cells.pop()
    # ="007" is how some programs stop a spreadsheet from taking text for a number.
    return tuple(cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell for cell in cells)


def _find_header(rows: list[tuple[str, ...]]) -> tuple[int | None, int]:
    """Which row is the header, if any is, and which is the first below it."""
    first_data = next((at for at, cells in enumerate(rows) if _holds_place(cells)), None)
    above = rows[:first_data]
    known = [(len(place_columns(by_headings(cells))), sum(map(bool, cells)), at) for at, cells in enumerate(above)]
    if known and max(known)[0]:
        # A title may say "coordinates" too, but it has fewer cells.
        header_at = max((cells, at) for fit, cells, at in known if fit)[1]
        return header_at, header_at + 1
    if first_data is None:
        header_at = max(range(len(rows)), key=lambda at: (len(rows[at]), -at))
        return (None, 0) if any(map(axis_of, rows[header_at])) else (header_at, header_at + 1)
    # A row with figures in it is a site with a slip in it, and must not vanish as a heading.
    while first_data and sum(bool(re.match(r"[-+NSEW ]*\d", cell)) for cell in rows[first_data - 1]) >= 2:
        first_data -= 1
    is_header = first_data > 0 and len(rows[first_data - 1]) >= min(2, len(rows[first_data]))
    return first_data - 1 if is_header else None, first_data


def _holds_place(cells: Sequence[str]) -> bool:
    return sum(bool(axis_of(cell)) for cell in cells) >= 2 or any(map(is_position, cells))
