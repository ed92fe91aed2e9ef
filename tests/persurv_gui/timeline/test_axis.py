from datetime import datetime

import pytest

from persurv_gui.common.display import Display
from persurv_gui.timeline.axis import ticks

HOUR = 3600


def labels(display, left_s, right_s, width_px):
    return [text for _, text in ticks(display, left_s, right_s, width_px, lambda _: 60)]


def test_elapsed_ticks_are_round_before_and_after_the_start():
    assert labels(Display(), -2000, 4000, 400) == ["−0:30", "0:00", "0:30", "1:00"]


def test_a_close_view_shows_seconds():
    assert labels(Display(), 55, 125, 250) == ["0:01:00", "0:01:30", "0:02:00"]


def test_clock_ticks_fall_on_the_clock_s_hours_across_midnight():
    display = Display(start=datetime.fromisoformat("2026-06-01T22:20:00+00:00"), time_mode="utc")
    assert ticks(display, 0, 3 * HOUR, 300, lambda _: 60) == [
        (2400, "23:00Z"),
        (6000, "Tue 00:00Z"),
        (9600, "Tue 01:00Z"),
    ]


@pytest.mark.parametrize(
    ("start", "after"), [("2026-03-29T00:00+01:00", "+02:00"), ("2026-10-25T00:00+02:00", "+01:00")]
)
def test_local_ticks_stay_round_when_the_clocks_change(berlin, start, after):
    found = labels(Display(start=datetime.fromisoformat(start)), 0, 10.5 * HOUR, 330)
    assert found == ["00:00", *(f"{hour}:00 (UTC{after})" for hour in ("03", "06", "09"))]


def test_labels_have_room_on_the_longest_mission_in_the_narrowest_pane():
    found = ticks(Display(), 0, 60 * 24 * HOUR, 400, lambda _: 60)
    assert 2 <= len(found) <= 400 / 60
