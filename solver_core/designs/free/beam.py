"""Building whole schedules from a frontier."""

from itertools import product

import numpy as np

from solver_core.designs.effort import Effort
from solver_core.designs.free.frontier import Frontier, Taste, Terrain
from solver_core.designs.schedule import Schedule

SPRINT_TASTES = (Taste(0.12, 0.45), Taste(0.25, 0.45), Taste(0.2, 0.7))


def sprint(terrain: Terrain, fleets: list[int], effort: Effort) -> Schedule | None:
    """Try several fleets and tastes side by side, each only ever taking its best move. The smallest fleet wins."""
    runners = list(product(fleets, SPRINT_TASTES))
    frontier = Frontier(terrain, [fleet for fleet, _ in runners], [taste for _, taste in runners])
    best = None
    while not effort.over:
        moves = frontier.moves()
        scores = moves.score.reshape(len(frontier), -1)
        chosen = scores.argmin(axis=1) + np.arange(0, scores.size, scores.shape[1])
        running = np.isfinite(scores.ravel()[chosen])
        if best:
            running &= frontier.fleet < best.fleet
        if not running.any():
            break
        frontier.advance(moves, chosen[running])
        if (finished := frontier.finished).any():
            best = frontier.schedule(int(finished.argmax()))
    return best


def beam(terrain: Terrain, fleet: int, taste: Taste, width: int, effort: Effort) -> Schedule | None:
    """Keep the best `width` states at each step. A taste with no caution takes the first schedule that comes."""
    frontier = Frontier(terrain, [fleet], [taste])
    best = None
    while not effort.over:
        moves = frontier.moves()
        if best:
            moves.score[frontier.total_lengths() >= best.length] = np.inf
        scores = moves.score.ravel()
        chosen = np.flatnonzero(scores < np.inf)
        if len(chosen) > 2 * width:
            chosen = chosen[np.argpartition(scores[chosen], 2 * width)[: 2 * width]]
        if not len(chosen):
            break
        # States that differ only in the order of their past moves have one score, and one of them is enough.
        _, distinct = np.unique(scores[chosen], return_index=True)
        frontier.advance(moves, chosen[distinct[:width]])
        if (finished := frontier.finished).any():
            schedule = frontier.schedule(int(np.where(finished, frontier.total_lengths(), np.inf).argmin()))
            if taste.caution is None:
                return schedule
            if best is None or schedule.length < best.length:
                best = schedule
    return best
