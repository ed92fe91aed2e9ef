"""A plan, or the three designs side by side, as plain text."""

import unicodedata
from collections.abc import Mapping, Sequence

from solver_core.check import Replay
from solver_core.errors import NoPlanError
from solver_core.plan import Design, Plan
from solver_core.report import wording
from solver_core.report.digest import GAPS, RESULT, digest
from solver_core.report.flights import replanned_at_s
from solver_core.report.gaps import gap_text
from solver_core.report.launch_list import launch_list
from solver_core.report.measures import measure, measure_rows
from solver_core.report.orders import changes
from solver_core.report.simulation import survival
from solver_core.report.wording import DistanceFormat, TimeFormat, nautical_miles
from solver_core.scenario import Scenario
from solver_core.text.clock import MissionClock, TimeMode, offset_text
from solver_core.text.names import counted

_LINES_SHOWN = 12  # of any one list


def summary(plan: Plan, replay: Replay, distance: DistanceFormat = nautical_miles, times: TimeMode = "local") -> str:
    plan, clock = replay.spelled_out(plan), MissionClock(plan.scenario.start, times)
    topics = digest(plan, replay, clock.text, distance, _LINES_SHOWN)
    if plan.gaps:
        topics[GAPS] += _gap_list(plan, clock.text)
    title = f"{plan.scenario.name}, plan {plan.id}: {wording.design_text(plan)}"
    sections = {title: topics.pop(RESULT), **topics, _list_title(clock): _task_list(plan, replay, clock.text)}
    return "\n\n".join("\n".join([title, *_indented(lines)]) for title, lines in sections.items() if lines)


def orders_summary(before: Plan, after: Plan, times: TimeMode = "local") -> str:
    """Every order of a replan, and what it costs."""
    changed, time = changes(before, after), MissionClock(after.scenario.start, times).text
    title = f"Plan {after.id} " + ("stands" if after.id == before.id else f"replaces plan {before.id}")
    return "\n".join([title, *_indented(changed.cost_lines(time)), "", "Orders", *_indented(changed.order_lines(time))])


def _gap_list(plan: Plan, time: TimeFormat) -> list[str]:
    gaps = sorted(plan.gaps, key=lambda gap: gap.start_s)
    return _first_of([f"{gap_text(plan, gap, time)}." for gap in gaps[:_LINES_SHOWN]], len(gaps))


def _list_title(clock: MissionClock) -> str:
    return f"Launch list ({f'clock time, {offset_text(clock.zero)}' if clock.zero else 'elapsed time'})"


def _task_list(plan: Plan, replay: Replay, time: TimeFormat) -> list[str]:
    """From the last replan on."""
    now_s = replanned_at_s(plan)
    tasks = [task for task in launch_list(plan, replay) if now_s is None or task.time_s >= now_s]
    shown = tasks[:_LINES_SHOWN]
    width = max((len(time(task.time_s)) for task in shown), default=0)
    return _first_of(
        _table([[time(task.time_s).rjust(width), task.text, task.note(time)] for task in shown]), len(tasks)
    )


def _first_of(lines: list[str], total: int) -> list[str]:
    more = total - len(lines)
    return [*lines, f"and {more:,} more; an .xlsx or .pdf export has them all"] if more else lines


def comparison(
    scenario: Scenario,
    results: Mapping[Design, tuple[Plan, Replay] | NoPlanError],
    distance: DistanceFormat = nautical_miles,
) -> str:
    """A column for each design that has a plan, then why any other has none."""
    solved = {design: result for design, result in results.items() if not isinstance(result, NoPlanError)}
    columns = [_column(replay.spelled_out(plan), replay, distance) for plan, replay in solved.values()]
    fixed = ", on the paper's fixed timetable" if any(plan.timing == "fixed" for plan, _ in solved.values()) else ""
    sections = [[f"{scenario.name}: {counted(len(scenario.sites), 'site')}{fixed}"]]
    if columns:
        header = [["", *(wording.DESIGN_NAMES[each] for each in solved)], ["", *(f"({each})" for each in solved)]]
        titles = [title for title in columns[0] if scenario.fcs or title not in ("FCS", "Distance, all vehicles")]
        sections.append(_table([*header, *([title, *(column[title] for column in columns)] for title in titles)]))
    notes: dict[str, list[Design]] = {}
    for design, result in results.items():
        said = [f"No plan. {result}"] if isinstance(result, NoPlanError) else result[1].warnings
        for note in said:
            notes.setdefault(note, []).append(design)
    for note, designs in notes.items():
        about = ", ".join(wording.DESIGN_TITLES[design] for design in designs)
        sections.append([note if len(designs) == len(results) else f"{about}: {note}"])
    return "\n\n".join("\n".join(section) for section in sections)


def _column(plan: Plan, replay: Replay, distance: DistanceFormat) -> dict[str, str]:
    noun, fewest = "UAV" if plan.design == "hands-off" else "FCS", wording.fewest_vehicles(plan)
    column = {
        "Needs": counted(wording.vehicles_left(plan), noun),
        "Fewest possible": "proved" if wording.fleet_is_proved(plan) else f"at least {counted(fewest, noun)}",
        "Distance by those": distance(plan.distance_nm),
        "Status": plan.status,
    }
    if len(plan.scenario.uav_types) > 1:
        counts = wording.uav_counts(plan)
        column |= {f"UAVs of type {each.name}": f"{counts.get(each.name, 0):,}" for each in plan.scenario.uav_types}
    days = {"Days that keep every reserve": survival(plan, replay).share_text}
    return column | measure_rows(measure(plan, replay), distance) | days


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "   ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in rows
    ]


def _width(text: str) -> int:
    """In a terminal's columns."""
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else not unicodedata.combining(letter) for letter in text
    )


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"  {line}" for line in lines]
