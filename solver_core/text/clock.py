"""Mission seconds as people read them. The window, the commands and every export tell the time by `MissionClock`."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cache, cached_property
from typing import Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

TimeMode = Literal["elapsed", "local", "utc"]
TIME_MODES: dict[TimeMode, str] = {"elapsed": "Elapsed time", "local": "Local clock time", "utc": "UTC clock time"}

# Not the system's, which Qt switches to the user's language in the window alone.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

OFF_THE_CALENDAR = (OverflowError, OSError, ValueError)  # a year that this system's clock cannot convert
_LONGEST_CLOCK_CHANGE = timedelta(hours=2)


def elapsed(time_s: int, *, seconds: bool = True) -> str:
    """Hours, minutes and seconds since time 0: "6:42:00" or "-0:19:00"."""
    minutes, rest = divmod(abs(time_s if seconds else time_s // 60 * 60), 60)
    text = f"{'-' if time_s < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{rest:02}" if seconds else text


def duration(seconds: float) -> str:
    """A length of time, exact to the second: "1 h 5 min" or "3 min 20 s"."""
    minutes, rest = divmod(abs(round(seconds)), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    text = " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 s"
    return f"-{text}" if round(seconds) < 0 else text


def weekday_text(day: date) -> str:
    """As in "Tue"."""
    return WEEKDAYS[day.weekday()][:3]


def date_text(day: date) -> str:
    """As in "02 Mar"."""
    return f"{day.day:02} {MONTHS[day.month - 1]}"


def offset_text(moment: datetime) -> str:
    """As in "UTC+02:00"."""
    return f"UTC{moment.isoformat(timespec='seconds')[19:]}"


def computer_zone() -> tzinfo | None:
    """The zone that the variable TZ names, which Windows by itself would misread. None stands for the system's."""
    return _zone_named(os.environ.get("TZ", "").removeprefix(":"))


@cache
def _zone_named(name: str) -> tzinfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None  # a rule such as "CET-1CEST", which the system reads


def in_zone(instant: datetime, zone: tzinfo | None) -> datetime:
    """At the offset that the zone then has. Python adds and compares times wrongly in a zone whose clocks change."""
    there = instant.astimezone(zone)
    return there.replace(tzinfo=timezone(there.utcoffset() or timedelta()), fold=0)


def instants_of(reading: datetime, zone: tzinfo | None) -> list[datetime]:
    """When a clock in the zone shows this: never if the clocks skip it, and twice if they go back over it."""
    guesses = {in_zone(reading.replace(tzinfo=zone, fold=fold).astimezone(UTC), zone) for fold in (0, 1)}
    return sorted(each for each in guesses if each.replace(tzinfo=None) == reading)


@dataclass(frozen=True)
class MissionClock:
    """The one reading of each second of a mission. Without a `start`, times are elapsed whatever the mode."""

    start: datetime | None = None
    mode: TimeMode = "local"

    @property
    def is_elapsed(self) -> bool:
        return self.start is None or self.mode == "elapsed"

    @property
    def title(self) -> str:
        return TIME_MODES["elapsed" if self.is_elapsed else self.mode]

    @cached_property
    def zone(self) -> tzinfo | None:
        """Local time is this computer's, as only its clock changes are known. None stands for the system's zone.

        A start at some other offset, but for UTC, is a mission somewhere else, and local time is the time there.
        """
        if self.mode == "utc":
            return UTC
        here = computer_zone()
        if self.start is None or not self.start.utcoffset():
            return here
        with suppress(*OFF_THE_CALENDAR):
            if self.start.astimezone(here).utcoffset() == self.start.utcoffset():
                return here
        return timezone(self.start.utcoffset() or timedelta())

    @cached_property
    def zero(self) -> datetime | None:
        """The clock time of second 0."""
        return self.moment(0)

    def moment(self, time_s: float) -> datetime | None:
        """The clock time of a mission second; None if times are elapsed, or it is off the end of the calendar."""
        if self.start is None or self.mode == "elapsed":
            return None
        try:
            return in_zone(self.start.astimezone(UTC) + timedelta(seconds=round(time_s)), self.zone)
        except OFF_THE_CALENDAR:
            return None

    def text(self, time_s: float, *, seconds: bool = True, dated: bool = False) -> str:
        """Elapsed "6:42:00"; or "06:42:00", with the day if it is `dated` or not the first: "Tue 06:42:00"."""
        moment = self.moment(time_s)
        if moment is None or self.zero is None:
            return elapsed(round(time_s), seconds=seconds)
        return f"{self._day(moment, self.zero, dated)}{moment:{'%H:%M:%S' if seconds else '%H:%M'}}{self.mark(moment)}"

    def in_full(self, time_s: int) -> str:
        """For a sentence that may stand beside times on any clock: "14:12:00 UTC+01:00" or "0:12:00 elapsed"."""
        moment = self.moment(time_s)
        if moment is None or self.zero is None:
            return f"{elapsed(time_s)} elapsed"
        return f"{self._day(moment, self.zero, dated=False)}{moment:%H:%M:%S} {offset_text(moment)}"

    def mark(self, moment: datetime) -> str:
        """What follows a reading to make it sure: Z, or the offset once the clocks have changed or as they go back."""
        if self.mode == "utc":
            return "Z"
        has_changed = self.zero is not None and moment.utcoffset() != self.zero.utcoffset()
        return f" ({offset_text(moment)})" if has_changed or self._comes_again(moment) else ""

    def _comes_again(self, moment: datetime) -> bool:
        try:
            is_near_a_change = (moment + _LONGEST_CLOCK_CHANGE).astimezone(self.zone).utcoffset() != moment.utcoffset()
            return is_near_a_change and len(instants_of(moment.replace(tzinfo=None), self.zone)) > 1
        except OFF_THE_CALENDAR:
            return False

    @staticmethod
    def _day(moment: datetime, zero: datetime, dated: bool) -> str:
        days = abs((moment.date() - zero.date()).days)
        if days == 0 and not dated:
            return ""
        return f"{weekday_text(moment) if days < len(WEEKDAYS) and not dated else date_text(moment)} "
