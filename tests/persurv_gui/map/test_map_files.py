import gzip
import math
import random
import sqlite3
import sys
from contextlib import closing

import numpy as np
import pytest
import tifffile
from PIL import Image

from persurv_gui.map.backgrounds import tiff_raster
from persurv_gui.map.backgrounds.cache import Cache
from persurv_gui.map.backgrounds.opening import open_map
from persurv_gui.map.backgrounds.source import Abandoned
from persurv_gui.map.backgrounds.tiff_codecs import BlockCodec, zstd
from persurv_gui.map.backgrounds.tiff_raster import Raster
from persurv_gui.map.backgrounds.tiff_tags import read_directories
from solver_core.errors import InputError
from tests.persurv_gui.map.map_files import (
    ETNA,
    SIDE,
    UTM,
    always,
    assert_quarters,
    colour,
    create_mbtiles,
    encoded,
    geo_tags,
    quarters,
    round_the_centre,
    spelled_out_tags,
    tile_at,
    write_geotiff,
    write_mbtiles,
    write_with_pillow,
)


@pytest.mark.parametrize(
    ("epsg", "centre", "options"),
    [
        (4326, ETNA, {}),
        (4326, (-17, 180), {}),
        (4326, (87, -30), {}),
        (3857, ETNA, {"matrix": True}),
        (3857, (-17, 179.995), {}),
        (32633, ETNA, {"pixel_is_point": True}),
        (32633, (80, 16), {}),
        (32760, (-17, -179.999), {}),
        (25832, (48.1, 11.25), {}),
    ],
)
def test_a_geotiff_lies_within_a_pixel_or_so_of_its_place(tmp_path, epsg, centre, options):
    path = write_geotiff(tmp_path / "map.tif", geo_tags(epsg, *centre, **options))
    assert_quarters(path, zoom=17, centre=centre, metres=11)
    assert_quarters(path, zoom=10, centre=centre, metres=1500 * math.cos(math.radians(centre[0])))
    with closing(open_map(path)) as source:
        assert not round_the_centre(source, 12, centre, metres=4600)[:, 3].any()


@pytest.mark.parametrize(
    "layout",
    [
        {"rowsperstrip": SIDE},
        {"rowsperstrip": 7, "compression": "zlib", "predictor": True},
        {"tile": (128, 64)},
        {"tile": (256, 256), "compression": "lzma", "bigtiff": True},
        {"tile": (64, 64), "bigtiff": True, "byteorder": ">", "overviews": [quarters(300), quarters(76)]},
    ],
)
@pytest.mark.parametrize("zoom", [9, 14])
def test_every_layout_shows_the_same(tmp_path, layout, zoom):
    assert_quarters(write_geotiff(tmp_path / "map.tif", UTM, **layout), zoom, metres=1500)


@pytest.mark.parametrize("compression", ["tiff_lzw", "packbits", "jpeg", "lzma"])
def test_common_compressions(tmp_path, compression):
    assert_quarters(write_with_pillow(tmp_path / "map.tif", UTM, Image.fromarray(quarters()), compression))


@pytest.mark.parametrize("mode", ["P", "CMYK", "RGBA"])
def test_colour_models(tmp_path, mode):
    picture = Image.fromarray(quarters())
    picture = picture.quantize(4) if mode == "P" else picture.convert(mode)
    assert_quarters(write_with_pillow(tmp_path / "map.tif", UTM, picture, "tiff_lzw"))


def write_tiles(path, compression, pack, photometric=2):
    """For the compressions that neither tifffile nor every system's Pillow can write."""
    whole = quarters(512)
    tiles = (pack(whole[top : top + 256, left : left + 256]) for top in (0, 256) for left in (0, 256))
    layout = {"shape": whole.shape, "dtype": whole.dtype, "tile": (256, 256), "compression": "zlib"}
    write_geotiff(path, geo_tags(32633, *ETNA, 512), tiles, **layout)
    with tifffile.TiffFile(path, mode="r+b") as file:
        file.pages[0].tags["Compression"].overwrite(compression)
        file.pages[0].tags["PhotometricInterpretation"].overwrite(photometric)
    return path


@pytest.mark.parametrize(("kind", "compression", "photometric"), [("JPEG", 7, 6), ("WEBP", 50001, 2)])
def test_tiles_that_are_pictures(tmp_path, kind, compression, photometric):
    assert_quarters(write_tiles(tmp_path / "map.tif", compression, lambda tile: encoded(tile, kind), photometric))


def test_zstandard_is_read_on_every_system(tmp_path):
    assert_quarters(write_tiles(tmp_path / "map.tif", 50000, lambda tile: zstd.compress(tile.tobytes())))


@pytest.mark.skipif(sys.platform == "win32", reason="Pillow cannot write Zstandard there")
def test_zstandard_as_libtiff_writes_it(tmp_path):
    assert_quarters(write_with_pillow(tmp_path / "map.tif", UTM, Image.fromarray(quarters()), "zstd"))


def test_a_black_and_white_scan(tmp_path):
    path = write_with_pillow(tmp_path / "map.tif", UTM, Image.fromarray(quarters()[..., 0] > 100), "group4")
    with closing(open_map(path)) as source:
        assert round_the_centre(source, 13)[:, 0].tolist() == [255, 0, 0, 255]


def test_wide_samples_are_stretched_and_no_data_is_clear(tmp_path):
    bands = np.moveaxis(quarters().astype(np.uint16) * 8, -1, 0)
    planes = {"planarconfig": "separate", "photometric": "rgb", "byteorder": ">", "compression": "zlib"}
    assert_quarters(write_geotiff(tmp_path / "bands.tif", UTM, bands, predictor=True, **planes), tolerance=36)
    heights = np.kron([[-9999, 100], [150, 200]], np.ones((SIDE // 2,) * 2)).astype(np.float32)
    path = write_geotiff(tmp_path / "heights.tif", [*UTM, (42113, "s", 0, "-9999", True)], heights)
    with closing(open_map(path)) as source:
        assert round_the_centre(source, 13)[:, 2:].tolist() == [[0, 0], [0, 255], [128, 255], [255, 255]]


def test_a_mask_hides_what_it_covers(tmp_path):
    path = write_geotiff(tmp_path / "map.tif", UTM, overviews=[quarters()[..., 0] > 100])
    with closing(open_map(path)) as source:
        assert round_the_centre(source, 13)[:, 3].tolist() == [255, 0, 0, 255]


@pytest.mark.parametrize("layout", [{}, {"rowsperstrip": 5, "compression": "zlib"}, {"tile": (16, 48)}])
def test_any_window_at_any_step_equals_the_picture(tmp_path, layout):
    rng = np.random.default_rng(4)
    pixels = rng.integers(0, 256, (101, 131, 3), np.uint8)
    with write_geotiff(tmp_path / "map.tif", UTM, pixels, **layout).open("rb") as file:
        raster = Raster(file, read_directories(file)[0], Cache(20_000), (0, 1, 2))
        for step in rng.integers(1, 40, 60).tolist():
            left, top = (rng.integers(0, 90, 2) // step * step).tolist()
            window, _ = raster.read(range(left, 131, step), range(top, 101, step), always)
            assert np.array_equal(window, pixels[top::step, left::step])


def test_only_what_is_in_view_is_unpacked_and_overviews_are_used(tmp_path, monkeypatch):
    unpacked, decode = [], BlockCodec.decode
    monkeypatch.setattr(BlockCodec, "decode", lambda *given: unpacked.append(given) or decode(*given))
    path = write_geotiff(tmp_path / "map.tif", UTM, tile=(32, 32), overviews=[quarters(60)])
    with closing(open_map(path)) as source:
        assert not unpacked
        for zoom in (17, 9):
            assert colour(source, zoom, *ETNA)[3] == 255
            assert 1 <= len(unpacked) <= 4  # of 361
            unpacked.clear()
        with pytest.raises(Abandoned):
            source.tile(tile_at(14, *ETNA)[0], lambda: False)


@pytest.mark.parametrize(
    "options",
    [{}, {"kind": "JPEG", "scheme": "xyz"}, {"kind": "WEBP", "tile_px": 512}, {"zooms": (8, 14), "bounds": "x"}],
)
@pytest.mark.parametrize("centre", [ETNA, (-17, 179.999), (80, 16)])
def test_mbtiles_at_its_own_zoom_closer_in_and_farther_out(tmp_path, options, centre):
    path = write_mbtiles(tmp_path / "карта #1 100%.mbtiles", *centre, **options)
    metres = 2000 * math.cos(math.radians(centre[0]))
    for zoom in (14, 16) if "zooms" in options else (11, 14, 16):
        assert_quarters(path, zoom, centre, metres)
    with closing(open_map(path)) as source:
        west, _, east, _ = source.bounds
        assert (centre[1] * 60 - west) % 21600 < east - west < 4


@pytest.mark.parametrize("clue", [{"bounds": "14.9,37.7,15.1,37.8"}, {"center": "15,37.75,14"}])
@pytest.mark.parametrize("scheme", ["xyz", "tms"])
def test_mbtiles_that_hides_its_scheme_lies_where_its_metadata_says(tmp_path, clue, scheme):
    path = write_mbtiles(tmp_path / "map", *ETNA, scheme=scheme, crs="EPSG:3857", **clue)
    with closing(sqlite3.connect(path)) as opened, opened:
        opened.execute("DELETE FROM metadata WHERE name = 'scheme'")
    assert_quarters(path, 14)


def cut_short(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def database(path, script="", tile=None, **metadata):
    with closing(sqlite3.connect(path)) as opened, opened:
        create_mbtiles(opened, metadata)
        if tile:
            opened.execute("INSERT INTO tiles VALUES (0, 0, 0, ?)", (tile,))
        opened.executescript(script)


def compressed_as(path, method):
    with tifffile.TiffFile(write_geotiff(path, UTM), mode="r+b") as file:
        file.pages[0].tags["Compression"].overwrite(method)


ENDLESS = """DROP TABLE tiles; CREATE VIEW tiles AS WITH RECURSIVE n(i) AS (SELECT 99 UNION ALL SELECT i + 1 FROM n)
SELECT i AS zoom_level, i AS tile_column, i AS tile_row, i AS tile_data FROM n"""
REFUSALS = {
    "was not found": lambda path: None,
    "is not a file": lambda path: path.mkdir(),
    "is empty": lambda path: path.touch(),
    "neither an MBTiles file nor a GeoTIFF": lambda path: path.write_bytes(encoded(quarters(8), "PNG")),
    "vector tiles": lambda path: database(path, tile=gzip.compress(b"roads")),
    "not a whole PNG": lambda path: database(path, tile=encoded(quarters(64), "PNG")[:60]),
    "holds no tiles": database,
    "not MBTiles": lambda path: database(path, "DROP TABLE tiles"),
    "no index": lambda path: database(path, ENDLESS),
    "damaged or cut short": lambda path: cut_short(write_mbtiles(path, *ETNA)),
    "past the end of the file": lambda path: cut_short(write_geotiff(path, UTM)),
    "plain TIFF": lambda path: write_geotiff(path, []),
    "which coordinate system": lambda path: write_geotiff(path, UTM[1:]),
    "not on the earth": lambda path: write_geotiff(path, [geo_tags(4326, *ETNA)[0], *UTM[1:]]),
    "projection that PerSurv does not know": lambda path: write_geotiff(path, spelled_out_tags({3075: 2}, 0, 0)),
    "which datum": lambda path: write_geotiff(path, spelled_out_tags({3074: 16033}, 0, 0)),
    "unit that": lambda path: write_geotiff(path, spelled_out_tags({3072: 32633, 3076: 9102}, 0, 0)),
    "Web Mercator tile grid": lambda path: write_mbtiles(path, *ETNA, crs="EPSG:4326"),
    "JPEG 2000": lambda path: compressed_as(path, 34712),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_file_that_cannot_be_shown_is_named_with_the_cause(tmp_path, cause):
    REFUSALS[cause](tmp_path / "valley.map")
    with pytest.raises(InputError, match=f"valley.map .*{cause}"):
        open_map(tmp_path / "valley.map")


def test_one_huge_packed_strip_is_refused_but_a_plain_one_is_read_by_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(tiff_raster, "_MAX_BLOCK_BYTES", 2**20)
    assert_quarters(write_geotiff(tmp_path / "plain.tif", UTM, rowsperstrip=SIDE))
    with pytest.raises(InputError, match="tiled"):
        open_map(write_geotiff(tmp_path / "packed.tif", UTM, rowsperstrip=SIDE, compression="zlib"))


def test_a_tag_that_claims_to_be_huge_is_refused_unread(tmp_path):
    path = write_geotiff(tmp_path / "map.tif", UTM, rowsperstrip=16)
    with tifffile.TiffFile(path) as tiff:
        strip_offsets = tiff.pages[0].tags[273].offset
    with path.open("r+b") as file:
        file.seek(strip_offsets + 4)
        file.write((5_000_000).to_bytes(4, "little"))
        file.truncate(21_000_000)
    with pytest.raises(InputError, match="over 2,000,000 strips"):
        open_map(path)


def test_the_public_samples(shared):
    folder = shared / "inputs" / "public"
    with pytest.raises(InputError, match="vector tiles"):
        open_map(folder / "world_cities.mbtiles")
    for name in ("plain_1.mbtiles", "geography-class-png.mbtiles"):
        with closing(open_map(folder / name)) as source:
            sea, other_sea, sahara = (colour(source, 3, *spot) for spot in ((25, -45), (-25, -15), (27, 3)))
            assert math.dist(sea, other_sea) < math.dist(sea, sahara)


SMALL = geo_tags(32633, *ETNA, 64)
SOUND_FILES = {
    "strips": lambda path: write_geotiff(path, SMALL, quarters(64), rowsperstrip=16, compression="zlib"),
    "tiles": lambda path: write_geotiff(
        path, SMALL, quarters(64), tile=(32, 32), compression="zlib", bigtiff=True, overviews=[quarters(16)]
    ),
    "own projection": lambda path: write_geotiff(
        path, spelled_out_tags({2057: 6378137.0, 3075: 1, 3076: 9002, 3080: 15.0, 3081: 37.75}, 0, 0, 64), quarters(64)
    ),
    "heights": lambda path: write_geotiff(path, SMALL, quarters(64)[..., 0].astype("f4"), compression="zlib"),
    "lzw": lambda path: write_with_pillow(path, SMALL, Image.fromarray(quarters(64)).quantize(4), "tiff_lzw"),
    "jpeg": lambda path: write_with_pillow(path, SMALL, Image.fromarray(quarters(64)), "jpeg"),
    "mbtiles": lambda path: write_mbtiles(path, *ETNA, tile_px=8, bounds="14,37,16,38"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", SOUND_FILES)
def test_a_damaged_file_is_shown_or_refused_but_never_crashes(tmp_path, kind):
    rng, path = random.Random(kind), SOUND_FILES[kind](tmp_path / "map")
    sound, outcomes = path.read_bytes(), set()
    telling = [at for at in range(len(sound) - 1) if sound[at] or sound[at - 1]]
    for _ in range(120):
        damaged = bytearray(sound)
        for at in rng.sample(telling, rng.choice([1, 1, 2, 6])):
            damaged[at] = rng.choice([0, 1, 2, 3, 5, 12, 127, 255, rng.randrange(256)])
        path.write_bytes(damaged)
        try:
            with closing(open_map(path)) as source:
                for zoom in (source.zooms[0], source.zooms[-1]):
                    colour(source, zoom, *ETNA)
            outcomes.add("shown")
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"shown", "refused"}
