"""WPML has no independent reader, so the files are held to the tables in DJI's reference."""

import zipfile
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from solver_core.errors import InputError
from solver_core.formats.exports import ExportOptions, export
from solver_core.formats.exports.dji_models import is_consumer_model, model_named
from tests.builders import site
from tests.exports import in_launch_order, metres_between, on_earth, one_sortie, said, square

NAMES = {"": "http://www.opengis.net/kml/2.2", "w": "http://www.dji.com/wpmz/1.0.2"}
CONFIG = "flyToWaylineMode finishAction exitOnRCLost takeOffSecurityHeight globalTransitionalSpeed droneInfo"
GROUP = "actionGroupId actionGroupStartIndex actionGroupEndIndex actionGroupMode actionTrigger action"
REQUIRED = {
    "wpmz/template.kml": {
        "w:missionConfig": f"{CONFIG} payloadInfo",
        "Folder": "templateType templateId autoFlightSpeed globalWaypointTurnMode gimbalPitchMode globalHeight",
        "Placemark": "index useGlobalHeight useGlobalSpeed waypointSpeed useGlobalHeadingParam useGlobalTurnParam",
        "w:actionGroup": GROUP,
    },
    "wpmz/waylines.wpml": {
        "w:missionConfig": f"{CONFIG} payloadInfo globalRTHHeight",
        "Folder": "templateId waylineId autoFlightSpeed executeHeightMode",
        "Placemark": "index executeHeight waypointSpeed waypointHeadingParam waypointTurnParam",
        "w:actionGroup": GROUP,
    },
}


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist()}


def texts(root, tag):
    return [each.text for each in root.iterfind(f".//{tag}", NAMES)]


def places(root):
    return [tuple(map(float, reversed(text.split(",")))) for text in texts(root, "coordinates")]


def waylines(plan, tmp_path, **options):
    (path,), warnings = export(plan, tmp_path / "out.kmz", ExportOptions(**options))
    return parts_of(path)["wpmz/waylines.wpml"], warnings


def test_each_sortie_flies_its_path_from_the_base_and_hovers_for_its_watch(plan, tmp_path):
    paths, _ = export(plan, tmp_path / "out.kmz", ExportOptions(format="dji"))
    for sortie, path in zip(in_launch_order(plan), paths, strict=True):
        parts, there = parts_of(path), plan.scenario.places[sortie.site]
        out, home = sortie.out.path or (plan.scenario.base, there), sortie.home.path or (there, plan.scenario.base)
        assert parts.keys() == REQUIRED.keys()
        for name, root in parts.items():
            for parent, children in REQUIRED[name].items():
                for element in root.iterfind(f".//{parent}", NAMES):
                    assert [tag for tag in children.split() if element.find(f"w:{tag}", NAMES) is None] == []
            assert places(root) == [pytest.approx((each.lat, each.lon), abs=1e-8) for each in (*out, *home[1:])]
            assert texts(root, "w:index") == [str(number) for number in range(len(out) + len(home) - 1)]
            assert texts(root, "w:actionGroupStartIndex") == [str(len(out) - 1)]
            assert texts(root, "w:hoverTime") == [str(sortie.leaves_s - sortie.arrives_s)]
            assert texts(root, "w:heightMode") + texts(root, "w:executeHeightMode") == ["relativeToStartPoint"]


def test_speeds_are_over_the_ground_and_within_the_limit(tmp_path):
    root, _ = waylines(on_earth(site("North", 0, 1, height_m=85), wind={"from_deg": 0, "speed_kt": 10}), tmp_path)
    assert texts(root, "w:waypointSpeed") == ["10.289", "15", "15"]
    assert {*texts(root, "w:executeHeight"), *texts(root, "w:globalRTHHeight")} == {"85"}


def test_it_hovers_until_the_plans_time_to_leave_after_a_quick_climb(tmp_path):
    # Of 120 s, it climbs for 15, gets under way in 10, and loses 7 to the speed limit.
    assert texts(waylines(one_sortie(2, 1), tmp_path)[0], "w:hoverTime") == ["688"]


def test_a_lost_link_brings_it_straight_home_only_if_no_zone_is_in_the_way(tmp_path):
    straight, bent = (waylines(on_earth(site("A", 2, 0), zones=[square(1, y)]), tmp_path)[0] for y in (1, 0))
    assert texts(straight, "w:exitOnRCLost") + texts(bent, "w:exitOnRCLost") == ["executeLostAction", "goContinue"]


def test_it_flies_through_the_bends_round_a_margin_and_stops_at_the_site(tmp_path):
    root, _ = waylines(on_earth(site("A", 2, 0), zones=[square(1, 0, half=0.4, margin_nm=0.01)]), tmp_path)
    stops = [number for number, mode in enumerate(texts(root, "w:waypointTurnMode")) if "Stop" in mode]
    assert stops == [0, int(*texts(root, "w:actionGroupStartIndex")), len(places(root)) - 1]
    leads_m = map(float, texts(root, "w:waypointTurnDampingDist"))
    for (one, first_m), (other, second_m) in pairwise(zip(places(root), leads_m, strict=True)):
        assert metres_between(one, other) > first_m + second_m


@pytest.mark.parametrize(("east", "zones"), [(0, []), (2, [square(1, 0, half=0.4, margin_nm=0.001)])])
def test_no_two_waypoints_coincide(east, zones, tmp_path):
    root, _ = waylines(on_earth(site("A", east, 0), zones=zones), tmp_path)
    assert min(metres_between(*pair) for pair in pairwise(places(root))) >= 1
    assert texts(root, "w:hoverTime") == ["600"]


@pytest.mark.parametrize(
    ("type_name", "chosen", "numbers"),
    [
        ("DJI Matrice 30T", None, "67 1 53 0"),
        ("DJI Matrice 30T", "m3t", "77 1 67 0"),
        ("Quad", None, "77 0 66 0"),
        ("Matrice 4D", None, "100 0 98 0"),
        ("Matrice 4TD", None, "100 1 99 0"),
        ("Matrice 400", None, "103 0 83 0"),
    ],
)
def test_the_model_is_chosen_or_read_from_the_type_or_said_to_be_assumed(type_name, chosen, numbers, tmp_path):
    root, warnings = waylines(on_earth(site("A", 1, 0), uav={"name": type_name}), tmp_path, dji_model=chosen)
    assert [
        texts(root, f"w:{tag}EnumValue")[0] for tag in ("drone", "droneSub", "payload", "payloadSub")
    ] == numbers.split()
    assert said(warnings, "marked as for a Mavic 3E") == (type_name == "Quad")
    assert said(warnings, "--dji-model") == (chosen is None)


def test_an_aircraft_that_cannot_take_a_route_is_named(tmp_path):
    _, warnings = waylines(on_earth(site("A", 1, 0), uav={"name": "DJI Mini 4 Pro"}), tmp_path)
    assert said(warnings, '"DJI Mini 4 Pro" is flown with DJI Fly')
    assert all(map(is_consumer_model, ["Air 3S", "DJI Mavic 3", "DJI Neo"]))
    assert not any(map(is_consumer_model, ["DJI Mavic 3E/3T", "Air unit", "Mini quad", "Repair 2"]))


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("DJI Mavic 3 Enterprise", "m3e"),
        ("mavic 3 thermal", "m3t"),
        ("M3TD", "m3td"),
        ("Mavic 3 Enterprise Thermal", "m3t"),
        ("DJI Mavic 3 Enterprise (Thermal)", "m3t"),
        ("Thermal Mavic_3", "m3t"),
        ("Mavic 3 Enterprise Multispectral", "m3m"),
        ("Mavic 3E, no thermal", "m3e"),
        ("Matrice 4 Thermal", "m4t"),
        ("Matrice 4D Thermal", "m4td"),
        ("Matrice 30 Enterprise", "m30"),
        ("M300 thermal", "m300"),
        ("M350RTK", "m350"),
        ("Matrice 350 RTK", "m350"),
        ("M30 east", "m30"),
        ("M30T, north team", "m30t"),
        ("Mavic 3 Pro", None),
        ("Team 30", None),
    ],
)
def test_a_model_is_known_by_its_usual_names(name, model):
    assert model_named(name) == model


def test_a_files_name_has_the_plans_id_and_nothing_that_dji_refuses(tmp_path):
    plan = on_earth(site("St. A_1", 1, 0))
    assert export(plan, tmp_path / "out.kmz").paths[0].name == f"out-001-UAV-1-St-A-1-{plan.id}.kmz"
    (path,), warnings = export(plan, tmp_path / "night_watch.v2.kmz")
    assert (path.name, said(warnings, "in place of . and _")) == (
        f"night-watch-v2-001-UAV-1-St-A-1-{plan.id}.kmz",
        True,
    )


def test_a_vtol_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"is a VTOL.*Export a \.plan"):
        waylines(on_earth(site("A", 1, 0), uav={"airframe": "vtol"}), tmp_path)
