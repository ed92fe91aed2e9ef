"""The whole day in black and white: who is over each site and, if there is room, where each pilot is flying."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from persurv_gui.briefing.pages import BLACK, PALE, Pages
from persurv_gui.common.display import Display
from persurv_gui.timeline.axis import DAY_S, past_round, ticks
from solver_core.plan import Plan
from solver_core.report.flights import flights_of, replanned_at_s
from solver_core.report.kit import kit_list
from solver_core.report.phases import site_cover
from solver_core.report.positions import time_span

AXIS_PX = 16
LEAST_ROW_PX, READABLE_ROW_PX, MOST_ROW_PX = 8, 15, 40
LARGEST_TEXT_PX, LEAST_TEXT_PX = 11, 6
WIDEST_LABEL_PX = 130
_WHITE = QColor("#ffffff")


class Bar(NamedTuple):
    start_s: int
    end_s: int
    label: str
    kind: Literal["busy", "gap"] = "busy"


class Lane(NamedTuple):
    """A heavy line is ruled above one that `opens_group`."""

    label: str
    bars: list[Bar]
    opens_group: bool = False


def site_lanes(plan: Plan) -> list[Lane]:
    """One for each post. A UAV's bar begins when the one before it leaves."""
    scenario, cover = plan.scenario, site_cover(plan)
    gaps: dict[str, list[Bar]] = defaultdict(list)
    for gap in plan.gaps:
        gaps[gap.site].append(Bar(gap.start_s, gap.end_s, "", "gap"))
    lanes = []
    for site in scenario.sites:
        if site.name in plan.dropped_sites:
            lanes.append(Lane(site.name, [Bar(*span, "left out", "gap") for span in scenario.watch_spans_s(site)]))
        else:
            bars = [*(Bar(each.start_s, each.end_s, each.uav) for each in cover[site.name]), *gaps[site.name]]
            lanes += _stacked(site.name, bars, sum(scenario.needs_of(site).values()))
    return lanes


def crew_lanes(plan: Plan) -> list[Lane]:
    """Each FCS's services or, with no FCS, each pilot's sorties."""
    kit, lanes = kit_list(plan), []
    for station in plan.stations:
        stops = (step for step in station.activities if step.kind != "fly")
        lanes.append(Lane(station.name, [Bar(step.start_s, step.end_s, step.ends_at) for step in stops]))
    flown: dict[str, list[Bar]] = defaultdict(list)
    for flight in () if plan.stations else flights_of(plan):
        flown[kit.pilot_of[flight]].append(Bar(flight.start_s, flight.end_s, flight.site))
    for pilot in kit.pilots if flown else ():
        lanes += (
            lane for lane in _stacked(pilot, flown[pilot], min(kit.aircraft_per_pilot, len(flown[pilot]))) if lane.bars
        )
    return [lane._replace(opens_group=not number) for number, lane in enumerate(lanes)]


def _stacked(label: str, bars: list[Bar], count: int) -> Iterator[Lane]:
    rows: list[list[Bar]] = [[] for _ in range(count)]
    for bar in sorted(bars):
        row = min(rows, key=lambda row: max(row[-1].end_s, bar.start_s) if row else bar.start_s)
        if (start_s := max(bar.start_s, row[-1].end_s) if row else bar.start_s) < bar.end_s:
            row.append(bar._replace(start_s=start_s))
    return (Lane(label, row) for row in rows)


class DayChart:
    def __init__(self, pages: Pages, plan: Plan, display: Display) -> None:
        self._pages, self._display, self._replanned_s = pages, display, replanned_at_s(plan)
        self._first_s, self._last_s = time_span(plan)
        numbers = {uav.name: match[0] for uav in plan.uavs if (match := re.search(r"\d+$", uav.name))}
        counts = Counter(numbers.values())
        self._short = {name: number for name, number in numbers.items() if counts[number] == 1}
        self._plot = QRectF()

    def paint(self, rect: QRectF, lanes: Sequence[Lane]) -> None:
        pages, painter, row_px = self._pages, self._pages.painter, (rect.height() - AXIS_PX) / len(lanes)
        size_px = int(max(LEAST_TEXT_PX, min(LARGEST_TEXT_PX, row_px - 2)))
        face = pages.face(size_px)
        label_px = min(WIDEST_LABEL_PX, max(face.width(lane.label) for lane in lanes) + 1)
        self._plot = plot = rect.adjusted(label_px + 6, AXIS_PX, 0, 0)
        self._paint_axis()
        self._paint_midnights()
        for number, lane in enumerate(lanes):
            top, inset = plot.top() + number * row_px, min(4.0, row_px / 9)
            if lane.opens_group:
                pages.rule(rect.left(), top, rect.right(), top, heavy=True)
            painter.setFont(face.font)
            painter.setPen(BLACK)
            label = face.metrics.elidedText(lane.label, Qt.TextElideMode.ElideMiddle, label_px)
            painter.drawText(QPointF(rect.left(), top + (row_px + face.metrics.capHeight()) / 2), label)
            for turn, bar in enumerate(lane.bars):
                self._paint_bar(bar, top + inset, row_px - 2 * inset, size_px, shaded=turn % 2 == 1)
        self._paint_replan()

    def _x(self, time_s: float) -> float:
        return self._plot.left() + self._plot.width() * (time_s - self._first_s) / (self._last_s - self._first_s)

    def _paint_axis(self) -> None:
        pages, plot, face = self._pages, self._plot, self._pages.face(LARGEST_TEXT_PX - 1)
        for time_s, text in ticks(self._display, self._first_s, self._last_s, plot.width(), face.width):
            x = self._x(time_s)
            pages.rule(x, plot.top() - 3, x, plot.bottom())
            pages.painter.setFont(face.font)
            pages.painter.setPen(BLACK)
            pages.painter.drawText(
                QPointF(min(x - face.width(text) / 2, plot.right() - face.width(text)), plot.top() - 6), text
            )

    def _paint_midnights(self) -> None:
        plot, time_s = self._plot, self._first_s
        # Half a day on from a midnight and back again finds the next one, whatever the clocks do.
        time_s -= past_round(self._display, time_s, DAY_S)
        while not self._display.clock.is_elapsed and time_s < self._last_s:
            time_s += DAY_S + DAY_S // 2
            time_s -= past_round(self._display, time_s, DAY_S)
            if time_s < self._last_s:
                self._pages.rule(self._x(time_s), plot.top() - 4, self._x(time_s), plot.bottom() + 3, heavy=True)

    def _paint_replan(self) -> None:
        plot = self._plot
        if self._replanned_s is not None and self._replanned_s >= self._first_s:
            self._pages.painter.setPen(QPen(BLACK, 1.5, Qt.PenStyle.DashLine))
            x = self._x(self._replanned_s)
            self._pages.painter.drawLine(QPointF(x, plot.top() - 4), QPointF(x, plot.bottom() + 3))

    def _paint_bar(self, bar: Bar, top: float, height: float, size_px: int, *, shaded: bool) -> None:
        painter, left = self._pages.painter, self._x(bar.start_s)
        box = QRectF(left, top, self._x(bar.end_s) - left, height)
        painter.setPen(QPen(BLACK, 0.5))
        painter.setBrush(BLACK if bar.kind == "gap" else PALE if shaded else _WHITE)
        painter.drawRect(box)
        short = self._short.get(bar.label)
        for text, text_px in (*product((bar.label, short), (size_px, size_px - 2)), (short, LEAST_TEXT_PX)):
            face = self._pages.face(max(LEAST_TEXT_PX, text_px))
            if text and face.width(text) + 1 <= box.width():
                painter.setFont(face.font)
                painter.setPen(_WHITE if bar.kind == "gap" else BLACK)
                painter.drawText(box.center() + QPointF(-face.width(text), face.metrics.capHeight()) / 2, text)
                return
