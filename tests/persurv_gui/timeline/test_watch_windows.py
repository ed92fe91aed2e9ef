import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from tests.builders import scenario, site
from tests.persurv_gui.plan_views import LEFT, PLAIN, Desk
from tests.plans import relay

SHIFT = Qt.KeyboardModifier.ShiftModifier
STRIP, BODY = 0.08, 0.65


def desk_with(qtbot, **ford):
    return Desk(qtbot, tab="Site cover", mission=scenario(site("Ford", 2, 0, **ford), horizon_min=240))


def drag(desk, from_min, to_min, depth=BODY, modifier=PLAIN, release=True):
    desk.drag(desk.at("Ford", from_min * 60, depth), desk.at("Ford", to_min * 60, depth), modifier, release)


def windows(desk):
    return desk.document.scenario.sites[0].windows_min


@pytest.mark.parametrize(
    ("before", "gesture", "after"),
    [
        (None, (0, 30), ((30, 240),)),
        (None, (240, 100), ((0, 100),)),
        (None, (90, 60, BODY, SHIFT), ((0, 60), (90, 240))),
        ([(60, 120)], (90, 130, STRIP), ((100, 160),)),
        ([(60, 120)], (70, 235, STRIP), ((180, 240),)),
        ([(60, 120)], (150, 200), ((60, 120), (150, 200))),
        ([(60, 120)], (120, 10), ((60, 61),)),
        ([(0, 60), (90, 120)], (60, 100), ((0, 120),)),
        ([(0, 60)], (60, 242), None),
    ],
    ids=["open", "close", "cut", "move", "move to the end", "add", "not inside out", "join", "whole mission"],
)
def test_a_drag_is_one_undo_step(qtbot, before, gesture, after):
    desk = desk_with(qtbot, windows_min=before)
    original = desk.document.scenario
    drag(desk, *gesture)
    assert (windows(desk), desk.document.undo_stack.count(), desk.document.dragging) == (after, 1, False)
    desk.document.undo_stack.undo()
    assert desk.document.scenario == original


def test_a_drag_snaps_to_the_clock_that_is_showing(qtbot):
    mission = scenario(site("Ford", 2, 0), horizon_min=1440, start="2026-06-01T06:02:00Z")
    desk = Desk(qtbot, tab="Site cover", mission=mission)
    drag(desk, 1440, 599)
    assert windows(desk) == ((0, 598),)


def test_two_drags_are_two_steps(qtbot):
    desk = desk_with(qtbot)
    drag(desk, 240, 200)
    drag(desk, 200, 150)
    assert (windows(desk), desk.document.undo_stack.count()) == (((0, 150),), 2)


def test_escape_abandons_a_drag(qtbot):
    desk = desk_with(qtbot)
    drag(desk, 240, 100, release=False)
    assert (windows(desk), desk.document.dragging) == (((0, 100),), True)
    assert "Watched from 0:00 to 1:40" in QToolTip.text()
    desk.key(Qt.Key.Key_Escape)
    QTest.mouseRelease(desk.view.viewport(), LEFT)
    assert (windows(desk), desk.document.modified, desk.document.dragging) == (None, False, False)


@pytest.mark.parametrize(
    ("ford", "gesture", "reason"),
    [
        ({"initial_endurance_min": 20}, (0, 30), "initial endurance"),
        ({"windows_min": [(60, 70)]}, (55, 200, BODY, SHIFT), "at least one window"),
    ],
)
def test_a_drag_that_cannot_be_says_why_and_changes_nothing(qtbot, ford, gesture, reason):
    desk = desk_with(qtbot, **ford)
    drag(desk, *gesture)
    assert reason in desk.messages[-1]
    assert not desk.document.modified


def test_the_axis_holds_still_while_the_plan_changes_under_a_drag(qtbot):
    desk = Desk(qtbot, relay(), "Site cover")
    left_s = desk.pane.times.left_s
    drag(desk, 60, 30, release=False)
    assert desk.document.shown.stale
    desk.document.choose("limited")
    assert desk.pane.times.left_s == left_s
    QTest.mouseRelease(desk.view.viewport(), LEFT)
    assert desk.pane.times.first_s == 0


def test_the_menu_key_edits_a_window_at_the_cursor(qtbot):
    desk = desk_with(qtbot)
    desk.key(Qt.Key.Key_Down)
    desk.document.set_cursor(5400)
    point = desk.view.rect().center()
    QApplication.sendEvent(desk.view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, point, point))
    menu = QApplication.activePopupWidget()
    enabled = [action.text() for action in menu.actions()[:4] if action.isEnabled()]
    assert enabled == ["Start this window at 1:30:00", "End this window at 1:30:00"]
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(menu, key)
    assert windows(desk) == ((0, 90),)
