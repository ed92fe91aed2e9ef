"""QGroundControl plans and Mission Planner waypoints, with pymavlink's names for their numbers."""

import json
from itertools import combinations, pairwise

import jsonschema
import pytest
import shapely
from pymavlink import mavwp
from pymavlink.dialects.v20 import common

from solver_core.errors import InputError
from solver_core.formats.exports import ExportOptions, export
from solver_core.formats.imports import import_file
from solver_core.ground.projection import Projection
from solver_core.scenario import Place
from tests.builders import QUAD, site
from tests.exports import in_launch_order, metres_between, on_earth, one_sortie, said, square
from tests.plans import with_steps


def keys(**properties):
    return {"type": "object", "required": list(properties), "properties": properties}


def array(items, **more):
    return {"type": "array", "items": items} | more


MAVLINK = {number: each.name.removeprefix("MAV_CMD_") for number, each in common.enums["MAV_CMD"].items()}
DELTAQUAD = {"name": "DeltaQuad Pro", "airframe": "vtol"}
NUMBER, WHOLE = {"type": "number"}, {"type": "integer"}
ITEM = keys(
    type={"const": "SimpleItem"},
    autoContinue={"type": "boolean"},
    command=WHOLE,
    doJumpId=WHOLE,
    frame=WHOLE,
    params=array({"type": ["number", "null"]}, minItems=7, maxItems=7),
)
FENCE = keys(version={"const": 1}, inclusion={"const": False}, polygon=array(array(NUMBER, maxItems=2), minItems=3))
# What QGroundControl's "Plan File Format" page requires.
PUBLISHED = keys(
    fileType={"const": "Plan"},
    version={"const": 1},
    groundStation={"type": "string"},
    mission=keys(
        version={"const": 2},
        firmwareType=WHOLE,
        vehicleType=WHOLE,
        globalPlanAltitudeMode=WHOLE,
        cruiseSpeed=NUMBER,
        hoverSpeed=NUMBER,
        plannedHomePosition=array(NUMBER, minItems=3, maxItems=3),
        items=array(ITEM, minItems=1),
    ),
    geoFence=keys(version={"const": 2}, circles={"type": "array"}, polygons=array(FENCE)),
    rallyPoints=keys(version={"const": 2}, points={"type": "array"}),
)


def exported(plan, tmp_path, **options):
    """Each sortie with its file's content, and the warnings."""
    paths, warnings = export(plan, tmp_path / "out.plan", ExportOptions(**options))
    return list(zip(in_launch_order(plan), (json.loads(path.read_bytes()) for path in paths), strict=True)), warnings


def commands(content):
    return [(MAVLINK[item["command"]], item["params"]) for item in content["mission"]["items"]]


def altitude(content):
    return next(params[6] for name, params in commands(content) if name == "NAV_LOITER_TIME")


def test_a_real_file_fits_the_schema_used_here_and_has_the_same_keys(plan, shared, tmp_path):
    real = json.loads((shared / "inputs" / "public" / "qgroundcontrol_sample.plan").read_bytes())
    jsonschema.validate(real, PUBLISHED)
    (_, ours), *_ = exported(plan, tmp_path)[0]
    assert (ours.keys(), ours["mission"].keys()) == (real.keys(), real["mission"].keys())
    assert ours["mission"]["items"][0].keys() == real["mission"]["items"][0].keys()


def test_each_sortie_takes_off_goes_round_the_zone_loiters_and_lands(plan, tmp_path):
    for sortie, content in exported(plan, tmp_path, autopilot="ardupilot")[0]:
        jsonschema.validate(content, PUBLISHED)
        moves = [(name, params) for name, params in commands(content) if name != "DO_CHANGE_SPEED"]
        out, home = (["NAV_WAYPOINT"] * (len(leg.path or "ab") - 1) for leg in (sortie.out, sortie.home))
        assert [name for name, _ in moves] == [
            "NAV_TAKEOFF",
            "NAV_WAYPOINT",
            *out,
            "NAV_LOITER_TIME",
            *home,
            "NAV_LAND",
        ]
        place, loiter = plan.scenario.places[sortie.site], moves[len(out) + 2][1]
        assert (loiter[0], *loiter[4:6]) == (sortie.leaves_s - sortie.arrives_s, place.lat, place.lon)
        assert moves[0][1][4:6] == moves[-1][1][4:6] == [46, 8]
        fence = shapely.Polygon(content["geoFence"]["polygons"][0]["polygon"])
        assert fence.equals(shapely.box(46.008, 7.995, 46.012, 8.005))
        assert fence.exterior.is_ccw  # with latitude first, which is clockwise on the ground
        assert not fence.intersects(shapely.LineString([params[4:6] for _, params in moves]))


def test_speeds_are_over_the_ground(tmp_path):
    ((_, content),) = exported(on_earth(site("North", 0, 1), wind={"from_deg": 0, "speed_kt": 10}), tmp_path)[0]
    speeds = [params[1] for name, params in commands(content) if name == "DO_CHANGE_SPEED"]
    assert speeds == pytest.approx([20 * 1852 / 3600, 40 * 1852 / 3600], abs=0.001)


@pytest.mark.parametrize(
    ("sites", "altitudes"),
    [
        ([site("A", 1, 0), site("B", 0, 1), site("C", -1, 0)], [40, 40, 40]),
        ([site("A", 1, 0), site("B", 2, 0), site("C", -1, 0)], [40, 40, 55]),
        ([site("A", 0.02, 0), site("B", 2, 0)], [40, 55]),
        ([site("A", 1, 0, needs={"Quad": 3})], [40, 55, 70]),
        ([site("A", 0, 0, needs={"Quad": 2})], [40, 55]),
        ([site("A", 1, 0, windows_min=[[0, 1], [8, 10]])], [40, 40]),
        ([site("A", 1, 0, height_m=25), site("B", 0, 1)], [25, 40]),
        ([site("A", 1, 0, height_m=90, needs={"Quad": 2})], [90, 105]),
        ([site("A", 1, 0, height_m=35), site("B", 2, 0)], [40, 65]),
        ([site("A", 1, 0, height_m=25), site("B", 2, 0)], [25, 40]),
    ],
)
def test_only_uavs_that_could_meet_fly_a_step_apart(sites, altitudes, tmp_path):
    files, _ = exported(on_earth(*sites), tmp_path, altitude_m=40, altitude_step_m=15)
    assert sorted(altitude(content) for _, content in files) == altitudes


def test_uavs_at_a_hand_off_never_share_a_height(tmp_path):
    files, _ = exported(on_earth(site("A", 2, 0, needs={"Quad": 2}), horizon_min=180), tmp_path)
    for (one, first), (other, second) in combinations(files, 2):
        assert other.start_s > one.end_s or abs(altitude(first) - altitude(second)) >= 10
    assert max(altitude(content) for _, content in files) == 90


def test_a_great_height_is_warned_of(tmp_path):
    plan = on_earth(site("A", 1, 0, needs={"Quad": 2}))
    assert said(exported(plan, tmp_path, altitude_m=115)[1], "highest sortie flies at 125 m")
    assert not said(exported(plan, tmp_path, altitude_m=110)[1], "highest")


@pytest.mark.parametrize("airframe", ["multirotor", "vtol"])
@pytest.mark.parametrize("autopilot", [None, "ardupilot"])
def test_ardupilot_gets_a_null_only_where_it_takes_one(autopilot, airframe, tmp_path):
    ((_, content),), _ = exported(on_earth(site("A", 1, 0), uav={"airframe": airframe}), tmp_path, autopilot=autopilot)
    nulls = {(name, number) for name, params in commands(content) for number in range(7) if params[number] is None}
    assert nulls <= {(f"NAV_{name}", 3) for name in ("WAYPOINT", "LAND", "TAKEOFF", "VTOL_TAKEOFF", "VTOL_LAND")}


@pytest.mark.parametrize(
    ("autopilot", "firmware", "after_take_off", "loiter_heading"),
    [
        (None, common.MAV_AUTOPILOT_GENERIC, "NAV_WAYPOINT", 0),
        ("ardupilot", common.MAV_AUTOPILOT_ARDUPILOTMEGA, "NAV_WAYPOINT", 0),
        ("px4", common.MAV_AUTOPILOT_PX4, "DO_CHANGE_SPEED", None),
    ],
)
def test_a_file_is_tuned_to_its_autopilot(autopilot, firmware, after_take_off, loiter_heading, tmp_path):
    ((_, content),), warnings = exported(on_earth(site("A", 1, 0), zones=[square(3, 3)]), tmp_path, autopilot=autopilot)
    assert (content["mission"]["firmwareType"], commands(content)[1][0]) == (firmware, after_take_off)
    assert dict(commands(content))["NAV_LOITER_TIME"][3] == loiter_heading
    assert said(warnings, "--autopilot") == (autopilot is None)
    assert said(warnings, "FENCE_ENABLE") == (autopilot != "px4")


def test_a_watch_too_long_for_16_bits_is_several_loiters(tmp_path):
    plan = on_earth(site("A", 1, 0), horizon_min=2400, uav={"endurance_min": 3000})
    ((_, content),), _ = exported(plan, tmp_path)
    assert [params[0] for name, params in commands(content) if name == "NAV_LOITER_TIME"] == [65535, 65535, 12930]


def test_a_vtol_transitions_towards_its_site_flies_by_airspeed_circles_and_lands_upright(tmp_path):
    plan = on_earth(site("North", 0, 2), uav={"airframe": "vtol"}, wind={"from_deg": 0, "speed_kt": 10})
    ((_, content),), _ = exported(plan, tmp_path, autopilot="ardupilot")
    names, (take_off, transition, speed, loiter, approach, land) = zip(*commands(content), strict=True)
    assert names == (
        *("NAV_VTOL_TAKEOFF", "DO_VTOL_TRANSITION", "DO_CHANGE_SPEED"),
        *("NAV_LOITER_TIME", "NAV_WAYPOINT", "NAV_VTOL_LAND"),
    )
    assert "VTOL" in common.enums["MAV_TYPE"][content["mission"]["vehicleType"]].name
    assert (transition[0], speed[:2], loiter[2]) == (common.MAV_VTOL_STATE_FW, [0, 15.433], 80)
    assert [metres_between(each[4:6], (46, 8)) for each in (take_off, approach, land)] == pytest.approx(
        [300, 150, 0], abs=0.1
    )
    assert min(take_off[4], approach[4]) > 46


@pytest.mark.parametrize("uav", [{}, {"airframe": "vtol"}, DELTAQUAD], ids=["multirotor", "VTOL", "DeltaQuad"])
@pytest.mark.parametrize("autopilot", [None, "px4"])
def test_px4_gets_no_leg_over_900_m_and_the_same_track(uav, autopilot, tmp_path):
    plan = on_earth(site("A", 3, 0), zones=[square(1.5, 0, half=0.2)], uav=uav)
    ((_, content),), warnings = exported(plan, tmp_path, autopilot=autopilot)
    ((_, direct),), _ = exported(plan, tmp_path, autopilot="ardupilot")
    stepped, plain = ([each[4:6] for _, each in commands(file) if any(each[4:6])] for file in (content, direct))
    assert max(metres_between(*pair) for pair in pairwise(stepped)) < 890
    assert max(metres_between(*pair) for pair in pairwise(plain)) > 2000
    assert shapely.hausdorff_distance(shapely.LineString(stepped), shapely.LineString(plain)) < 3e-6
    assert not said(warnings, "MIS_DIST")


def test_a_route_too_long_for_such_steps_names_the_parameter(tmp_path):
    plan = on_earth(site("A", 130, 0), uav={"endurance_min": 900})
    ((_, content),), warnings = exported(plan, tmp_path, autopilot="px4")
    assert (len(commands(content)) < 10, said(warnings, "set MIS_DIST_WPS to 0")) == (True, True)


def landing_of(plan, tmp_path):
    """The place of its circle, as metres east and north of the base; and the warnings."""
    ((_, content),), warnings = exported(plan, tmp_path, autopilot="px4")
    names, (arrive, _, circle, land) = zip(*commands(content)[-4:], strict=True)
    assert names == ("NAV_WAYPOINT", "DO_LAND_START", "NAV_LOITER_TO_ALT", "NAV_VTOL_LAND")
    assert (arrive[4:], circle[1], circle[6], land[4:6]) == ([*circle[4:6], 60], 100, 25, [46, 8])
    return Projection(plan.scenario.base).to_plane([Place(lat=circle[4], lon=circle[5])])[0] * 1852, warnings


@pytest.mark.parametrize(
    ("ground", "circle_m"),
    [({}, (0, 300)), ({"wind": {"from_deg": 270, "speed_kt": 8}}, (300, 0))],
    ids=["on the way home", "into the wind"],
)
def test_a_deltaquad_lands_by_its_maker_s_pattern(ground, circle_m, tmp_path):
    plan = on_earth(site("North", 0, 2), uav=DELTAQUAD, **ground)
    place_m, warnings = landing_of(plan, tmp_path)
    assert (list(place_m), said(warnings, "comes down to 25 m")) == (pytest.approx(circle_m, abs=0.1), True)
    assert [site.name for site in import_file(next(tmp_path.glob("*.plan"))).scenario.sites] == ["Waypoint 7"]


def test_a_landing_pattern_keeps_out_of_the_zones_or_is_refused(tmp_path):
    east, north = landing_of(on_earth(site("North", 0, 2), uav=DELTAQUAD, zones=[square(0.13, 0.16)]), tmp_path)[0]
    assert (east < -40, north > 0) == (True, True)
    walls = [square(x, 0, half=0.3, margin_nm=0) | {"name": f"Wall {x}"} for x in (-0.33, 0.33)]
    with pytest.raises(InputError, match="every such approach would enter a no-fly zone"):
        landing_of(on_earth(site("North", 0, 2), uav=DELTAQUAD, zones=walls), tmp_path)


def test_a_landing_pattern_counts_towards_the_time_to_land(tmp_path):
    # From 60 m, PX4 lands in 55 / 1.5 + 5 / 0.7 = 44 s, and a turn of 628 m takes 41 s more.
    for uav, is_short in ((DELTAQUAD, True), ({"airframe": "vtol"}, False)):
        warnings = exported(on_earth(site("A", 2, 0), uav=uav | {"landing_min": 1}), tmp_path, autopilot="px4")[1]
        assert said(warnings, "takes 1 min 25 s to descend") == is_short


def test_a_deltaquad_s_lock_and_autopilot_are_warned_of(tmp_path):
    plan = on_earth(site("A", 2, 0), horizon_min=70, uav=DELTAQUAD | {"endurance_min": 110})
    assert all(said(export(plan, tmp_path / "out.waypoints").warnings, each) for each in ("locked to 59", "flies PX4"))
    assert not said(exported(on_earth(site("A", 2, 0), uav=DELTAQUAD), tmp_path)[1], "locked")


def test_a_vtol_whose_circle_would_enter_a_zone_is_refused(tmp_path):
    with pytest.raises(InputError, match='circle of 80 m round "A", which would enter the no-fly zone "Mast"'):
        exported(on_earth(site("A", 1, 0), uav={"airframe": "vtol"}, zones=[square(1.13, 0, margin_nm=0.01)]), tmp_path)
    assert exported(
        on_earth(site("A", 1, 0), uav={"airframe": "vtol"}, zones=[square(1.15, 0, margin_nm=0.01)]), tmp_path
    )[0]


@pytest.mark.parametrize("extension", [".plan", ".waypoints", ".kmz"])
def test_a_fixed_wing_gets_no_files(extension, tmp_path):
    with pytest.raises(InputError, match='"Quad" is a fixed-wing'):
        export(on_earth(site("A", 1, 0), uav={"airframe": "fixed-wing"}), tmp_path / f"out{extension}")
    types = [QUAD, QUAD | {"name": "Wing", "airframe": "fixed-wing"}]
    mixed = on_earth(site("A", 1, 0), site("B", 0, 2, needs={"Wing": 1}), uav_types=types)
    (path,), warnings = export(mixed, tmp_path / f"out{extension}")
    assert "-A" in path.name
    assert said(warnings, 'no files: "Wing" is a fixed-wing')


@pytest.mark.parametrize("airframe", ["multirotor", "vtol"])
def test_mission_planner_gets_a_home_and_then_what_ardupilot_gets(plan, airframe, tmp_path):
    plan = plan.replace(scenario=plan.scenario.replace(uav_types=[QUAD | {"airframe": airframe}]))
    paths, warnings = export(plan, tmp_path / "out.waypoints")
    for path, (_, content) in zip(paths, exported(plan, tmp_path, autopilot="ardupilot")[0], strict=True):
        loader = mavwp.MAVWPLoader()
        loader.load(str(path))
        home, *items = loader.wpoints
        assert (home.current, home.frame, home.x, home.y) == (1, common.MAV_FRAME_GLOBAL, 46, 8)
        assert plan.id in home.comment
        for item, expected in zip(items, content["mission"]["items"], strict=True):
            assert (item.seq, item.command, item.frame) == (
                expected["doJumpId"],
                expected["command"],
                expected["frame"],
            )
            params = [item.param1, item.param2, item.param3, item.param4, item.x, item.y, item.z]
            assert params == pytest.approx([value or 0 for value in expected["params"]], abs=1e-8)
    assert said(warnings, "holds no fence")


@pytest.mark.parametrize(
    ("name", "autopilot", "changes", "words"),
    [
        # 1 NM each way at 12 m/s, not 15.43, takes 69 s longer.
        ("out.plan", None, {}, "PX4 flies at most 12 m/s by default, so a sortie would land up to 1 min 9 s late"),
        ("out.plan", "px4", {}, "Raise MPC_XY_VEL_MAX"),
        ("out.plan", "px4", {"speed_kt": 23}, None),
        ("out.plan", "ardupilot", {}, None),
        ("out.plan", "px4", {"airframe": "vtol"}, None),
        ("out.plan", "px4", {"airframe": "vtol", "speed_kt": 41}, "FW_AIRSPD_MAX"),
        ("out.waypoints", None, {"airframe": "vtol", "speed_kt": 41}, None),
        ("out.waypoints", None, {"airframe": "vtol", "speed_kt": 45}, "AIRSPEED_MAX"),
        ("out.kmz", None, {}, "at most 15 m/s on a route, so a sortie would land up to 7 s late"),
        ("out.kmz", None, {"speed_kt": 29}, None),
    ],
)
def test_a_speed_over_the_limit_is_warned_of(name, autopilot, changes, words, tmp_path):
    _, warnings = export(on_earth(site("A", 1, 0), uav=changes), tmp_path / name, ExportOptions(autopilot=autopilot))
    assert said(warnings, words) if words else not said(warnings, "flies at most")


def test_a_tailwind_counts_towards_the_limit(tmp_path):
    plan = on_earth(site("North", 0, 1), uav={"speed_kt": 20}, wind={"from_deg": 0, "speed_kt": 10})
    assert said(exported(plan, tmp_path)[1], "15.43 m/s over the ground")


@pytest.mark.parametrize(
    ("autopilot", "takeoff_min", "landing_min", "remedies"),
    [
        # From 90 m, ArduPilot lands in 80 / 1.5 + 10 / 0.5 = 74 s, and PX4 in 85 / 1.5 + 5 / 0.7 = 64 s.
        (None, 0, 0, ["takeoff_min to at least 1 ", "landing_min to at least 1.3 "]),
        (None, 0.6, 1.3, ["takeoff_min to at least 1 "]),
        ("ardupilot", 0.6, 1.3, []),
        ("ardupilot", 0.5, 1.2, ["takeoff_min to at least 0.6 ", "landing_min to at least 1.3 "]),
        ("px4", 1, 1, ["landing_min to at least 1.1 "]),
        ("px4", 1, 1.1, []),
    ],
)
def test_a_climb_or_descent_that_takes_too_long_is_warned_of(autopilot, takeoff_min, landing_min, remedies, tmp_path):
    plan = one_sortie(takeoff_min=takeoff_min, landing_min=landing_min)
    _, warnings = exported(plan, tmp_path, autopilot=autopilot, altitude_m=90)
    assert [said(warnings, remedy) for remedy in remedies] == [True] * sum("fly lower" in each for each in warnings)


@pytest.mark.parametrize(
    ("autopilot", "takeoff_min", "loiter_s"),
    [
        ("ardupilot", 0, 600),
        ("ardupilot", 0.5, 600),
        ("ardupilot", 2, 686),  # a climb of 24 s, and 10 s to get under way
        ("px4", 2, 601),  # a climb of 40 s, and 69 s lost to its speed limit
        (None, 2, 601),
    ],
)
def test_a_uav_that_climbs_faster_than_planned_still_leaves_on_time(autopilot, takeoff_min, loiter_s, tmp_path):
    ((_, content),), _ = exported(one_sortie(takeoff_min, 1), tmp_path, autopilot=autopilot)
    items = dict(commands(content))
    assert (items["NAV_LOITER_TIME"][0], items["DO_CHANGE_SPEED"][1]) == (loiter_s, 15.433)


def test_a_leg_that_the_plan_rounded_down_is_warned_of(tmp_path):
    rounded, exact = (exported(on_earth(site("A", 1.4, 0), whole_legs=each), tmp_path)[1] for each in (True, False))
    assert said(rounded, "up to 48 s longer than planned")
    assert not said(exact, "whole_legs")


def test_uavs_that_would_meet_over_the_base_are_warned_of(tmp_path):
    assert said(exported(on_earth(site("A", 1, 0), site("B", 0, 1)), tmp_path)[1], "take off or land together")
    assert not said(exported(on_earth(site("A", 1, 0), site("B", 0, 2)), tmp_path)[1], "together")


def test_a_uav_on_station_from_start_to_horizon_has_no_take_off_but_still_lands(tmp_path):
    plan = on_earth(site("A", 1, 0, initial_endurance_min=30), design="rendezvous")
    ((_, content),), warnings = exported(with_steps(plan, "UAV 1", 1, 2), tmp_path)
    assert [name for name, _ in commands(content)] == [
        "NAV_LOITER_TIME",
        "DO_CHANGE_SPEED",
        *["NAV_WAYPOINT"] * 3,
        "NAV_LAND",
    ]
    assert (said(warnings, "has no take-off"), said(warnings, "MIS_DIST_1WP")) == (True, True)


def test_files_are_named_safely_in_launch_order_and_leftovers_are_pointed_out(tmp_path):
    export(on_earth(site("../A: b", 1, 0), horizon_min=40), tmp_path / "day [1].plan")
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "day [1]-001-UAV-1-A-b.plan",
        "day [1]-002-UAV-2-A-b.plan",
    ]
    warnings = export(on_earth(site("../A: b", 1, 0)), tmp_path / "day [1].plan").warnings
    assert warnings[-1] == "These are from an earlier export, and no part of this plan: day [1]-002-UAV-2-A-b.plan."
