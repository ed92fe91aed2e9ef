import pytest

from solver_core.errors import InputError
from solver_core.text.amounts import (
    parse_bearing,
    parse_knots,
    parse_metres,
    parse_minutes,
    parse_percent,
    parse_wait_minutes,
)
from solver_core.text.clock import duration


@pytest.mark.parametrize(
    ("text", "minutes"),
    {
        "90 s": 1.5,
        "90s": 1.5,
        "1,5": 1.5,
        "1,5 min": 1.5,
        "1:30": 1.5,
        "1:30 h": 90,
        "1:30:00": 90,
        "1 h": 60,
        "1H30": 90,
        "1 hour, 30 minutes": 90,
        "1 hr and 5 mins.": 65,
        "2m30": 2.5,
        "2 days": 2880,
        "-5 min": -5,
        "1e1": 10,
    }.items(),
)
def test_durations(text, minutes):
    assert parse_minutes(text) == pytest.approx(minutes)


def test_any_duration_that_is_shown_can_be_typed_back():
    assert all(parse_minutes(duration(s)) * 60 == pytest.approx(s) for s in range(0, 200_000, 37))


def test_a_colon_follows_the_field():
    assert parse_minutes("8:30", bare_min=60) == 510
    assert [parse_minutes(text, likely_min=(5, 720)) for text in ("1:30", "38:30", "0:00")] == [90, 38.5, 0]
    with pytest.raises(InputError, match="6 min or 6 h"):
        parse_minutes("6:00", likely_min=(5, 720))


@pytest.mark.parametrize(
    "text", ["", "soon", "30 min 1 h", "1 h 2 h", "1:75", "5 km", "1:30 s", "1 30 min", "20%", "-"]
)
def test_what_is_no_duration(text):
    with pytest.raises(InputError):
        parse_minutes(text)


@pytest.mark.parametrize("text", ["10 m/s", "10m/s", "36 KM/H", "36kph", "22,3694 mph", "19.4384 knots", "19,4384"])
def test_speeds(text):
    assert parse_knots(text) == pytest.approx(19.4384, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "metres"),
    {"400 ft": 121.92, "400'": 121.92, "-1,5km": -1500, "1 NM": 1852, "1 200 m": 1200, "3": 3}.items(),
)
def test_lengths(text, metres):
    assert parse_metres(text) == pytest.approx(metres)


def test_shares_and_bearings():
    assert [parse_percent(text) for text in ("20%", "20", " 12,5 % ", "0.5%", "0")] == [20, 20, 12.5, 0.5, 0]
    assert [parse_bearing(text) for text in ("270°", "270 deg", "sw", "North-West", "NNE")] == [
        270,
        270,
        225,
        315,
        22.5,
    ]


@pytest.mark.parametrize(
    ("parse", "text", "reason"),
    [
        (parse_metres, "1,500 m", "1500 or about 1.5"),
        (parse_percent, "0.2", "20% or 0.2%"),
        (parse_knots, "12 m", "not a speed"),
        (parse_metres, "12 min", "not a length"),
    ],
)
def test_nothing_is_guessed(parse, text, reason):
    with pytest.raises(InputError, match=reason):
        parse(text)


def test_a_wait_that_could_be_a_time_of_day_is_asked_about():
    assert [parse_wait_minutes(text) for text in ("20", "1 h 30", "1:30 h", "45:30")] == [20, 90, 90, 45.5]
    with pytest.raises(InputError, match="03:30 could be a time of day"):
        parse_wait_minutes("03:30")
