"""Plans to look at, and the mouse, for tests of the timelines and the briefing."""

import math

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QTextDocument, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from persurv_gui.document import Document
from persurv_gui.timeline import TimelinePane
from tests.builders import scenario, site
from tests.plans import plan_of, recharge, sortie, uav

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
WATCH_S = 1440


def ring(names, watches=5, **mission):
    """Sites 2 NM round the base, each with two UAVs of its own that take turns."""
    sites, vehicles = [], []
    for number, name in enumerate(names):
        bearing = 2 * math.pi * number / len(names)
        sites.append(site(name, 1.9999 * math.sin(bearing), 1.9999 * math.cos(bearing)))
        for turn in (0, 1):
            starts = range(turn * WATCH_S, watches * WATCH_S, 2 * WATCH_S)
            steps = [step for at in starts for step in (*sortie(name, at, at + WATCH_S), recharge(at + WATCH_S + 240))]
            vehicles.append(uav(2 * number + turn + 1, *steps[:-1]))
    mission = scenario(*sites, horizon_min=watches * WATCH_S / 60, **mission)
    return plan_of(mission, "hands-off", *vehicles, fleet=len(names), distance_nm=2 * 1.9999 * watches * len(names))


def numbered(count):
    return [f"Site {number + 1}" for number in range(count)]


class Desk:
    """A pane as the window holds it, with ways to point at a time in a row."""

    def __init__(self, qtbot, plan=None, tab="Rotations", mission=None):
        self.document = Document(mission)
        if plan is not None:
            self.document.load_plan(plan)
        self.messages = []
        self.document.message.connect(self.messages.append)
        self.pane = TimelinePane(self.document)
        qtbot.addWidget(self.pane, before_close_func=lambda _: self.pane.shutdown())  # also keeps it alive
        self.pane.resize(1280, 230)
        self.pane.show_tab(tab)
        with qtbot.waitActive(self.pane):
            self.pane.show()
            self.pane.activateWindow()

    @property
    def view(self):
        self.pane.settle()
        return self.pane.current_view

    def open(self, tab):
        tabs = self.pane.tabs
        QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(self.pane.titles.index(tab)).center())
        return self.view

    def at(self, label, time_s=None, depth=0.65):
        """A time in a row, or without one the row's name."""
        frame = self.view.frame
        rect = next(rect for row, rect in frame.rows() if row.label == label)
        return QPoint(40 if time_s is None else round(frame.x(time_s)), round(rect.top() + depth * rect.height()))

    def on_axis(self, time_s):
        return QPoint(round(self.view.frame.x(time_s)), self.view.height() - 8)

    def click(self, point, modifier=PLAIN):
        QTest.mouseClick(self.view.viewport(), LEFT, modifier, point)

    def drag(self, start, end, modifier=PLAIN, release=True):
        viewport = self.view.viewport()
        QTest.mousePress(viewport, LEFT, modifier, start)
        for share in (0.25, 0.5, 0.75, 1):
            QTest.mouseMove(viewport, start + (end - start) * share)
            QApplication.processEvents()
        if release:
            QTest.mouseRelease(viewport, LEFT, modifier, end)

    def hover(self, point):
        return tip_at(self.view.viewport(), point)

    def wheel(self, point, notches, modifier=PLAIN):
        where, turn = QPointF(point), QPoint(0, 120 * notches)
        event = QWheelEvent(where, where, QPoint(), turn, Qt.MouseButton.NoButton, modifier, Qt.ScrollPhase(0), False)
        QApplication.sendEvent(self.view.viewport(), event)

    def key(self, key, modifier=PLAIN):
        self.view.setFocus()
        QTest.keyClick(self.view, key, modifier)


def tip_at(widget, point):
    """The tooltip as it reads on the screen."""
    QTest.mouseMove(widget, point + QPoint(0, 1))
    QTest.mouseMove(widget, point)
    text = QTextDocument()
    text.setHtml(QToolTip.text())
    return text.toPlainText()
