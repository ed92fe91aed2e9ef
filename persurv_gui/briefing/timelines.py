"""The timelines on paper: every row, on as many pages as that takes."""

import math
from dataclasses import replace
from itertools import pairwise
from statistics import median

from PySide6.QtCore import QSizeF
from shiboken6 import delete

from persurv_gui.briefing.pages import Pages
from persurv_gui.document import Document
from persurv_gui.timeline.canvas import Canvas
from persurv_gui.timeline.chart import Chart, Row, Subject
from persurv_gui.timeline.charts import TIMELINES
from persurv_gui.timeline.frame import AXIS_PX, HEADER_PX, least_row_px
from persurv_gui.timeline.time_range import TimeRange

LABELS_ACROSS = 24  # paper has no tooltips, so time is cut into stretches short enough for bars to keep their names
MOST_ROWS = 1_500  # over all stretches; past this, pages would only pile up
HEADING_PX = 60
FEWEST_ROWS = 4


def print_timelines(pages: Pages, document: Document, subject: Subject) -> None:
    times = TimeRange(document, document)
    charts = {timeline.title: chart for timeline in TIMELINES if (chart := timeline.chart(subject)).rows}
    stretches = _stretches([row for chart in charts.values() for row in chart.rows], times.left_s, times.width_s)
    canvas = Canvas(document, times)
    canvas.cursor_line.hide()
    pages.begin("Timelines")
    try:
        for left_s, width_s in stretches:
            times.show(left_s, width_s)
            since, until = (document.display.time(times.clamp(time_s)) for time_s in (times.left_s, times.right_s))
            for title, chart in charts.items():
                shown = chart if left_s == stretches[0][0] else replace(chart, note="")
                _print_chart(pages, canvas, f"{title}, {since} to {until}" if times.zoomed else title, shown)
    finally:
        delete(canvas)  # the commands have no event loop to do it later


def _stretches(rows: list[Row], first_s: float, length_s: float) -> list[tuple[float, float]]:
    """Where each begins and how long it is. One in which nothing happens is left out."""
    starts = ([bar.start_s for bar in row.bars if bar.label] for row in rows)
    gaps = [later - earlier for row in starts for earlier, later in pairwise(row) if later > earlier]
    wanted = math.ceil(length_s / (median(gaps) * LABELS_ACROSS)) if gaps else 1
    count = max(1, min(wanted, MOST_ROWS // len(rows)))
    width_s = length_s / count
    bars = [bar for row in rows for bar in row.bars]
    lefts = (first_s + number * width_s for number in range(count))
    return [
        (left_s, width_s)
        for left_s in lefts
        if count == 1 or any(bar.start_s < left_s + width_s and bar.end_s > left_s for bar in bars)
    ]


def _print_chart(pages: Pages, canvas: Canvas, title: str, chart: Chart) -> None:
    rows, row_px, trim_px = chart.rows, least_row_px(chart) + 2, HEADER_PX + AXIS_PX
    if pages.room_left < HEADING_PX + trim_px + min(len(rows), FEWEST_ROWS) * row_px:
        pages.turn()
    pages.heading(title)
    if chart.note:
        pages.paragraph(chart.note)
    while rows:
        if pages.room_left < trim_px + row_px:
            pages.turn()
            pages.heading(title)
        count = min(len(rows), int((pages.room_left - trim_px) // row_px))
        canvas.lay_out(int(pages.body.width()), trim_px + count * row_px)
        canvas.show_chart(replace(chart, rows=rows[:count], note=""))
        with pages.picture(QSizeF(canvas.size())) as rect:
            canvas.paint_picture(pages.painter, rect)
        rows = rows[count:]
