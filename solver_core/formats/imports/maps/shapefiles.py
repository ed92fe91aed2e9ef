"""Shapefiles: the shapes in a .shp, their names in a .dbf, its code page in a .cpg, and their system in a .prj."""

import codecs
import io
import re
import struct
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import Any

from solver_core.errors import InputError
from solver_core.formats.encodings import decode
from solver_core.formats.imports.collector import MAX_FEATURES, Collector
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import is_wanted, read_attributes
from solver_core.formats.imports.maps.esri import collect_rings
from solver_core.formats.imports.maps.geojson import collect_geometry, positions
from solver_core.formats.imports.maps.systems import System, system_named
from solver_core.text.names import quoted

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")

_MAGIC = (9994).to_bytes(4)
_HEADER_BYTES = 100
_LINE, _POLYGON, _POINTS = 3, 5, 8  # with heights or measures, 10 or 20 more
_MULTIPATCH = 31
_NO_PRJ = System(unnamed="no .prj file says which. Keep the .prj beside the .shp, or zip them together.")
# The code page by the "language driver" in a .dbf's header. Writers put 0x57, "ANSI", whatever the text is.
_DRIVERS = {0x01: 437, 0x02: 850, 0x03: 1252, 0x13: 932, 0x26: 866, 0x4D: 936, 0x4E: 949, 0x4F: 950, 0x50: 874}
_DRIVERS |= {0x64: 852, 0x65: 866, 0x78: 950, 0x79: 949, 0x7A: 936, 0x7B: 932, 0x7C: 874, 0x7D: 1255, 0x7E: 1256}
_DRIVERS |= {0xC8: 1250, 0xC9: 1251, 0xCA: 1254, 0xCB: 1253, 0xCC: 1257}
_DRIVER_AT = 29


def collect_shapefile(parts: Mapping[str, bytes], source: str, collector: Collector) -> None:
    """`parts` are the files of one layer, by extension."""
    import shapefile  # slow to load

    if not parts[".shp"].startswith(_MAGIC):
        raise InputError(f"{source} is not a shapefile. Check its extension, or save it again.")
    system = _system(parts, source, collector)
    with _damage_told(source, ".shp"):
        shapes = list(shapefile.Reader(shp=io.BytesIO(_screened(parts, collector))).iterShapes())
    records: list[Any] = [{}] * len(shapes)
    if ".dbf" in parts:
        with _damage_told(source, ".dbf"):
            records = _records(parts, len(shapes), source, collector)
    else:
        collector.note(f"There is no .dbf file with {source}, so its shapes have no names.")
    for number, (shape, record) in enumerate(zip(shapes, records, strict=True), 1):
        with located(f"{source}, shape {number}"):
            if record is not None:  # or it has been deleted
                _collect(shape, record, system, collector)


def _collect(shape: Any, record: Mapping[str, Any], system: System, collector: Collector) -> None:
    attributes, kind = read_attributes(record), shape.shapeType % 10
    pieces = [shape.points[start:end] for start, end in pairwise([*getattr(shape, "parts", ()), len(shape.points)])]
    if shape.shapeType == _MULTIPATCH:
        collector.skip("3D model", attributes.name)
    elif kind == _POLYGON:
        collect_rings([positions(ring) for ring in pieces], attributes, system, collector)
    elif kind == _LINE:
        collect_geometry({"type": "MultiLineString", "coordinates": pieces}, attributes, system, collector)
    else:
        collect_geometry({"type": "MultiPoint", "coordinates": shape.points}, attributes, system, collector)


@contextmanager
def _damage_told(source: str, part: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about padding, and lengths that are checked here
            yield
    except InputError:
        raise
    except Exception:  # pyshp meets damage with whatever error comes to hand
        raise InputError(f"{source}: its {part} file is damaged or truncated. Save or copy it again.") from None


def _screened(parts: Mapping[str, bytes], collector: Collector) -> bytes:
    """The records end to end, once their counts are known to be true and within the limits."""
    data, records, features, corners = parts[".shp"], [], 0, 0
    for start in _starts(data, parts.get(".shx")):
        length = 8 + 2 * struct.unpack_from(">I", data, start + 4)[0]
        kind, pieces, points = struct.unpack_from("<I", data, start + 8)[0], 1, 0
        if kind % 10 in (_LINE, _POLYGON) or kind == _MULTIPATCH:
            pieces, points = struct.unpack_from("<2I", data, start + 44)
            firsts = struct.unpack_from(f"<{min(pieces, MAX_FEATURES)}I", data, start + 52)
            if list(firsts) != sorted(firsts):
                raise ValueError("parts overlap")
        elif kind % 10 == _POINTS:
            pieces = points = struct.unpack_from("<I", data, start + 44)[0]
        if start + length > len(data) or 16 * points > length or 4 * pieces > length:
            raise ValueError("a record is longer than its room")
        features, corners = features + max(pieces, 1), corners + max(points, length // 64)
        collector.foresee(features=features, corners=corners)
        records.append(data[start : start + length])
    body = b"".join(records)
    return data[:24] + ((_HEADER_BYTES + len(body)) // 2).to_bytes(4) + data[28:_HEADER_BYTES] + body


def _starts(data: bytes, index: bytes | None) -> Iterator[int]:
    """Editing can leave dead records in a .shp, which only the index steps over."""
    if index is not None and len(index) > _HEADER_BYTES:
        yield from (2 * words for words, _ in struct.iter_unpack(">2I", index[_HEADER_BYTES:]))
        return
    start, end = _HEADER_BYTES, 2 * struct.unpack_from(">I", data, 24)[0]
    while start < end:
        yield start
        start += 8 + 2 * struct.unpack_from(">I", data, start + 4)[0]


def _system(parts: Mapping[str, bytes], source: str, collector: Collector) -> System:
    if not parts.get(".prj", b"").strip():
        collector.note(f"There is no .prj file with {source}, so its positions were taken as WGS 84 degrees.")
        return _NO_PRJ
    with located(f"{source}, its .prj file"):
        return system_named(parts[".prj"].decode("utf-8-sig", "replace"))


def _records(parts: Mapping[str, bytes], count: int, source: str, collector: Collector) -> list[Any]:
    """The fields that matter, for each shape; None for one that is marked as deleted."""
    import shapefile  # slow to load

    def read(encoding: str, errors: str) -> list[Any]:
        table = shapefile.Reader(dbf=io.BytesIO(parts[".dbf"]), encoding=encoding, encodingErrors=errors)
        if len(table) != count:
            raise InputError(f"{source} has {count:,} shapes, but its .dbf has {len(table):,} rows. Save it again.")
        fields = [field.name for field in table.fields[1:] if is_wanted(field.name)]
        rows = (table.record(number, fields) for number in range(count))
        return [None if row is None else row.as_dict() for row in rows]

    if declared := _code_page(parts, source):
        return read(declared, "ignore")  # a field's width can cut a letter in two
    return _decoded(read("utf-8", "surrogateescape"), source, collector.note)


def _decoded(records: list[Any], source: str, note: Callable[..., None]) -> list[Any]:
    """With no code page, the text is judged as a whole, as any other file's is."""
    texts = [(record, key) for record in filter(None, records) for key in record if isinstance(record[key], str)]
    lines = (re.sub(r"[\x00-\x1f]", " ", record[key]) for record, key in texts)
    text, notes = decode("\n".join(lines).encode(errors="surrogateescape"), f"{source}, which has no .cpg file,")
    note(*notes)
    for (record, key), line in zip(texts, text.split("\n"), strict=False):
        record[key] = line
    return records


def _code_page(parts: Mapping[str, bytes], source: str) -> str | None:
    name = parts.get(".cpg", b"").decode("utf-8-sig", "replace").strip()[:40]
    if name.upper() in ("", "SYSTEM", "ANSI", "OEM"):
        driver = _DRIVERS.get(parts[".dbf"][_DRIVER_AT])
        return f"cp{driver}" if driver else None
    iso, numbered = re.search(r"8859\D?(\d+)$", name), re.fullmatch(r"(?i)(?:ansi|oem|windows)?[ -]?(\d+)", name)
    encoding = f"iso8859-{iso[1]}" if iso else f"cp{numbered[1]}" if numbered else name
    with suppress(LookupError, ValueError):
        if b"name".decode(encoding) == "name":
            return codecs.lookup(encoding).name
    raise InputError(f"{source}: its .cpg file names the code page {quoted(name)}, which is unknown. Save it as UTF-8.")
