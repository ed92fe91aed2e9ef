import csv

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from persurv_gui import app
from persurv_gui.run.model.journal import stored_runs
from persurv_gui.run.views.large_type import Line
from solver_core.check import Checked, require_valid
from solver_core.formats.json_files import read_plan
from tests.persurv_gui.driver import choose, click, drop_files, pick, press, write
from tests.persurv_gui.run.crew import Crew, click_on
from tests.persurv_gui.run.days import ford
from tests.plans import tanker


@pytest.fixture
def beeps(monkeypatch):
    heard = []
    monkeypatch.setattr(QApplication, "beep", lambda: heard.append(True))
    return heard


def test_the_screen_follows_the_laptop_s_clock_and_signals_each_task(crew, dialogs, beeps):
    screen = crew.start(dialogs)
    assert (screen.header.clock.text(), screen.header.cover.text()) == ("11:50:00", "The watch begins in 10:00")
    crew.wait_until(860)
    assert crew.tasks()[:2] == [("0:40", "Launch UAV 2 to Ford"), ("5:40", "Bring UAV 1 home from Ford")]
    assert (crew.tile("UAV 1"), screen.packs.ready.text()) == ("over Ford turns in 5:40 49%", "Pack ready: 3")
    beeps.clear()
    signs = []
    for time_s in (869, 870, 899, 900, 914):
        crew.wait_until(time_s)
        signs.append((screen.tasks.rows[0].property("role") or "", len(beeps)))
    assert signs == [("", 0), ("soon", 1), ("soon", 1), ("due", 2), ("due", 2)]
    click(screen.header.sound)
    crew.wait_until(1200)
    assert (crew.tasks()[0], len(beeps)) == (("NOW", "Bring UAV 1 home from Ford"), 2)


def test_a_loss_takes_two_clicks_is_saved_once_accepted_and_can_be_undone(crew, dialogs, home):
    screen, planned = crew.start(dialogs), ford().plan
    crew.wait_until(100)
    crew.report("UAV 1", "Lost")
    assert screen.repair.cost.text().startswith("It costs ")
    assert screen.repair.gaps.text().startswith("Ford is unwatched from 12:01:40 to 12:09:10 (7 min 30 s).")
    assert screen.repair.orders.text().startswith("UAV 2: launch at 12:04:10, not 12:15:00, to Ford")
    assert "The repair changes this" in screen.tasks.rows[1].detail.text()
    click(screen.repair.accept)
    [(folder, journal)] = stored_runs(home / "runs")
    saved = read_plan(folder.plan_file(journal.plans[-1]))
    assert ([each.kind for each in saved.events], saved.id in screen.header.title.text()) == (["lost"], True)
    assert (crew.tile("UAV 1"), crew.tasks()[1]) == ("lost", ("2:30", "Launch UAV 2 to Ford"))
    assert screen.header.cover.text() == "Unwatched for 7:30 more: Ford"

    press("Ctrl+Z")
    assert screen.repair.title.text() == "Take back: UAV 1 was lost."
    click(screen.repair.accept)
    assert (screen.mission.plan_id, stored_runs(home / "runs")[0][1].plans) == (planned.id, (1,))
    assert crew.tile("UAV 1").startswith("over Ford")
    assert not screen.undo.isEnabled()


def test_every_kind_of_report_gets_its_repair(crew, dialogs):
    screen = crew.start(dialogs)
    for time_s, name, answer in ((905, "UAV 2", "now"), (1300, "UAV 2", "50%"), (1700, "UAV 1", "15 min")):
        crew.wait_until(time_s)
        crew.report(name, answer)
        click(screen.repair.accept)
    assert "grounded" in crew.tile("UAV 1")
    click(screen.join)
    QApplication.processEvents()
    click_on(screen.reporting, "UAV 3")
    crew.await_repair()
    assert screen.repair.title.text() == "UAV 3 joined."
    click(screen.repair.accept)
    assert [each.kind for each in screen.mission.in_force.plan.events] == ["missed", "battery", "grounded", "joined"]
    assert list(screen.fleet.tiles) == ["UAV 1", "UAV 2", "UAV 3"]


def test_the_keys_alone_report_a_reading_and_decline_its_repair(crew, dialogs):
    screen = crew.start(dialogs)
    crew.wait_until(100)
    press("Space", "Return")
    assert screen.reporting.isHidden()

    def tab_to(widget):
        for _ in range(40):
            if widget.hasFocus():
                return
            press("Tab")
        pytest.fail("Tab does not reach it")

    tab_to(screen.fleet.tiles["UAV 1"])
    press("Space", "Escape")
    assert screen.reporting.isHidden()
    tab_to(screen.fleet.tiles["UAV 1"])
    press("Space")
    tab_to(screen.reporting.fields["Battery is down to"])
    write("140")
    press("Return")
    assert screen.reporting.problem.text().startswith("A battery holds from 0 to 100%")
    write("20%")
    press("Return")
    assert crew.tasks()[0] == ("NOW", "Bring UAV 1 home")
    crew.await_repair()
    tab_to(screen.repair.decline)
    press("Space")
    assert (screen.repair.isHidden(), screen.mission.plan_id) == (True, ford().plan.id)


def test_a_launch_that_comes_due_between_the_two_clicks_is_not_taken_as_flown(crew, dialogs):
    screen = crew.start(dialogs)
    crew.wait_until(898)
    click(screen.fleet.tiles["UAV 2"])
    crew.wait_until(902)
    click_on(screen.reporting, "5 min")
    assert screen.repair.title.text() == "UAV 2 missed its launch. UAV 2 was grounded until 12:20:02."


def test_a_stale_repair_cannot_be_accepted_and_is_replaced(crew, dialogs):
    screen = crew.start(dialogs)
    crew.wait_until(100)
    crew.report("UAV 1", "Lost")
    assert screen.repair.validity.text().startswith("Good for 0:30")
    crew.laptop.run_to(screen.mission, 130)
    screen.session.tick()  # with no events handled, so that the next repair cannot have come yet
    assert not screen.repair.accept.isEnabled()
    crew.await_repair()
    assert screen.repair.orders.text().startswith("UAV 2: launch at 12:04:40")


def test_a_solver_that_dies_is_reported_and_can_be_asked_again(crew, dialogs):
    screen = crew.start(dialogs)
    crew.wait_until(100)
    click(screen.fleet.tiles["UAV 2"])
    QApplication.processEvents()
    click_on(screen.reporting, "Lost")
    screen.session.runner._child.process.kill()
    crew.await_repair()
    assert screen.repair.orders.text().startswith("The solver stopped unexpectedly")
    click(screen.repair.retry)
    crew.await_repair()
    assert screen.repair.accept.isEnabled()


def test_nothing_edits_the_mission_while_it_runs(crew, dialogs, tmp_path):
    screen, document = crew.start(dialogs), crew.window.document
    before = document.scenario
    assert crew.window.isHidden()
    press("Ctrl+N", "Ctrl+O", "Ctrl+Z", "F5", "Delete", "Ctrl+Shift+N")
    drop_files(screen, tmp_path / "other.json")
    dialogs.expect("Keep running")
    screen.close()
    assert (screen.isVisible(), document.scenario, crew.window.solver.busy) == (True, before, False)


def test_after_a_crash_the_run_carries_on_from_the_right_moment(crew, dialogs, open_window, qtbot):
    screen = crew.start(dialogs)
    crew.wait_until(100)
    crew.report("UAV 1", "Lost")
    click(screen.repair.accept)
    repaired = screen.mission.plan_id
    again = Crew(open_window(), crew.laptop, qtbot)
    assert not again.window.running.resume()  # the first window still has it
    crew.window.running.shut_down()
    crew.laptop.wall_s += 600
    app._begin(again.window, app.FIRST_EXAMPLE)
    again.look()
    assert (again.screen.header.clock.text(), again.screen.mission.plan_id) == ("12:11:40", repaired)
    assert again.screen.notice.text().startswith("PerSurv was closed for 10 min. 1 sortie came due (UAV 2).")
    assert (again.tile("UAV 1"), again.screen.undo.isEnabled()) == ("lost", True)
    click(again.screen.noted)
    assert again.screen.banner.isHidden()


def test_a_run_whose_plan_is_spoilt_is_reported_once(crew, dialogs, home):
    crew.start(dialogs)
    crew.window.running.shut_down()
    crew.window.show()
    stored_runs(home / "runs")[0][0].plan_file(1).write_text("{")
    dialogs.expect("OK")
    assert [crew.window.running.resume() for _ in range(2)] == [False, False]
    assert "plan-1.json" in dialogs.said[-1]


def test_a_rehearsal_runs_faster_and_pauses(crew, dialogs):
    screen = crew.start(dialogs, "Rehearse")
    assert (screen.header.clock.text(), screen.header.title.text()[:9]) == ("11:52:00", "REHEARSAL")
    pick(screen.header.speeds, "×60")
    crew.laptop.wall_s += 5
    click(screen.header.pause)
    crew.laptop.wall_s += 5
    crew.look()
    assert screen.header.clock.text() == "11:57:00"


def test_a_watch_that_began_from_paper_is_joined_where_it_is(crew, dialogs):
    def answer(dialog):
        for typed in ("2 h", "25 min"):
            dialog.since.clear()
            QTest.keyClicks(dialog.since, typed)
            click_on(dialog, "Start")

    crew.window.document.load_plan(ford(start=None).plan)
    dialogs.expect(answer)
    press("Ctrl+R")
    assert crew.screen.header.clock.text() == "0:25:00"


def test_ending_brings_back_the_planner_and_offers_the_log(crew, dialogs, tmp_path):
    screen = crew.start(dialogs)
    crew.wait_until(4000)
    assert screen.tasks.nothing.text().startswith("The mission is over")
    dialogs.expect("End the run", "Export the log…", tmp_path / "first.csv", tmp_path / "again.csv")
    click(screen.header.end)
    assert (crew.screen, crew.window.isVisible(), crew.window.running.resume()) == (None, True, False)
    choose(crew.window.menuBar(), "Plan", "Export the last run")
    assert (tmp_path / "first.csv").read_bytes() == (tmp_path / "again.csv").read_bytes()
    with (tmp_path / "first.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [row["got_percent"] for row in csv.DictReader(file) if row["table"] == "Cover"] == ["100"]


def test_the_plan_in_force_can_be_exported_for_the_crew(crew, dialogs, tmp_path):
    screen = crew.start(dialogs)
    crew.wait_until(100)
    crew.report("UAV 2", "5 min")
    click(screen.repair.accept)
    dialogs.expect(tmp_path / "now.json")
    screen.header.exports.popup(screen.pos())
    choose(screen.header.exports, "The plan")
    assert read_plan(tmp_path / "now.json").events == screen.mission.in_force.plan.events


def test_there_is_no_run_without_a_plan(crew, dialogs):
    dialogs.expect("OK")
    press("Ctrl+R")
    assert (crew.screen, dialogs.said[0].startswith("There is no plan to run")) == (None, True)


def test_at_1280_by_720_nothing_is_cut_off_and_names_stay_text(crew, dialogs):
    screen = crew.start(dialogs, checked=ford("<b>R&D</b>"))

    def cut_off():
        crew.look()
        assert (screen.width(), screen.height(), len(screen.tasks.rows) >= 3) == (1280, 720, True)
        return [line.text() for line in screen.findChildren(Line) if line.isVisible() and not line.fits]

    crew.wait_until(890)
    assert cut_off() == []
    assert crew.tasks()[0][1] == "Launch UAV 2 to <b>R&D</b>"
    click(screen.fleet.tiles["UAV 1"])
    assert cut_off() == []
    click_on(screen.reporting, "Lost")
    crew.await_repair()
    assert cut_off() == []
    assert {each.textFormat().name for each in screen.findChildren(QLabel)} == {"PlainText"}


def test_an_fcs_can_be_lost_and_another_join(crew, dialogs):
    plan = tanker(timing="free")
    screen = crew.start(dialogs, "Start now", Checked(plan, require_valid(plan)))
    crew.wait_until(600)
    crew.report("FCS 1", "Lost")
    assert screen.repair.cost.text().startswith("It costs ")
    assert "UAV 1: leave Ford at 0:24:00" in screen.repair.orders.text()
    click(screen.repair.accept)
    click(screen.join)
    QApplication.processEvents()
    click_on(screen.reporting, "FCS 2")
    crew.await_repair()
    click(screen.repair.accept)
    assert screen.header.cover.text().startswith("No gaps ahead")
