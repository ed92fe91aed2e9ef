"""What breaks no rule, but an operator must know."""

from collections.abc import Iterator

from solver_core.check.battery import Battery, Margin, Stranding
from solver_core.check.terms import Terms
from solver_core.plan import Plan
from solver_core.scenario import Scenario
from solver_core.text.clock import MissionClock, duration
from solver_core.text.names import counted

_MOST_NAMED = 8
_NO_SLACK_S = 60  # a crew is often this late, so less is as good as none unless the user chose it


def warnings_for(plan: Plan, batteries: list[Battery], tightest: Margin | None, terms: Terms) -> tuple[str, ...]:
    """The gravest first."""
    return (
        *_of_lost_reserves(batteries, plan.scenario),
        *_of_batteries(batteries, terms),
        *_of_wind(terms),
        *_of_gaps(plan),
        *_of_slack(plan, tightest, terms),
        *_of_takeoff_and_landing(terms),
        *plan.warnings,
    )


def _of_lost_reserves(batteries: list[Battery], scenario: Scenario) -> Iterator[str]:
    for lands_s, uav, spare_s, left_s, _ in sorted(recall for battery in batteries for recall in battery.recalls):
        lands = MissionClock(scenario.start).in_full(lands_s)
        if left_s < 0:
            yield (
                f"{uav} cannot reach the base: its battery runs out {duration(-left_s)} before it would land, at "
                f"{lands}. Land it wherever is safe."
            )
        elif spare_s < 0:
            yield (
                f"{uav} cannot keep its reserve, although it is on its way home. It lands at {lands} "
                f"with {duration(left_s)} of battery left. Keep a pad clear for it."
            )


def _of_batteries(batteries: list[Battery], terms: Terms) -> Iterator[str]:
    overfull = [
        f"{site} ({duration(initial)}, and {name} has {duration(terms.aircraft[name].full_s)})"
        for site, initial in terms.initial_s.items()
        for name in terms.needs[site]
        if initial > terms.aircraft[name].full_s
    ]
    if overfull:
        yield f"The initial endurance is more than a full battery at {_some(overfull)}. It is used as given."
    at_risk = sorted(battery.first_stranding for battery in batteries if battery.first_stranding)
    if at_risk:
        clock = MissionClock(terms.scenario.start)
        names = _some([f"{_over(each)} from {clock.in_full(each.time_s)}" for each in at_risk])
        yield f"The return margin is off. If no FCS came, these could not get home with a reserve: {names}."
    stranded = [_over(battery.stranded_at_horizon) for battery in batteries if battery.stranded_at_horizon]
    if stranded:
        yield f"At the horizon these could not get home with a reserve: {_some(stranded)}."
    unqueued = [_over(battery.left_without_turn) for battery in batteries if battery.left_without_turn]
    if unqueued:
        yield (
            "The plan gives these no turn at a pad after the horizon, and waiting for one may cost their reserve: "
            f"{_some(unqueued)}. Clear more room to land."
        )


def _of_wind(terms: Terms) -> Iterator[str]:
    wind, wanted = terms.scenario.wind, _types_wanted(terms)
    for kind in terms.scenario.uav_types:
        if wind and kind.name in wanted and kind.wind_limit_kt is not None and wind.speed_kt > kind.wind_limit_kt:
            limit = f"{kind.wind_limit_kt:.3g} kt for {kind.name}"
            yield f"The wind of {wind.speed_kt:.3g} kt is above the limit of {limit}."


def _of_gaps(plan: Plan) -> Iterator[str]:
    if plan.gaps:
        longest = max(plan.gaps, key=lambda gap: gap.end_s - gap.start_s)
        yield (
            f"The plan leaves {counted(len(plan.gaps), 'gap')} in the cover. The longest is "
            f"{duration(longest.end_s - longest.start_s)} at {longest.site}, "
            f"from {MissionClock(plan.scenario.start).in_full(longest.start_s)}."
        )


def _of_slack(plan: Plan, tightest: Margin | None, terms: Terms) -> Iterator[str]:
    if tightest is None or tightest.spare_s >= _NO_SLACK_S or 0 < terms.slack_s <= tightest.spare_s:
        return
    little = f"only {duration(tightest.spare_s)} of" if tightest.spare_s else "no"
    late = "relief" if terms.hands_off else "service"
    remedy = "" if plan.events else " Ask for a minute of slack or more."
    yield f"The plan has {little} slack: a late {late} at {tightest.site} would cost cover or a reserve.{remedy}"


def _of_takeoff_and_landing(terms: Terms) -> Iterator[str]:
    untimed: dict[str, list[str]] = {}
    for name in _types_wanted(terms):
        aircraft = terms.aircraft[name]
        movements = (("take off", aircraft.takeoff_s), ("land", aircraft.landing_s))
        if missing := " or ".join(verb for verb, seconds in movements if not seconds):
            untimed.setdefault(missing, []).append(name)
    for missing, names in untimed.items():
        yield f"No time is allowed for {_some(names)} to {missing}, so real flights will be longer than planned."


def _types_wanted(terms: Terms) -> list[str]:
    return list(dict.fromkeys(demand.aircraft.name for demand in terms.demands()))


def _over(stranding: Stranding) -> str:
    return f"{stranding.uav} over {stranding.site}"


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
