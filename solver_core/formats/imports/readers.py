"""The table from a file's extension to its reader."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from solver_core.errors import InputError
from solver_core.formats.encodings import unwrapped
from solver_core.formats.files import read_bytes
from solver_core.formats.imports.assemble import Imported, new_scenario
from solver_core.formats.imports.delimited import read_delimited, read_text
from solver_core.formats.imports.found import Found
from solver_core.formats.imports.gpx import read_gpx
from solver_core.formats.imports.kml import read_kml
from solver_core.formats.imports.missions import read_dat, read_json
from solver_core.formats.imports.table import Table
from solver_core.formats.imports.xlsx import read_xlsx
from solver_core.formats.json_files import QGROUNDCONTROL_MISSION


@dataclass(frozen=True)
class Reader:
    """`read` takes a file's content, and its name for messages."""

    title: str
    read: Callable[[bytes, str], Table | Found]


READERS = {
    ".csv": Reader("CSV table", read_delimited),
    ".tsv": Reader("Tab-separated table", read_delimited),
    ".txt": Reader("Text table", read_delimited),
    ".xlsx": Reader("Excel workbook", read_xlsx),
    ".kml": Reader("Google Earth KML", read_kml),
    ".kmz": Reader("Google Earth KMZ", read_kml),
    ".gpx": Reader("GPX waypoints", read_gpx),
    ".geojson": Reader("GeoJSON", read_json),
    ".json": Reader("GeoJSON or PerSurv file", read_json),
    ".dat": Reader("The paper's data file", read_dat),
}

PASTED = "Pasted text"

_NOT_READ = {
    (
        ".mbtiles",
        ".tif",
        ".tiff",
    ): "is a map, with no sites to import. Drop it on the window to use it as a background.",
    (".plan",): QGROUNDCONTROL_MISSION,
    (".xls", ".xlsm", ".ods", ".numbers"): "is a kind of spreadsheet that cannot be read. Save it as .xlsx or CSV.",
    (".shp", ".gpkg"): "is a kind of GIS file that cannot be read. Save it as GeoJSON or KML.",
}


def import_file(path: Path | str) -> Imported:
    """A new scenario from a file, with a table's columns as guessed."""
    content = read_file(path)
    return new_scenario(content.found() if isinstance(content, Table) else content)


def read_file(path: Path | str) -> Table | Found:
    path = Path(path)
    suffix = path.suffix.lower()
    if suffix in READERS:
        return READERS[suffix].read(read_bytes(path), str(path))
    if path.is_dir():
        read_bytes(path)  # refuses it as a folder
    unknown = f"has an extension that cannot be imported. Use one of {', '.join(READERS)}."
    raise InputError(f"{path} {next((why for suffixes, why in _NOT_READ.items() if suffix in suffixes), unknown)}")


def read_pasted(text: str) -> Table | Found:
    """Rows from a spreadsheet or a message, or KML, GPX or GeoJSON as text."""
    text = unwrapped(text, PASTED)
    opening = text.lstrip()[:2000].lower()
    if not opening.startswith(("<", "{")):
        return read_text(text, PASTED)
    read = read_json if opening.startswith("{") else read_gpx if "<gpx" in opening else read_kml
    return read(text.encode(errors="replace"), PASTED)
