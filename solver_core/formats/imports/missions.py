"""Files that hold a whole mission, and .json files, which may hold one or be GeoJSON."""

from solver_core.formats.authors_dat import parse_dat
from solver_core.formats.encodings import decode
from solver_core.formats.imports.found import Found
from solver_core.formats.imports.geojson import read_geojson
from solver_core.formats.json_files import from_json
from solver_core.formats.json_text import parse_json
from solver_core.plan import Plan
from solver_core.scenario import Scenario


def read_dat(data: bytes, source: str) -> Found:
    return _whole(from_json(parse_dat(decode(data, source).text, source), source), source)


def read_json(data: bytes, source: str) -> Found:
    text, notes = decode(data, source)
    content = parse_json(text, source)
    if isinstance(content, dict) and "type" not in content and content.keys() & {"format", "sites", "scenario"}:
        return _whole(from_json(content, source), source)
    return read_geojson(content, source, notes)


def _whole(record: Scenario | Plan, source: str) -> Found:
    scenario = record.scenario if isinstance(record, Plan) else record
    return Found(source=source, base=scenario.base, sites=scenario.sites, zones=scenario.zones, scenario=scenario)
