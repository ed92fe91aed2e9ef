"""Free timing by beam search: again and again, with other tastes and wider beams."""

from dataclasses import replace

import numpy as np

from solver_core.designs.contest import Contest
from solver_core.designs.effort import Effort, Search
from solver_core.designs.free.beam import beam, random_taste
from solver_core.designs.free.frontier import Taste, Terrain
from solver_core.designs.free.tidy import tidy

MOST_MOVES = 500_000  # in one step of the widest beam
MOVES_A_SECOND = 25_000_000  # roughly; it only sizes the beams
FIRST_THRIFTY_TASTE = Taste(reach=0.2, patience=0.25, caution=1.0, price=1.2, whole=0.3)


class Builder:
    def __init__(self, contest: Contest, effort: Effort) -> None:
        self._contest, self._effort = contest, effort
        self._terrain = Terrain(contest.rota)
        self._chance = effort.chance(0)
        self.failures_in_a_row = 0

    def fewer_vehicles(self) -> Search:
        contest, stride = self._contest, 4
        while True:
            if (fleet := contest.smaller_fleet) is not None:
                # Far above the bound, several vehicles can go at once.
                fewest = max(contest.fleet_bound, contest.limit or 0)
                fleet -= (fleet - fewest) // stride
                width = 24 * 1.4 ** min(self.failures_in_a_row, 12)
                effort = self._effort.part(until=lambda f=fleet: not contest.fleet_bound <= f < contest.best.fleet)
                if self._run(fleet, random_taste(self._chance), width, 80 * width, effort) is not None:
                    self.failures_in_a_row = 0
                else:
                    self.failures_in_a_row, stride = self.failures_in_a_row + 1, stride * 2
            yield

    def less_flying(self) -> Search:
        """Tastes drift towards those that did best."""
        contest, tried_with = self._contest, None
        results: list[tuple[int, Taste]] = []
        while True:
            if (fleet := contest.fleet_to_shorten) is not None:
                if fleet != tried_with:
                    results, tried_with, runs = [], fleet, 0
                taste = FIRST_THRIFTY_TASTE
                if runs:
                    parents = sorted(results, key=lambda result: result[0])[:3] or [(0, taste)]
                    taste = self._varied(parents[self._chance.integers(len(parents))][1], 2 if runs < 8 else 1)
                width, runs = 12 * 1.2 ** min(runs, 25), runs + 1
                effort = self._effort.part(until=lambda f=fleet: contest.fleet_to_shorten != f)
                if (length := self._run(fleet, taste, width, 20 * width, effort)) is not None:
                    results.append((length, taste))
            yield

    def _varied(self, taste: Taste, boldness: float) -> Taste:
        def near(value: float, spread: float, low: float, high: float) -> float:
            return float(np.clip(value * np.exp(self._chance.normal(0, spread * boldness)), low, high))

        return replace(
            taste,
            reach=near(taste.reach, 0.35, 0.04, 0.8),
            patience=near(taste.patience, 0.35, 0.05, 0.9),
            caution=near(taste.caution or 1, 0.9, 0.02, 300),
            price=near(taste.price, 0.2, 0.3, 3),
            whole=float(np.clip(taste.whole + self._chance.normal(0, 0.15 * boldness), 0, 0.9)),
        )

    def _run(self, fleet: int, taste: Taste, width: float, widest: float, effort: Effort) -> int | None:
        """The length reached, if a schedule was. The beam is narrowed to fit the memory and the time left."""
        contest = self._contest
        moves = self._terrain.travel[0].size * (1 if taste.caution is None else 3) + fleet
        affordable = MOVES_A_SECOND * effort.left / 5 / (moves * 1.3 * len(contest.best) + 1)
        widest = max(1, min(widest, MOST_MOVES // moves))
        width = max(1, min(width, affordable, widest))
        with effort.stage("beam"):
            schedule = fleet and beam(self._terrain, fleet, taste, int(width), int(widest), self._chance, effort)
            if not schedule:
                return None
            contest.offer(schedule := tidy(contest.rota, schedule))
        return schedule.length
