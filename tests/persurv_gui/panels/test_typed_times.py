import random
from datetime import datetime

import pytest

from persurv_gui.common.display import Display
from persurv_gui.panels.typed_times import parse_start, parse_windows, start_text, windows_text
from solver_core.errors import InputError


def clock(start, mode="local"):
    return Display(start=datetime.fromisoformat(start), time_mode=mode)


@pytest.mark.parametrize(
    ("text", "windows"),
    [
        ("0:00-2:00; 5:30 to 26:00", [(0, 120), (330, 1560)]),
        ("0:00–1:00,2:00—2:00:30", [(0, 60), (120, 120.5)]),
        ("1,5-90, 100 min - 120 min;", [(1.5, 90), (100, 120)]),
        ("90 s-1 h 30", [(1.5, 90)]),
        (" ", []),
    ],
)
def test_elapsed_windows(text, windows):
    assert parse_windows(text, Display()) == windows


@pytest.mark.parametrize(
    ("text", "windows"),
    [
        ("22:00-05:30", [(240, 690)]),
        ("22:00-05:00; 22:00-05:00", [(240, 660), (1680, 2100)]),
        ("10pm to 5.30 a.m.", [(240, 690)]),
        ("2200-0530,0600-0700", [(240, 690), (720, 780)]),
        ("midnight-noon", [(360, 1080)]),
        ("18h30-19.15", [(30, 75)]),
        ("18:00-18:00", [(0, 1440)]),
        ("20:00-24:00", [(120, 360)]),
        ("wed 06:00 - 23 Jun 07:00", [(2160, 2220)]),
        ("17:00Z-90 min", [(0, 90)]),
    ],
)
def test_clock_windows_cross_midnight(london, text, windows):
    assert parse_windows(text, clock("2027-06-21T18:00+01:00")) == windows


@pytest.mark.parametrize(
    ("text", "reason"),
    [("22-5", "not a time"), ("22:00", "each window"), ("25:00-26:00", "time of day"), ("Xyz 1:00-2:00", "no time")],
)
def test_wrong_clock_windows(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_windows(text, clock("2027-06-21T18:00+01:00"))


@pytest.mark.parametrize("text", ["6pm-8pm", "1800-2000"])
def test_clock_times_need_a_start(text):
    with pytest.raises(InputError, match="Set Start"):
        parse_windows(text, Display())


@pytest.mark.parametrize("text", ["6pm", "6 PM", "6:00 p.m.", "1800", "1800 hrs", "18.00", "18h00", "18", "today 6pm"])
def test_six_in_the_evening(london, text):
    assert f"{parse_start(text, Display()):%H:%M}" == "18:00"
    assert start_text(parse_start("2027-06-21 6pm", Display())) == "2027-06-21 18:00+01:00"
    assert start_text(parse_start("2027-06-21 0600", Display())) == "2027-06-21 06:00+01:00"
    assert (parse_start("tomorrow noon", Display()).date() - parse_start(text, Display()).date()).days == 1


def test_windows_over_clock_changes(london):
    assert parse_windows("23:00-03:00", clock("2027-10-30T23:00+01:00")) == [(0, 300)]
    assert parse_windows("23:00-03:00", clock("2027-03-27T23:00+00:00")) == [(0, 180)]
    with pytest.raises(InputError, match="skip 01:30"):
        parse_windows("23:00-01:30", clock("2027-03-27T23:00+00:00"))
    with pytest.raises(InputError, match=r'comes twice.*"Sun 01:30 \(UTC\+01:00\)".*"Sun 01:30 \(UTC\+00:00\)"'):
        parse_windows("23:00-01:30", clock("2027-10-30T23:00+01:00"))
    assert parse_windows("23:00-01:30 (UTC+00:00)", clock("2027-10-30T23:00+01:00")) == [(0, 210)]


@pytest.mark.parametrize("mode", ["elapsed", "local", "utc"])
@pytest.mark.parametrize("start", ["2027-10-30T22:00+01:00", "2027-03-27T22:00:30-05:00"])
def test_what_is_shown_can_be_typed_back(london, start, mode):
    display, dice = clock(start, mode), random.Random(1)
    for span_s in [6 * 3600, 20 * 86400] * 20:
        ends = [second / 60 for second in sorted(dice.sample(range(0, span_s, 30), 6))]
        windows = list(zip(ends[::2], ends[1::2], strict=True))
        assert parse_windows(windows_text(windows, display), display) == windows


def test_start_is_on_the_clock_being_shown(london):
    assert start_text(parse_start("2027-06-21 6:30", Display())) == "2027-06-21 06:30+01:00"
    assert start_text(parse_start("2027-06-21 06:30", Display(time_mode="utc"))) == "2027-06-21 06:30+00:00"
    assert start_text(parse_start("2027-06-21t06:30-04:00", Display())) == "2027-06-21 06:30-04:00"
    assert f"{parse_start('18:45', Display()):%H:%M}" == "18:45"
    assert parse_start("", Display()) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("2027-03-28 01:30", "skip"),
        ("2027-10-31 01:30", "twice"),
        ("3/4/2027", "2027-06-21"),
        ("9999-12-31 25:00", "Write"),
        ("6", "6am or 6pm"),
        ("13pm", "time of day"),
    ],
)
def test_a_start_is_never_guessed(london, text, reason):
    with pytest.raises(InputError, match=reason):
        parse_start(text, Display())
