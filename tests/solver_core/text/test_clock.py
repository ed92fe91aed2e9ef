import os
import subprocess
import sys
from datetime import datetime

import pytest

from solver_core.text.clock import MissionClock, duration, elapsed
from solver_core.text.readings import only_time_s, parse_reading


@pytest.mark.parametrize(
    ("time_s", "text"), [(0, "0:00:00"), (24125, "6:42:05"), (-61, "-0:01:01"), (90000, "25:00:00")]
)
def test_elapsed(time_s, text):
    assert elapsed(time_s) == text


@pytest.mark.parametrize(("seconds", "text"), [(0, "0 s"), (200, "3 min 20 s"), (3900, "1 h 5 min"), (-60, "-1 min")])
def test_duration(seconds, text):
    assert duration(seconds) == text


def clock(start, mode="local"):
    return MissionClock(datetime.fromisoformat(start), mode)


def test_a_clock_time_gains_its_day_after_midnight():
    shown = [clock("2026-03-01T23:30:00+02:00").text(time_s) for time_s in (-60, 1800, 7 * 86_400)]
    assert shown == ["23:29:00", "Mon 00:00:00", "08 Mar 23:30:00"]


def test_a_time_off_the_calendar_is_shown_as_elapsed():
    assert clock("9999-12-31T23:30:00Z").text(3600) == "1:00:00"


@pytest.mark.parametrize("mode", ["local", "utc"])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Havana", "Australia/Lord_Howe", "Asia/Kolkata"])
def test_every_reading_that_is_printed_means_its_own_second(monkeypatch, zone, mode):
    """Each start is on the eve of a clock change in one of these zones. Havana's is at midnight."""
    monkeypatch.setenv("TZ", zone)
    for day in ("03-13", "03-27", "04-03", "10-02", "10-30", "11-06"):
        mission = clock(f"2027-{day}T11:00:00Z", mode)
        for time_s in range(-3600, 21 * 3600, 899):
            for text in (mission.text(time_s), mission.text(time_s, dated=True), mission.in_full(time_s)):
                assert only_time_s(mission, parse_reading(text), -3600, 21 * 3600) == time_s, text


def test_the_system_s_own_zone_is_used_when_no_variable_names_one():
    code = (
        "from datetime import datetime; from solver_core.text.clock import MissionClock;"
        "clock = MissionClock(datetime.fromisoformat('2027-11-07T04:30Z'));"
        "print([clock.text(hours * 3600, seconds=False) for hours in range(3)])"
    )
    environment = os.environ | {"TZ": "XST5XDT,M3.2.0,M11.1.0"}  # a rule, which each system reads for itself
    shown = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert shown.strip() == str(["00:30", "01:30 (UTC-04:00)", "01:30 (UTC-05:00)"])
