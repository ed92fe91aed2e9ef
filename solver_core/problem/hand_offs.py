"""Hands-off as a rota, one for each UAV type.

A post keeps one UAV out of the pool throughout its window. Each hand-off takes one more, from the new UAV's launch
until the old one is home and recharged.
"""

from collections.abc import Sequence

import numpy as np

from solver_core.errors import NoPlanError
from solver_core.plan import Timing
from solver_core.problem.mission import NO_EARLY_LAUNCH, Mission, Post, minutes
from solver_core.problem.rota import HOLD, Demand, Rota, timetable_of
from solver_core.problem.timetables import Spans, if_flyable, refuse_too_many, unflyable


def refuse_impossible(mission: Mission, posts: Sequence[Post], timing: Timing) -> None:
    for post in posts:
        _refuse_impossible(mission, post)
    refuse_too_many(((post, 1 + len(hand_off_times(post, timing))) for post in posts), "sorties")


def hand_off_times(post: Post, timing: Timing) -> range:
    """Each at the last moment. The fixed timetable goes on to the close, even if the last hand-off is needless."""
    first, until = _first_due(post), post.closes - (post.uav.overlap if timing == "free" else 0)
    if first >= until:
        return range(0)
    if _period(post) <= 0:
        raise unflyable(post, f"the overlap at {post.site} is as long as a whole watch")
    return range(first, until, _period(post))


def stands_throughout(mission: Mission, post: Post) -> bool:
    return post.opens == 0 and post.closes == mission.horizon


def hand_off_rota(mission: Mission, posts: dict[int, Post], recalled: Sequence[Post], timing: Timing) -> Rota:
    """`recalled` are dropped posts whose UAVs fly home at time 0. Posts that stand throughout are not counted."""
    earliest = 0 if mission.under_way else -max((post.out for post in posts.values()), default=0)
    # A hand-off that takes no time needs no spare UAV, so it needs no planning either.
    timed = {number: post for number, post in posts.items() if _turnaround(post) and _first_due(post) < post.closes}
    holds = [(0, post.home + post.uav.recharge) for post in recalled] + [
        (0 if post.on_station else max(earliest, post.opens - post.out), post.closes + post.home + post.uav.recharge)
        for post in posts.values()
        if not stands_throughout(mission, post)
    ]
    holds = [(start, end) for start, end in holds if end > start]
    demands = [_demand(mission, number, post, earliest) for number, post in timed.items()]
    demands += [Demand(HOLD, 0, start, start, 1, start + 1, start, 0, end - start) for start, end in holds]

    def fixed_spans() -> list[Spans]:
        refuse_too_many(((post, len(hand_off_times(post, "fixed"))) for post in timed.values()), "sorties")
        return [_fixed_spans(post, earliest) for post in timed.values()] + [[hold] for hold in holds]

    spans = if_flyable(timing, fixed_spans)
    nowhere = np.zeros((1, 1), dtype=np.int64)
    return Rota(tuple(demands), nowhere, nowhere, earliest, None if spans is None else timetable_of(spans), pooled=True)


def _first_due(post: Post) -> int:
    return post.opens + post.battery - post.home - post.uav.reserve - post.uav.overlap


def _period(post: Post) -> int:
    return post.stay - post.uav.overlap


def _turnaround(post: Post) -> int:
    return post.out + post.uav.overlap + post.home + post.uav.recharge


def _demand(mission: Mission, number: int, post: Post, earliest: int) -> Demand:
    until = post.closes - post.uav.overlap - post.out
    return Demand(
        post=number,
        place=0,
        release=max(earliest, post.opens - post.out),
        due=_first_due(post) - post.out,
        gap=max(1, _period(post)),
        until=until,
        latest=until,
        spacing=0,
        busy=_turnaround(post),
        fee=int(mission.length[0, post.place] + mission.length[post.place, 0]),
    )


def _fixed_spans(post: Post, earliest: int) -> Spans:
    times = hand_off_times(post, "fixed")
    if times[0] < max(post.opens, earliest + post.out):
        raise unflyable(post, f"no UAV can be at {post.site} for its hand-off at {minutes(times[0])} min")
    return [(t - post.out, min(t + post.uav.overlap, post.closes) + post.home + post.uav.recharge) for t in times]


def _refuse_impossible(mission: Mission, post: Post) -> None:
    due, uav = _first_due(post), post.uav
    if due + uav.overlap >= post.closes:
        return
    if _period(post) <= 0:
        raise NoPlanError(
            f"{uav.name} can stay over {post.site} for only {minutes(post.stay)} min, which leaves nothing after an "
            f"overlap of {minutes(uav.overlap)} min. Shorten the overlap, or move the site or the base.",
            sites=(post.site,),
        )
    if mission.under_way and due < post.out:
        needed = minutes(post.battery + post.out - due)
        remedy = f"an initial endurance of at least {needed} min"
        remedy = f"It needs {remedy}." if post.on_station else f"Give {post.site} {remedy}, or give no site one."
        raise NoPlanError(
            f"The first UAV over {post.site} has {minutes(post.battery)} min of battery and must turn for home before "
            f"another can fly the {minutes(post.out)} min out to take over. {NO_EARLY_LAUNCH} {remedy}",
            sites=(post.site,),
        )
