"""The events of one replan, checked against the plan in force."""

from collections.abc import Sequence
from difflib import get_close_matches

from solver_core.errors import InputError
from solver_core.plan import Event, Plan, Vehicle
from solver_core.problem.mission import minutes
from solver_core.scenario import BASE
from solver_core.seconds import seconds_up
from solver_core.text.names import listed, quoted

FCS = "FCS"
LEAD_S = 3600  # how long before its first launch a mission can be replanned
_MOST_NAMES_TO_LIST = 12
# A vehicle must be there before anything befalls it, and a launch that was missed changes where others are.
_ORDER = ("joined", "missed", "grounded", "battery", "lost")


def replannable_span(plan: Plan) -> tuple[int, int]:
    """The first and the last second at which a replan can be made, whatever has been reported so far."""
    times = [time for vehicle in plan.vehicles for each in vehicle.activities for time in (each.start_s, each.end_s)]
    return min([0, *times]) - LEAD_S, max([seconds_up(plan.scenario.horizon_min), *times])


def check_moment(plan: Plan, now: int) -> None:
    first, last = replannable_span(plan)
    if not first <= now <= last:
        raise InputError(
            f"Minute {minutes(now)} is outside the mission. Give a time from {minutes(first)} min, an hour before it "
            f"begins, to {minutes(last)} min, when it is over."
        )
    if now < (latest := max((event.at_s for event in plan.events), default=now)):
        raise InputError(
            f"This plan was already replanned at minute {minutes(latest)}, so it cannot be at minute {minutes(now)}. "
            "Give a later time, or start again from the plan before."
        )


def settled_events(plan: Plan, events: Sequence[Event]) -> tuple[Event, ...]:
    """With names spelt as in the plan, types filled in, and in the order that they take effect."""
    if len({event.at_s for event in events}) > 1:
        raise InputError("The events of one replan happen at one moment. Replan once for each moment, in order.")
    fleet = {vehicle.name: vehicle.kind for vehicle in plan.vehicles}
    lost = {event.vehicle: event.at_s for event in plan.events if event.kind == "lost"}
    settled: dict[tuple[str, str], Event] = {}
    for event in sorted(events, key=lambda each: _ORDER.index(each.kind)):
        if event.kind == "joined":
            event = _joining(plan, event, list(fleet))
            fleet[event.vehicle] = "fcs" if event.type == FCS else "uav"
        name = _known(event.vehicle, list(fleet))
        if name in lost:
            raise InputError(f"{name} was lost at minute {minutes(lost[name])}, so nothing more can befall it.")
        if (event.kind, name) in settled:
            raise InputError(f'{name} has two "{event.kind}" events; give one.')
        if fleet[name] == "fcs" and event.kind in ("missed", "battery"):
            raise InputError(f"{name} is a flying charging station, which can only be lost, be grounded or join.")
        if event.until_s is not None and event.until_s <= event.at_s:
            raise InputError(
                f"{name} is grounded until minute {minutes(event.until_s)}, which is not after minute "
                f"{minutes(event.at_s)}. Give the mission minute at which it may fly again, not how long that is."
            )
        settled[event.kind, name] = event.model_copy(update={"vehicle": name})
    return tuple(settled.values())


def newcomer(event: Event) -> Vehicle:
    is_fcs = event.type == FCS
    kind, uav_type = ("fcs", None) if is_fcs else ("uav", event.type)
    return Vehicle(name=event.vehicle, kind=kind, type=uav_type, starts_at=BASE, activities=())


def _plain(name: str) -> str:
    return "".join(name.casefold().split())


def _known(typed: str, names: list[str]) -> str:
    alike = [typed] if typed in names else [name for name in names if _plain(name) == _plain(typed)]
    if len(alike) == 1:
        return alike[0]
    choices = alike or (names if len(names) <= _MOST_NAMES_TO_LIST else get_close_matches(typed, names, cutoff=0))
    raise InputError(f"The plan has no vehicle named {quoted(typed)}. Use a name from it, such as {listed(choices)}.")


def _joining(plan: Plan, event: Event, names: list[str]) -> Event:
    name = event.vehicle
    if taken := [each for each in names if _plain(each) == _plain(name)]:
        raise InputError(f"The plan already has a vehicle named {quoted(taken[0])}. Give the new one another name.")
    kinds = [kind.name for kind in plan.scenario.uav_types]
    if plan.design != "hands-off":
        kinds = [FCS, *kinds]
    if event.type is None:
        if plan.design == "hands-off" and len(kinds) > 1:
            raise InputError(f"The mission has several UAV types. Say which {name} is: {', '.join(kinds)}.")
        return event.model_copy(update={"type": kinds[0]})
    alike = [event.type] if event.type in kinds else [kind for kind in kinds if _plain(kind) == _plain(event.type)]
    if len(alike) != 1:
        raise InputError(f"{name} cannot join as a {quoted(event.type)}. This plan flies: {', '.join(kinds)}.")
    return event.model_copy(update={"type": alike[0]})
