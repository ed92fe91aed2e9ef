from datetime import datetime

import pytest

from persurv_gui.common.display import Display
from solver_core.scenario import Place
from solver_core.text.units import UNITS

HOUR = 3600


@pytest.mark.parametrize(
    ("units", "distance", "speed"),
    [
        ("nautical", "10 NM", "30 kt"),
        ("metric", "18.5 km", "55.6 km/h"),
        ("metres", "18520 m", "15.4 m/s"),
        ("statute", "11.5 mi", "34.5 mph"),
    ],
)
def test_units(units, distance, speed):
    display = Display(units=UNITS[units])
    assert (display.distance(10), display.speed(30)) == (distance, speed)


def test_places():
    assert Display(units=UNITS["metres"]).place(Place(x=1, y=-0.5)) == "1852, -926 m"
    assert Display(notation="mgrs").place(Place(lat=51.5, lon=-0.1)).startswith("30U")


def test_without_a_start_times_are_elapsed_in_any_mode():
    display = Display(time_mode="utc")
    assert [display.time(s) for s in (-1140, 0, 26 * HOUR + 59)] == ["−0:19", "0:00", "26:00"]
    assert display.time(-61, seconds=True) == "−0:01:01"
    assert display.clock.title == "Elapsed time"


def test_clock_times_name_the_day_after_midnight():
    display = Display(time_mode="utc", start=datetime.fromisoformat("2027-06-21T23:30+02:00"))
    assert [display.time(h * HOUR) for h in (0, 3, 240)] == ["21:30Z", "Tue 00:30Z", "01 Jul 21:30Z"]


def test_local_time_is_the_missions_if_its_start_is_elsewhere(london):
    assert Display(start=datetime.fromisoformat("2027-06-21T17:00+09:00")).time(HOUR) == "18:00"
    assert Display(start=datetime.fromisoformat("2027-06-21T17:00Z")).time(HOUR) == "19:00"


def test_local_times_follow_the_clock_changes(london):
    autumn = Display(start=datetime.fromisoformat("2027-10-31T00:30+01:00"))
    assert [autumn.time(h * HOUR) for h in (0, 1, 2)] == ["00:30", "01:30 (UTC+01:00)", "01:30 (UTC+00:00)"]
    spring = Display(start=datetime.fromisoformat("2027-03-28T00:30+00:00"))
    assert spring.time(HOUR) == "02:30 (UTC+01:00)"
