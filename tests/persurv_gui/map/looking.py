"""Finding things on a map, and reading what it has drawn."""

import time
from xml.etree import ElementTree

from PySide6.QtCore import QBuffer, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from solver_core.scenario import Place
from tests.builders import scenario
from tests.persurv_gui.driver import press, write


def on_earth(lat, lon, *sites, **more):
    """Sites are (name, lat, lon)."""
    sites = ({"name": name, "lat": north, "lon": east} for name, north, east in sites)
    return scenario(*sites, base={"lat": lat, "lon": lon}, **more)


def square(name, x, y, half, **more):
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return {"name": name, "polygon": [{"x": x + east * half, "y": y + north * half} for east, north in corners]} | more


def at(view, *where):
    """The pixel of a named place, or of x and y, or of a latitude and longitude."""
    if len(where) == 1:
        return view.position_of(view.document.scenario.places[where[0]]).toPoint()
    keys = ("lat", "lon") if view.document.scenario.is_geographic else ("x", "y")
    return view.position_of(Place(**dict(zip(keys, where, strict=True)))).toPoint()


def picture(view):
    """Once the background map has been read."""
    deadline = time.monotonic() + 30
    view.grab()
    while view.busy:
        assert time.monotonic() < deadline
        QApplication.processEvents()
        time.sleep(0.002)
    return view.grab().toImage()


def colour_at(view, *where):
    return picture(view).pixelColor(at(view, *where)).name()


def words(view):
    """Every text on the map, read back from a vector picture of it."""
    buffer, svg = QBuffer(), QSvgGenerator()
    svg.setOutputDevice(buffer)
    with QPainter(svg) as painter:
        view.paint_picture(painter, QRectF(view.rect()))
    texts = ElementTree.fromstring(buffer.data().data()).iterfind(".//{*}text")
    return [text.text.strip("\n") for text in texts]


def notices(view):
    return " ".join(text for text, _ in view.notices()).replace("\u200b", "")


def typing(text, *keys):
    """An answer for the `dialogs` fixture."""

    def answer(dialog):
        dialog.activateWindow()
        dialog.entry.setFocus()
        write(text)
        press(*keys or ["Return"])

    return answer
