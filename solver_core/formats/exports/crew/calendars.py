"""iCalendar (RFC 5545): a file for each pilot's phone, with an alarm before each time that must not be missed.

Outlook keeps one alarm for an entry, and none that comes after its start. So each time has an entry of its own, and
an entry's first alarm is the one that matters most.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from solver_core.formats.exports.markup import utc_text
from solver_core.formats.exports.request import ExportRequest, Output
from solver_core.report.flights import replanned_at_s
from solver_core.report.kit import kit_list
from solver_core.report.sortie_table import SortieRow, sortie_table
from solver_core.report.wording import TimeFormat
from solver_core.text.clock import MissionClock, offset_text
from solver_core.text.file_names import file_slug

_LAUNCH_WARNING_MIN = 3
_LEAVE_WARNING_MIN = 1
_LONGEST_LINE = 75  # bytes
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n", "\u2028": "\\n", "\u2029": "\\n"})


class _Entry(NamedTuple):
    """`title` holds the time as well, since a phone shows no seconds. Alarms ring `warnings_min` early."""

    key: str
    start_s: int
    end_s: int
    title: str
    details: list[str]
    warnings_min: tuple[int, ...]


def write(request: ExportRequest) -> Output:
    plan, scenario, plan_id = request.plan, request.plan.scenario, request.plan.id
    now_s, pilots, clock = replanned_at_s(plan), kit_list(plan).pilots, request.clock
    entries: dict[str, list[_Entry]] = defaultdict(list)
    for row in sortie_table(plan, request.replay):
        due = _entries(row, clock.text)
        entries[row.pilot] += (each for each in due if each.start_s >= (-math.inf if now_s is None else now_s))
    files = {
        f"-{number:03}-{file_slug(pilot)}": _calendar(f"{scenario.name}, {pilot}", plan_id, clock, entries[pilot])
        for number, pilot in enumerate(pilots, 1)
        if entries[pilot]
    }
    return Output(files, ("Delete any earlier plan's entries from the phones first, or its alarms will ring too.",))


def _entries(row: SortieRow, time: TimeFormat) -> Iterator[_Entry]:
    flight, turn_by_s = row.flight, row.turn_by_s
    uav, site, leaves_s = flight.uav, flight.site, flight.watch_ends_s
    turn = [] if turn_by_s is None else [f"Turn for home by {time(turn_by_s)}, or at {row.turn_level_text} battery."]
    if flight.launch_s is not None:
        details = [
            f"No later than {time(row.no_later_than_s)}." if row.no_later_than_s is not None else "",
            f"Fly with {row.pack}." if row.pack else "",
            f"Take off from pad {row.launch_pad}." if row.launch_pad else "",
            f"Relieve {flight.relieves.uav}." if flight.relieves else "",
        ]
        title, ends_s = f"{time(flight.launch_s)} Launch {uav} to {site}", flight.arrives_s
        ends_s = leaves_s if ends_s is None else ends_s
        yield _Entry(f"{row.number}-launch", flight.launch_s, ends_s, title, details + turn, (_LAUNCH_WARNING_MIN, 0))
    for visit in row.visits:
        title = f"{time(visit.start_s)} {visit.station} is due at {uav}"
        details = [f"If it has not come, turn for home by {time(visit.turn_by_s)}."]
        key = f"{row.number}-visit-{visit.start_s}"
        yield _Entry(key, visit.start_s, visit.end_s, title, details, (_LEAVE_WARNING_MIN, 0))
        if visit.turn_by_s > visit.start_s:
            yield _last_call(key, visit.turn_by_s, f"{uav} for home, unless {visit.station} has come", time)
    if flight.leaves_s is not None or not flight.lost:
        details = [
            f"{row.relieved_by.uav} takes over." if row.relieved_by else "",
            f"Land at {time(flight.lands_s)}." if flight.lands_s is not None else "",
            f"Use pad {row.landing_pad}." if row.landing_pad else "",
        ]
        title = f"{time(leaves_s)} Bring {uav} home from {site}"
        yield _Entry(f"{row.number}-leave", leaves_s, flight.end_s, title, turn + details, (_LEAVE_WARNING_MIN, 0))
        if row.relieved_by and turn_by_s is not None and turn_by_s > leaves_s:
            yield _last_call(f"{row.number}-leave", turn_by_s, f"{uav} for home now, if it is still over {site}", time)


def _last_call(key: str, turn_by_s: int, order: str, time: TimeFormat) -> _Entry:
    """For a pilot who is still waiting for a relief or an FCS."""
    title = f"{time(turn_by_s)} Turn {order}"
    return _Entry(f"{key}-turn", turn_by_s, turn_by_s, title, ["Any later, and it lands without its reserve."], (0,))


def _calendar(name: str, plan_id: str, clock: MissionClock, entries: list[_Entry]) -> bytes:
    def stamp(time_s: int) -> str:
        assert clock.start is not None
        return utc_text(clock.start, time_s).replace("-", "").replace(":", "")

    made = f"{datetime.now(UTC):%Y%m%dT%H%M%SZ}"
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//PerSurv//Pilot's times//EN"]
    lines.append(f"X-WR-CALNAME:{name.translate(_ESCAPES)}\\, plan {plan_id}")
    for entry in sorted(entries, key=lambda each: each.start_s):
        title = entry.title.translate(_ESCAPES)
        moment = clock.moment(entry.start_s)
        times = f"Times are {offset_text(moment) if moment else 'elapsed'}."
        details = "\n".join([*filter(None, entry.details), f"Plan {plan_id}. {times}"])
        lines += ["BEGIN:VEVENT", f"UID:persurv-{plan_id}-{entry.key}", f"DTSTAMP:{made}"]
        lines += [f"DTSTART:{stamp(entry.start_s)}", f"DTEND:{stamp(max(entry.end_s, entry.start_s + 1))}"]
        lines += [f"SUMMARY:{title}", f"DESCRIPTION:{details.translate(_ESCAPES)}"]
        for before_min in entry.warnings_min:
            trigger = f"TRIGGER:-PT{before_min}M" if before_min else "TRIGGER:PT0S"
            lines += ["BEGIN:VALARM", "ACTION:DISPLAY", f"DESCRIPTION:{title}", trigger, "END:VALARM"]
        lines.append("END:VEVENT")
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _folded(line: str) -> bytes:
    """A long line goes on after a space, and is never broken inside a letter."""
    rest, pieces = line.encode(), []
    while len(rest) > _LONGEST_LINE:
        head = rest[:_LONGEST_LINE].decode(errors="ignore").encode()
        pieces.append(head)
        rest = b" " + rest[len(head) :]
    return b"\r\n".join([*pieces, rest, b""])
