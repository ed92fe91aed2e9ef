"""A clock's reading as people type it or PerSurv prints it, and the seconds of a mission that it can mean."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import NamedTuple

from solver_core.errors import InputError
from solver_core.text.clock import (
    OFF_THE_CALENDAR,
    WEEKDAYS,
    MissionClock,
    date_text,
    in_zone,
    instants_of,
    weekday_text,
)
from solver_core.text.names import quoted

_READING = re.compile(
    r"(?P<day>[^:]*?)\s*(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?\s*"
    r"(?P<zone>Z|\(?(?:UTC)?(?P<sign>[+-])(?P<hours>[01]\d):(?P<minutes>[0-5]\d)\)?|\(?UTC\)?)?",
    re.IGNORECASE | re.ASCII,
)
_TWELVE_HOUR = re.compile(r"(?<![\d:])(\d{1,2})(?:[:.](\d\d))?\s*([ap])\.?m?\.?(?![a-z])", re.IGNORECASE)
_NO_COLON = re.compile(r"(^|[\sT])([01]\d|2[0-4])([0-5]\d)(?:\s*h(?:rs)?)?(?=\s*Z?$|[+-]\d\d:)", re.IGNORECASE)
_OTHER_MARK = re.compile(r"(^|\s)(\d{1,2})(?:[.h]([0-5]\d))(?=\s*Z?$)", re.IGNORECASE)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_OFF_THE_CALENDAR_TEXT = 'This mission runs off the calendar. Correct its "start".'
_DAY_S = 86_400
_DAYS_SEARCHED = 368  # so that any date comes up


class Reading(NamedTuple):
    """`seconds` are since midnight, or since time 0 if times are elapsed. `zone` is set if the text gives one."""

    text: str
    seconds: int
    day: str = ""
    zone: tzinfo | None = None
    is_of_a_clock: bool = False  # it is written as no elapsed time would be


def on_the_24_hour_clock(text: str) -> str:
    """The same text with "6pm", "1800", "18.00" or "18h00" written as "18:00"."""

    def twelve_hour(reading: re.Match[str]) -> str:
        if not 1 <= int(reading[1]) <= 12:
            raise InputError(f'"{reading[0]}" is not a time of day.')
        return f"{int(reading[1]) % 12 + 12 * (reading[3].lower() == 'p'):02}:{reading[2] or '00'}"

    text = " ".join(_NAMED_TIMES.get(word.casefold(), word) for word in text.split())
    return _OTHER_MARK.sub(r"\1\2:\3", _NO_COLON.sub(r"\1\2:\3", _TWELVE_HOUR.sub(twelve_hour, text)))


def parse_reading(text: str) -> Reading | None:
    """From "6:30", "-0:10", "6pm", "Tue 06:30:15", "06:30Z" or "02:30 (UTC+01:00)". None for anything else."""
    text = " ".join(text.split())
    if not (parts := _READING.fullmatch(on_the_24_hour_clock(text))):
        return None
    seconds = int(parts["hour"]) * 3600 + int(parts["minute"]) * 60 + int(parts["second"] or 0)
    day, zone = parts["day"].casefold(), UTC if parts["zone"] else None
    if parts["sign"]:
        offset = timedelta(hours=int(parts["hours"]), minutes=int(parts["minutes"]))
        zone = timezone(-offset if parts["sign"] == "-" else offset)
    if day in ("-", "−"):
        day, seconds = "", -seconds
    return Reading(text, seconds, day, zone, is_of_a_clock=bool(day or zone) or parts[0] != text)


def next_time_s(clock: MissionClock, reading: Reading, from_s: float) -> int:
    """The next second at which the clock reads so. If the clocks skip or repeat that reading, the user is asked."""
    for day, times_s in _by_day(clock, reading, from_s):
        if not times_s:
            raise _skipped(reading, day)
        return _the_one(clock, reading, times_s)
    raise InputError(
        f"{quoted(reading.text)} is no time in this mission. Write it as 06:30, Tue 06:30 or 21 Jun 06:30."
    )


def only_time_s(clock: MissionClock, reading: Reading, from_s: int, until_s: int) -> int | None:
    """The one second in that span at which the clock reads so, or None. If there are several, the user is asked."""
    days = list(_by_day(clock, reading, from_s, until_s))
    if times_s := [time_s for _, times_s in days for time_s in times_s]:
        return _the_one(clock, reading, times_s)
    if days:
        raise _skipped(reading, days[0][0])
    return None


def _the_one(clock: MissionClock, reading: Reading, times_s: list[int]) -> int:
    if len(times_s) > 1:
        dated = times_s[-1] - times_s[0] > _DAY_S / 2
        first, second = (clock.text(each, seconds=bool(reading.seconds % 60), dated=dated) for each in times_s[:2])
        how = "more than once in this mission" if dated else "twice, as the clocks go back"
        raise InputError(
            f'{reading.text} comes {how}. Write the one that you mean: "{first}", which is minute '
            f'{times_s[0] / 60:.6g}, or "{second}", which is minute {times_s[1] / 60:.6g}.'
        )
    return times_s[0]


def _skipped(reading: Reading, day: date) -> InputError:
    return InputError(f"The clocks skip {reading.text} on {date_text(day)}, as they go forward. Choose another time.")


def _by_day(
    clock: MissionClock, reading: Reading, from_s: float, until_s: float = math.inf
) -> Iterator[tuple[date, list[int]]]:
    """Each day on which the reading falls due in the span, with its seconds: none if the clocks skip it."""
    if not 0 <= reading.seconds <= _DAY_S:
        raise InputError(f"{quoted(reading.text)} is not a time of day. Give one from 00:00 to 24:00.")
    zone, zero, earliest = reading.zone or clock.zone, clock.zero, clock.moment(from_s)
    if zero is None or earliest is None:
        raise InputError(_OFF_THE_CALENDAR_TEXT)
    try:
        first = in_zone(earliest, zone).date() - timedelta(days=1)
        for day in (first + timedelta(days=days) for days in range(_DAYS_SEARCHED)):
            if reading.day and reading.day not in _names_of(day):
                continue
            typed = datetime.combine(day, time()) + timedelta(seconds=reading.seconds)
            times_s = [math.ceil((each - zero).total_seconds()) for each in instants_of(typed, zone)]
            due_s: Sequence[float] = times_s or [typed.replace(tzinfo=zone).timestamp() - zero.timestamp()]
            if due_s[0] > until_s:
                return
            if within := [each for each in due_s if from_s <= each <= until_s]:
                yield day, [each for each in times_s if each in within]
    except OFF_THE_CALENDAR:
        raise InputError(_OFF_THE_CALENDAR_TEXT) from None


def _names_of(day: date) -> set[str]:
    names = (weekday_text(day), WEEKDAYS[day.weekday()], date_text(day), date_text(day).removeprefix("0"))
    return {name.casefold() for name in (*names, day.isoformat(), f"{day.isoformat()}T")}
