import pytest

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.exports import export
from solver_core.formats.imports import import_file
from solver_core.options import Options
from solver_core.solve import first_plan
from tests.builders import scenario
from tests.solver_core.formats.imports.samples import (
    KML_POINTS,
    PLACES,
    WAYPOINTS,
    cot,
    covers,
    is_circle,
    kml,
    places_of,
    qgc_plan,
    read,
    said,
    shape_of,
    square,
    wpml,
    zipped,
)

BASE, MILL, GATE = PLACES.values()
ROUTE = {"base": BASE, "Waypoint 1": MILL, "Waypoint 2": GATE}


@pytest.fixture(scope="module")
def plan():
    """A zone lies in the way of the one site, so its sorties have bends."""
    zone = {"name": "Village", "polygon": [{"lon": x, "lat": y} for x, y in square(8, 46.01)[:4]], "margin_nm": 0.05}
    site = {"name": "Ford", "lat": 46.02, "lon": 8.001}
    mission = scenario(site, base={"lat": 46, "lon": 8}, zones=[zone], horizon_min=60)
    return first_plan(mission, "hands-off", Options(timing="fixed"))


@pytest.mark.parametrize(
    ("suffix", "zones", "margin_nm"),
    [
        (".kml", 1, 0),
        (".geojson", 1, 0.05),
        (".zip", 1, 0.05),
        (".plan", 1, 0),
        (".gpx", 0, 0),
        (".waypoints", 0, 0),
        (".kmz", 0, 0),
    ],
)
def test_our_own_exports(plan, tmp_path, suffix, zones, margin_nm):
    for path in export(plan, tmp_path / f"out{suffix}").paths:
        mission = import_file(path).scenario
        assert list(places_of(mission).values()) == [(46, 8), (46.02, 8.001)]
        assert [zone.margin_nm for zone in mission.zones] == [pytest.approx(margin_nm)] * zones
        assert all(shape_of(zone).bounds == pytest.approx((7.996, 46.006, 8.004, 46.014)) for zone in mission.zones)


@pytest.mark.parametrize("takeoff", [f"{BASE[0]},{BASE[1]},500", f"{BASE[1]},{BASE[0]},500"])
@pytest.mark.parametrize("drawn", [[], [MILL, GATE]])
def test_a_dji_route_is_read_once(takeoff, drawn):
    head = f"<wpml:takeOffRefPoint>{takeoff}</wpml:takeOffRefPoint>"
    parts = {"wpmz/template.kml": wpml(drawn, head), "wpmz/waylines.wpml": wpml([MILL, GATE]), "wpmz/res/a.png": "x"}
    assert places_of(read(".kmz", zipped(parts))) == ROUTE


def test_a_dji_survey_area_is_no_zone():
    parts = {"wpmz/template.kml": wpml([], "<Placemark><Polygon/></Placemark>"), "wpmz/waylines.wpml": wpml([MILL])}
    found = read(".kmz", zipped(parts))
    assert (found.zones, len(found.sites), "1 survey area" in said(found)) == ((), 1, True)


@pytest.mark.parametrize(
    "text",
    [
        WAYPOINTS,
        WAYPOINTS.replace("\t", " ").replace("\n", "\r\n\r\n"),
        WAYPOINTS.replace("\t", ","),
        WAYPOINTS.replace(".", ","),
        WAYPOINTS + "# back the same way\n3 0 3 16 0 0 0 0 48.1187 11.2702 50 1\n4 0 3 21 0 0 0 0 48.2 11.3 0 1\n",
        WAYPOINTS + "3 0 3 201 0 0 0 0 48.2 11.3 0 1\n4 0 3 19 9 0 0 nan 0 0 0 1\n5 0 1 16 0 0 0 0 5 5 5 1\n",
    ],
    ids=range(6),
)
@pytest.mark.parametrize("suffix", [".waypoints", ".txt"])
def test_mission_planner_waypoints(suffix, text):
    assert places_of(read(suffix, text)) == ROUTE


def test_mission_planner_fences():
    items = [(5002, 4, *corner) for lon in (11, 12) for corner in square(lon, 48)[:4]]
    items += [(5004, 250, 13, 48), *((5001, 4, *corner) for corner in square(11, 48, 5)[:4])]
    lines = (f"{at} 0 0 {command} {first} 0 0 0 {lat} {lon} 0 1" for at, (command, first, lon, lat) in enumerate(items))
    found = read(".waypoints", "\n".join(["QGC WPL 110", *lines]))
    assert sorted(round(shape_of(zone).centroid.x) for zone in found.zones) == [11, 12, 13]
    assert (found.sites, found.base, "1 stay-inside fence" in said(found)) == ((), None, True)
    polygon = "#saved by Mission Planner 1.3.80\n" + "".join(f"{lat} {lon}\n" for lon, lat in square(11, 48))
    assert covers(read(".poly", polygon).zones[0], 11, 48)


def test_a_qgroundcontrol_plan():
    found = read(".plan", qgc_plan())
    assert places_of(found) == {"base": BASE, "Waypoint 2": MILL, "Waypoint 3": GATE}
    assert (covers(found.zones[0], 11, 48), is_circle(found.zones[1], 12, 48, 250)) == (True, True)
    assert all(f"Skipped 1 {kind}." in said(found) for kind in ("survey area", "rally point", "stay-inside fence"))


def test_a_tak_package():
    def links(corners):
        return "".join(f'<link point="{lat},{lon},0"/>' for lon, lat in corners)

    vertices = "".join(f'<vertex lat="{lat}" lon="{lon}"/>' for lon, lat in square(11, 48)[:4])
    events = [
        cot("a-f-G", "Team 1", '<shape><ellipse major="30" minor="30"/></shape><link uid="a" relation="p-p"/>'),
        cot("u-d-c-c", "Circle", '<shape><ellipse major="250" minor="250" angle="360"/></shape>'),
        cot("u-d-c-e", "Oval", '<shape><ellipse major="900" minor="300" angle="90"/></shape>'),
        cot("u-d-r", "Box", links(square(11, 48)[:4])),
        cot("u-d-f", "Shape", links(square(11, 48))),
        cot("u-d-f", "Polyline", f'<shape><polyline closed="true">{vertices}</polyline></shape>'),
        cot("u-d-f", "Line", links(square(11, 48)[:4])),
        cot("b-m-r", "Way", links(square(11, 48))),
        cot("b-t-f", "Hello"),
    ]
    members = {f"{at}/{at}.cot": event for at, event in enumerate(events)}
    overlay = zipped({"doc.kml": kml(KML_POINTS)})
    found = read(".zip", zipped(members | {"MANIFEST/manifest.xml": "<MissionPackageManifest/>", "x/a.kmz": overlay}))
    assert places_of(found) == PLACES | {"Team 1": (48, 11)}
    assert [zone.name for zone in found.zones] == ["Circle", "Oval", "Box", "Shape", "Polyline"]
    assert is_circle(found.zones[0], 11, 48, 250)
    assert [covers(found.zones[1], 11, 48, *at) for at in [(90, 899), (0, 299), (0, 310)]] == [True, True, False]
    assert 'Skipped 1 line ("Line"), 1 route ("Way") and 1 chat message ("Hello")' in said(found)
    assert """1 marker's ellipse ("Team 1")""" in said(found)


@pytest.mark.parametrize("kind", ["a-f-G", "a-u-G", "b-m-p-s-m"])
def test_a_marker_with_an_outline_is_a_zone_and_one_with_a_line_is_a_site(kind):
    vertices = "".join(f'<vertex lat="{lat}" lon="{lon}"/>' for lon, lat in square(11, 48)[:4])
    found = read(".cot", cot(kind, "Cordon", f'<shape><polyline closed="true">{vertices}</polyline></shape>'))
    assert (found.sites, covers(found.zones[0], 11, 48)) == ((), True)
    assert 'with an outline as a no-fly zone, and not as a site: "Cordon"' in said(found)
    links = "".join(f'<link point="{lat},{lon}"/>' for lon, lat in square(11, 48))
    assert read(".cot", cot(kind, "Cordon", links)).zones == found.zones
    found = read(".cot", cot(kind, "Team", f'<shape><polyline closed="false">{vertices}</polyline></shape>'))
    assert (places_of(found), found.zones, '1 line ("Team")' in said(found)) == ({"Team": (48, 11)}, (), True)


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        (".waypoints", WAYPOINTS[:-20], "line 4: A mission item has 12 numbers"),
        (".waypoints", WAYPOINTS.replace("48.1187", "148.1"), "line 3: The latitude 148.1"),
        (".waypoints", "QGC WPL 110\n0 0 0 5002 4 0 0 0 48 11 0 1", "A fence of 4 corners has 1"),
        (".kmz", zipped({"wpmz/waylines.wpml": wpml([MILL])[:-9]}), r"waylines.wpml.*ends too soon"),
        (".cot", cot("b-m-p-s-m", "Hut").replace('lat="48"', ""), "lacks its lat"),
        (".waypoints", WAYPOINTS * 2600, "limit of 10,000 mission items"),
    ],
    ids=range(6),
)
def test_what_is_refused(suffix, content, message):
    with pytest.raises(InputError, match=message):
        read(suffix, content)


def test_the_limits_hold_for_an_archive_and_those_in_it_together(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 30_000)
    overlay = zipped({"doc.kml": kml(KML_POINTS) + " " * 20_000})
    assert places_of(read(".zip", zipped({"a.kmz": overlay}))) == PLACES
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(".zip", zipped({"a.kmz": overlay, "b.kmz": overlay}))
