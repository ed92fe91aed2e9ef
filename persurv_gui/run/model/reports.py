"""What can be reported of a vehicle, as answers that take one click."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from persurv_gui.run.model.departures import departures
from persurv_gui.run.model.fleet import VehicleStatus
from solver_core.errors import InputError
from solver_core.limits import MAX_MINUTES
from solver_core.plan import Event, Plan
from solver_core.seconds import seconds_down, seconds_up
from solver_core.text.amounts import parse_minutes, parse_percent, parse_wait_minutes
from solver_core.text.clock import duration
from solver_core.text.names import clean_name, unused_name

DELAYS_MIN = (5, 15)
GROUNDINGS_MIN = (5, 15, 30, 60)
READINGS_PERCENT = (80, 70, 60, 50, 40, 30, 25, 20, 15, 10)
MOST_READINGS = 8

Report = Callable[[int], list[Event]]  # given the moment of the click


class Question(NamedTuple):
    """`typed` reads any other answer, or raises InputError; `hint` says what it takes."""

    title: str
    answers: dict[str, Report]
    typed: Callable[[str], Report] | None = None
    hint: str = ""


def questions_about(vehicle: VehicleStatus, plan: Plan) -> list[Question]:
    name, horizon_s = vehicle.name, seconds_up(plan.scenario.horizon_min)
    for_good = partial(_grounded, name, horizon_s, None)
    questions = []
    if vehicle.launched and vehicle.full_s:
        delays: dict[str, Report] = {
            f"in {each} min": _after_missing(name, partial(_grounded, name, horizon_s, 60 * each))
            for each in DELAYS_MIN
        }
        answers = {"now": _after_missing(name, lambda _: []), **delays, "not today": _after_missing(name, for_good)}
        questions.append(Question("Did not launch. It can go", answers))
    if vehicle.in_air and vehicle.full_s and vehicle.level is not None:
        lower = [each for each in READINGS_PERCENT if each < round(100 * vehicle.level)][:MOST_READINGS]
        readings: dict[str, Report] = {
            f"{each}%": partial(_battery, name, vehicle.full_s * each // 100) for each in lower
        }
        questions.append(
            Question("Battery is down to", readings, partial(_typed_battery, name, vehicle.full_s), "other %")
        )
    groundings: dict[str, Report] = {
        duration(60 * each): partial(_grounded, name, horizon_s, 60 * each) for each in GROUNDINGS_MIN
    }
    title = "Cannot launch again for" if vehicle.in_air else "Grounded for"
    questions.append(Question(title, groundings | {"today": for_good}, partial(_typed_grounding, name), "other min"))
    return [
        *questions,
        Question("Crashed or gone, with its pack" if vehicle.full_s else "Gone", {"Lost": partial(_lost, name)}),
    ]


def questions_on_joining(plan: Plan, pending: Sequence[Event]) -> list[Question]:
    taken = {vehicle.name for vehicle in plan.vehicles} | {event.vehicle for event in pending}
    kinds = {uav.name: (uav.names, f"UAV {len(plan.uavs) + 1}") for uav in plan.scenario.uav_types}
    if plan.design != "hands-off":
        kinds["FCS"] = (), f"FCS {len(plan.stations) + 1}"
    questions = []
    for kind, (own_names, numbered) in kinds.items():
        name = next((each for each in own_names if each not in taken), unused_name(numbered, taken))
        typed = partial(_typed_name, kind, taken)
        questions.append(
            Question(f"{kind}, full and ready. Call it", {name: partial(_joined, name, kind)}, typed, "other")
        )
    return questions


def restated(events: Sequence[Event], plan: Plan, now_s: int) -> list[Event]:
    """The same news at a later moment, if the crew has meanwhile flown whatever of the plan they could."""
    since_s = min((event.at_s for event in events), default=now_s)
    uavs = {uav.name for uav in plan.uavs} - {event.vehicle for event in events if event.kind == "missed"}
    stayed = {
        each.vehicle
        for each in departures(plan, since_s)
        if each.is_launch and each.time_s < now_s and each.vehicle in uavs and each.is_overruled_by(events)
    }
    later = [Event(kind="missed", at_s=now_s, vehicle=name) for name in sorted(stayed)]
    for event in events:
        if event.left_s is not None:
            later.append(event.replace(at_s=now_s, left_s=max(0, event.left_s - (now_s - event.at_s))))
        elif event.until_s is not None:
            later.append(event.replace(at_s=now_s, until_s=max(event.until_s, now_s + 1)))
        else:
            later.append(event.replace(at_s=now_s))
    return later


def _lost(name: str, now_s: int) -> list[Event]:
    return [Event(kind="lost", at_s=now_s, vehicle=name)]


def _grounded(name: str, horizon_s: int, for_s: int | None, now_s: int) -> list[Event]:
    until_s = max(horizon_s, now_s + 1) if for_s is None else now_s + for_s
    return [Event(kind="grounded", at_s=now_s, vehicle=name, until_s=until_s)]


def _after_missing(name: str, then: Report) -> Report:
    return lambda now_s: [Event(kind="missed", at_s=now_s, vehicle=name), *then(now_s)]


def _battery(name: str, left_s: int, now_s: int) -> list[Event]:
    return [Event(kind="battery", at_s=now_s, vehicle=name, left_s=left_s)]


def _joined(name: str, kind: str, now_s: int) -> list[Event]:
    return [Event(kind="joined", at_s=now_s, vehicle=name, type=kind)]


def _typed_battery(name: str, full_s: int, text: str) -> Report:
    """A bare number is per cent, as on a controller; with a unit of time it is the flying left."""
    is_time = any(letter.isalpha() or letter == ":" for letter in text)
    left_min = parse_minutes(text) if is_time else full_s / 60 * parse_percent(text) / 100
    if not 0 <= left_min <= full_s / 60:
        raise InputError(f"A battery holds from 0 to 100%, which is {duration(full_s)}.")
    return partial(_battery, name, seconds_down(left_min))


def _typed_grounding(name: str, text: str) -> Report:
    minutes = parse_wait_minutes(text)
    if not 0 < minutes <= MAX_MINUTES:
        raise InputError("Say for how many minutes it is grounded, such as 20.")
    return partial(_grounded, name, 0, seconds_up(minutes))


def _typed_name(kind: str, taken: set[str], text: str) -> Report:
    name = clean_name(text)
    if not name or name in taken:
        raise InputError("Give it a name that no other aircraft has.")
    return partial(_joined, name, kind)
