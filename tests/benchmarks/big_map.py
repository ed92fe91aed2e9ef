"""How quickly a big background map opens and pans. Run as `python -m tests.benchmarks.big_map [--megabytes N]`.

It writes each kind of map in turn to a temporary folder, and shows it in the real map view at 1280×720. A file that
has just been written is in the system's cache, so a cold or slow disc will take longer to fill the view.
"""

import argparse
import io
import math
import os
import sqlite3
import tempfile
import time
import zlib
from contextlib import closing
from itertools import cycle, islice, product
from pathlib import Path
from statistics import median

import numpy as np
import tifffile
from PIL import Image
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from persurv_gui.document import Document
from persurv_gui.map import MapView
from persurv_gui.map.viewport import WORLD
from tests.persurv_gui.driver import LEFT
from tests.persurv_gui.map.map_files import create_mbtiles, geo_tags

BLOCK_PX = 512
NOISE = np.random.default_rng(0).integers(0, 256, (BLOCK_PX, BLOCK_PX, 3), np.uint8)  # so that packing shrinks nothing
FRAME_S = 1 / 60


def write_tiff(path, size, *, tiled, overviews=False):
    side = max(round(math.sqrt(size / 3 / (4 / 3 if overviews else 1)) / BLOCK_PX), 1) * BLOCK_PX
    first = {"extratags": geo_tags(32633, 45, 15, side)}
    with tifffile.TiffWriter(path, bigtiff=True) as file:
        while first or (overviews and side >= BLOCK_PX):
            across = math.ceil(side / BLOCK_PX)
            if tiled:
                layout = {"tile": NOISE.shape[:2], "compression": "zlib"}
                blocks = [zlib.compress(NOISE.tobytes(), 1)] * across**2
            else:
                layout, blocks = {"rowsperstrip": BLOCK_PX}, [np.tile(NOISE, (1, across, 1)).tobytes()] * across
            kind = first or {"subfiletype": 1}
            file.write(iter(blocks), shape=(side, side, 3), dtype="u1", metadata=None, **layout, **kind)
            first, side = None, side // 2


def write_mbtiles(path, size):
    buffer = io.BytesIO()
    Image.fromarray(NOISE[:256, :256]).save(buffer, "JPEG")
    tile, finest = buffer.getvalue(), 17
    across = max(round(math.sqrt(size / len(tile) * 3 / 4)), 1)
    with closing(sqlite3.connect(path)) as database, database:
        create_mbtiles(database, {"format": "jpg"})
        for levels in range(across.bit_length()):
            zoom, numbers = finest - levels, range(math.ceil(across / 2**levels))
            corner = 5 * 2**zoom // 8
            tiles = ((zoom, corner + column, corner + row, tile) for column, row in product(numbers, numbers))
            database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", tiles)


KINDS = {
    "MBTiles, JPEG": write_mbtiles,
    "GeoTIFF, Deflate tiles, overviews": lambda path, size: write_tiff(path, size, tiled=True, overviews=True),
    "GeoTIFF, Deflate tiles, no overviews": lambda path, size: write_tiff(path, size, tiled=True),
    "GeoTIFF, plain strips, no overviews": lambda path, size: write_tiff(path, size, tiled=False),
}


def seconds_to_fill(view):
    began = time.perf_counter()
    QApplication.processEvents()
    while view.busy:
        time.sleep(0.005)
        QApplication.processEvents()
    assert not view.background.fault, view.background.fault
    return time.perf_counter() - began


def pan(view, frames):
    """How long each frame takes, while the map is dragged round a square with new ground always coming in."""
    view.commands.pan.trigger()
    pointer, taken = view.rect().center(), []
    headings = cycle([step for step in ((15, 0), (0, 15), (-15, 0), (0, -15)) for _ in range(60)])
    QTest.mousePress(view, LEFT, pos=pointer)
    for step in islice(headings, frames):
        began, pointer = time.perf_counter(), pointer + QPoint(*step)
        QTest.mouseMove(view, pointer)
        QApplication.processEvents()
        taken.append(time.perf_counter() - began)
        time.sleep(max(FRAME_S - taken[-1], 0))
    QTest.mouseRelease(view, LEFT, pos=pointer)
    return taken


def measure(path, frames):
    with closing(MapView(Document())) as view:
        view.resize(1280, 720)
        view.show()
        QApplication.processEvents()
        began = time.perf_counter()
        view.set_background(path)
        QApplication.processEvents()
        opened, whole = time.perf_counter() - began, seconds_to_fill(view)
        source = view.background.source
        full_size = 2 ** source.zooms[-2] * source.tile_px / WORLD
        view.look_at(view.viewport.zoomed(max(full_size / view.viewport.scale, 1)))
        close_up, taken = seconds_to_fill(view), pan(view, frames)
    frame_ms = f"{median(taken) * 1000:.0f} ms | {max(taken) * 1000:.0f} ms"
    return f"{opened:.2f} s | {whole:.2f} s | {close_up:.2f} s | {frame_ms}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=2048)
    parser.add_argument("--frames", type=int, default=240)
    arguments = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    QApplication([])
    print(
        "| Map | Size | Opens in | Whole map drawn | Close-up drawn | Pan frame, median | Worst |\n" + "|---" * 7 + "|"
    )
    for title, write in KINDS.items():
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            write(path := Path(folder) / "map", arguments.megabytes * 2**20)
            print(f"| {title} | {path.stat().st_size / 2**20:.0f} MB | {measure(path, arguments.frames)} |", flush=True)


if __name__ == "__main__":
    main()
