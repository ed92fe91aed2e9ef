import math
import struct

import pytest

from solver_core.errors import InputError
from solver_core.formats.imports import import_file, read_pasted
from tests.solver_core.formats.imports.samples import (
    CSV,
    FILES,
    KML,
    PLACES,
    SWISS_PRJ,
    covers,
    feature,
    geojson,
    parts_of,
    places_of,
    read,
    said,
    shape_of,
    shapefile_parts,
    square,
    zipped,
)

BERN = (2_600_000, 1_200_000)  # the origin of the Swiss grid
BERN_DEGREES = pytest.approx((46.95108, 7.43864), abs=2e-5)
POSTS = shapefile_parts({name: (lon, lat) for name, (lat, lon) in PLACES.items()})
METRES_A_DEGREE = math.radians(6_378_137)  # along the equator, in Web Mercator


def read_layer(parts):
    return read(".zip", zipped({f"layer{suffix}": content for suffix, content in parts.items()}))


def esri(*geometries, **more):
    return {
        "features": [{"attributes": {"OBJECTID": 1, "FireName": "Cedar"}, "geometry": each} for each in geometries]
    } | more


def test_a_shapefile_beside_its_parts_in_any_case(tmp_path):
    for suffix, content in (shapefile_parts({"Brücke": BERN}) | {".prj": SWISS_PRJ}).items():
        (tmp_path / f"posts{suffix.upper()}").write_bytes(content)
    assert places_of(import_file(tmp_path / "posts.SHP").scenario)["Brücke"] == BERN_DEGREES
    with pytest.raises(InputError, match=r"Import the \.shp"):
        import_file(tmp_path / "posts.DBF")


@pytest.mark.parametrize(
    ("name", "encoding", "code_page", "driver"),
    [
        ("Brücke", "utf-8", None, 0x57),
        ("Brücke", "cp1252", None, 0),
        ("Brücke", "latin-1", b"88591", 0),
        ("Мост", "cp1251", b"ANSI 1251\r\n", 0),
        ("Мост", "cp866", None, 0x65),
        ("橋", "shift_jis", b"SJIS", 0),
        ("Łódź", "utf-8", b"\xef\xbb\xbfUTF-8", 0x03),
    ],
)
def test_a_code_page_wherever_it_is_said(name, encoding, code_page, driver):
    parts = shapefile_parts({name: (11, 48)}, encoding=encoding) | ({".cpg": code_page} if code_page else {})
    parts[".dbf"] = parts[".dbf"][:29] + bytes([driver]) + parts[".dbf"][30:]
    assert list(places_of(read_layer(parts))) == [name]


def test_every_kind_of_shape_in_one_archive():
    layers = {
        "a/Zones": shapefile_parts({"Pit": [square(11, 48, 0.1)[::-1], square(11, 48), square(12, 48)[::-1]]}, "poly"),
        "a/lines": shapefile_parts({"Fence": [square(13, 48)], "Road": [square(14, 48)[:3]]}, "line"),
        "tops": shapefile_parts({"Top": (15, 48, 900)}, "pointz"),
        "many": shapefile_parts({"Mast": [(16, 48), (17, 48)]}, "multipoint"),
    }
    members = {name + suffix: part for name, parts in layers.items() for suffix, part in parts.items()}
    found = read(".zip", zipped(members | {"__MACOSX/._tops.shp": b"\0\5", "more.csv": CSV}))
    assert [zone.name for zone in found.zones] == ["Pit", "Pit 2", "Fence"]
    assert places_of(found) == {"Top": (48, 15), "Mast": (48, 16), "Mast 2": (48, 17)}
    for words in ("Filled in 1 hole", "Skipped 1 line", "no .prj", '"more.csv"'):
        assert words in said(found)


def test_a_deleted_record_and_missing_parts():
    first_record = struct.unpack_from("<H", POSTS[".dbf"], 8)[0]
    deleted = POSTS[".dbf"][:first_record] + b"*" + POSTS[".dbf"][first_record + 1 :]
    assert list(places_of(read_layer(POSTS | {".dbf": deleted}))) == ["Mühle", "Süd Tor"]
    found = read_layer({".shp": POSTS[".shp"]})
    assert (list(places_of(found).values()), "no .dbf" in said(found)) == (list(PLACES.values()), True)


def with_count(count):
    parts = shapefile_parts({"Pit": [square(11, 48)]}, "poly")
    return parts | {".shp": parts[".shp"][:148] + struct.pack("<I", count) + parts[".shp"][152:]}


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (shapefile_parts({"Bridge": BERN}), "projected system, but no .prj file says which"),
        (POSTS | {".prj": b'LOCAL_CS["Site grid"]'}, r"its \.prj file: .* not a known system"),
        (POSTS | {".prj": b"+proj=utm +zone=32 +nadgrids=shift.gsb"}, "another file, which is never opened"),
        (POSTS | {".cpg": b"Klingon"}, "code page"),
        (POSTS | {".shp": POSTS[".shp"][:-9]}, r"\.shp file is damaged"),
        (POSTS | {".dbf": POSTS[".dbf"][:-30]}, r"\.dbf file is damaged"),
        (POSTS | {".dbf": shapefile_parts({"One": (1, 2)})[".dbf"]}, r"3 shapes, but its \.dbf has 1"),
        (shapefile_parts({"Мостик": (1, 2)}, encoding="cp1251"), r"no \.cpg file, is in a legacy encoding"),
        ({".dbf": POSTS[".dbf"]}, r"but not its \.shp"),
        (with_count(2**31 - 1), "damaged"),
        (POSTS | {".shx": POSTS[".shx"][:100] + POSTS[".shx"][100:108] * 50_001}, "limit of 50,000 features"),
    ],
    ids=range(11),
)
def test_a_shapefile_that_is_refused(parts, message):
    with pytest.raises(InputError, match=message):
        read_layer(parts)


@pytest.mark.parametrize(
    "reference", [{"wkid": 2056.0}, {"wkid": 1, "latestWkid": 2056}, {"wkt": SWISS_PRJ.decode()}], ids=range(3)
)
def test_esri_json_in_its_own_system(reference):
    content = esri({"x": BERN[0], "y": BERN[1]}, spatialReference=reference)
    for wrapped in (content, {"layers": [{"featureSet": content}]}):
        assert places_of(read(".json", wrapped)) == {"Cedar": BERN_DEGREES}


def test_esri_s_display_field_names_a_feature_before_its_number_does():
    feature = {"attributes": {"ID": 4, "STAND": "Oaks"}, "geometry": {"x": 11, "y": 48}}
    assert places_of(read(".json", {"displayFieldName": "STAND", "features": [feature]})) == {"Oaks": (48, 11)}
    assert places_of(read(".json", [feature])) == {"4": (48, 11)}


def test_every_kind_of_esri_geometry():
    shapes = [
        {"rings": [square(11, 48, 0.1)[::-1], square(11, 48), square(12, 48)]},
        {"xmin": 13, "ymin": 48, "xmax": 14, "ymax": 49},
        {"points": [[15, 48, 900]]},
        {"paths": [square(16, 48)[:3]]},
        {"x": "NaN"},
        None,
    ]
    found = read(".json", esri(*shapes, exceededTransferLimit=True))
    assert [round(shape_of(zone).centroid.x, 1) for zone in found.zones] == [11, 12, 13.5]
    for words in ("cut this file short", '1 line ("Cedar") and 2 empty features', "1 hole"):
        assert words in said(found)


@pytest.mark.parametrize(
    ("ring", "share_of_a_disc", "side"),
    [
        ([[900, 0], {"a": [[900, 0], [0, 0], 0, 1]}], 1, 0),
        ([[900, 0], {"a": [[-900, 0], [0, 0], 0, 1]}, [900, 0]], 0.5, 180),
        ([[900, 0], {"c": [[-900, 0], [0, 900]]}, [900, 0]], 0.5, 0),
        ([[900, 0], {"c": [[-900, 0], [540, -720]]}, [900, 0]], 0.5, 180),
        ([[900, 0], {"b": [[-900, 0], [900, 1200], [-900, 1200]]}, [900, 0]], 1.6 / math.pi, 0),
    ],
)
def test_esri_curves(ring, share_of_a_disc, side):
    (zone,) = read(".json", esri({"curveRings": [ring], "spatialReference": {"wkid": 102100}})).zones
    assert shape_of(zone).area * METRES_A_DEGREE**2 == pytest.approx(share_of_a_disc * math.pi * 900**2, rel=0.01)
    assert covers(zone, 0, 0, side, 850)


@pytest.mark.parametrize("name", ["WGS84", "WGS 84", "EPSG:4326", "urn:ogc:def:crs:EPSG:6.6:4326", "CRS:84"])
def test_wgs84_by_any_name(name):
    assert places_of(read_pasted(geojson(feature("Point", [11, 48]), crs=name))) == {"Site 1": (48, 11)}


def wkt_ring(ring):
    return f"(({', '.join(f'{lon} {lat}' for lon, lat in ring)}))"


@pytest.mark.parametrize(
    "template",
    [
        'WKT,name\n"POINT (11 48)",Mill\n"POLYGON {ring}",Pit',
        'WKT,name,note\n"POINT (11 48)",Mill,a;b\tc\n"POLYGON {ring}",Pit',
        "name;the_geom\nMill;Point Z (11 48 500)\nPit;MultiPolygon ({ring})",
        "wkt_geom\tname\tlat\tlon\nMULTIPOINT ((11 48))\tMill\t48\t11\nSRID=4326;POLYGON{ring}\tPit\t48\t12",
        '"POINT (11 48)",Mill\n"LINESTRING (1 2, 3 4)",Road\n"POLYGON {ring}",Pit\nPOLYGON EMPTY,Later',
    ],
    ids=range(5),
)
@pytest.mark.parametrize("corners", [4, 4500])
def test_wkt_in_a_table(template, corners):
    turns = (math.tau * step / corners for step in [*range(corners), 0])
    found = read(".csv", template.format(ring=wkt_ring((12 + math.cos(at), 48 + math.sin(at)) for at in turns)))
    assert places_of(found) == {"Mill": (48, 11)}
    assert [(zone.name, len(zone.polygon)) for zone in found.zones] == [("Pit", corners)]


def test_wkt_by_itself():
    found = read_pasted(
        f"POLYGON {wkt_ring(square(11, 48))}\nSRID=2056;POINT ({BERN[0]} {BERN[1]})".replace(", ", ",\n")
    )
    assert (len(found.zones), places_of(found)) == (1, {"Site 1": BERN_DEGREES})


@pytest.mark.parametrize(
    ("suffix", "content", "message"),
    [
        (".csv", 'WKT,name\n"POLYGON ((1 2, 3 4, 5",Pit', "row 2: .* is not whole WKT"),
        (".csv", "WKT,name\nPOINT (2600000 1200000),Bridge", "row 2: .* projected system"),
        (".wkt", "CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))", "has curves"),
        (".wkt", "GEOMETRYCOLLECTION (" * 9000 + "POINT (1 2)" + ")" * 9000, "limit of 64"),
        (".json", {"error": {"code": 499, "message": "Token Required"}}, "server's error, .Token Required"),
        (".json", geojson(feature("MultiPoint", [[1, 2]] * 50_001)), "limit of 50,000 features"),
        (".kml", KML.replace("11.27,48.1 ", "1,2,0 " * 1_500_001), "limit of 1,500,000 corners"),
        (".json", {"rows": []}, "none of GeoJSON, Esri JSON"),
        (".json", "<!DOCTYPE html><html><body>Log in</body></html>", "is a web page"),
        (".zip", zipped({"sites.csv": CSV}), "Unzip it"),
        (".zip", zipped({"a.gdb/a1.gdbtable": "x"}), "file geodatabase"),
        (".zip", CSV, "not a zip archive"),
    ],
    ids=range(12),
)
def test_the_real_cause_is_named(suffix, content, message):
    with pytest.raises(InputError, match=message):
        read(suffix, content)


@pytest.mark.parametrize(("suffix", "content"), [(".txt", KML), (".kml", FILES[".geojson"]), (".csv", FILES[".xlsx"])])
def test_a_wrong_extension_does_no_harm(suffix, content):
    assert places_of(read(suffix, content)) == PLACES


def test_a_strict_workbook():
    def strict(part):
        for kind in (b"spreadsheetml", b"officeDocument", b"drawingml"):
            part = part.replace(b"schemas.openxmlformats.org/%s/2006" % kind, b"purl.oclc.org/ooxml/%s" % kind)
        return part.replace(b"<workbook ", b'<workbook conformance="strict" ').replace(
            b"<workbookPr/", b'<workbookPr dateCompatibility="0"/'
        )

    parts = {name: strict(part) for name, part in parts_of(FILES[".xlsx"]).items()}
    assert places_of(read(".xlsx", zipped(parts))) == PLACES


@pytest.mark.parametrize(
    "text",
    [
        "EPSG:4326\n3.0 0.0 90 10 20 a.jpg Stone\n3.0 0.0 90 30 40 b.jpg Stone",
        "WGS84 UTM 31N\n500000 0 90 10 20 a.jpg Stone",
        "+proj=utm +zone=31 +datum=WGS84 +units=m +no_defs\nStone\t500000\t0\t90",
    ],
)
def test_ground_control_points(text):
    assert places_of(read(".txt", text)) == {"Stone": (0, 3)}
