"""What looks like a site, a zone or a length, and is something else."""

import math
import random
import re

import pytest
import shapely

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports import add_to, new_scenario, read_pasted
from tests.solver_core.formats.imports.samples import (
    CSV,
    KML_POINTS,
    KML_POLYGON,
    KML_RING,
    PLACES,
    covers,
    feature,
    geojson,
    is_circle,
    kml,
    places_of,
    read,
    said,
    shape_of,
    square,
)

MILL = feature("Point", [11, 48], name="Mill")
IN_THE_RING = "<Point><coordinates>11.268,48.102</coordinates></Point>"


@pytest.mark.parametrize(
    "headings",
    [
        "GPSLongitude,GPSLatitude",
        "gpslongitude,gpslatitude",
        "GPSLONG,GPSLAT",
        "EXIF:GPSLongitude,EXIF:GPSLatitude",
        "LONDD,LATDD",
        "declon,declat",
        "LONGITUDEWGS84,LATITUDEWGS84",
        "lon84,lat84",
        "sitelon,sitelat",
        "Longtitude,Lattitude",
        "xcor,ycor",
        "xcoord,ycoord",
        "COORDX,COORDY",
        "POINT_X,POINT_Y",
        "Easting,Northing",
    ],
)
def test_a_heading_says_which_is_the_longitude_however_it_is_spelt(headings):
    rows = "".join(f"{name},{lon},{lat}\n" for name, (lat, lon) in PLACES.items())
    assert places_of(read(".csv", f"File,{headings}\n{rows}")) == PLACES


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ("-0.1871,5.6037\n-0.1702,5.6111", (5.6037, -0.1871)),
        ("0.51234,0.31234", (0.31234, 0.51234)),
        ("11.27,48.11\n11.25,48.12", (48.11, 11.27)),
        ("-33.8583,151.2012\n-33.8501,151.2155", (-33.8583, 151.2012)),
        ("48.5 N,11.5 E", (48.5, 11.5)),
    ],
)
def test_degrees_under_x_and_y(rows, place):
    found = read(".csv", f"X,Y\n{rows}")
    assert (found.is_geographic, places_of(found)["Site 1"], "as latitude" in said(found)) == (True, place, True)


def test_lengths_with_no_unit_are_never_taken_in_silence():
    assert "as NM, as their headings give no unit, so the points span 400 NM" in said(read(".csv", "E,N\n100,9\n500,9"))
    assert not read(".csv", "x,y\n0.41234,1.71234\n-1.21234,0.31234").is_geographic
    assert "as NM" not in said(read(".csv", "x_m,y_m\n100,9"))


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Zone,Band,Easting,Northing\n31,N,500000,0", (0, 3)),
        ("Easting,Northing,UTM zone,Hemisphere\n500000,10000000,31,S", (0, 3)),
        ("Easting,Northing,Zone,N/S\n500000,4100000,33,South", (-53.24927, 15)),
        ("Zone,X,Y\nNorth sector,11.2702,48.1187", (48.1187, 11.2702)),
    ],
)
def test_a_zone_column(text, place):
    assert list(places_of(read(".csv", text)).values()) == [pytest.approx(place, abs=1e-3)]


@pytest.mark.parametrize(
    "text",
    [
        "GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\n33.5,South,70.25,West",
        "GPSLatitudeRef,GPSLongitudeRef,GPSLatitude,GPSLongitude\nS,W,33.5,70.25",
    ],
)
def test_a_photograph_s_hemispheres(text):
    assert places_of(read(".csv", text)) == {"Site 1": (-33.5, -70.25)}


def test_a_survey_s_row_numbers_and_heights_are_not_degrees():
    with pytest.raises(InputError, match="not clear which columns"):
        read(".csv", "1,5000.00,2000.00,100.0,base\n2,5310.25,2420.55,101.2,Mast")


def test_a_folder_of_labels_ends_where_it_closes():
    labels = f"<Folder><name>Feature Labels (pits)</name><Placemark>{IN_THE_RING}</Placemark></Folder>"
    assert places_of(read_pasted(kml(labels + KML_POINTS))) == PLACES


def test_a_name_is_not_taken_from_flags_or_figures():
    assert list(places_of(read(".csv", "lat,lon,photo,height,note\n48.1,11.2,TRUE,512.5,Mill"))) == ["Mill"]


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".json", geojson(feature("Point", [11, 48], Radius=250))),
        (".json", geojson(feature("Point", [11, 48], radius_km="0,25"))),
        (".json", geojson(feature("Point", [11, 48], radius="250 m", subType="Circle"))),
        (".json", {"type": "Circle", "coordinates": [11, 48], "radius": 250}),
        (".json", {"features": [{"attributes": {"RADIUS_FT": 820.21}, "geometry": {"x": 11, "y": 48}}]}),
        (".csv", "name,lat,lon,Radius (m)\nSchool,48,11,250"),
        (
            ".kml",
            kml(
                '<Placemark><ExtendedData><Data name="radius"><value>250</value></Data></ExtendedData>'
                "<Point><coordinates>11,48</coordinates></Point></Placemark>"
            ),
        ),
    ],
    ids=range(7),
)
def test_a_point_with_a_radius_is_a_zone(suffix, content):
    found = read(suffix, content)
    assert (found.sites, is_circle(found.zones[0], 11, 48, 250), "circle" in said(found)) == ((), True, True)


def test_other_radii_leave_a_site_a_site():
    points = [feature("Point", [11, 48], **each) for each in ({"radius": 0}, {"radius": None}, {"marker-radius": 8})]
    assert len(read(".json", geojson(*points)).sites) == 3
    assert len(read(".csv", "lat,lon,Loiter radius\n48,11,80").sites) == 1


def test_a_fence_to_stay_inside_is_no_zone():
    found = read(".json", geojson(MILL, feature("Polygon", [square(11, 48)], geofence_type="dfence")))
    assert (found.zones, "Nothing keeps a plan inside" in said(found)) == ((), True)


def flight_area(kind, shape, coordinates, **properties):
    return feature(shape, coordinates, **{"enable": True} | properties) | {
        "id": f"{kind} {shape}",
        "geofence_type": kind,
    }


def test_dji_s_flight_areas_have_their_kind_on_the_feature():
    areas = [
        flight_area("dfence", "Polygon", [square(11, 48, 0.1)], radius=0),
        flight_area("dfence", "Point", [11, 48], subType="Circle", radius=5000),
        flight_area("nfz", "Point", [11, 48], subType="Circle", radius=250),
        flight_area("nfz", "Polygon", [square(12, 48)], enable=False),
    ]
    found = read(".json", geojson(*areas))
    assert (found.sites, [is_circle(zone, 11, 48, 250) for zone in found.zones]) == ((), [True])
    assert '2 stay-inside fences ("dfence Polygon" and "dfence Point")' in said(found)
    assert '1 switched-off flight area ("nfz Polygon")' in said(found)


def test_a_flight_area_of_an_unknown_kind_is_kept_out_of_and_named():
    found = read(".json", geojson(flight_area("noland", "Polygon", [square(11, 48)])))
    assert (len(found.zones), '"noland Polygon" is a fence of the kind "noland"' in said(found)) == (1, True)
    found = read(".csv", "name,lat,lon,radius,geofence_type\nPit,48,11,250,noland")
    assert (len(found.zones), '"Pit" is a fence of the kind "noland"' in said(found)) == (1, True)


def with_data(shape, **fields):
    data = "".join(f'<Data name="{key}"><value>{value}</value></Data>' for key, value in fields.items())
    return f"<Placemark><name>Pit</name><ExtendedData>{data}</ExtendedData>{shape}</Placemark>"


@pytest.mark.parametrize(
    ("suffix", "content", "kind"),
    [
        (
            ".json",
            geojson(MILL, feature("Polygon", [square(11, 48)], title="Pit", **{"class": "Assignment"})),
            "search",
        ),
        (".json", geojson(MILL, feature("LineString", square(12, 48), title="Pit", **{"class": "AppTrack"})), "track"),
        (".json", geojson(MILL, feature("Polygon", [square(11, 48)], name="Pit", geofenceType="DFENCE")), "stay"),
        (".kml", kml(KML_POINTS + with_data(KML_POLYGON, **{"class": "Assignment"})), "search"),
        (
            ".kml",
            kml(f"<Folder><name>Search Assignments</name>{with_data(KML_POLYGON)}</Folder>{KML_POINTS}"),
            "search",
        ),
        (
            ".csv",
            'name,WKT,geofence_type\nMill,POINT (11 48),\nPit,"POLYGON ((11 48,12 48,12 49,11 48))",dfence',
            "stay",
        ),
    ],
    ids=range(6),
)
def test_ground_to_fly_over_is_no_zone_in_any_format_and_is_named(suffix, content, kind):
    found = read(suffix, content)
    assert (bool(found.sites), found.zones) == (True, ())
    assert re.search(rf'Skipped 1 {kind}[-\w ]* \("Pit"\)', said(found))


@pytest.mark.parametrize(
    ("suffix", "content"),
    [
        (".json", geojson(feature("Point", [11, 48], name="Pit", Bufferzone="0,25 km"))),
        (".json", geojson(feature("Point", [11, 48], name="Pit", buffer_m=250))),
        (".json", geojson(feature("Point", [11, 48], name="Pit", bufferDistanceKm=0.25, radius=None))),
        (".json", geojson(feature("Point", [11, 48], name="Pit", radius=200, buffer=50))),
        (".json", {"features": [{"attributes": {"NAME": "Pit", "BUFF_DIST": 250}, "geometry": {"x": 11, "y": 48}}]}),
        (".csv", "name,lat,lon,Buffer zone (ft)\nPit,48,11,820.21"),
        (".kml", kml(with_data("<Point><coordinates>11,48</coordinates></Point>", Puffer="250m"))),
    ],
    ids=range(7),
)
def test_a_point_with_a_buffer_distance_is_a_zone(suffix, content):
    found = read(suffix, content)
    assert (found.sites, is_circle(found.zones[0], 11, 48, 250), '"Pit" (250 m)' in said(found)) == ((), True, True)


def test_a_buffer_distance_widens_an_area_and_a_line():
    area = feature("Polygon", [square(12, 48)], name="Yard", buffer="200 m")
    line = feature("LineString", [[11, 48], [11, 48.1], [11.1, 48.1]], name="Railway", buffer=100)
    found = read(".json", geojson(area, line, feature("Polygon", [square(13, 48)], BUFF_DIST=-50)))
    assert [zone.margin_nm * 1852 for zone in found.zones] == pytest.approx([200, 0, 0])
    assert [covers(found.zones[1], 11, 48.05, 270, metres) for metres in (100, 102)] == [True, False]
    assert ('"Yard" (200 m)' in said(found), '"Railway" (100 m)' in said(found)) == (True, True)


def test_a_buffer_with_no_distance_makes_no_site_of_a_zone():
    buffers = {"Mill": None, "Ford": "no", "Hut": 0, "Clinic": "yes"}
    found = read(
        ".json", geojson(*(feature("Point", [11, 48], name=name, buffer=each) for name, each in buffers.items()))
    )
    assert (list(places_of(found)), '1 zone centre ("Clinic")' in said(found)) == (["Mill", "Ford", "Hut"], True)
    with pytest.raises(InputError, match=r'feature 1: under "buffer": "2 leagues" is not a length'):
        read(".json", geojson(feature("Point", [11, 48], buffer="2 leagues")))


@pytest.mark.parametrize(
    "stored",
    [
        '{"de": "Mühle", "en": "Mill"}',
        '[ { "text": "Moulin", "lang": "fr-FR" }, { "text": "Mill", "lang": "en-GB" } ]',
        "{'fi': 'Mylly', 'en': 'Mill'}",
        '{"cy": "Mill"}',
        '["Mill"]',
        '{"de":\xa0"Mühle",\xa0"en":\xa0"Mill"}',
    ],
)
def test_a_name_that_is_stored_as_json_text(stored):
    cell = stored.replace('"', '""')
    contents = {
        ".json": geojson(feature("Point", [11, 48], name=stored)),
        ".csv": f'name,lat,lon\n"{cell}",48,11',
        ".kml": kml(f"<Placemark><name>{stored}</name><Point><coordinates>11,48</coordinates></Point></Placemark>"),
    }
    assert [places_of(read(*each)) for each in contents.items()] == [{"Mill": (48, 11)}] * 3


@pytest.mark.parametrize("name", ["[1]", "{north}", '["A] gate', "[A] gate"])
def test_a_name_in_brackets_is_kept(name):
    assert list(places_of(read(".json", geojson(feature("Point", [11, 48], name=name))))) == [name]


@pytest.mark.parametrize(
    "text",
    [
        kml(f"<Placemark><MultiGeometry>{IN_THE_RING}{KML_POLYGON}</MultiGeometry></Placemark>"),
        kml("".join(f"<Placemark><name>Pit</name>{shape}</Placemark>" for shape in (IN_THE_RING, KML_POLYGON))),
        geojson(
            {
                "type": "GeometryCollection",
                "geometries": [MILL["geometry"], feature("Polygon", [square(11, 48)])["geometry"]],
            }
        ),
    ],
    ids=range(3),
)
def test_a_label_is_no_site(text):
    found = read_pasted(text)
    assert (found.sites, len(found.zones), "Skipped 1 label" in said(found)) == ((), 1, True)


@pytest.mark.parametrize(
    "sheet",
    [
        [[-180, -90], [180, -90], [180, 90], [-180, 90]],
        [[-360, -85], [-360, 85], [360, 85], [360, -85]],
        [[-179.9, -89], [179.9, -89], [179.9, 89], [-179.9, 89]],
        square(10, 50, 20),
    ],
)
def test_a_mask_is_no_zone(sheet):
    found = read(".json", geojson(MILL, feature("Polygon", [sheet, square(11, 48, 1)])))
    assert (found.zones, "Skipped 1 mask" in said(found)) == ((), True)


def test_a_hole_that_the_mission_lies_in_stays_open():
    found = read(".json", geojson(MILL, feature("Polygon", [square(11, 48, 1), square(11, 48, 0.1), square(11.5, 48)])))
    ring = shapely.Polygon(square(11, 48, 1), [square(11, 48, 0.1)])
    assert shapely.union_all([shape_of(zone) for zone in found.zones]).symmetric_difference(ring).area < 1e-8
    assert "Filled in 1 hole" in said(found)


def test_a_closed_line_is_a_zone_unless_it_is_a_route():
    found = read_pasted(kml(f"{KML_POINTS}<Placemark><name>Keep out</name>{KML_RING}</Placemark>"))
    assert ([zone.name for zone in found.zones], "closed line" in said(found)) == (["Keep out"], True)
    routes = (
        feature("LineString", square(11.1, 48), name="Patrol route"),
        feature("LineString", square(11.5, 48.5, 0.5)),
    )
    found = read(".json", geojson(MILL, *routes))
    assert (found.zones, "Skipped 2 closed routes" in said(found)) == ((), True)


@pytest.mark.parametrize(
    ("name", "is_zone"),
    [
        *((name, True) for name in ("Larch Flight Park", "Racetrack", "Oak Trail car park", "Untitled Path", "")),
        *((name, True) for name in ("Border Patrol station", "500 m round the flight path", "Flight Restriction")),
        *((name, False) for name in ("Track 12", "Route A", "North patrol route", "flight_path", "GPS track 3")),
    ],
)
def test_a_closed_line_is_a_route_only_if_its_name_leaves_no_doubt(name, is_zone):
    found = read(".json", geojson(MILL, feature("LineString", square(11.1, 48), name=name)))
    assert (bool(found.zones), f'"{name or "Zone 1"}"' in said(found)) == (is_zone, True)


@pytest.mark.parametrize(
    "body",
    [
        "<Placemark><Point><coordinates>11.5,48.5,0,20</coordinates></Point></Placemark>",
        '<Schema name="Post" parent="Placemark"/><Post><Point><coordinates>11.5,48.5</coordinates></Point></Post>',
        "<Placemark><address>Main Street</address><Point><coordinates>11.5,48.5</coordinates></Point></Placemark>",
    ],
)
def test_odd_placemarks(body):
    assert places_of(read_pasted(kml(body))) == {"Site 1": (48.5, 11.5)}


def perimeter(corners, roughness, seed=0, lon=11):
    draw, turns = random.Random(seed), [math.tau * step / corners for step in range(corners)]
    radii = [0.03 + 0.01 * math.sin(5 * turn) + draw.uniform(0, roughness) for turn in turns]
    return [[lon + radius * math.cos(at), 48 + radius * math.sin(at)] for radius, at in zip(radii, turns, strict=True)]


@pytest.mark.parametrize(("roughness", "direction"), [(0, 1), (3e-5, -1), (2e-4, 1)])
def test_a_long_perimeter_is_simplified_outwards(roughness, direction):
    ring = perimeter(9000, roughness)[::direction]
    found = read(".json", geojson(feature("Polygon", [ring], name="Fire"), feature("Polygon", [square(12, 48)])))
    fire, true = shape_of(found.zones[0]), shapely.Polygon(ring)
    assert fire.buffer(2e-9).covers(true)
    assert fire.area < 1.02 * true.area
    assert shape_of(found.zones[1]).equals_exact(shapely.Polygon(square(12, 48)), 1e-9)
    assert "9,004 were simplified outwards" in said(found)


def test_small_zones_among_large_ones_stay_small_and_whole():
    def scaled(number, by):
        return [[11 + (lon - 11) * by, 48 + (lat - 48) * by] for lon, lat in perimeter(30, 0.003, seed=number)]

    rings = [scaled(number, [0.05, 1, 10][number % 3]) for number in range(300)]
    found = read(".json", geojson(*(feature("Polygon", [ring]) for ring in rings)))
    for zone, true in zip(found.zones, map(shapely.Polygon, rings), strict=True):
        assert shape_of(zone).buffer(2e-9).covers(true)
        assert shape_of(zone).area < 2.5 * true.area


def test_a_perimeter_that_crosses_itself_keeps_all_that_it_surrounds():
    turns = [math.tau * step / 6000 for step in range(6000)]
    eight = [[11 + 0.1 * math.sin(at), 48 + 0.05 * math.sin(2 * at)] for at in turns]
    (zone,) = read(".json", geojson(feature("Polygon", [eight]))).zones
    assert all(covers(zone, *corner) for corner in [*eight[::50], (11.05, 48), (10.95, 48)])


def test_zones_are_fitted_into_the_room_that_a_mission_has_left():
    first, second = (read(".json", geojson(feature("Polygon", [perimeter(3000, 0, lon=lon)]))) for lon in (11, 12))
    merged = add_to(new_scenario(first).scenario, second).scenario
    assert merged.zones[0] == first.zones[0]
    assert sum(len(zone.polygon) for zone in merged.zones) <= limits.MAX_ZONE_CORNERS
    assert shape_of(merged.zones[1]).buffer(2e-9).covers(shape_of(second.zones[0]))


@pytest.mark.parametrize(
    ("names", "likely"),
    [
        (["Mill", "Command Post"], "Command Post"),
        (["ICP", "Launch_site"], "Launch_site"),
        (["Care home", "HOME"], "HOME"),
        (["Care home", "Database", "CP 3"], None),
        (["base", "HQ"], None),
    ],
)
def test_a_name_can_suggest_the_base(names, likely):
    assert read(".json", geojson(*(feature("Point", [11, 48], name=name) for name in names))).likely_base == likely


def test_a_base_that_is_not_in_the_file_is_refused():
    with pytest.raises(InputError, match=r'no point named "Hut" to be the base\. It has "Mühle" and "Süd Tor"'):
        read(".csv", CSV).with_base("Hut")
