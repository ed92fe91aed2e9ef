"""The application's icon as a picture, which PyInstaller turns into the format that Windows or macOS wants."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from solver_core.resource_files import RESOURCES

ICON = RESOURCES / "icons" / "persurv.svg"
SIZE = 1024


def write_icon(picture: Path) -> str:
    image = QImage(SIZE, SIZE, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    if not image.save(str(picture)):
        raise OSError(f"{picture} could not be written")
    return str(picture)
