"""Airspace in OpenAir, with Naviter's extensions: a line for each record, and lengths in NM."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.formats.imports import outlines
from solver_core.formats.imports.airspace import Airspace, Floor
from solver_core.formats.imports.collector import Collector
from solver_core.formats.imports.found import located
from solver_core.formats.imports.omissions import MOST_NAMED
from solver_core.ground.coordinates.angles import parse_angles, tidy
from solver_core.ground.surface import EARTH, Floats
from solver_core.scenario import Place
from solver_core.text.names import listed, quoted
from solver_core.text.numbers import parse_number
from solver_core.text.units import METRES_PER_FOOT, METRES_PER_NM

MAX_OPENAIR_LINES = 400_000
MAX_ARCS = 10_000

Position = tuple[float, float]

_OPENS = re.compile(r"""(?im)^[ \t"]*AC[ \t]+[A-Z]""")
_DRAWS = re.compile(r"""(?im)^[ \t"]*(D[PABCY][ \t]+[\d.NS]|V[ \t]+X[ \t]*=|A[LH][ \t]+(GND|SFC|FL|\d))""")
_RECORD = re.compile(r"([A-Za-z]{1,2})(?![A-Za-z])[ \t]*(.*)")
_ANGLE = r"(\d{1,3}):(\d{1,2}(?:\.\d*)?)(?::(\d{1,2}(?:\.\d*)?))?"
_USUAL_POSITION = re.compile(rf"{_ANGLE} *([NS])[ ,]*{_ANGLE} *([EW])", re.IGNORECASE)
_HEIGHT = re.compile(r"(FL)? ?(\d{1,6}(?:\.\d+)?) ?(M(?!SL)|FT|F)? ?(AGL|AGND|ASFC|GND|SFC)?")
_INFORMATION_ONLY = ("FIR", "UIR", "FIS", "ACCSEC")
_ANNOTATIONS = ("SP", "SB", "TO", "TC", "TW")  # pens, brushes, terrain and times; so is any record that begins with A
_DRAWING = ("DP", "DY", "DC", "DA", "DB")
_TIMES = ("AA", "TW")  # when an airspace is in force
_COMMENT = re.compile(r"[*;#]|//")
_COMMENT_AFTER_A_NAME = re.compile(r"\s(?:[*;]|//)")  # "Range #2" and "A;B" are names
# A line that is none of our records may be a mistyped part of an outline, if it has D and a figure, or a position.
_MAY_DRAW = re.compile(r"(?i)^D[A-Z]?\W*\d|\d\W{0,3}[NS](?![A-Z]).*\d\W{0,3}[EW](?![A-Z])|\b[NS] ?\d.*\b[EW] ?\d")
_LONGEST_POSITION = 80  # letters, with a key before it
_FEET_A_FLIGHT_LEVEL = 100


class _Arc(NamedTuple):
    centre: Floats
    radii_m: tuple[float, float]
    from_deg: float
    sweep_deg: float


@dataclass
class _Block:
    """From one AC record to the next. Only `is_airspace` blocks are taken."""

    line: int
    is_airspace: bool = True
    fields: dict[str, str] = field(default_factory=dict)
    edge: list[Position | _Arc] = field(default_factory=list)
    circles: list[tuple[Position, float]] = field(default_factory=list)
    airway: list[Position] = field(default_factory=list)
    centre: Position | None = None
    is_clockwise: bool = True
    width_nm: float = 0


def is_openair(text: str) -> bool:
    opening = text[:200_000].replace("\r", "\n")
    return bool(_OPENS.search(opening) and _DRAWS.search(opening))


def collect_openair(text: str, source: str, collector: Collector) -> None:
    if max(text.count("\n"), text.count("\r")) > MAX_OPENAIR_LINES:
        raise InputError(f"{source} has more than the limit of {MAX_OPENAIR_LINES:,} lines. Save only your region.")
    lines = [line[:1000].strip().strip('"') for line in text.replace("\r\n", "\n").replace("\r", "\n").split("\n")]
    records = Counter(line[:2].upper() for line in lines)
    if records["DA"] + records["DB"] > MAX_ARCS:
        raise InputError(f"{source} has more than the limit of {MAX_ARCS:,} arcs. Save only your region.")
    collector.foresee(features=max(records["AC"], records["DC"]))
    block = _Block(0)
    unused: dict[str, int] = {}  # the first line of each kind
    for number, line in enumerate(lines, 1):
        if not line or _COMMENT.match(line):
            continue
        record = _RECORD.fullmatch(line)
        key, value = (record[1].upper(), record[2]) if record else ("", line)
        is_next = key == "AN" and "AN" in block.fields and bool(block.edge or block.circles)  # some leave out the AC
        if key in ("AC", "TO", "TC") or is_next:
            _finish(block, source, collector)
            block = _Block(number, key[0] == "A", centre=block.centre)
        try:
            if not _read(block, key, value):
                unused.setdefault(key or line, number)
        except InputError as error:
            if block.line or key in _DRAWING:
                raise InputError(f"{source}, line {number}: {error}") from None
            unused[line] = number  # a title above the first airspace
    _finish(block, source, collector)
    if unused:
        kinds = listed([f"{quoted(kind)} (line {number:,})" for kind, number in unused.items()], MOST_NAMED)
        collector.note(f"Passed over lines that draw nothing and are no record that PerSurv uses: {kinds}.")


def _read(block: _Block, key: str, whole: str) -> bool:
    """False for a line that is not used, and whose loss cannot change an outline."""
    value = _COMMENT.split(whole)[0].strip()
    if key == "AN":
        block.fields[key] = _COMMENT_AFTER_A_NAME.split(whole)[0].strip(" \t;")
    elif key.startswith("A") or key in _ANNOTATIONS:
        block.fields[key] = value
    elif key == "V":
        return _set_variable(block, value)
    elif key not in _DRAWING:
        if _MAY_DRAW.search(f"{key} {value}".strip()[:_LONGEST_POSITION]):
            raise InputError(
                f"{quoted(f'{key} {whole}'.strip())} is not an OpenAir record, but may be part of an outline. "
                "Correct it, or begin it with * if it is a comment."
            )
        return False
    elif key == "DP":
        block.edge.append(_position(value))
    elif key == "DY":
        block.airway.append(_position(value))
    elif block.centre is None:
        raise InputError(f"{key} needs a centre. Put a line V X=… before it.")
    elif key == "DC":
        block.circles.append((block.centre, _length_m(value)))
    else:
        block.edge.append(_arc(np.array(block.centre), block.is_clockwise, key, value))
    return True


def _set_variable(block: _Block, assignment: str) -> bool:
    """False for a variable that draws nothing, such as Z, the zoom at which to show an airspace."""
    name, equals, value = (part.strip() for part in assignment.upper().partition("="))
    if name == "X":
        block.centre = _position(value)
    elif name == "D" and value in ("+", "-"):
        block.is_clockwise = value == "+"
    elif name == "W":
        block.width_nm = _length_m(value) / METRES_PER_NM
    elif name == "D" or not equals or _MAY_DRAW.search(value[:_LONGEST_POSITION]):
        raise InputError(f"{quoted(assignment)} is none of X=…, D=+, D=- and W=…. Correct it.")
    return name in ("X", "D", "W")


def _arc(centre: Floats, is_clockwise: bool, key: str, value: str) -> _Arc:
    if key == "DA":
        numbers = value.split(",") if "," in value else value.split()
        if len(numbers) != 3:
            raise InputError("DA takes a radius and two bearings, parted by commas. Use decimal points.")
        radii_m, (from_deg, to_deg) = (_length_m(numbers[0]),) * 2, map(parse_number, numbers[1:])
    else:
        ends = re.findall(r"[^,\s][^EW]*[EW]", value.upper())
        if len(ends) != 2:
            raise InputError("DB takes two positions, parted by a comma. Correct it.")
        bearings, lengths_nm = EARTH.sight(centre, np.array([_position(end) for end in ends]))
        radii_m, (from_deg, to_deg) = tuple((lengths_nm * METRES_PER_NM).tolist()), bearings.tolist()
    outlines.require_radius(max(radii_m))
    sign = 1 if is_clockwise else -1
    sweep_deg = sign * (sign * (to_deg - from_deg) % 360 or 360)
    return _Arc(centre, (radii_m[0], radii_m[1]), from_deg % 360, sweep_deg)


def _length_m(text: str) -> float:
    length_m = parse_number(text.upper().strip().removesuffix("NM")) * METRES_PER_NM
    outlines.require_radius(length_m)
    return length_m


def _position(text: str) -> Position:
    """Official files round seconds up to 60, which a typed place may not."""
    if usual := _USUAL_POSITION.fullmatch(text):
        lat, lon = _degrees(*usual.group(1, 2, 3, 4)), _degrees(*usual.group(5, 6, 7, 8))
        if abs(lat) <= 90 and abs(lon) <= 180:
            return lon, lat
    place = parse_angles(tidy(text))
    if place is None:
        raise InputError(f"{quoted(text)} is not a position. Write it like 48:06:00 N 011:15:00 E.")
    return place.east_north


def _degrees(whole: str, minutes: str, seconds: str | None, letter: str) -> float:
    parts = float(minutes), float(seconds or 0)
    degrees = int(whole) + parts[0] / 60 + parts[1] / 3600 if max(parts) <= 60 else float("inf")
    return -degrees if letter in "SWsw" else degrees


def _finish(block: _Block, source: str, collector: Collector) -> None:
    if not (block.line or block.edge or block.circles):
        return
    if not block.is_airspace:
        collector.skip("terrain outline", block.fields.get("TO") or block.fields.get("TC", ""))
        return
    name, airspace = block.fields.get("AN", ""), _airspace(block.fields)
    with located(f"{source}, line {block.line}"):
        for (lon, lat), radius_m in block.circles:
            collector.add_circle(name, Place(lat=lat, lon=lon), radius_m, airspace)
        if block.airway:
            collector.add_polygon(name, _corridor(block.airway, block.width_nm), airspace)
        if block.edge or not (block.circles or block.airway):
            collector.add_polygon(name, [_outline(block.edge)], airspace)


def _outline(edge: list[Position | _Arc]) -> Floats:
    """An arc that bulges is drawn outside its circle, and one that bites into the airspace is drawn inside."""
    if not any(isinstance(each, _Arc) for each in edge):
        return np.array(edge).reshape(-1, 2)
    inscribed = [outlines.arc(*each, outside=False) if isinstance(each, _Arc) else np.array([each]) for each in edge]
    rough = np.concatenate(inscribed)
    is_clockwise = outlines.signed_area(outlines.flattened(rough, rough[0])) < 0
    return np.concatenate(
        [
            outlines.arc(*each, outside=True) if isinstance(each, _Arc) and (each.sweep_deg > 0) == is_clockwise else at
            for each, at in zip(edge, inscribed, strict=True)
        ]
    )


def _corridor(airway: list[Position], width_nm: float) -> list[Floats]:
    if not width_nm or len(airway) < 2:
        raise InputError("An airway needs two DY records and its width. Put a line V W=… before them.")
    return outlines.corridor(np.array(airway), width_nm / 2 * METRES_PER_NM)


def _airspace(fields: dict[str, str]) -> Airspace:
    kinds = {fields.get(key, "").upper() for key in ("AC", "AY")}
    return Airspace(
        floor=_floor(fields.get("AL", "")),
        lower=fields.get("AL", ""),
        upper=fields.get("AH", ""),
        has_times=any(key in fields for key in _TIMES),
        restricts=kinds.isdisjoint(_INFORMATION_ONLY),
    )


def _floor(text: str) -> Floor:
    """What cannot be read, or gives a choice of heights, is taken as the ground."""
    typed = " ".join(text.upper().split())
    height = _HEIGHT.match(typed)
    if height is None or re.search(r"\d|GND|SFC", typed[height.end() :]):
        return Floor()
    unit_m = _FEET_A_FLIGHT_LEVEL * METRES_PER_FOOT if height[1] else 1 if height[3] == "M" else METRES_PER_FOOT
    return Floor(float(height[2]) * unit_m, is_above_ground=bool(height[4]))
