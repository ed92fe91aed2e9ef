"""The ways in which a plan can be put on the clock."""

import math
from typing import NamedTuple

from persurv_gui.run.model.clock import Clock
from solver_core.check import Checked
from solver_core.errors import InputError
from solver_core.report.launch_list import launch_list
from solver_core.report.positions import time_span
from solver_core.text.clock import MissionClock, duration

LEAD_S = 60  # from pressing Start to the first task
REHEARSAL_SPEEDS = (1, 5, 10, 30, 60)
USUAL_REHEARSAL_SPEED = 10


class Start(NamedTuple):
    checked: Checked
    clock: Clock
    rehearsal: bool = False


def first_task_s(checked: Checked) -> int:
    """Or, in a plan that has been repaired, the last report: what came before that is history."""
    tasks = launch_list(*checked)
    return max([min([0, *(task.time_s for task in tasks[:1])]), *(event.at_s for event in checked.plan.events)])


def on_schedule(checked: Checked, wall_s: float) -> Start | None:
    """None if the plan names no start, or is over by now."""
    start = checked.plan.scenario.start
    if start is None or wall_s >= start.timestamp() + time_span(checked.plan)[1]:
        return None
    return Start(checked, Clock(wall_s=start.timestamp(), mission_s=0))


def at_once(checked: Checked, wall_s: float) -> Start:
    """The watch begins on a whole minute, so that clock times stay easy to read."""
    return _beginning_at(checked, math.ceil((wall_s + LEAD_S - first_task_s(checked)) / 60) * 60)


def under_way(checked: Checked, wall_s: float, since_min: float) -> Start:
    """For a crew that began from paper. Raises InputError."""
    ends_s = time_span(checked.plan)[1]
    if not 0 <= since_min * 60 < ends_s:
        raise InputError(f"The last landing is {duration(ends_s)} after the watch begins. Give a time within that.")
    return _beginning_at(checked, round(wall_s - since_min * 60))


def rehearsal(checked: Checked, wall_s: float) -> Start:
    clock = Clock(wall_s=wall_s, mission_s=first_task_s(checked) - LEAD_S, speed=USUAL_REHEARSAL_SPEED)
    return Start(checked, clock, rehearsal=True)


def _beginning_at(checked: Checked, zero_wall_s: int) -> Start:
    """A plan with clock times gets new ones, and with them a new id: its old printouts would mislead."""
    plan = checked.plan
    if (start := plan.scenario.start) is not None:
        # If the clocks have changed since the day that it was planned for, the old offset is now another zone's.
        moved = MissionClock(start).moment(zero_wall_s - start.timestamp())
        plan = plan.model_copy(update={"scenario": plan.scenario.replace(start=moved)})
    return Start(Checked(plan, checked.replay), Clock(wall_s=zero_wall_s, mission_s=0))
