import zipfile

import pytest

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.imports import READERS, read_pasted
from tests.solver_core.formats.imports.samples import (
    GEOJSON,
    GPX,
    KML,
    KML_POINTS,
    KML_POLYGON,
    KML_RING,
    PLACES,
    RING,
    feature,
    geojson,
    kml,
    places_of,
    zipped,
)


def read_kml(data):
    return READERS[".kml"].read(data, "a.kml")


def named(code):
    return {"type": "name", "properties": {"name": code}}


@pytest.mark.parametrize(
    "data",
    [
        f"\n\n{KML}".encode("utf-16"),
        KML.replace('"1.0"', '"1.0" encoding="ISO-8859-1"').encode("latin-1"),
        KML.replace('"1.0"', '"1.0" encoding="UTF-16"').encode(),
        KML.replace('"1.0"', '"1.0" encoding="UTF-8"').encode("cp1252"),
        KML.replace("<P", "<kml:P").replace("</P", "</kml:P").encode(),
        KML.replace(",", " , ").replace("<name>", "<name>\n ").encode(),
        KML.replace("<name>", '<ExtendedData><SimpleData name="NAME">')
        .replace("</name>", "</SimpleData></ExtendedData>")
        .encode(),
        zipped({"__MACOSX/._a.kml": b"\0\5", "doc.kml": kml("<NetworkLink/>"), "files/A.KML": KML}),
    ],
    ids=range(8),
)
def test_kml_as_programs_save_it(data):
    found = read_kml(data)
    assert places_of(found) == PLACES
    assert [(zone.name, len(zone.polygon)) for zone in found.zones] == [("Mast", 3)]


def test_kml_counts_what_it_skips():
    holed = KML_POLYGON.replace("</Polygon>", f"<innerBoundaryIs>{KML_RING}</innerBoundaryIs></Polygon>")
    shapes = (
        f"<MultiGeometry>{holed}<MultiGeometry>{KML_POLYGON}<LineString/><Polygon/></MultiGeometry></MultiGeometry>"
    )
    found = read_pasted(kml(f"<Placemark>{shapes}</Placemark><Placemark/><GroundOverlay/><NetworkLink/>"))
    assert [zone.name for zone in found.zones] == ["Zone 1", "Zone 2"]
    assert found.notes[0] == "Skipped 1 line, 1 unfinished polygon, 1 empty placemark and 1 picture overlay."
    assert found.notes[2].startswith("Filled in 1 hole")


def test_gpx_takes_waypoints_and_counts_tracks():
    assert read_pasted(GPX).notes == ("Skipped 1 track.",)
    named = GPX.replace("<trk>", "<rte><rtept><name>Bend</name></rtept></rte><trk><name>Walk in</name>")
    assert read_pasted(named).notes == ('Skipped 1 route and 1 track ("Walk in").',)


def test_geojson_takes_every_kind_of_geometry():
    collection = {
        "type": "GeometryCollection",
        "geometries": [{"type": "MultiPolygon", "coordinates": [[RING], [RING]]}],
    }
    found = read_pasted(
        geojson(
            feature("MultiPoint", [[1, 2, 300], [181, 2]], NAME=7),
            {"type": "Feature", "id": "Range", "properties": None, "geometry": collection},
            {"type": "Feature", "geometry": None},
            feature("MultiLineString", [RING[:3], RING[:2]]),
        )
    )
    assert places_of(found) == {"7": (2, 1), "8": (2, -179)}
    assert [zone.name for zone in found.zones] == ["Range", "Range 2"]
    assert found.notes[0] == "Skipped 1 empty feature and 2 lines."


@pytest.mark.parametrize(
    ("crs", "position"),
    [
        (named("urn:ogc:def:crs:EPSG::32632"), [500000, 0]),
        ({"type": "EPSG", "properties": {"code": 3857}}, [1001875.417, 0]),
        (named("urn:ogc:def:crs:OGC:1.3:CRS84"), [9, 0]),
        (named("EPSG:4258"), [9, 0]),
    ],
)
def test_geojson_in_a_named_system(crs, position):
    assert places_of(read_pasted(geojson(feature("Point", position), crs=crs))) == {"Site 1": (0, 9)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (KML[:-30], "line 5: the XML ends too soon"),
        (KML.replace("Mühle", "Gate & yard"), "line 3: .* write & as &amp;"),
        (KML.replace("11.2702,48.1187", "48.1,-104.9"), "line 3: The latitude -104.9"),
        (KML.replace("11.2702,48.1187", "11,27,48,11"), "decimal points"),
        (KML.replace("11.2702", "nan"), "not a number"),
        (kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"), "Links are never followed"),
        (kml("<Folder>" * 70 + "</Folder>" * 70), "nested deeper"),
        (kml(KML_POINTS * 340), "limit of 1,000 sites"),
        (kml(f"<Placemark>{KML_POLYGON * 501}</Placemark>"), "limit of 500 zones"),
        (kml("<Placemark><address>1 Main Street</address></Placemark>"), "address cannot be looked up"),
        (GPX.replace('lat="48.1187"', ""), "lacks its lat or lon"),
        ("<gpx><rte/></gpx>", "no points or polygons, only 1 route"),
        (geojson(feature("Point", [797494, 5827326])), "feature 1: .* projected system"),
        (geojson(feature("Point", [1, 2]), crs=named("EPSG:99999")), "not a known system"),
        (geojson(feature("Point", [1e30, 2]), crs=named("EPSG:32632")), "outside the system"),
        (geojson(feature("Point", [1, 2]), crs={"type": "link", "properties": {"href": "a.prj"}}), "no EPSG code"),
        (geojson(feature("Polygon", RING)), "not \\[longitude, latitude\\]"),
        (GEOJSON.replace("FeatureCollection", "Topology"), "not GeoJSON"),
    ],
    ids=range(18),
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_pasted(text)


@pytest.mark.parametrize("doctype", ['[<!ENTITY a SYSTEM "{}">]', '[<!ENTITY a "b">]', 'SYSTEM "{}"'])
def test_entities_are_never_resolved(tmp_path, doctype):
    other = tmp_path / "other.dtd"
    other.write_text('<!ENTITY a "Ford">')
    text = KML.replace("<kml ", f"<!DOCTYPE kml {doctype.format(other.as_uri())}><kml ").replace("Mühle", "&a;")
    with pytest.raises(InputError, match="entities, which are never resolved"):
        read_pasted(text)


def test_an_archive_is_held_to_the_limit_whatever_it_claims(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    content = (KML + " " * 20_000).encode()
    archive = zipped({"doc.kml": content})
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_kml(archive)
    with pytest.raises(InputError, match="damaged"):
        read_kml(archive.replace(len(content).to_bytes(4, "little"), (900).to_bytes(4, "little")))
    with pytest.raises(InputError, match="unusual method"):
        read_kml(zipped({"doc.kml": KML}, zipfile.ZIP_BZIP2))
