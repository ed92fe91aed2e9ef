"""Moving the visits of a schedule in time, and leaving out those that are not needed."""

import heapq
from dataclasses import replace

import numpy as np

from solver_core.designs.dispatch import dispatch
from solver_core.designs.schedule import Schedule, without_idle_refills
from solver_core.problem.rota import Ints, Rota, Timetable


def tidy(rota: Rota, schedule: Schedule) -> Schedule:
    """No visit of the result can be left out. Times end up midway between earliest and latest, for room to be late."""
    schedule = _pruned(rota, schedule)
    while True:
        late = replace(schedule, start=schedule.start + _room(rota, schedule, later=True))
        schedule = _pruned(rota, late)
        if len(schedule) == len(late):
            middle = replace(schedule, start=schedule.start - _room(rota, schedule, later=False) // 2)
            schedule = _pruned(rota, middle)
            if len(schedule) == len(late):
                return schedule


def neighbours_at_post(schedule: Schedule) -> tuple[Ints, Ints]:
    """For each visit, the one before and the one after at the same post, or -1."""
    order = np.lexsort((schedule.start, schedule.row))
    same = np.diff(schedule.row[order]) == 0
    before, after = np.full(len(order), -1), np.full(len(order), -1)
    before[order[1:][same]] = order[:-1][same]
    after[order[:-1][same]] = order[1:][same]
    return before, after


def _room(rota: Rota, schedule: Schedule, later: bool) -> Ints:
    """How far every visit can move, all at once, with each vehicle and post keeping its order.

    Each rule caps the difference of two times, so this is a shortest-path search on the rules' slack.
    """
    row, start = schedule.row, schedule.start
    before, after = neighbours_at_post(schedule)
    gap, leg = rota.column("gap")[row], rota.leg_time(schedule.origin, schedule.place, schedule.refill)
    if later:
        room = np.minimum(rota.column("latest")[row], np.where(before < 0, rota.column("due")[row], 2**62)) - start
    else:
        soonest = np.maximum(rota.column("release")[row], np.where(schedule.leads, rota.earliest + leg, -(2**62)))
        room = start - np.maximum(soonest, np.where(after < 0, rota.column("until")[row] - gap, -(2**62)))

    # (a, b, slack): a can be delayed by at most b's delay plus the slack.
    flown, repeat = np.flatnonzero(~schedule.leads), np.flatnonzero(before >= 0)
    waited = start[flown] - start[flown - 1] - rota.column("busy")[row[flown - 1]] - leg[flown]
    apart = start[repeat] - start[before[repeat]]
    held = np.concatenate([flown - 1, before[repeat], repeat])
    holder = np.concatenate([flown, repeat, before[repeat]])
    slack = np.concatenate([waited, apart - rota.column("spacing")[row[repeat]], gap[repeat] - apart])
    if not later:
        held, holder = holder, held

    holds: list[list[tuple[int, int]]] = [[] for _ in row]
    for a, b, spare in zip(held.tolist(), holder.tolist(), slack.tolist(), strict=True):
        holds[b].append((a, spare))
    rooms: list[int] = room.tolist()
    queue = sorted(zip(rooms, range(len(rooms)), strict=True))
    while queue:
        moved, visit = heapq.heappop(queue)
        if moved == rooms[visit]:
            for other, spare in holds[visit]:
                if moved + spare < rooms[other]:
                    rooms[other] = moved + spare
                    heapq.heappush(queue, (moved + spare, other))
    return np.array(rooms, dtype=np.int64)


def _pruned(rota: Rota, schedule: Schedule) -> Schedule:
    """Without the visits that can go while all others stay as they are."""
    while True:
        before, after = neighbours_at_post(schedule)
        row, start = schedule.row, schedule.start
        due_without = np.where(before < 0, rota.column("due")[row], start[before] + rota.column("gap")[row])
        until = rota.column("until")[row]
        spare = due_without >= np.where(after < 0, until, np.minimum(until, start[after]))

        # The visit that follows one left out is reached from where the vehicle was before.
        leads = schedule.leads
        followed = ~np.roll(leads, -1)
        refill_next = (schedule.refill | np.roll(schedule.refill, -1)) & ~leads
        ready = np.where(leads, rota.earliest, np.roll(start + rota.column("busy")[row], 1))
        arrives = ready + rota.leg_time(schedule.origin, np.roll(schedule.place, -1), refill_next)
        spare &= ~followed | (arrives <= np.roll(start, -1))

        keep, refill = np.ones(len(row), dtype=bool), schedule.refill.copy()
        for visit in np.flatnonzero(spare)[::-1].tolist():
            beside = (before[visit], after[visit], visit + 1 if followed[visit] else -1)
            if all(other < 0 or keep[other] for other in beside):
                keep[visit] = False
                if followed[visit]:
                    refill[visit + 1] = refill_next[visit]
        kept = Schedule.of(rota, row[keep], start[keep], schedule.vehicle[keep], refill[keep])
        schedule = without_idle_refills(rota, kept)
        if keep.all() and schedule.refill.sum() == kept.refill.sum():
            return dispatch(rota, timetable_in(rota, schedule)) if rota.pooled else schedule


def timetable_in(rota: Rota, schedule: Schedule) -> Timetable:
    order = np.argsort(schedule.start, kind="stable")
    row, start = schedule.row[order], schedule.start[order]
    return Timetable(row, start, start + rota.column("busy")[row])
