import errno
import json
import os
import zipfile

import pytest
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox

from persurv_gui.document import edits, vehicle_edits
from persurv_gui.document.autosave import Draft
from solver_core.formats.exports import FORMATS
from solver_core.formats.json_files import read_plan, read_scenario, write_plan, write_scenario
from solver_core.ground.projection import pin
from solver_core.options import Options
from solver_core.scenario import Place
from solver_core.solve import first_plan
from tests.builders import paper_example
from tests.persurv_gui.driver import choose, click, click_cell, drop_files, fill, fill_cell, open_tab, pick, press


@pytest.fixture
def plan(window):
    """On the earth, and shown in the window."""
    scenario = pin(
        window.document.scenario.replace(horizon_min=40, start="2027-06-21T18:00Z"), Place(lat=51.5, lon=-0.1)
    )
    window.document.load_plan(first_plan(scenario, "hands-off", Options()))
    return window.document.shown.plan


def test_save_new_and_reopen_from_the_recent_files(window, dialogs, tmp_path):
    fill(open_tab(window.editors, "Mission"), "Mission name", "Typed, not entered", then=None)
    dialogs.expect(tmp_path / "R&D")
    press("Ctrl+S")
    saved = window.document.scenario
    assert read_scenario(tmp_path / "R&D.json") == saved
    assert (saved.name, window.isWindowModified()) == ("Typed, not entered", False)
    press("Ctrl+N")
    assert window.document.scenario.sites == ()
    choose(window.menuBar(), "File", "Open recent", "R&D.json")
    assert (window.document.scenario, window.document.path) == (saved, tmp_path / "R&D.json")


def test_saving_takes_in_a_cell_that_is_still_being_typed(window, dialogs, tmp_path):
    click_cell(window.sites.table, 0, "East (NM)")
    press("7")
    dialogs.expect(tmp_path / "out.json")
    choose(window.menuBar(), "File", "Save as")
    assert read_scenario(tmp_path / "out.json").sites[0].x == 7


def test_edits_are_not_discarded_without_asking(window, dialogs, tmp_path):
    fill_cell(window.sites.table, 0, "Priority", "2")
    edited = window.document.scenario
    dialogs.expect("Cancel", "Cancel", "Save", "Cancel")
    press("Ctrl+N", "Ctrl+Q", "Ctrl+Q")
    assert (window.isVisible(), window.document.scenario) == (True, edited)
    dialogs.expect("Save", tmp_path / "kept.json")
    press("Ctrl+Q")
    assert not window.isVisible()
    assert read_scenario(tmp_path / "kept.json") == edited


@pytest.fixture
def shared_file(window, open_window, tmp_path):
    """Open in two windows. The other has saved a change, and this one has an edit of its own."""
    write_scenario(window.document.scenario, path := tmp_path / "watch.json")
    other = open_window()
    for each in (window, other):
        each.files.open(path)
    fill_cell(other.sites.table, 0, "Priority", "2")
    press("Ctrl+S")
    other.hide()
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    fill_cell(window.sites.table, 0, "Priority", "3")
    return path


def priority(path):
    return read_scenario(path).sites[0].priority


def test_a_save_asks_before_it_erases_what_another_window_saved(window, dialogs, shared_file):
    dialogs.expect("Cancel", "Save", "Cancel")
    press("Ctrl+S", "Ctrl+Q")
    assert "watch.json has changed on disk" in dialogs.said[0]
    assert (window.isVisible(), window.isWindowModified(), priority(shared_file)) == (True, True, 2)
    dialogs.expect("Save as another file…", mine := shared_file.with_name("mine.json"))
    press("Ctrl+S")
    assert (priority(shared_file), priority(mine), window.document.path) == (2, 3, mine)


def test_a_file_that_is_knowingly_replaced_is_not_asked_about_again(window, dialogs, shared_file):
    dialogs.expect("Replace it")
    press("Ctrl+S")
    fill_cell(window.sites.table, 0, "Priority", "4")
    shared_file.write_bytes(shared_file.read_bytes())  # as a program that keeps folders in step does
    press("Ctrl+S")
    assert priority(shared_file) == 4


def test_a_restored_autosave_does_not_erase_what_was_saved_since(window, dialogs, shared_file, home):
    window.autosave.save_now()
    Draft.model_validate_json(next(home.glob("autosave/*.json")).read_bytes()).restore(window.document)
    dialogs.expect("Cancel")
    press("Ctrl+S")
    assert priority(shared_file) == 2


def test_the_extension_that_is_typed_wins_over_the_one_that_windows_adds(window, dialogs, plan, tmp_path):
    dialogs.expect(tmp_path / "out.json.csv", "OK")
    press("Ctrl+E")
    assert ([file.name for file in tmp_path.iterdir()], read_plan(tmp_path / "out.json").id) == (["out.json"], plan.id)


def test_a_save_on_a_full_disk_leaves_the_old_file_whole(window, dialogs, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    write_scenario(paper_example(), tmp_path / "old.json")
    dialogs.expect(tmp_path / "old.json")
    press("Ctrl+O")
    fill_cell(window.sites.table, 0, "Priority", "2")
    monkeypatch.setattr(os, "fsync", full)
    dialogs.expect("OK", "Save", "OK")
    press("Ctrl+S", "Ctrl+Q")
    assert "Free some space" in dialogs.said[1]
    assert read_scenario(tmp_path / "old.json") == paper_example()
    assert window.isVisible()
    assert window.document.modified


def test_an_example_is_never_saved_over(window):
    choose(window.menuBar(), "File", "Examples", "The paper")
    assert (window.document.scenario, window.document.path) == (paper_example(), None)


def test_a_bad_file_changes_nothing(window, dialogs, tmp_path, plan):
    (tmp_path / "cut.json").write_text('{"format": "persurv-scenario", "sites": [')
    write_plan(plan.replace(vehicles=plan.vehicles[1:]), tmp_path / "tampered.json")
    dialogs.expect("OK", "OK", "OK")
    drop_files(window, tmp_path / "cut.json", tmp_path / "tampered.json", tmp_path / "gone.json")
    assert [text.split("\n")[0] for text in dialogs.said] == ["The file was not opened."] * 3
    assert window.document.shown.plan == plan


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("sites.csv", "name;lat;lon\nGate;51,5;-0,1\n"),
        ("sites.json", '{"type": "Feature", "geometry": {"type": "Point", "coordinates": [-0.1, 51.5]}}'),
    ],
)
def test_a_dropped_file_of_places_goes_to_the_import_preview(window, dialogs, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    dialogs.expect("Cancel")
    drop_files(window, tmp_path / name)
    assert "Import" in dialogs.said[0]


def test_a_saved_plan_opens_without_solving(open_window, tmp_path, qtbot):
    plan = first_plan(paper_example(), "limited", Options(timing="fixed"))
    write_plan(plan, tmp_path / "plan.json")
    window = open_window(solving=True)
    with qtbot.assertNotEmitted(window.solver.state_changed, wait=400):
        drop_files(window, tmp_path / "plan.json")
    assert (window.document.shown.plan, window.document.path) == (plan, tmp_path / "plan.json")
    assert (list(window.document.results), window.research.timings["fixed"].isChecked()) == (["limited"], True)


def test_export_in_every_format(window, dialogs, tmp_path, plan):
    window.document.edit("Name", vehicle_edits.change_uav(window.document.scenario, 0, name="Mavic 3T"))
    plan = first_plan(window.document.scenario, "hands-off")
    window.document.load_plan(plan)
    for suffix in (".pdf", *FORMATS):
        choices = ["OK"] if suffix in FORMATS and FORMATS[suffix].choices else []
        dialogs.expect(tmp_path / f"out{suffix}", *choices, "OK")
        press("Ctrl+E")
        assert dialogs.said[-1].startswith("Exported")
        assert any(tmp_path.glob(f"out*{suffix}"))
    assert window.status.currentMessage().startswith(f"Exported plan {plan.id} to ")
    assert read_plan(tmp_path / "out.json") == plan
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")
    assert zipfile.is_zipfile(tmp_path / "out.xlsx")


def test_missions_for_qgroundcontrol_take_the_choices_made(window, dialogs, tmp_path, plan):
    def answer(dialog):
        dialog.activateWindow()
        assert fill(dialog.form, "Altitude", "-5").problem
        assert dialog.isVisible()
        fill(dialog.form, "Altitude", "85", then="Tab")
        pick(dialog.lists["Autopilot"], "PX4")
        fill(dialog.form, "Step", "7,5", then=None)
        click(dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok))

    dialogs.expect(tmp_path / "out.plan", answer, "OK")
    press("Ctrl+E")
    take_offs = {json.loads(file.read_text())["mission"]["items"][0]["params"][6] for file in tmp_path.glob("*.plan")}
    assert {85, 92.5} <= take_offs
    assert {json.loads(file.read_text())["mission"]["firmwareType"] for file in tmp_path.glob("*.plan")} == {12}


def test_a_format_that_needs_the_earth_is_refused_before_its_choices_are_asked(window, dialogs, tmp_path):
    window.document.load_plan(first_plan(window.document.scenario, "hands-off"))
    dialogs.expect(tmp_path / "out.plan", "OK")
    press("Ctrl+E")
    assert "needs latitudes" in dialogs.said[1]
    assert window.document.exported_id is None


def test_a_stale_plan_cannot_be_exported(window, dialogs, plan):
    window.document.edit("Longer", edits.change(window.document.scenario, horizon_min=90))
    dialogs.expect("OK", "OK")
    press("Ctrl+E", "Ctrl+Shift+E")
    assert all("out of date" in text for text in dialogs.said)


def test_every_view_saves_as_a_picture(window, dialogs, tmp_path, plan):
    for view, suffix in {"Map": ".svg", "Timeline": ".png", "Results": ".svg", "Whole window": ".png"}.items():
        dialogs.expect(tmp_path / f"{view}{suffix}")
        choose(window.menuBar(), "File", "Save picture", view)
    assert "Ford" in (tmp_path / "Map.svg").read_text(encoding="utf-8")
    assert "Take turns" in (tmp_path / "Results.svg").read_text(encoding="utf-8")
    assert QImage(tmp_path / "Whole window.png").width() == 2 * window.width()
    assert not QImage(tmp_path / "Timeline.png").isNull()
