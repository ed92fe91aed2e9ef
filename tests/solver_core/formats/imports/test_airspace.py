import re

import pytest

from solver_core.errors import InputError
from solver_core.formats.imports import Scope, TooManyError, add_to, new_scenario, read_pasted
from solver_core.scenario import Place
from tests.solver_core.formats.imports.samples import (
    CSV,
    OPENAIR,
    covers,
    ed269_zone,
    feature,
    geojson,
    is_circle,
    national_zones,
    places_of,
    read,
    said,
    shape_of,
    square,
    zipped,
)

CIRCLE = {"type": "Circle", "center": [11, 48], "radius": 500}
SQUARE = {"type": "Polygon", "coordinates": [square(11, 48)]}
CENTRED = "AC R\nAN Sector\nV X=48:00:00 N 011:00:00 E\n"


def ed318(geometry, name="Depot", **more):
    return {"type": "Feature", "geometry": geometry, "properties": {"name": name, "type": "PROHIBITED"} | more}


def names(found):
    return [zone.name for zone in found.zones]


@pytest.mark.parametrize("wrap", [list, lambda zones: {"features": zones}, lambda zones: {"UASZoneList": zones}])
def test_ed269_in_each_wrapping(wrap):
    found = read(".json", wrap([ed269_zone("Pad", CIRCLE), ed269_zone(None, SQUARE)]))
    assert (names(found), found.sites) == (["Pad", "Z1"], ())
    assert is_circle(found.zones[0], 11, 48, 500)
    assert "closed at every height, all the time" in said(found)


def test_an_ed269_radius_is_in_the_volume_s_unit_and_an_ed318_one_in_metres():
    found = read(".json", ed269_zone("Pad", CIRCLE, unit="FT"))
    assert (is_circle(found.zones[0], 11, 48, 152.4), "as feet" in said(found)) == (True, True)
    layer = {"lower": 0, "upper": 400, "uom": "ft", "lowerReference": "AGL", "upperReference": "AGL"}
    point = {"type": "Point", "coordinates": [11, 48], "extent": {"subType": "Circle", "radius": 500}, "layer": layer}
    found = read(".json", geojson(ed318({"type": "GeometryCollection", "geometries": [point, SQUARE]})))
    assert is_circle(found.zones[0], 11, 48, 500)
    assert found.airspace["Depot"] == "0 ft AGL to 400 ft AGL"


@pytest.mark.parametrize(
    ("name", "chosen"),
    [
        ([{"lang": "de-CH", "text": "Spital"}, {"lang": "en-GB", "text": "Hospital"}], "Hospital"),
        ([{"lang": "en-GB", "text": ""}, {"lang": "fr", "text": "Hôpital"}], "Hôpital"),
        ({"it": "Ospedale", "en": "Hospital"}, "Hospital"),
        ([], "CH7"),
    ],
)
def test_a_name_in_several_languages(name, chosen):
    assert names(read(".geojson", geojson(ed318(SQUARE, name, identifier="CH7")))) == [chosen]


def test_heights_and_times_are_accounted_for():
    zones = [
        ed269_zone("Always", SQUARE, applicability=[{"permanent": "YES"}]),
        ed269_zone("Fair", SQUARE, applicability=[{"permanent": "NO", "endDateTime": "2001-01-01T00:00:00Z"}]),
        ed269_zone("Low", SQUARE, lower=900, unit="FT"),
        ed269_zone("High", SQUARE, lower=900),
        ed269_zone("Over hills", SQUARE, lower=900, above="AMSL"),
        ed269_zone("Free", SQUARE, restriction="NO_RESTRICTION"),
    ]
    found = read(".json", zones)
    assert names(found) == ["Always", "Fair", "Low", "Over hills"]
    for words in ('set times: "Fair".', '"Over hills" from 900 m AMSL', 'the sea: "High"', "1 unrestricted airspace"):
        assert words in said(found)
    assert names(read(".json", zones, Scope(height_m=1000, altitude_m=800))) == ["Always", "Fair", "Low", "High"]


def test_a_zone_with_no_radius_is_no_site():
    found = read(".json", geojson(ed318({"type": "Point", "coordinates": [11, 48]}), ed318(SQUARE)))
    assert (found.sites, "needs a radius" in said(found)) == ((), True)


@pytest.mark.parametrize(
    "data",
    [
        OPENAIR,
        OPENAIR.replace("\n", "\r"),
        OPENAIR.encode("cp1252"),
        OPENAIR.encode("utf-16"),
        OPENAIR.replace(":00 N ", ".000N ").replace(":00 E", ".000E  * a remark"),
        OPENAIR.replace("48:06:00 N", "48:05:60 n,").replace("DP ", "  dp\t").replace("V X=", "V X = "),
        OPENAIR.replace("48:06:00 N 011:15:00 E", "N48 06 00 E011 15 00"),
        OPENAIR.replace("AC Q\n", "").replace("AL GND", "AL GND\nSP 0,1,0,0,255\nAT 48:06:30 N 011:15:30 E\nAF 123.3"),
        f"Airspace for the exercise\n{OPENAIR}TO Lake\nDP 48:06:00 N 011:15:00 E\n",
        OPENAIR.replace("\n", " ; as surveyed, 48:00:00 N 011:00:00 E\n"),
        OPENAIR.replace(" E\n", " E;bridge\n").replace("DC 0.5", "DC 0.5 // NM\n// the end"),
        zipped({"READ ME.txt": "Not for navigation.", "2030/airspace.txt": OPENAIR}),
    ],
    ids=range(12),
)
def test_openair_as_it_is_published(data):
    found = read(".txt", data)
    assert (names(found), found.sites) == (["Dépôt", "Range"], ())
    assert shape_of(found.zones[0]).bounds == pytest.approx((11.25, 48.1, 11 + 16 / 60, 48 + 7 / 60))
    assert is_circle(found.zones[1], 11 + 20 / 60, 48 + 10 / 60, 926)


def test_a_record_that_draws_nothing_costs_no_airspace_and_is_named():
    unused = "AL GND\nTW SAT.07:30L-18:00L\nHR 08:00 18:00\nHR H24\nV T=1\nSee the AIP, page 12"
    found = read_pasted(OPENAIR.replace("AL GND", unused, 1))
    assert (names(found), found.zones) == (["Dépôt", "Range"], read_pasted(OPENAIR).zones)
    assert re.search(r'"HR" \(line \d\), "V" \(line \d\) and "See the AIP, page 12" \(line \d+\)', said(found))
    assert 'in force only at set times: "Dépôt"' in said(found)


def test_a_comment_is_no_part_of_a_height_or_a_class():
    assert names(read_pasted(OPENAIR.replace("AL GND", "AL FL245;above 3 ridges", 1))) == ["Range"]
    assert names(read_pasted(OPENAIR.replace("AC Q", "AC FIR ; information only"))) == ["Dépôt"]


@pytest.mark.parametrize(
    ("records", "inside", "outside"),
    [
        ("DA 1,0,90", 45, 200),
        ("V D=-\nDA 1,0,90", 200, 45),
        ("DA 1, 350, 20", 5, 180),
        ("DB 48:01:00 N 011:00:00 E, 47:59:00 N, 011:00:00 E", 90, 270),
        ("V D=-\nDB 48:01:00N 011:00:00E,47:59:00N 011:00:00E", 270, 90),
    ],
)
def test_an_arc_goes_the_way_that_it_says(records, inside, outside):
    (zone,) = read_pasted(f"{CENTRED}DP 48:00:00 N 011:00:00 E\n{records}").zones
    assert all(covers(zone, 11, 48, inside + turn, 1851) for turn in range(-12, 13))
    assert not covers(zone, 11, 48, inside, 1870)
    assert not covers(zone, 11, 48, outside, 900)


def test_an_arc_that_bites_into_a_zone_gives_up_none_of_it():
    (zone,) = read_pasted(f"{CENTRED}DA 2,0,90\nV D=-\nDA 1,90,0").zones
    assert all(covers(zone, 11, 48, bearing, metres) for bearing in range(1, 90) for metres in (1853, 3703))
    assert not covers(zone, 11, 48, 45, 1830)


def test_an_airway_has_its_width():
    (zone,) = read_pasted("AC A\nV W=2\nDY 48:00:00 N 011:00:00 E\nDY 48:10:00 N 011:00:00 E").zones
    assert (covers(zone, 11, 48.05, 90, 1850), covers(zone, 11, 48.05, 90, 1900)) == (True, False)


@pytest.mark.parametrize(
    ("floor", "is_kept"),
    [
        ("500ft AGL", True),
        ("2500 ft AGL", False),
        ("400m GND", False),
        ("2500 MSL", True),
        ("7000MSL", True),
        ("FL 100", True),
        ("FL245", False),
        ("2500ft AGL/900ft AMSL", True),
        ("by NOTAM", True),
    ],
)
def test_openair_is_left_out_only_if_it_is_surely_overhead(floor, is_kept):
    assert ("Dépôt" in names(read_pasted(OPENAIR.replace("AL GND", f"AL {floor}")))) == is_kept


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (OPENAIR.replace("48:07:00 N 011:15", "48:77:00 N 011:15"), "line 9: .* is not a position"),
        (OPENAIR.replace("V X=", "* "), "line 16: DC needs a centre"),
        (OPENAIR.replace("DC 0.5", "DC -1"), "line 16: A radius of"),
        (OPENAIR.replace("DP 48:06:00 N 011:16", "PD 48:06:00 N 011:16"), "line 7: .* not an OpenAir record"),
        (OPENAIR.replace("DP 48:06:00 N 011:16:00 E", "48:06:00N011:16:00E"), "line 7: .* not an OpenAir record"),
        (OPENAIR.replace("DC 0.5", "DX 0.5"), "line 16: .* not an OpenAir record"),
        (OPENAIR.replace("V X=", "V Y="), "line 15: .* is none of"),
        (f"{CENTRED}DA 1,5,0,90", "decimal points"),
        (OPENAIR + "\n" * 400_001, "limit of 400,000 lines"),
    ],
    ids=range(9),
)
def test_a_fault_refuses_the_file_rather_than_lose_a_zone(text, message):
    with pytest.raises(InputError, match=message):
        read_pasted(text)


def test_a_national_file_gives_what_is_near():
    zones, near = national_zones(2000), Scope(near=Place(lat=45.1, lon=5), range_nm=9)
    with pytest.raises(TooManyError, match=r"limit of 500 zones.*--near"):
        read(".json", zones)
    found = read(".json", zones, near)
    assert (names(found), "Left out 1,999 zones beyond 9 NM" in said(found)) == (["Zone 0"], True)
    assert ': "Zone 1", "Zone 2", "Zone 3" and 1996 more.' in said(found)
    assert new_scenario(found).scenario.base == near.near
    with pytest.raises(InputError, match=r"nothing to take within 9 NM.*2,000 zones further off"):
        read(".json", zones, Scope(near=Place(lat=0, lon=0), range_nm=9))


@pytest.mark.parametrize(("lon", "lat"), [(11, 48), (179.99, -17), (-179.99, 70)])
def test_a_zone_is_near_if_any_of_its_ground_is(lon, lat):
    def wrapped(ring):
        return [[[(east + 180) % 360 - 180, north] for east, north in ring]]

    shapes = [
        feature("Polygon", wrapped(square(lon, lat, 2)), name="All round"),
        feature("Polygon", wrapped(square(lon, lat + 1.1, 1)), name="Long edge"),
        feature("Polygon", wrapped(square(lon, lat + 1.2, 1)), name="Too far"),
        feature("Polygon", wrapped(square(lon + 180, lat, 1)), name="Far side"),
        feature("Point", [lon, lat + 1], name="Wide circle", radius=100_000),
        feature("Point", [lon, lat + 1], name="Small circle", radius=1000),
    ]
    found = read(".json", geojson(*shapes), Scope(near=Place(lat=lat, lon=lon), range_nm=9))
    assert names(found) == ["All round", "Long edge", "Wide circle"]


def test_a_table_is_cut_down_too_but_not_one_in_x_and_y():
    near = Scope(near=Place(lat=48.1, lon=11.25), range_nm=1)
    assert list(places_of(read(".csv", CSV, near))) == ["base", "Süd Tor"]
    with pytest.raises(InputError, match="has x and y"):
        read(".csv", "x,y\n1,2", near)


def test_a_zone_over_the_mission_is_named():
    mission = new_scenario(read(".csv", CSV)).scenario
    zones = [ed269_zone("CTR", CIRCLE | {"radius": 50_000}), ed269_zone("Pad", CIRCLE)]
    assert 'The base or a site lies in "CTR".' in said(add_to(mission, read(".json", zones)))
