"""A run whose disk is full: nothing is lost without a warning, and it can be kept on another."""

import errno
import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QLockFile

from persurv_gui import app
from persurv_gui.run import session
from persurv_gui.run.model.journal import stored_runs
from solver_core.formats import files
from tests.persurv_gui.driver import click
from tests.persurv_gui.run.crew import Crew, click_on

QUIT, END, ELSEWHERE = "Quit, and carry on later", "End the run", "Save elsewhere…"


class Disk:
    """PerSurv's own folder, with room for `room` bytes in all."""

    def __init__(self, home, monkeypatch):
        self.home, self.room, self._write = home, float("inf"), files._replace
        monkeypatch.setattr(files, "_replace", self.write)

    def used(self):
        return sum(file.stat().st_size for file in self.home.rglob("*.*") if file.is_file())

    def write(self, path, data):
        if path.is_relative_to(self.home.resolve()) and self.used() + len(data) > self.room:
            raise OSError(errno.ENOSPC, "No space left on device")
        self._write(path, data)


@pytest.fixture
def disk(home, monkeypatch):
    return Disk(home, monkeypatch)


@pytest.fixture
def repaired(crew, dialogs, disk):
    """The id of a repair that was accepted after the disk had filled."""
    screen = crew.start(dialogs)
    crew.wait_until(100)
    disk.room = disk.used()
    crew.report("UAV 1", "Lost")
    click(screen.repair.accept)
    crew.look()
    assert len(screen.mission.journal.plans) == 2
    return screen.mission.plan_id


@pytest.fixture
def restart(open_window, laptop, qtbot):
    """Starts PerSurv again, and gives the plan in force if it goes back into a run."""

    def start(file=app.FIRST_EXAMPLE):
        crew = Crew(open_window(), laptop, qtbot)
        app._begin(crew.window, file)
        return crew.screen and crew.screen.mission.plan_id

    return start


def test_quitting_warns_of_the_repair_and_the_run_comes_back_from_elsewhere(crew, dialogs, repaired, restart, tmp_path):
    dialogs.expect(QUIT, "Keep running")
    click(crew.screen.header.end)
    assert "no space left on device" in dialogs.said[-1]
    assert "It would come back without 1 report and 1 accepted repair." in dialogs.said[-1]
    dialogs.expect(QUIT, ELSEWHERE, tmp_path, "OK")
    click(crew.screen.header.end)
    assert (crew.screen, "PerSurv will find it there" in dialogs.said[-1]) == (None, True)
    assert restart() == repaired
    assert sorted(file.name for file in tmp_path.glob("*/*.json")) == ["journal.json", "plan-1.json", "plan-2.json"]


def test_space_that_is_freed_meanwhile_is_used(crew, dialogs, repaired, restart, disk):
    def free_some(dialog):
        disk.room = float("inf")
        click_on(dialog, "Try again")

    dialogs.expect(QUIT, free_some)
    click(crew.screen.header.end)
    assert restart() == repaired


def test_an_end_that_is_not_saved_can_be_called_off_or_knowingly_lost(crew, dialogs, repaired):
    dialogs.expect(END, "Keep running")
    click(crew.screen.header.end)
    assert (crew.screen.mission.journal.ended_s, crew.screen.mission.journal.entries[-1].kind) == (None, "accepted")
    dialogs.expect(END, "Leave without saving", "Not now")
    click(crew.screen.header.end)
    assert (crew.screen, "last chance" in dialogs.said[-1]) == (None, True)


def test_the_red_line_offers_another_disk_and_a_second_window_leaves_it_alone(
    crew, dialogs, repaired, restart, tmp_path
):
    dialogs.expect(tmp_path, "OK")
    click_on(crew.screen.banner, "Save elsewhere")
    crew.look()
    assert (crew.screen.mission.unsaved, crew.screen.elsewhere.isVisible(), restart()) == ("", False, None)


def test_with_no_room_for_a_signpost_the_run_is_opened_by_its_journal(crew, dialogs, repaired, restart, disk, tmp_path):
    disk.room = 0
    dialogs.expect(QUIT, ELSEWHERE, tmp_path, "OK")
    click(crew.screen.header.end)
    (journal,) = tmp_path.glob("*/journal.json")
    assert (str(journal) in dialogs.said[-1], "open that file" in dialogs.said[-1]) == (True, True)
    assert (restart(), restart(journal)) == (None, repaired)


def test_a_run_on_an_unplugged_disk_is_asked_for(crew, dialogs, repaired, restart, tmp_path, home):
    (stick := tmp_path / "stick").mkdir()
    dialogs.expect(QUIT, ELSEWHERE, stick, "OK")
    click(crew.screen.header.end)
    shutil.rmtree(stick)
    dialogs.expect("Look again", "Forget that run")
    assert (restart(), f"A run was saved in {stick}" in dialogs.said[-1]) == (None, True)
    assert (restart(), stored_runs(home / "runs")) == (None, [])


def test_a_run_is_taken_up_although_no_lock_can_be_written(crew, dialogs, restart, monkeypatch):
    planned = crew.start(dialogs).mission.plan_id
    crew.window.running.shut_down()
    monkeypatch.setattr(session, "QLockFile", lambda path: QLockFile(str(Path(path, "no such folder", "lock"))))
    assert restart() == planned
