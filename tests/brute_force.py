"""True optima of tiny missions, straight from the rules and sharing nothing with the solver.

The missions must have x/y places, whole legs, 60 kt and whole minutes, so that some best plan keeps to whole minutes.
Results are {vehicles: least distance} for each number of vehicles that can fly the mission.
"""

import math
from functools import cache
from itertools import combinations, product
from typing import NamedTuple


class Watch(NamedTuple):
    site: object
    uav: object
    opens: int
    closes: int
    away: int
    battery: int
    on_station: bool


def leg(one, other):
    return math.floor(math.hypot(one.x - other.x, one.y - other.y) + 0.5)


def watches(scenario, sites):
    kinds = {kind.name: kind for kind in scenario.uav_types}
    for site in sites:
        for name, count in (site.needs or {scenario.uav_types[0].name: 1}).items():
            for opens, closes in site.windows_min or [(0, scenario.horizon_min)]:
                away, on_station = leg(scenario.base, site), site.initial_endurance_min is not None and opens == 0
                battery = site.initial_endurance_min if on_station else kinds[name].endurance_min - away
                yield from [Watch(site, kinds[name], int(opens), int(closes), away, int(battery), on_station)] * count


def is_under_way(scenario):
    return any(site.initial_endurance_min is not None for site in scenario.sites)


def hands_off(scenario, timing, dropped=()):
    """For a mission with one UAV type. The vehicles are all the UAVs, not only the spares."""
    kept = [site for site in scenario.sites if site.name not in dropped]
    recalled = [w for w in watches(scenario, [s for s in scenario.sites if s.name in dropped]) if w.on_station]
    best = {}
    for choice in product(*(list(_rotations(scenario, watch, timing)) for watch in watches(scenario, kept))):
        away = [span for spans, _ in choice for span in spans]
        away += [(-math.inf, watch.away + watch.uav.recharge_min) for watch in recalled]
        uavs = max((sum(start <= moment < end for start, end in away) for moment, _ in away), default=0)
        distance = sum(flown for _, flown in choice) + sum(watch.away for watch in recalled)
        best[uavs] = min(distance, best.get(uavs, math.inf))
    return best


def _rotations(scenario, watch, timing):
    """Each way to keep one watch with no needless hand-off: when its UAVs are out of the pool, and how far they fly."""
    uav, overlap = watch.uav, int(watch.uav.overlap_min)
    stay = int(uav.endurance_min - uav.reserve_min) - 2 * watch.away
    first_leaves = watch.opens + watch.battery - watch.away - int(uav.reserve_min)

    def works(times):
        must_leave = [first_leaves, *(t + stay for t in times)]
        leaves = [*(min(t + overlap, watch.closes) for t in times), watch.closes]
        in_reach = all(t >= max(watch.opens, watch.away if is_under_way(scenario) else 0) for t in times)
        return in_reach and all(left <= must for left, must in zip(leaves, must_leave, strict=True))

    def grow(times):
        if works(times):
            if not any(works(fewer) for fewer in combinations(times, max(0, len(times) - 1)) if times):
                yield times
        elif len(times) < 2 or times[-1] > (times[-3] + stay if len(times) > 2 else first_leaves) - overlap:
            last = (times[-1] + stay if times else first_leaves) - overlap
            for t in range(times[-1] + 1 if times else watch.opens, min(last, watch.closes) + 1):
                yield from grow((*times, t))

    if timing == "fixed":
        timetable = tuple(range(first_leaves - overlap, watch.closes, stay - overlap))
        options = [timetable] if works(timetable) else []
    else:
        options = grow(())
    for times in options:
        launches = [-math.inf if watch.on_station else watch.opens - watch.away, *(t - watch.away for t in times)]
        leaves = [*(min(t + overlap, watch.closes) for t in times), watch.closes]
        spans = [(launch, left + watch.away + uav.recharge_min) for launch, left in zip(launches, leaves, strict=True)]
        yield spans, watch.away * (2 * len(spans) - watch.on_station)


def stations(scenario, design, timing, most, dropped=()):
    """Tries every FCS on every service at every minute, needless services included."""
    fcs, horizon = scenario.fcs, int(scenario.horizon_min)
    service, full = int(fcs.service_min), fcs.capacity if design == "limited" else math.inf
    posts = list(watches(scenario, [site for site in scenario.sites if site.name not in dropped]))
    places = [scenario.base, *(post.site for post in posts)]
    legs = [[leg(one, other) for other in places] for one in places]
    floors = [int(post.uav.reserve_min) + post.away * fcs.keep_return_margin for post in posts]
    timetables = [
        range(
            post.opens + post.battery - floor,
            horizon,
            int(post.uav.endurance_min - post.uav.reserve_min) - 2 * post.away,
        )
        for post, floor in zip(posts, floors, strict=True)
    ]

    def is_safe(number, flat):
        post = posts[number]
        needs = floors[number] if post.closes == horizon else post.away + post.uav.reserve_min
        return flat - post.closes >= needs

    @cache
    def least(minute, turn, uavs, fleet):
        """`uavs` holds when each battery would be flat and when its service ends; `fleet` place, time and charges."""
        if turn == len(posts):
            if minute + 1 >= horizon:
                safe = all(is_safe(number, flat) for number, (flat, _) in enumerate(uavs))
                return sum(legs[place][0] for place, _, _ in fleet) if safe else math.inf
            return least(minute + 1, 0, tuple((flat, max(free, minute + 1)) for flat, free in uavs), fleet)
        post, (flat, free), here = posts[turn], uavs[turn], turn + 1
        may = free <= minute and (post.closes == horizon or minute + service <= post.closes)
        must = minute >= flat - floors[turn] and not is_safe(turn, flat)
        if timing == "fixed":
            must, may = minute in timetables[turn], may and minute in timetables[turn]
        best = (
            math.inf
            if must or (minute > flat - floors[turn] and minute < post.closes)
            else least(minute, here, uavs, fleet)
        )
        served = (*uavs[:turn], (minute + service + int(post.uav.endurance_min), minute + service), *uavs[here:])
        for number, (place, ready, left) in enumerate(fleet if may and minute <= flat - floors[turn] else ()):
            ways = [(legs[place][here], 0, left)] if left else []
            if design == "limited":
                ways.append((legs[place][0] + legs[0][here], fcs.refill_min, full))
            for length, pause, charges in ways:
                if ready + length + pause <= minute:
                    moved = tuple(
                        sorted([*fleet[:number], (here, minute + service, charges - 1), *fleet[number + 1 :]])
                    )
                    best = min(best, length + least(minute, here, served, moved))
        return best

    uavs = tuple((post.opens + post.battery, post.opens) for post in posts)
    if any(post.battery < floor for post, floor in zip(posts, floors, strict=True)):
        return {}
    fresh = (0, 0 if is_under_way(scenario) else -1000, full)
    results = {count: least(0, 0, uavs, (fresh,) * count) for count in range(most + 1)}
    return {count: distance for count, distance in results.items() if distance < math.inf}
