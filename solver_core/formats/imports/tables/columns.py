"""Which column of a table holds what: by its heading if that is known, and otherwise by its cells."""

import re
from collections.abc import Callable, Sequence
from typing import Literal

from solver_core.errors import InputError
from solver_core.formats.imports.headings import NAME_WORDS, RADIUS_WORDS, is_buffer, is_radius, metres_in, words_of
from solver_core.formats.imports.maps.wkt import is_wkt
from solver_core.ground.coordinates.angles import axis_of
from solver_core.ground.coordinates.notation import HemisphereError, parse_place
from solver_core.text.names import quoted

Column = Literal["name", "lat", "lon", "position", "x", "y", "zone", "radius", "priority", "initial_endurance_min"]
Columns = tuple[Column | None, ...]

COLUMNS: dict[Column, str] = {
    "name": "Name",
    "lat": "Latitude",
    "lon": "Longitude",
    "position": "Position (any notation)",
    "x": "x or easting",
    "y": "y or northing",
    "zone": "UTM zone",
    "radius": "Radius or buffer of a no-fly zone",
    "priority": "Priority",
    "initial_endurance_min": "Initial endurance (min)",
}
# The ways in which columns can give a place, best first.
PLACE_COLUMNS: tuple[tuple[Column, ...], ...] = (("lat", "lon"), ("position",), ("x", "y", "zone"), ("x", "y"))

# In lower case with no accents. Where two columns fit, the earlier word wins.
_WORDS: dict[Column, str] = {
    "name": f"{' '.join(NAME_WORDS)} waypoint wpt wp point punkt place ort standort station target id description",
    "lat": "lat latitude latitud latitudine breite breitengrad breedte breedtegraad breddegrad szerokosc enlem широта "
    "纬度 緯度 위도",
    "lon": "lon long lng longitude longitud longitudine lange laenge langengrad laengengrad lengte lengtegraad "
    "lengdegrad długosc boylam долгота довгота 经度 経度 經度 경도",
    "position": "position mgrs usng utm coordinates coordinate coords coord koordinaten coordonnees coordenadas latlon "
    "latlong latlng lonlat lnglat longlat wkt geometry geom shape grid gps location pos",
    "x": "x easting east rechtswert ostwert e",
    "y": "y northing north hochwert nordwert n",
    "zone": "zone huso fuseau fuso",
    "radius": " ".join(RADIUS_WORDS),
    "priority": "priority prioritat priorite prioridad",
    "initial_endurance_min": "initial",
}
_AXIS_WORDS = {"lat", "latitude", "lon", "long", "longitude"}
_BY_PRECEDENCE: tuple[Column, ...] = ("lat", "lon", "radius", "zone", "x", "y", "priority", "initial_endurance_min")
_NOT_NAMES = ("true", "false", "yes", "no")
_LETTERED = re.compile(r"[°NSEW]")
UTM_BAND = re.compile(r"(?i)[C-X]|north(ern)?|south(ern)?")  # or hemisphere
_UTM_ZONE = re.compile(r"(?i)(utm|zone)? ?\d{1,2} ?([a-z]|north|south)?|[ABYZ]")
_FIGURE = re.compile(r"[+-]?\d+[.,]\d+")
_PRECISE = re.compile(r"[.,]\d{3}|[°'′NSEW]")


def is_longitude_first(heading: str) -> bool:
    """As in a single column headed "Lon/Lat"."""
    axes = [axis for word in words_of(heading) for axis in ("lat", "lon") if word in _WORDS[axis].split()]
    return axes == ["lon", "lat"] or words_of(heading) in (["lonlat"], ["lnglat"], ["longlat"])


def is_hemisphere(words: Sequence[str]) -> bool:
    """As under "Hemisphere", or a photograph's "GPSLatitudeRef"."""
    return any(word.startswith("hemi") for word in words) or ("ref" in words and not _AXIS_WORDS.isdisjoint(words))


def by_headings(headings: Sequence[str]) -> Columns:
    """What the headings alone say. Two coordinates that fit equally well both stay, to be refused."""
    fits = [_fit(words_of(heading)) for heading in headings]
    columns: list[Column | None] = []
    for fit in fits:
        is_best = fit is not None and fit == min(each for each in fits if each and each[0] == fit[0])
        is_repeat = fit is not None and fit[0] in columns and fit[0] not in ("lat", "lon")
        columns.append(fit[0] if fit and is_best and not is_repeat else None)
    return tuple(columns)


def place_columns(columns: Sequence[Column | None]) -> tuple[Column, ...]:
    """The best way in which these columns give a place; empty if there is none."""
    return next((needed for needed in PLACE_COLUMNS if set(needed) <= set(columns)), ())


def guess_columns(headings: Sequence[str], cells: Sequence[Sequence[str]]) -> tuple[Columns, str | None]:
    """From a sample of each column's cells; with a sentence if something had to be assumed."""
    columns = list(by_headings(headings))
    for number, column in enumerate(columns):
        if (
            column == "position"
            and not any(map(is_position, cells[number]))
            and not is_longitude_first(headings[number])
        ):
            columns[number] = None  # "Location" may as well head the names
        if column == "zone" and any(cells[number]) and not any(map(_UTM_ZONE.fullmatch, cells[number])):
            columns[number] = None  # and so may "Zone"
    shapes = [
        at for at, column in enumerate(cells) if any(is_wkt(cell) and "POLYGON" in cell.upper() for cell in column)
    ]
    if shapes:  # a latitude and longitude beside an outline are only its middle
        columns = [None if any(column in way for way in PLACE_COLUMNS) else column for column in columns]
        columns[shapes[0]] = "position"
    assumed = None
    if place_columns(columns) == ("x", "y"):
        assumed = _as_degrees(columns, headings, cells)
    elif not place_columns(columns):
        assumed = _find_places(columns, headings, cells)
    if used := place_columns(columns):
        unused = {column for way in PLACE_COLUMNS for column in way} - set(used)
        columns = [None if column in unused else column for column in columns]
    if "name" not in columns:
        free = [number for number, column in enumerate(columns) if column is None and any(cells[number])]
        free = [number for number in free if not is_hemisphere(words_of(headings[number]))]
        if "zone" in columns:
            free = [number for number in free if not _mostly(cells[number], UTM_BAND.fullmatch)]
        texts = [number for number in free if _mostly(cells[number], _is_wordy)]
        for number in (texts or [number for number in free if number == 0])[:1]:
            columns[number] = "name"
    return tuple(columns), assumed


def _is_wordy(cell: str) -> bool:
    return len(cell) > 1 and not axis_of(cell) and not _FIGURE.fullmatch(cell) and cell.lower() not in _NOT_NAMES


def is_position(cell: str) -> bool:
    """Whether a cell holds a whole place or shape. "48,11" does not: it is a number with a decimal comma."""
    if is_wkt(cell):
        return True
    if re.fullmatch(r"[+-]?\d+,\d+", cell) or len(re.findall(r"\d", cell)) < 4:  # "Bay 12" is valid MGRS
        return False
    try:
        return axis_of(cell) is None and bool(parse_place(cell))
    except InputError as error:
        return isinstance(error, HemisphereError)


def _fit(words: list[str]) -> tuple[Column, int, int] | None:
    """The column that a heading's words suggest, and how well: lower is better."""
    ranks = {
        column: next((rank for rank, word in enumerate(known.split()) if word in words), None)
        for column, known in _WORDS.items()
    }
    fitting = [column for column, rank in ranks.items() if rank is not None]
    if "name" in words:
        return "name", 0, len(words)
    if is_buffer(" ".join(words)):
        return "radius", len(RADIUS_WORDS), len(words)
    if "radius" in fitting and not is_radius(" ".join(words)):
        return None
    if is_hemisphere(words):
        return None
    if "lat" in fitting and "lon" in fitting:
        return "position", 0, 0
    for column in (*_BY_PRECEDENCE, "position", "name"):
        if (rank := ranks[column]) is not None:
            return (column, 0, len(words) > 1) if column in ("lat", "lon") else (column, rank, len(words))
    return None


def _mostly(cells: Sequence[str], holds: Callable[[str], object]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(bool(holds(cell)) for cell in filled) > len(filled)


def _as_degrees(columns: list[Column | None], headings: Sequence[str], cells: Sequence[Sequence[str]]) -> str | None:
    """A GIS heads longitude and latitude X and Y, and a surveyor may head them the other way round."""
    x, y = columns.index("x"), columns.index("y")
    if metres_in(headings[x]) or metres_in(headings[y]):
        return None
    said = {axis_of(cell) for cell in cells[x] if _LETTERED.search(cell)}
    for lon, lat in [(y, x)] if said == {"lat"} else [(x, y), (y, x)]:
        if said - {None} or look_like_degrees(cells[lon], cells[lat]):
            columns[lon], columns[lat] = "lon", "lat"
            return (
                f"Took {quoted(headings[lon])} as longitude and {quoted(headings[lat])} as latitude, as they look like "
                "degrees. If not, head them lat and lon, or x_nm and y_nm."
            )
    return None


def look_like_degrees(lons: Sequence[str], lats: Sequence[str]) -> bool:
    """One mission's degrees have many decimals, and huddle far from zero. Its x and y lie round zero."""
    texts = [[cell for cell in cells if re.fullmatch(r"[+-]?\d{1,3}([.,]\d+)?", cell)] for cells in (lons, lats)]
    if not all(texts):
        return False
    decimals = max(len(re.sub(r"^[^.,]*.?", "", cell)) for cell in texts[0] + texts[1])
    xs, ys = ([float(cell.replace(",", ".")) for cell in column] for column in texts)
    spread, offset = max(max(xs) - min(xs), max(ys) - min(ys)), max(abs(xs[0]), abs(ys[0]))
    if abs(xs[0]) > 180 or abs(ys[0]) > 90:
        return False
    if decimals >= 3 and offset > 5 * max(spread, 1):
        return True
    # Near the equator and Greenwich, or with few decimals, they must huddle closer.
    if spread == 0:
        return decimals >= 5
    return spread < 0.5 and ((decimals >= 4 and offset > 4 * spread) or (decimals >= 2 and offset > 100 * spread))


def _hinted_axes(first: str, second: str) -> tuple[Column | None, Column | None]:
    """What the headings of two columns of degrees suggest, though they are no known words: "sitelon", "xcor"."""
    one, other = first.casefold(), second.casefold()
    is_lon = [bool(re.search("lon|lng", heading)) for heading in (one, other)]
    if is_lon[0] != is_lon[1] and "lat" in (other if is_lon[0] else one):
        return ("lon", "lat") if is_lon[0] else ("lat", "lon")
    if len(one) == len(other) and [pair for pair in zip(one, other, strict=True) if pair[0] != pair[1]] == [("x", "y")]:
        return "lon", "lat"
    return None, None


def _find_places(columns: list[Column | None], headings: Sequence[str], cells: Sequence[Sequence[str]]) -> str | None:
    """Mark the columns whose cells look like places, unless several do."""
    free = [number for number, column in enumerate(columns) if column in (None, "lat", "lon")]
    positions = [number for number in free if _mostly(cells[number], is_position)]
    angles = [number for number in free if _mostly(cells[number], axis_of)]
    has_large_figures = any(_mostly(cells[number], _FIGURE.fullmatch) for number in free if number not in angles)
    # Beside the coordinates there may be row numbers or heights, which have fewer decimals.
    for telling in (re.compile(r"[.,]\d|°"), _PRECISE):
        if len(angles) > 2 or positions or (has_large_figures and telling is not _PRECISE):
            angles = [number for number in angles if any(map(telling.search, cells[number]))]
    # Figures between the two would make them the minutes of degrees and minutes.
    if len(angles) == 2 and not any(axis_of(cell) for between in cells[angles[0] + 1 : angles[1]] for cell in between):
        hints = _hinted_axes(headings[angles[0]], headings[angles[1]])
        first, second = (
            {columns[at] or hint, *map(axis_of, cells[at])} for at, hint in zip(angles, hints, strict=True)
        )
        lat, lon = angles[::-1] if ("lon" in first or "lat" in second) and "lon" not in second else angles
        columns[lat], columns[lon] = "lat", "lon"
        return f"Took column {lat + 1} as latitude and column {lon + 1} as longitude, as no heading says so plainly."
    if len(positions) == 1:
        columns[positions[0]] = "position"
        return "Took each position as latitude, then longitude, unless its letters or grid say otherwise."
    return None
