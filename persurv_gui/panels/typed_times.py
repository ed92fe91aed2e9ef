"""The mission's start and the watch windows, as they are typed and shown."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, time, timedelta

from persurv_gui.common.display import Display
from solver_core.errors import InputError
from solver_core.text.amounts import parse_minutes
from solver_core.text.clock import OFF_THE_CALENDAR, MissionClock, in_zone, instants_of
from solver_core.text.readings import next_time_s, on_the_24_hour_clock, parse_reading

_DASH = re.compile(r"(?<!UTC)[-–—]|\bto\b", re.IGNORECASE)
_DAYS_AHEAD = {"TODAY": 0, "TONIGHT": 0, "TOMORROW": 1}


def start_text(start: datetime | None) -> str:
    return "" if start is None else start.isoformat(" ", "seconds" if start.second else "minutes")


def parse_start(text: str, display: Display) -> datetime | None:
    """With no offset, a time is on the clock being shown. With no date, it is today's."""
    text = text.strip().upper()
    zone = display.clock.zone
    now = in_zone(datetime.now(UTC), zone)
    if not text:
        return None
    if text == "NOW":
        return in_zone(now.replace(second=0, microsecond=0), MissionClock(mode=display.time_mode).zone)
    day = next((word for word in _DAYS_AHEAD if word in text.split()), "TODAY")
    text = on_the_24_hour_clock(text.replace(day, ""))
    if re.fullmatch(r"[1-9]|1[0-2]", text):
        raise InputError(f"{text} could be {text}am or {text}pm. Write the one that you mean.")
    try:
        text = re.sub(r"(^|[ T])(\d:)", r"\g<1>0\2", text)
        if re.fullmatch(r"\d\d(:.*)?", text):
            typed = datetime.combine(now.date() + timedelta(days=_DAYS_AHEAD[day]), time.fromisoformat(text))
        else:
            typed = datetime.fromisoformat(text)
        instants = [typed] if typed.tzinfo else instants_of(typed, zone)
    except OFF_THE_CALENDAR:
        raise InputError("Write it as 18:30, 6pm, tomorrow 0600, 2027-06-21 18:30 or now.") from None
    if not instants:
        raise InputError(f"The clocks skip {typed:%H:%M} that day; choose another time.")
    if len(instants) > 1:
        raise InputError(f"{typed:%H:%M} comes twice that day; write {' or '.join(map(start_text, instants))}.")
    return instants[0]


def windows_text(windows_min: Sequence[tuple[float, float]] | None, display: Display) -> str:
    def reading(minutes: float) -> str:
        moment = display.clock.moment(minutes * 60)
        return display.time(minutes * 60, seconds=bool(moment.second if moment else round(minutes * 60) % 60))

    return "; ".join(f"{reading(opens)}–{reading(closes)}" for opens, closes in windows_min or ())


def parse_windows(text: str, display: Display) -> list[tuple[float, float]]:
    """In minutes from the start. A clock time means the next time that the clock reads so."""
    example = "0:00-2:00" if display.clock.is_elapsed else "22:00-05:30"
    windows: list[tuple[float, float]] = []
    # A comma parts windows too, unless it is a decimal one.
    for part in filter(str.strip, re.split(r";|,\s|(?<=:\d\d),|(?<=[\d\s][ap]m),|(?<=\d{4}),(?=\d{4})", text)):
        ends = [end.strip() for end in _DASH.split(part)]
        if len(ends) != 2 or not all(ends):
            raise InputError(f"Write each window as {example}, with a semicolon between windows.")
        opens_s = _seconds(ends[0], display.clock, round(windows[-1][0] * 60) + 1 if windows else 0)
        windows.append((opens_s / 60, _seconds(ends[1], display.clock, opens_s + 1) / 60))
    return windows


def _seconds(text: str, clock: MissionClock, earliest_s: float) -> float:
    reading = parse_reading(text)
    if clock.is_elapsed and reading and reading.is_of_a_clock:
        if re.fullmatch(r"\d{1,2}[.h]\d\d", text):  # as a length of time, 1.30 and 1h30 have a meaning too
            return parse_minutes(text) * 60
        remedy = "Write it as 6:30." if clock.start else "Set Start on the Mission tab first."
        advice = f" If you mean minutes, write {text} min." if text.isdigit() else ""
        raise InputError(f'"{text}" is a clock time, but times are elapsed. {remedy}{advice}')
    if reading is None:
        if ":" in text or not (clock.is_elapsed or re.search(r"\d\s*(min|mins|minutes|hours?)$", text, re.I)):
            raise InputError(f'"{text}" is not a time; write it as 06:30, 6pm, 1800, or as 90 min from the start.')
        return parse_minutes(text) * 60
    # A named day needs no help from the order.
    return reading.seconds if clock.is_elapsed else next_time_s(clock, reading, 0 if reading.day else earliest_s)
