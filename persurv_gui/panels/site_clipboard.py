"""Rows of the site table, to and from a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from contextlib import suppress

from persurv_gui.document import edits
from persurv_gui.panels.site_columns import Column
from solver_core import limits
from solver_core.errors import InputError
from solver_core.scenario import Scenario, Site

_FORMULA_SIGNS = tuple("=+-@")


def copied_rows(sites: Iterable[Site], columns: Sequence[Column]) -> str:
    def cell(site: Site, column: Column) -> str:
        text = column.read(site)
        return f"'{text}" if text.startswith(_FORMULA_SIGNS) and not column.numeric else text

    out = io.StringIO()
    csv.writer(out, "excel-tab", lineterminator="\n").writerows([cell(site, c) for c in columns] for site in sites)
    return out.getvalue()


def cells_of(text: str) -> list[list[str]]:
    """Without empty rows, and without the apostrophe that stops a spreadsheet from running a name."""
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(io.StringIO(text, newline=""), "excel-tab")]
    except csv.Error:
        return []
    return [[c[1:] if c[:1] == "'" and c[1:2] in _FORMULA_SIGNS else c for c in row] for row in rows if any(row)]


def fill_cells(
    scenario: Scenario, columns: Sequence[Column], cells: Sequence[Sequence[str]], rows: Sequence[int]
) -> Scenario:
    """Write a block over existing sites. `columns` and `rows` are where its columns and rows go."""
    if len(cells) > len(rows) or any(any(line[len(columns) :]) for line in cells):
        raise InputError("The cells run past the table's edge. To add sites, paste rows that begin with a name.")
    sites = list(scenario.sites)
    for number, (row, line) in enumerate(zip(rows, cells, strict=False), 1):
        sites[row] = _filled(sites[row], list(zip(columns, line, strict=False)), number)
    return edits.change(scenario, sites=tuple(sites))


def merge_rows(scenario: Scenario, columns: Sequence[Column], cells: Sequence[Sequence[str]]) -> Scenario | None:
    """Each row updates the site of its name, or else adds one. None if the rows are not laid out as the table is."""
    placed = 1 + sum(column.places for column in columns)
    if [cell.casefold() for cell in cells[0] if cell] == [c.title.casefold() for c in columns[: len(cells[0])]]:
        cells = cells[1:]
    names = [line[0] for line in cells]
    if not 0 < len(cells) <= limits.MAX_SITES or len(set(names)) < len(names):
        return None
    if any(len(line) < placed or not all(line[:placed]) or any(line[len(columns) :]) for line in cells):
        return None
    sites = {site.name: site for site in scenario.sites}
    with suppress(InputError):
        for number, line in enumerate(cells, 1):
            old = sites.get(line[0])
            site = old or Site(name="New", **scenario.base.model_dump(exclude_none=True))
            given = [(column, text) for column, text in zip(columns, line, strict=False) if text or column.blank]
            sites[line[0]] = _filled(site, given, number)
        return edits.change(scenario, sites=tuple(sites.values()))
    return None


def _filled(site: Site, texts: list[tuple[Column, str]], row_number: int) -> Site:
    changed = [(column, text) for column, text in texts if text != column.read(site)]
    # A site must stay valid at each step: it gains UAVs before it loses any, and its initial endurance goes first.
    for column, text in sorted(changed, key=lambda pair: (bool(pair[1]), pair[1] == "0")):
        try:
            site = column.write(site, text)
        except InputError as error:
            raise InputError(f'Row {row_number}, "{column.title}": {error}') from None
    return site
