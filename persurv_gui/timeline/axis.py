"""The time axis: elapsed, local or UTC, with ticks on round readings of that clock."""

from collections.abc import Callable

from persurv_gui.common.display import Display
from persurv_gui.timeline.time_range import ROUND_STEPS_S

DAY_S = 86_400
LABEL_GAP_PX = 24


def ticks(
    display: Display, left_s: float, right_s: float, width_px: float, text_width: Callable[[str], float]
) -> list[tuple[int, str]]:
    """As many labelled times as fit."""
    for step_s in ROUND_STEPS_S:
        widest = max(text_width(display.time(time_s, seconds=step_s < 60)) for time_s in (left_s, right_s))
        if step_s / (right_s - left_s) * width_px >= widest + LABEL_GAP_PX:
            break
    unit_s = min(step_s, DAY_S)
    time_s = int(left_s) - past_round(display, int(left_s), unit_s)
    found = []
    while time_s <= right_s:
        if time_s >= left_s:
            found.append((time_s, display.time(time_s, seconds=step_s < 60)))
        time_s += step_s
        # After the clocks change, a step no longer ends on a round reading.
        past_s = past_round(display, time_s, unit_s)
        time_s += unit_s - past_s if past_s >= unit_s / 2 else -past_s
    return found


def past_round(display: Display, time_s: int, unit_s: int) -> int:
    """How long it is since the clock last read a whole number of units."""
    moment = display.clock.moment(time_s)
    return (time_s if moment is None else moment.hour * 3600 + moment.minute * 60 + moment.second) % unit_s
