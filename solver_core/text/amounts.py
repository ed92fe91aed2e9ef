"""Durations, speeds, lengths and shares as people type them: "90 s", "1 h 30", "12 m/s", "400 ft", "20%"."""

import re
import unicodedata
from collections.abc import Mapping

from solver_core.errors import InputError
from solver_core.text.clock import duration
from solver_core.text.names import quoted
from solver_core.text.numbers import parse_number
from solver_core.text.units import METRES_PER_FOOT, METRES_PER_MILE, METRES_PER_NM

_COLON = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?\s*([a-z]*)")
_DURATION_PART = re.compile(r"(\d+(?:[.,]\d+)?|[.,]\d+)\s*([a-z]*)\.?,?\s*(?:and\s+)?")
_UNIT_AT_END = re.compile(r"(.*?[\d.,])\s*([^\d\s.,+-][^\d]*)?", re.DOTALL)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?([1-9]\d{0,2})[.,](\d{3})")
_MINUTES_IN_HOUR = 60


def _spellings(sizes: Mapping[str, float]) -> dict[str, float]:
    return {word: size for words, size in sizes.items() for word in words.split("|")}


_MINUTES = _spellings(
    {"s|sec|secs|second|seconds": 1 / 60, "m|min|mins|minute|minutes": 1, "h|hr|hrs|hour|hours": 60, "d|day|days": 1440}
)
_KNOTS = _spellings(
    {
        "kt|kts|kn|knot|knots": 1,
        "m/s|ms|mps|m/sec": 3600 / METRES_PER_NM,
        "km/h|kmh|kph|kmph|km/hr": 1000 / METRES_PER_NM,
        "mph|mi/h": METRES_PER_MILE / METRES_PER_NM,
        "ft/s|fps": METRES_PER_FOOT * 3600 / METRES_PER_NM,
    }
)
_METRES = _spellings(
    {
        "m|metre|metres|meter|meters": 1,
        "km|kilometre|kilometres|kilometer|kilometers": 1000,
        "ft|foot|feet|'": METRES_PER_FOOT,
        "yd|yard|yards": 3 * METRES_PER_FOOT,
        "mi|mile|miles": METRES_PER_MILE,
        "nm|nmi": METRES_PER_NM,
    }
)
_PER_CENT = _spellings({"%|pc|pct|percent": 1})
_DEGREES = _spellings({"°|o|deg|degree|degrees": 1})
_COMPASS = ("n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw")


def parse_minutes(text: str, bare_min: float = 1, likely_min: tuple[float, float] | None = None) -> float:
    """A bare number counts `bare_min` each.

    "1:30" is in that unit and its sixtieths. Where a field may hold seconds or hours, `likely_min` is the range of
    its usual values: the reading within it is taken, and if both or neither are, the user is asked.
    """
    typed = _plain(text)
    if not re.search(r"[:a-df-z]", typed):
        return parse_number(text) * bare_min
    if colon := _COLON.fullmatch(typed):
        first, second, third, unit = int(colon[1]), int(colon[2]), colon[3], colon[4]
        if third is not None and not unit:
            return first * _MINUTES_IN_HOUR + second + int(third) / 60
        if third is None and unit and _MINUTES.get(unit) in (1, _MINUTES_IN_HOUR):
            return (first + second / 60) * _MINUTES[unit]
        if not unit:
            return _likelier(typed, first + second / 60, likely_min) if likely_min else (first + second / 60) * bare_min
    elif (minutes := _sum_of_parts(typed.removeprefix("-"))) is not None:
        return -minutes if typed.startswith("-") else minutes
    raise InputError(f"{quoted(text.strip())} is not a length of time. Write one such as 90 s, 12.5 min or 1 h 30.")


def parse_wait_minutes(text: str) -> float:
    """For a question that could as well be answered with a time of day, as "grounded for how long?" can."""
    if re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d)?", typed := _plain(text)):
        raise InputError(
            f"{typed} could be a time of day or a length of time. Write a length, such as 20 min or 1 h 30."
        )
    return parse_minutes(text)


def _likelier(typed: str, minutes: float, likely_min: tuple[float, float]) -> float:
    readings = {minutes, minutes * _MINUTES_IN_HOUR}
    likely = {each for each in readings if likely_min[0] <= each <= likely_min[1]} or readings
    if len(likely) > 1:
        short, long = (duration(each * 60) for each in sorted(likely))
        raise InputError(f"{typed} could be {short} or {long}. Write the one that you mean.")
    return likely.pop()


def _sum_of_parts(typed: str) -> float | None:
    """Largest unit first. The last part of "1 h 30" or "2m30" takes the next unit down."""
    total, previous, position = 0.0, None, 0
    while position < len(typed):
        part = _DURATION_PART.match(typed, position)
        if part is None:
            return None
        position, size = part.end(), _MINUTES.get(part[2])
        if not part[2] and previous and previous in (1, _MINUTES_IN_HOUR) and position == len(typed):
            size = previous / 60
        if size is None or (previous is not None and size >= previous):
            return None
        total, previous = total + parse_number(part[1]) * size, size
    return total if previous is not None else None


def parse_knots(text: str, bare_kt: float = 1) -> float:
    number, size = _with_unit(text, _KNOTS, bare_kt, "a speed", "12 m/s, 43 km/h, 27 mph or 23 kt")
    return parse_number(number) * size


def parse_metres(text: str, bare_m: float = 1) -> float:
    number, size = _with_unit(text, _METRES, bare_m, "a length", "120 m, 400 ft, 1.5 km, 1 mi or 0.8 NM")
    # Nobody measures a flight to the millimetre, but a file of theirs may.
    if size <= 1 and (digits := _THOUSANDS_OR_DECIMALS.fullmatch(number)):
        whole, rest = digits.groups()
        raise InputError(
            f"{number} could be {whole}{rest} or about {parse_number(number):.1f}. Write the one that you mean."
        )
    return parse_number(number) * size


def parse_percent(text: str) -> float:
    number, _ = _with_unit(text, _PER_CENT, 1, "a share", "20%")
    value = parse_number(number)
    if 0 < value < 1 and number == _plain(text):
        raise InputError(f"{number} could be {value * 100:g}% or {value:g}%. Write the one that you mean.")
    return value


def is_percent(text: str) -> bool:
    return _plain(text).replace(" ", "").endswith(tuple(_PER_CENT))


def parse_bearing(text: str) -> float:
    """Degrees, or a point of the compass such as "SW" or "north-west"."""
    point = re.sub(r"(n)orth|(s)outh|(e)ast|(w)est|[ -]", r"\1\2\3\4", _plain(text))
    if point in _COMPASS:
        return _COMPASS.index(point) * 360 / len(_COMPASS)
    return parse_number(_with_unit(text, _DEGREES, 1, "a direction", "270 or SW")[0])


def _with_unit(text: str, sizes: Mapping[str, float], bare: float, what: str, examples: str) -> tuple[str, float]:
    """The number's text, and the size of its unit."""
    if not text.strip():
        raise InputError("Type a number.")
    if split := _UNIT_AT_END.fullmatch(_plain(text)):
        unit = (split[2] or "").replace(" ", "").removesuffix(".")
        if not unit or unit in sizes:
            return split[1], sizes.get(unit, bare)
    raise InputError(f"{quoted(text.strip())} is not {what}. Write one such as {examples}.")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().casefold()
