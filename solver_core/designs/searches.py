"""Which searches run on a contest."""

from solver_core.designs.contest import Contest
from solver_core.designs.effort import Effort, Search
from solver_core.designs.fixed.search import StationSearch, confirm_pool


def searches_for(contest: Contest, fixed: bool, effort: Effort) -> list[Search]:
    if not fixed:
        return []
    timetable = contest.rota.timetable
    assert timetable is not None
    if contest.rota.pooled or not len(timetable.row):
        return [confirm_pool(contest, timetable, effort)]
    stations = StationSearch(contest, timetable, effort)
    return [stations.by_prices(), stations.by_cp_sat()]
