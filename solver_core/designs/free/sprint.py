"""A quick free-timing schedule: one simple rule, run for several fleets and tastes side by side."""

import numpy as np
from numpy.typing import NDArray

from solver_core.designs.effort import Effort
from solver_core.designs.schedule import Schedule
from solver_core.problem.rota import HOLD, Rota

# Reach, patience and pace, as in a frontier's taste.
TASTES = ((0.15, 0.5, 0), (0.3, 0.5, 0), (0.6, 0.5, 0), (0.3, 0.05, 0.75), (0.3, 0.02, 0.92))
NEVER = 1e15


def sprint(rota: Rota, fleets: list[int], effort: Effort) -> Schedule | None:
    """The vehicle that is free first goes where urgency is greatest for the time it takes. The smallest fleet wins.

    It refills only when it is empty. A runner that misses a deadline is out.
    """
    place, regular = rota.column("place"), rota.column("post") != HOLD
    release, first_due, gap, until, latest, spacing, busy = (
        rota.column(name).astype(float) for name in ("release", "due", "gap", "until", "latest", "spacing", "busy")
    )
    travel, to_refill = rota.travel[:, place].astype(float), rota.travel[place, 0] + float(rota.refill)
    effort_of = np.minimum(busy, busy[regular].max()) + 1
    last_needed = until - gap

    fleet, reach, patience, pace = np.array([(fleet, *taste) for fleet in fleets for taste in TASTES]).T
    early = np.floor(gap * (1 - patience[:, None]))
    runners, rate = np.arange(len(fleet)), (np.mean(1 / gap[regular]) / reach)[:, None]
    clock = np.where(np.arange(max(fleets)) < fleet[:, None], float(rota.earliest), NEVER)
    at, used = np.zeros((2, *clock.shape), dtype=np.int64)
    due = np.tile(np.where(first_due < until, np.minimum(first_due, latest), NEVER), (len(fleet), 1))
    ready = np.where(due < NEVER, np.maximum(release, np.minimum(due - early, last_needed)), NEVER)
    next_beat = ready.min(axis=1)
    steps: list[tuple[NDArray[np.generic], ...]] = []

    while not effort.over:
        soonest = due.min(axis=1)
        running, done = (clock.min(axis=1) <= soonest) & (soonest < NEVER), soonest >= NEVER
        if fleet[running].min(initial=NEVER) >= fleet[done].min(initial=NEVER):
            break
        vehicle = clock.argmin(axis=1)
        now, here = clock[runners, vehicle][:, None], at[runners, vehicle]
        next_beat = np.maximum(next_beat, ready.min(axis=1))
        start = np.maximum(np.maximum(now + travel[here], ready), np.minimum(np.floor(next_beat), soonest)[:, None])
        if rota.pooled:  # sorties all take their own time, so only the order of launches matters
            score = (due + start) * rate + np.log(effort_of) / 4
        else:
            score = due * rate + np.log(start - now + effort_of) + (start - now) * rate / 4
        in_time = start <= due
        row = np.where(in_time, score, np.inf).argmin(axis=1)
        begins = np.where(in_time, start, NEVER)[runners, row]  # a vehicle with nothing in reach retires
        steps.append((row, begins, vehicle, here))
        next_beat += pace * rota.beat * regular[row]

        free, there = begins + busy[row], place[row]
        if rota.capacity is not None:
            count = used[runners, vehicle] = (used[runners, vehicle] + 1) % rota.capacity
            free, there = np.where(count, free, free + to_refill[row]), np.where(count, there, 0)
        clock[runners, vehicle], at[runners, vehicle] = free, there
        next_due = begins + gap[row]
        last = np.where(next_due < until[row], np.minimum(next_due, latest[row]), NEVER)
        worthwhile = np.maximum(begins + spacing[row], np.minimum(last - early[runners, row], last_needed[row]))
        visited = np.flatnonzero(begins < NEVER)
        due[visited, row[visited]] = last[visited]
        ready[visited, row[visited]] = np.where(last < NEVER, worthwhile, NEVER)[visited]

    done = due.min(axis=1) >= NEVER
    if not (done.any() and steps):
        return None
    visits = np.array(steps)[:, :, np.where(done, fleet, NEVER).argmin()]
    rows, starts, vehicles, origins = visits[visits[:, 1] < NEVER].astype(np.int64).T
    return Schedule.of(rota, rows, starts, vehicles, None if rota.capacity is None else origins == 0)
