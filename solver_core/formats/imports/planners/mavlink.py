"""MAVLink missions and fences: Mission Planner's waypoint and polygon files, and QGroundControl's plans."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.imports.collector import Collector, place_at
from solver_core.formats.imports.found import located
from solver_core.formats.imports.maps.attributes import number_of
from solver_core.formats.imports.maps.geojson import as_list, positions
from solver_core.formats.imports.names import Json, lowered
from solver_core.formats.imports.outlines import require_on_earth
from solver_core.formats.imports.planners.route import OUR_LABEL, Waypoint, collect_route, refuse_too_many_items
from solver_core.ground.surface import points_of
from solver_core.scenario import Place
from solver_core.text.numbers import parse_number

# MAV_CMD and MAV_FRAME numbers.
_WAYPOINTS, _LOITERS, _TAKEOFFS, _LANDINGS = (16, 82), (17, 18, 19, 31), (22, 84), (21, 85)
_HOLDS = _LOITERS[:3]  # the last only circles to another height
_SET_HOME, _KEEP_OUT_CORNER, _KEEP_OUT_CIRCLE = 179, 5002, 5004
_STAY_INSIDE_CORNER, _STAY_INSIDE_CIRCLE = 5001, 5003
_SKIPPED = {195: "camera target", 201: "camera target", 5000: "rally point", 5100: "rally point"}
_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)
_FIELDS = 12  # on a line: number, current, frame, command, four settings, latitude, longitude, altitude, continue


class _Item(NamedTuple):
    number: int
    frame: float
    command: float
    setting: float  # the first: a polygon's number of corners, or a circle's radius
    place: Place | None


def is_waypoint_file(text: str) -> bool:
    return bool(re.match(r'(?i)(?:\s*#.*\n)*[\s"]*QGC\s+WPL\b', text[:2000]))


def collect_waypoint_file(text: str, source: str, collector: Collector) -> None:
    """The first item is the home position."""
    items = []
    for number, line in _lines(text, source):
        if not line.upper().startswith("QGC"):
            words = line.replace(";", " ").split(maxsplit=_FIELDS)
            words = words if len(words) >= _FIELDS - 1 else line.split(",", _FIELDS)
            with located(f"{source}, line {number}"):
                if len(words) not in (_FIELDS - 1, _FIELDS):
                    raise InputError(f"A mission item has {_FIELDS} numbers, parted by tabs. Save the file again.")
                items.append(
                    _item(int(parse_number(words[0])), words[2], words[3], [word.strip(",") for word in words[4:]])
                )
    has_home = bool(items) and items[0].number == 0 and items[0].command in (0, *_WAYPOINTS)
    with located(source):
        _collect_items(items[0].place if has_home else None, items[has_home:], OUR_LABEL in text[:200], collector)


def is_polygon_file(text: str) -> bool:
    return bool(re.match(r"(?i)\s*#\s*saved by (Mission|APM) Planner", text[:200]))


def collect_polygon_file(text: str, source: str, collector: Collector) -> None:
    """A latitude and a longitude on each line."""
    corners = []
    for number, line in _lines(text, source):
        with located(f"{source}, line {number}"):
            if len(words := line.split() if len(line.split()) == 2 else line.split(",")) != 2:
                raise InputError("A corner is a latitude and a longitude, parted by a space. Correct it.")
            lat, lon = (parse_number(word.strip(",")) for word in words)
            corners.append(place_at(lon, lat))
    collector.add_polygon("", [points_of(corners)])


def is_plan(content: Any) -> bool:
    return str(lowered(content).get("filetype")).strip().lower() == "plan"


def collect_plan(content: Any, source: str, collector: Collector) -> None:
    plan = lowered(content)
    mission, items = lowered(plan.get("mission")), []
    with located(source):
        listed = as_list(mission.get("items", []))
        position = mission.get("plannedhomeposition")
        position = position.get("coordinate") if isinstance(position, dict) else position
        home = _place(*as_list(position)[:2]) if position and len(as_list(position)) >= 2 else None
    refuse_too_many_items(len(listed), source)
    for number, item in enumerate(map(lowered, listed), 1):
        if "complexitemtype" in item:
            collector.skip("landing pattern" if "land" in str(item["complexitemtype"]).lower() else "survey area")
            continue
        with located(f"{source}, item {number}"):
            # Before version 2, an item kept its place apart from its settings.
            settings = as_list(item.get("params", [item.get("param1"), 0, 0, 0]))
            values = [*settings, *as_list(item.get("coordinate", []))]
            items.append(_item(number, item.get("frame"), item.get("command"), values))
    with located(source):
        _collect_items(home, items, str(plan.get("groundstation")).startswith(OUR_LABEL), collector)
        for _ in as_list(lowered(plan.get("rallypoints")).get("points", [])):
            collector.skip("rally point")
    with located(f"{source}, its fence"):
        _collect_fence(lowered(plan.get("geofence")), collector)


def _lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    text = text.rstrip(",; \t\r\n")
    refuse_too_many_items(max(text.count("\n"), text.count("\r")), source)
    lines = (line[:1000].replace('"', "").strip().strip(",;") for line in re.split(r"\r\n?|\n", text))
    return ((number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("#"))


def _item(number: int, frame: Any, command: Any, values: Sequence[Any]) -> _Item:
    item = _Item(number, number_of(frame), number_of(command), 0, None)
    fences = (_KEEP_OUT_CORNER, _KEEP_OUT_CIRCLE, _STAY_INSIDE_CORNER, _STAY_INSIDE_CIRCLE)
    if item.command in fences and values:
        item = item._replace(setting=number_of(values[0]))
    elif item.command not in (0, *_WAYPOINTS, *_LOITERS, *_TAKEOFFS, *_LANDINGS, _SET_HOME):
        return item
    if len(values) < 6:
        raise InputError("A mission item lacks its position. Save the file again.")
    return item._replace(place=_place(*values[4:6])) if item.frame in _GLOBAL_FRAMES else item


def _place(lat: Any, lon: Any) -> Place | None:
    """No number, or two zeros, means "wherever the aircraft is"."""
    if any(value is None or str(value).lower() == "nan" for value in (lat, lon)):
        return None
    return place_at(number_of(lon), number_of(lat)) if number_of(lat) or number_of(lon) else None


def _collect_items(home: Place | None, items: Sequence[_Item], is_ours: bool, collector: Collector) -> None:
    waypoints = []
    for item in items:
        if item.command in _SKIPPED:
            collector.skip(_SKIPPED[int(item.command)], f"Item {item.number}")
        elif item.command in (*_WAYPOINTS, *_LOITERS) and item.frame not in _GLOBAL_FRAMES:
            collector.skip("local-frame waypoint", f"Item {item.number}")
        elif item.place and item.command in (*_WAYPOINTS, *_LOITERS):
            waypoints.append(Waypoint(item.number, item.place, item.command in _HOLDS))
        elif item.place and item.command == _KEEP_OUT_CIRCLE:
            collector.add_circle("", item.place, item.setting)
        elif item.command == _STAY_INSIDE_CIRCLE:
            collector.skip("stay-inside fence")
    grounded = (item.place for item in items if item.place and item.command in (_SET_HOME, *_TAKEOFFS, *_LANDINGS))
    collect_route(home or next(grounded, None), waypoints, is_ours, collector)
    for (command, count), run in groupby(items, key=lambda item: (item.command, item.setting)):
        if command in (_KEEP_OUT_CORNER, _STAY_INSIDE_CORNER):
            corners = points_of(item.place for item in run if item.place)
            if count < 1 or count % 1 or len(corners) % count:
                raise InputError(f"A fence of {count:g} corners has {len(corners)}. Save the file again.")
            for ring in corners.reshape(-1, int(count), 2) if len(corners) else ():
                if command == _KEEP_OUT_CORNER:
                    collector.add_polygon("", [ring])
                else:
                    collector.skip("stay-inside fence")


def _collect_fence(fence: Json, collector: Collector) -> None:
    if fence.get("polygon"):  # version 1 has the one kind
        collector.skip("stay-inside fence")
    for part in map(lowered, [*as_list(fence.get("polygons", [])), *as_list(fence.get("circles", []))]):
        if part.get("inclusion"):
            collector.skip("stay-inside fence")
        elif circle := lowered(part.get("circle")):
            lat, lon = positions([circle.get("center")])[0].tolist()
            collector.add_circle("", place_at(lon, lat), number_of(circle.get("radius")))
        else:
            ring = np.flip(positions(part.get("polygon")), axis=1)
            require_on_earth(ring)
            collector.add_polygon("", [ring])
