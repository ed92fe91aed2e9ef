"""One row of a table as a site or a zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from pydantic import ValidationError

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector
from solver_core.formats.imports.headings import is_buffer, metres_in, words_of
from solver_core.formats.imports.maps.attributes import Attributes, length_m, read_attributes, tells_kind
from solver_core.formats.imports.maps.geojson import collect_point
from solver_core.formats.imports.maps.wkt import collect_wkt, is_wkt
from solver_core.formats.imports.tables.columns import (
    COLUMNS,
    UTM_BAND,
    Column,
    Columns,
    is_hemisphere,
    is_longitude_first,
    place_columns,
)
from solver_core.formats.validation import reason
from solver_core.ground.coordinates.angles import Axis, parse_angles, tidy
from solver_core.ground.coordinates.notation import Hemisphere, HemisphereError, parse_angle, parse_place
from solver_core.scenario import Place, Site
from solver_core.text.names import quoted
from solver_core.text.numbers import parse_number
from solver_core.text.units import METRES_PER_NM

_DETAILS: tuple[Column, ...] = ("priority", "initial_endurance_min")
_NOTHING = {"", "n/a", "na", "#n/a", "null", "none", "tbd"}
_LETTERS: dict[Axis, set[str]] = {"lat": {"N", "S"}, "lon": {"E", "W"}}
_COMPASS = ("n", "s", "e", "w", "north", "south", "east", "west")
_PLAIN_WKT_POINT = re.compile(r"(?i)POINT ?\(-?\d{1,3}(\.\d*)? \S+\)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: tuple[str, ...]


class RowReader:
    """Reads rows by one choice of columns. `used` has the numbers of the columns that it takes something from."""

    def __init__(
        self,
        header: Sequence[str],
        rows: Sequence[Row],
        columns: Columns,
        *,
        near: Place | None,
        hemisphere: Hemisphere | None,
        nm_per_unit: float,
    ) -> None:
        self._header, self._rows = header, rows
        self._near, self._hemisphere, self._nm_per_unit = near, hemisphere, nm_per_unit
        self._place_columns = place_columns(columns)
        wanted = ("name", "radius", *self._place_columns, *_DETAILS)
        self._at = {column: number for number, column in enumerate(columns) if column in wanted}
        self._letters_at = {axis: self._letter_column(axis) for axis in _LETTERS if axis in self._at}
        self._band_at = self._band_column() if "zone" in self._at else None
        self._kinds_at = [
            at for at, heading in enumerate(header) if at not in self._at.values() and tells_kind(heading)
        ]
        self.used = {*self._at.values(), *self._letters_at.values(), self._band_at}

    def has_place(self, row: Row) -> bool:
        """False for a row that is yet to be filled in, and for a remark or a subheading."""
        filled = [cell for cell in row.cells if cell]
        if len(filled) == 1 and len(re.findall(r"\d[.,]\d", filled[0])) >= 2:
            return True
        if len(filled) == 1 and len(row.cells) > 1 and re.search(r"[^\W\d]{4}|^\D*$", filled[0]):
            return False
        return any(self._is_filled(row, column) for column in self._place_columns)

    def collect(self, row: Row, collector: Collector) -> None:
        for column in self._place_columns:
            if not self._cell(row, column):
                raise InputError(f'The cell for "{COLUMNS[column]}" is empty. Fill it in, and check the separators.')
        details: dict[str, float] = {
            column: self._number(row, column) for column in _DETAILS if self._is_filled(row, column)
        }
        for key, value in details.items():
            try:
                Site.model_validate({"name": "Site", "x": 0, "y": 0, key: value})
            except ValidationError as error:
                raise InputError(f"The {key} is {value:g}. {reason(error)}") from None
        attributes, position = self._attributes(row), self._cell(row, "position")
        collector.note(*attributes.notes)
        if is_wkt(position) and not _PLAIN_WKT_POINT.fullmatch(position):
            collect_wkt(position, attributes, collector)
        else:
            collect_point(self._place(row), attributes, collector, **details)

    def _attributes(self, row: Row) -> Attributes:
        """A table that a GIS saved keeps the fields that say what kind of thing a row is."""
        fields, radius_m = {self._header[at]: row.cells[at] for at in self._kinds_at}, 0.0
        if self._is_filled(row, "radius"):
            heading, cell = self._header[self._at["radius"]], self._cell(row, "radius")
            if is_buffer(heading):
                fields[heading] = cell
            else:
                radius_m = length_m(cell, heading)
        name = self._cell(row, "name")
        return read_attributes(fields, shown_as=name)._replace(name=name, radius_m=radius_m)

    def _cell(self, row: Row, column: Column) -> str:
        return row.cells[self._at[column]] if column in self._at else ""

    def _is_filled(self, row: Row, column: Column) -> bool:
        return self._cell(row, column).strip("-–—:?").casefold() not in _NOTHING

    def _place(self, row: Row) -> Place:
        if self._place_columns == ("lat", "lon"):
            return Place(lat=self._angle(row, "lat"), lon=self._angle(row, "lon"))
        if self._place_columns == ("x", "y"):
            return Place(x=self._length_nm(row, "x"), y=self._length_nm(row, "y"))
        if "position" in self._at and is_longitude_first(self._header[self._at["position"]]):
            return parse_angles(tidy(self._position(row)), lon_first=True) or parse_place(self._position(row))
        try:
            return parse_place(self._position(row), hemisphere=self._hemisphere)
        except HemisphereError:
            return parse_place(self._position(row), self._settled_place or self._near)

    def _position(self, row: Row) -> str:
        if "position" in self._at:
            return self._cell(row, "position")
        # No easting is below 1 km, so a mark before three digits groups thousands.
        easting = re.sub(r"^(\d{3})[.,](\d{3})$", r"\1\2", self._cell(row, "x"))
        return f"{self._zone(row)} {parse_number(easting):.3f} {self._number(row, 'y'):.3f}"

    def _zone(self, row: Row) -> str:
        """With its band or hemisphere, which may have a column of its own."""
        zone = self._cell(row, "zone")
        if self._band_at is None or not zone.isdecimal():
            return zone
        band = row.cells[self._band_at].upper().removesuffix("ERN")
        is_south = band == "S" and is_hemisphere(words_of(self._header[self._band_at]))
        return f"{zone} {'SOUTH' if is_south else band}"

    def _band_column(self) -> int | None:
        """The one nearest to the zone's whose cells are all bands or hemispheres."""
        if not any(self._cell(row, "zone").isdecimal() for row in self._rows):
            return None
        for number in sorted(range(len(self._header)), key=lambda number: abs(number - self._at["zone"] - 0.1)):
            cells = {row.cells[number] for row in self._rows} - {""}
            if number not in self._at.values() and cells and all(map(UTM_BAND.fullmatch, cells)):
                return number
        return None

    @cached_property
    def _settled_place(self) -> Place | None:
        """The place of some row that leaves no doubt, which the others are likely to be near."""
        for row in self._rows:
            with suppress(InputError):
                return parse_place(self._position(row))
        return None

    def _angle(self, row: Row, axis: Axis) -> float:
        """The hemisphere's letter may be in a column of its own, or in the heading."""
        text, letters_at = self._cell(row, axis), self._letters_at[axis]
        in_heading = {word[0].upper() for word in words_of(self._header[self._at[axis]]) if word in _COMPASS}
        letter = row.cells[letters_at][:1] if letters_at is not None else "".join(in_heading & _LETTERS[axis])
        degrees = parse_angle(text, axis)
        if letter.upper() not in ("S", "W") or re.search(r"[NSEW]", text.upper()):
            return degrees
        if degrees < 0 and letters_at is None:
            raise InputError(f"{quoted(text)} is negative under a heading that says {letter}. Drop one or the other.")
        return -abs(degrees)

    def _letter_column(self, axis: Axis) -> int | None:
        headed = (number for number, heading in enumerate(self._header) if is_hemisphere(words_of(heading)))
        for number in (self._at[axis] + 1, self._at[axis] - 1, *headed):
            if 0 <= number < len(self._header) and number not in self._at.values():
                words = {row.cells[number].lower() for row in self._rows} - {""}
                if words and all(word in _COMPASS and word[0].upper() in _LETTERS[axis] for word in words):
                    return number
        return None

    def _length_nm(self, row: Row, column: Column) -> float:
        heading = self._header[self._at[column]]
        unit_m, value = metres_in(heading), self._number(row, column)
        length_nm = value * (unit_m / METRES_PER_NM if unit_m else self._nm_per_unit)
        if max(abs(length_nm), abs(value) / 5) > limits.MAX_COORDINATE_NM:
            raise InputError(
                f"{quoted(self._cell(row, column))} is too large for {column}, which is measured from near the base. "
                'If it is UTM, add a column headed "zone" with a value such as 32U; otherwise give lat and lon.'
            )
        return length_nm

    def _number(self, row: Row, column: Column) -> float:
        """1,250 is a decimal only among other decimal commas, and 1.250 only where there are none."""
        text = self._cell(row, column)
        doubtful = _THOUSANDS_OR_DECIMALS.fullmatch(text)
        if doubtful and (doubtful[1] == ",") != self._has_decimal_commas:
            raise InputError(
                f"{quoted(text)} is ambiguous, as its mark may group thousands or begin decimals. "
                f"Write {text.replace(doubtful[1], '')} or {text}0."
            )
        return parse_number(text)

    @cached_property
    def _has_decimal_commas(self) -> bool:
        cells = (self._cell(row, column) for row in self._rows for column in self._at if column != "name")
        return any(re.fullmatch(r"[+-]?\d+,\d+", cell) and not _THOUSANDS_OR_DECIMALS.fullmatch(cell) for cell in cells)
