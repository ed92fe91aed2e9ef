"""Tables as text: CSV, TSV, or whatever was typed or pasted."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from solver_core.errors import InputError
from solver_core.formats.files import decode
from solver_core.formats.imports.archives import is_archive
from solver_core.formats.imports.columns import place_columns
from solver_core.formats.imports.table import SAMPLE_ROWS, Table, make_table
from solver_core.formats.names import quoted

MAX_TEXT_CHARACTERS = 4_000_000

_WIDE_GAPS, _ANY_GAP = "  ", " "
# Where two fit equally, the earlier wins: a comma may also be a decimal mark, and a space part of a name.
_SEPARATORS = ("\t", ";", "|", ",", _WIDE_GAPS, _ANY_GAP)
_NAME_AND_PAIR = re.compile(r"((?:(?!\d[.,]\d).){1,200}) ([+-]?\d+[.,]\d+),? ([+-]?\d+[.,]\d+)")


def read_delimited(data: bytes, source: str) -> Table:
    if is_archive(data):
        raise InputError(f"{source} is a workbook or an archive, not text. Give it its own extension, such as .xlsx.")
    text, guessed = decode(data, source)
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text[:MAX_TEXT_CHARACTERS]) if guessed else None
    note = (
        f"Read as Windows-1252, as it is not UTF-8. If {quoted(word[0])} looks wrong, save it as UTF-8." if word else ""
    )
    return read_text(text, source, [note] if note else [])


def read_text(text: str, source: str, notes: Sequence[str] = ()) -> Table:
    if len(text) > MAX_TEXT_CHARACTERS:
        raise InputError(
            f"{source} is longer than the limit of {MAX_TEXT_CHARACTERS:,} characters for a table. "
            "Keep only the sites that you need."
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):  # Excel's own way to name the separator
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = "".join(line[0] for line in islice(re.finditer(r".*\S.*\n?", text[:100_000]), SAMPLE_ROWS))
        separator = max(_SEPARATORS, key=lambda each: _fit(sample, each))
    table = make_table(_split(text, separator, source), source, notes)
    if separator == ",":
        _refuse_split_numbers(table)
    return table


def _split(text: str, separator: str, source: str) -> Iterator[tuple[int, Sequence[str]]]:
    if separator in (_WIDE_GAPS, _ANY_GAP):
        for number, line in enumerate(io.StringIO(text), 1):
            pair = separator == _ANY_GAP and _NAME_AND_PAIR.fullmatch(" ".join(line.split()))
            yield number, pair.groups() if pair else re.split(rf"\s{{{len(separator)},}}", line.strip())
        return
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, separator):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, row {number}: a quote is never closed, or a cell is huge. Mend that row."
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """A cell may hold several lines, but not lines that are rows of coordinates."""
    row = re.compile(rf"\n.*\d[.,]\d+ ?{re.escape(separator)} ?-?\d+[.,]\d")
    return any(row.search(cell[:2000]) for cell in cells)


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How well a separator works: the rows that then have all their coordinates, and the columns understood."""
    with suppress(InputError):
        table = make_table(_split(sample, separator, ""), "")
        needed = [table.columns.index(column) for column in place_columns(table.columns)]
        whole = sum(all(re.search(r"\d", row.cells[number]) for number in needed) for row in table.rows)
        return (whole, table.assumed is None) if needed else (0, -1 if len(table.columns) > 1 else -2)
    return 0, -3


def _refuse_split_numbers(table: Table) -> None:
    """Decimal commas with no quotes would shift the columns, and 48,1,11,2 pass for 48° north, 1° east."""
    width = max((number + 1 for number, heading in enumerate(table.header) if heading), default=len(table.header))
    needed = [table.columns.index(column) for column in place_columns(table.columns)]
    for row in table.rows:
        if any(row.cells[width:]) and any(re.fullmatch(r"[+-]?\d+", row.cells[number]) for number in needed):
            raise InputError(
                f"{table.source}, row {row.number} has more cells than the header. Put values that hold a comma in "
                "quotes, or use decimal points, or separate the columns with semicolons."
            )
