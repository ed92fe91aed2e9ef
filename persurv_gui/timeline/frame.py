"""Where things are in a timeline, in pixels."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize

from persurv_gui.timeline.chart import Bar, Chart, Row

HEADER_PX = 22
AXIS_PX = 21
SCROLL_BAR_PX = 14
WINDOW_STRIP_PX = 7
GRAB_PX = 5


@dataclass(frozen=True)
class Frame:
    """Names on the left, the legend above, the axis below. Only whole rows are shown."""

    chart: Chart
    size: QSize
    left_s: float
    right_s: float
    first_row: int

    @property
    def plot(self) -> QRectF:
        names_px = round(min(max(self.size.width() * 0.125, 130), 220))
        width, height = self.size.width() - names_px - SCROLL_BAR_PX, self.size.height() - HEADER_PX - AXIS_PX
        return QRectF(names_px, HEADER_PX, max(width, 1), max(height, 1))

    @property
    def rows_that_fit(self) -> int:
        return max(1, int(self.plot.height() // least_row_px(self.chart)))

    @property
    def row_px(self) -> int:
        shown = max(1, min(len(self.chart.rows), self.rows_that_fit))
        return max(1, min(int(self.plot.height() // shown), 2 * least_row_px(self.chart)))

    @property
    def seconds_per_px(self) -> float:
        return (self.right_s - self.left_s) / self.plot.width()

    def x(self, time_s: float) -> float:
        return self.plot.left() + (time_s - self.left_s) / self.seconds_per_px

    def time_at(self, x: float) -> float:
        return self.left_s + (x - self.plot.left()) * self.seconds_per_px

    def rows(self) -> list[tuple[Row, QRectF]]:
        """The rows in view, each with its part of the plot."""
        plot, height = self.plot, self.row_px
        shown = self.chart.rows[self.first_row : self.first_row + self.rows_that_fit]
        return [
            (row, QRectF(plot.left(), plot.top() + i * height, plot.width(), height)) for i, row in enumerate(shown)
        ]

    def continues(self, row: Row) -> bool:
        """Whether the row above, in view, is of the same site."""
        shown = self.chart.rows[self.first_row : self.first_row + self.rows_that_fit]
        return row.item is not None and next(each for each in shown if each.item == row.item) is not row

    def row_at(self, point: QPointF) -> tuple[Row, QRectF] | None:
        return next(((row, rect) for row, rect in self.rows() if rect.top() <= point.y() < rect.bottom()), None)

    def bar_at(self, row: Row, x: float) -> Bar | None:
        """Of the bars under the pointer the shortest, as it is drawn on top; a thin one may be missed by a little."""
        time_s, pixel_s = self.time_at(x), self.seconds_per_px
        near = []
        for bar in row.bars:
            length_s = bar.end_s - bar.start_s
            reach_s = max(0.0, GRAB_PX * pixel_s - length_s / 2) if length_s < GRAB_PX * pixel_s else 0.0
            if bar.start_s - reach_s <= time_s <= bar.end_s + reach_s:
                miss_s = max(bar.start_s - time_s, time_s - bar.end_s, 0)
                near.append((not reach_s, bar.shape in ("rise", "fall", "low", "dots"), miss_s, length_s, bar))
        return min(near, key=lambda each: each[:-1])[-1] if near else None


def least_row_px(chart: Chart) -> int:
    if chart.rows and chart.rows[0].trace:
        return 30
    return 19 + WINDOW_STRIP_PX - 1 if chart.shows_windows else 19
