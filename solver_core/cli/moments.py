"""A moment of a mission, typed as its minute or as the plan prints it."""

import argparse

from solver_core.cli.arguments import number
from solver_core.errors import InputError
from solver_core.limits import MAX_MINUTES
from solver_core.plan import Plan
from solver_core.seconds import seconds_up
from solver_core.text.clock import MissionClock
from solver_core.text.names import quoted
from solver_core.text.readings import Reading, next_time_s, only_time_s, parse_reading

Moment = float | Reading


def minutes(text: str) -> float:
    if abs(value := number(text)) > 2 * MAX_MINUTES:
        raise argparse.ArgumentTypeError(f"{value:g} minutes is outside any mission")
    return value


def moment(text: str) -> Moment:
    """A bare number is a minute of the mission, even if it could be a time of day."""
    if ":" not in text and not text.strip()[-1:].isalpha():
        return minutes(text)
    try:
        reading = parse_reading(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if reading is None:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a minute, or a time such as 23:10 or Tue 23:10:30")
    return reading


def now_in(plan: Plan, clock: MissionClock, moment: Moment) -> int:
    """A clock time must come once only between the last replan, or the hour before the mission, and its end."""
    if not isinstance(moment, Reading) or clock.is_elapsed:
        return next_in(clock, moment, 0)
    from solver_core.problem.events import replannable_span  # slow to load

    first_s, last_s = replannable_span(plan)
    from_s = max([first_s, *(event.at_s for event in plan.events)])
    if (time_s := only_time_s(clock, moment, from_s, last_s)) is None:
        earliest, latest = clock.in_full(from_s), clock.in_full(last_s)
        raise InputError(f"This plan cannot be replanned at {moment.text}. Give a time from {earliest} to {latest}.")
    return time_s


def next_in(clock: MissionClock, moment: Moment, from_s: int) -> int:
    """A clock time means the next time that the clock reads so."""
    if not isinstance(moment, Reading):
        return seconds_up(moment)
    if not clock.is_elapsed:
        return next_time_s(clock, moment, from_s)
    if moment.is_of_a_clock:
        raise InputError(f"{quoted(moment.text)} is a clock time, but times are elapsed. Write it as 6:30 or a minute.")
    return moment.seconds
