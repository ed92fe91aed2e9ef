"""One timeline as a pyqtgraph scene, with no thought of mouse or keys."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter, QPixmap
from PySide6.QtWidgets import QScrollBar

from persurv_gui.common.vector_axis import VectorAxis
from persurv_gui.document import Document
from persurv_gui.timeline.axis import ticks
from persurv_gui.timeline.chart import Chart
from persurv_gui.timeline.drawing import Drawing
from persurv_gui.timeline.frame import AXIS_PX, SCROLL_BAR_PX, Frame
from persurv_gui.timeline.time_range import TimeRange

LARGEST_TEXT_PX = 13
LABEL_OVERHANG_PX = 14


class _Backdrop(pg.GraphicsObject):  # type: ignore[misc]
    """The screen gets a bitmap, so that a frame of playback costs the same however big the plan is."""

    def __init__(self, document: Document, font: QFont) -> None:
        super().__init__()
        self._document, self._font = document, font
        self._frame = Frame(Chart(), QSize(1, 1), 0, 1, 0)
        self._grid_s: list[int] = []
        self._bitmap: QPixmap | None = None

    def show_frame(self, frame: Frame, grid_s: list[int]) -> None:
        self.prepareGeometryChange()
        self._frame, self._grid_s, self._bitmap = frame, grid_s, None
        self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, self._frame.size.width(), self._frame.size.height())

    def paint(self, painter: QPainter, _: Any, screen: Any = None) -> None:
        if screen is None:
            self._draw(painter)
            return
        ratio = painter.deviceTransform().m11()  # the screen's scaling, or that of a picture of the whole window
        if self._bitmap is None or self._bitmap.devicePixelRatio() != ratio:
            self._bitmap = QPixmap(self._frame.size * ratio)
            self._bitmap.setDevicePixelRatio(ratio)
            with QPainter(self._bitmap) as bitmap_painter:
                self._draw(bitmap_painter)
        painter.drawPixmap(0, 0, self._bitmap)

    def _draw(self, painter: QPainter) -> None:
        painter.save()
        Drawing(painter, self._frame, self._document, self._font).paint(self._grid_s)
        painter.restore()


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self, document: Document, times: TimeRange) -> None:
        self._ready = False  # pyqtgraph resizes itself while it is being built
        super().__init__()
        self.document, self.times = document, times
        self.chart = Chart()
        self._font = QFont(self.font())
        self._font.setPixelSize(min(QFontInfo(self.font()).pixelSize(), LARGEST_TEXT_PX))
        self._backdrop = _Backdrop(document, self._font)
        self._backdrop.setZValue(-1000)
        self._box = pg.ViewBox(enableMouse=False, enableMenu=False, defaultPadding=0)
        self.axis = VectorAxis("bottom", linkView=self._box, maxTickLength=4)
        self.axis.setStyle(
            tickFont=self._font, tickTextOffset=2, tickAlpha=255, hideOverlappingLabels=LABEL_OVERHANG_PX
        )
        self._clock_name = pg.TextItem(anchor=(0, 0.5))
        self._clock_name.setFont(self._font)
        self.cursor_line = pg.InfiniteLine()
        self.cursor_line.addMarker("^", position=0, size=9)
        self._box.addItem(self.cursor_line, ignoreBounds=True)
        for item in (self._backdrop, self._box, self.axis, self._clock_name):
            self.addItem(item)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self.scroll_bar.setAccessibleName("Rows")
        self.scroll_bar.valueChanged.connect(self.redraw)
        self._ready = True

    @property
    def frame(self) -> Frame:
        return Frame(self.chart, self.size(), self.times.left_s, self.times.right_s, self.scroll_bar.value())

    def lay_out(self, width: int, height: int) -> None:
        """Take a size without being shown, which is when Qt would otherwise pass it on."""
        self.resize(width, height)
        self.viewport().resize(width, height)
        self.resizeEvent(None)

    def show_chart(self, chart: Chart) -> None:
        self.chart = chart
        self.redraw()

    def redraw(self) -> None:
        fitting = self.frame.rows_that_fit
        self.scroll_bar.setRange(0, max(0, len(self.chart.rows) - fitting))
        self.scroll_bar.setPageStep(fitting)
        self.scroll_bar.setVisible(len(self.chart.rows) > fitting)
        frame, theme, display = self.frame, self.document.theme, self.document.display
        plot = frame.plot
        self.scroll_bar.setGeometry(int(plot.right()), int(plot.top()), SCROLL_BAR_PX, int(plot.height()))
        self._box.setGeometry(plot)
        self._box.setRange(xRange=(frame.left_s, frame.right_s), yRange=(0, 1), padding=0)
        marks = ticks(display, frame.left_s, frame.right_s, plot.width(), QFontMetricsF(self._font).horizontalAdvance)
        self.axis.setHeight(AXIS_PX)
        self.axis.setGeometry(QRectF(plot.left(), plot.bottom(), plot.width(), AXIS_PX))
        self.axis.setTicks([marks])
        self.axis.setPen(theme.muted)
        self.axis.setTextPen(theme.muted)
        self._clock_name.setText(display.clock.title.split()[0], QColor(theme.muted))
        self._clock_name.setPos(4, plot.bottom() + AXIS_PX / 2 + 2)
        self.cursor_line.setPen(theme.text, width=1.5 * self.devicePixelRatioF())  # pyqtgraph counts device pixels
        self._backdrop.show_frame(frame, [time_s for time_s, _ in marks])
        self.move_cursor()

    def move_cursor(self) -> None:
        self.cursor_line.setValue(self.document.cursor_s)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self._ready:
            self.redraw()

    def paint_picture(self, painter: QPainter, rect: QRectF) -> None:
        self.scene().prepareForPaint()
        self.scene().render(painter, rect, QRectF(self.rect()))
