"""Paths, zones, wind and the earth."""

import pytest

from solver_core.check import check
from solver_core.ground.legs import Legs
from solver_core.scenario import Place
from tests.builders import scenario, site
from tests.plans import do, fly, plan_of, relay, uav, with_mission


def path(*points):
    return [Place(x=x, y=y) for x, y in points]


def blocked(margin_nm=0):
    """A diamond between the base and Ford, which makes the leg 1 NM by its tip at (0.4, 0.3) or at (0.4, -0.3)."""
    diamond = path((0.3, 0), (0.4, 0.3), (0.5, 0), (0.4, -0.3))
    zones = [{"name": "Range", "polygon": diamond, "margin_nm": margin_nm}]
    return scenario(site("Ford", 0.8, 0), horizon_min=10, zones=zones)


def round_trip(mission, route, leg_s, distance_nm):
    out = fly("base", "Ford", -leg_s, 0, path=route)
    home = fly("Ford", "base", 600, 600 + leg_s, path=route and route[::-1])
    return plan_of(
        mission, "hands-off", uav(1, out, do("watch", "Ford", 0, 600), home), fleet=0, distance_nm=distance_nm
    )


def messages(plan):
    return [violation.message for violation in check(plan).violations]


@pytest.mark.parametrize("side", [1, -1])
def test_either_shortest_way_round_a_zone_passes(side):
    assert messages(round_trip(blocked(), path((0, 0), (0.4, 0.3 * side), (0.8, 0)), 121, 2)) == []


def test_a_longer_way_round_is_timed_and_measured_as_flown():
    wide = path((0, 0), (0, 0.5), (0.8, 0.5), (0.8, 0))
    assert messages(round_trip(blocked(), wide, 216, 3.6)) == []
    assert "but needs 3 min 36 s" in messages(round_trip(blocked(), wide, 215, 3.6))[0]
    assert messages(round_trip(blocked(), wide, 216, 2)) == ["The plan claims 2.00 NM, but flies 3.60 NM."]


@pytest.mark.parametrize(
    ("margin_nm", "route", "fault"),
    [
        (0, None, 'through the no-fly zone "Range".'),
        (0, path((0, 0), (0, 1), (0.4, 0), (0.8, 0)), 'through the no-fly zone "Range".'),
        (0.1, path((0, 0), (0, 0.39), (0.8, 0.39), (0.8, 0)), 'through the no-fly zone "Range" or its margin.'),
        (0, path((0, 0), (0.4, 0.3), (0.7, 0)), "on a path that does not join them."),
        (0, path((0, 0)), "on a path that does not join them."),
        (0, [], "on a path that does not join them."),
        (0, [Place(lat=0, lon=0)] * 2, "on a path that has the wrong kind of coordinates."),
    ],
)
def test_a_bad_path_is_named(margin_nm, route, fault):
    found = messages(round_trip(blocked(margin_nm), route, 400, 2))
    assert f"At -0:06:40, UAV 1 flies from base to Ford {fault}" in found


def test_a_wall_too_thin_to_be_inside_is_not_crossed():
    wall = {"name": "Wire", "polygon": path((0.4, -0.3), (0.4, 0), (0.4, 0.3))}
    plan = round_trip(scenario(site("Ford", 0.8, 0), horizon_min=10, zones=[wall]), None, 200, 1.6)
    assert "by a shorter way than the no-fly zones allow" in messages(plan)[0]


def test_a_route_through_a_zone_is_caught_even_if_the_router_made_it(monkeypatch):
    monkeypatch.setattr(Legs, "path", lambda *_: None)
    assert 'through the no-fly zone "Range"' in messages(round_trip(blocked(), None, 200, 2))[0]


def test_wind_slows_the_flight_into_it_only():
    """10 kt from the east on 30 kt: 2 NM take 360 s out and 180 s home."""
    windy = with_mission(relay(timing="free"), wind={"from_deg": 90, "speed_kt": 10})
    assert {(fault.rule, fault.place) for fault in check(windy).violations} == {("flight-time", "base")}
    assert "but needs 6 min" in messages(windy)[0]


@pytest.mark.parametrize(
    "changes",
    [
        {"wind": {"from_deg": 0, "speed_kt": 30}},
        {"zones": [{"name": "Over Ford", "polygon": path((1, -1), (3, -1), (2, 1))}]},
    ],
)
def test_ground_that_cannot_be_flown_is_a_broken_rule_not_an_error(changes):
    assert [fault.rule for fault in check(with_mission(relay(), **changes)).violations] == ["ground"]


def test_legs_cross_the_antimeridian_the_short_way():
    """0.02° of the equator is 1.2022 NM, or 145 s."""
    mission = scenario({"name": "Ford", "lat": 0, "lon": -179.99}, base={"lat": 0, "lon": 179.99}, horizon_min=10)
    assert messages(round_trip(mission, None, 145, 2.404)) == []
    assert "but needs 2 min 25 s" in messages(round_trip(mission, None, 144, 2.404))[0]
