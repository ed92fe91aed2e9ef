"""One small mission in each format that can be imported."""

import io
import json
import zipfile

import openpyxl

PLACES = {"base": (48.1021, 11.2544), "Mühle": (48.1187, 11.2702), "Süd Tor": (48.0915, 11.2419)}
ROWS = [["name", "lat", "lon"], *([name, *place] for name, place in PLACES.items())]
RING = [[11.26, 48.1], [11.27, 48.1], [11.27, 48.11], [11.26, 48.1]]

CSV = "".join(",".join(map(str, row)) + "\n" for row in ROWS)
KML_POINTS = "".join(
    f"<Placemark><name>{name}</name><Point><coordinates>{lon},{lat},0</coordinates></Point></Placemark>\n"
    for name, (lat, lon) in PLACES.items()
)
KML_RING = f"<LinearRing><coordinates>{' '.join(f'{lon},{lat}' for lon, lat in RING)}</coordinates></LinearRing>"
KML_POLYGON = f"<Polygon><outerBoundaryIs>{KML_RING}</outerBoundaryIs></Polygon>"
GPX_POINTS = "".join(f'<wpt lat="{lat}" lon="{lon}"><name>{name}</name></wpt>' for name, (lat, lon) in PLACES.items())
GPX = f'<gpx>{GPX_POINTS}<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>'


def kml(body):
    return f'<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features} | more)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return file.getvalue()


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def parts_of(archive):
    """Without the time of saving, so that the bytes are the same on every run."""
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist() if not name.startswith("docProps")}


KML = kml(f"{KML_POINTS}<Placemark><name>Mast</name>{KML_POLYGON}</Placemark>")
GEOJSON = geojson(
    *(feature("Point", [lon, lat], name=name) for name, (lat, lon) in PLACES.items()), feature("Polygon", [RING])
)
FILES = {
    ".csv": CSV.encode(),
    ".tsv": CSV.replace(",", "\t").encode(),
    ".txt": CSV.replace(",", "   ").encode(),
    ".xlsx": zipped(parts_of(workbook(Sites=ROWS))),
    ".kml": KML.encode(),
    ".kmz": zipped({"doc.kml": KML}),
    ".gpx": GPX.encode(),
    ".geojson": GEOJSON.encode(),
    ".json": GEOJSON.encode(),
}


def places_of(found):
    """(lat, lon) or (y, x) by name, to about a metre."""
    named = ({"base": found.base} if found.base else {}) | {site.name: site for site in found.sites}
    return {name: tuple(round(value, 5) for value in place.east_north[::-1]) for name, place in named.items()}
