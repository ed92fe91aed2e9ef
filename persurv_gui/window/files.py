"""New, Open, Import and Save."""

import os
import re
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from persurv_gui.common import choose_file
from persurv_gui.common.dialogs import ask, reporting
from persurv_gui.document import Document
from persurv_gui.document.mission_file import fingerprint, write_mission
from persurv_gui.panels.entry import finish_typing
from persurv_gui.run.model.journal import RunFolder, is_journal
from persurv_gui.window import recent
from solver_core.check import Replay, require_valid
from solver_core.errors import InputError
from solver_core.formats.json_files import read_scenario_or_plan
from solver_core.formats.placeholders import new_mission
from solver_core.plan import Plan
from solver_core.resource_files import RESOURCES
from solver_core.scenario import Scenario
from solver_core.text.file_names import file_stem

OWN_SUFFIXES = (".json", ".dat")
_SAVE_AS, _REPLACE = "Save &as another file…", "&Replace it"
_PLACES = re.compile(rb'"(features|geometry|geometryType|coordinates|rings|fileType|UASZoneList|identifier)"\s*:')


class Files(QObject):
    run_opened = Signal(object)  # the RunFolder whose journal was chosen

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document

    def may_discard(self) -> bool:
        """True once there are no unsaved edits, or the user has given them up."""
        finish_typing()
        if not self._document.modified:
            return True
        question = f'Save the changes to "{self._document.scenario.name}"?'
        answer = ask(self._window, question, "They are lost otherwise.", ["&Save", "&Don't save"])
        return self.save() if answer == "&Save" else answer is not None

    def new(self) -> None:
        if self.may_discard():
            self._document.load(new_mission())

    def choose_and_open(self) -> None:
        if path := choose_file.to_open(self._window, "Open", {"Mission or plan": OWN_SUFFIXES}):
            self.open(path)

    def open(self, path: Path) -> None:
        """Any file that PerSurv reads. One that cannot be read leaves everything as it was."""
        if not os.path.lexists(path):
            recent.forget(path)
        if is_journal(path):
            self.run_opened.emit(RunFolder(path.absolute().parent))
            return
        if is_for_import(path):
            from persurv_gui.importing import import_file

            import_file(self._document, path, self._window, self.may_discard)
            return
        with reporting(self._window, "The file was not opened."):
            content = read_scenario_or_plan(path)
            replay = require_valid(content) if isinstance(content, Plan) else None
            unsaved = self._document.modified
            if self.may_discard():
                # The answer may have been to save over this very file.
                if unsaved and (again := read_scenario_or_plan(path)) != content:
                    content, replay = again, None
                self.show(content, path, replay)
                if not _is_example(path):
                    recent.remember(path.absolute())

    def show(self, content: Scenario | Plan, path: Path, replay: Replay | None = None) -> None:
        """An example or a .dat file is never saved over."""
        own = path.absolute() if path.suffix.lower() != ".dat" and not _is_example(path) else None
        if isinstance(content, Plan):
            self._document.load_plan(content, own, replay)
        else:
            self._document.load(content, own)

    def choose_and_import(self) -> None:
        from persurv_gui.importing import choose_and_import

        choose_and_import(self._document, self._window, self.may_discard)

    def import_text(self, text: str) -> None:
        from persurv_gui.importing import import_text

        import_text(self._document, text, self._window, self.may_discard)

    def save(self) -> bool:
        finish_typing()
        return self._write(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        finish_typing()
        document = self._document
        name = str(document.path or f"{file_stem(document.scenario.name)}.json")
        path = choose_file.to_save(self._window, "Save mission", name, {"Mission": [".json"]})
        if path and document.path and path.parent != document.path.parent:
            document.edit("Keep the background map", _anchored(document.scenario, document.path))
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        document = self._document
        if self._has_changed_on_disk(path):
            headline = f"{path.name} has changed on disk since this window opened or saved it."
            text = "Another window or program has saved it. If you replace it, those changes are lost."
            if (answer := ask(self._window, headline, text, [_SAVE_AS, _REPLACE])) != _REPLACE:
                return answer == _SAVE_AS and self.save_as()
        plan = document.current_plan
        try:
            write_mission(plan or document.scenario, document.planning, path)
        except InputError as error:
            headline = "Not saved. Your edits are still here, and the old file, if any, is unchanged."
            return ask(self._window, headline, str(error), ["Save &elsewhere…"], "OK") is not None and self.save_as()
        document.mark_saved(path)
        recent.remember(path)
        kept = f", with plan {plan.id}" if plan else ", with no plan" if document.scenario.sites else ""
        document.message.emit(f"Saved {path}{kept}")
        return True

    def _has_changed_on_disk(self, path: Path) -> bool:
        """Whether this is the mission's own file, and holds something that this window has not seen."""
        own = self._document.path
        if own is None or os.path.realpath(own) != os.path.realpath(path):
            return False
        return fingerprint(path) not in (None, self._document.file_fingerprint)


def is_for_import(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix == ".json":  # GeoJSON, Esri JSON and airspace go by this name too
        with suppress(OSError), path.open("rb") as file:
            return _PLACES.search(file.read(4096)) is not None
    if suffix in OWN_SUFFIXES:
        return False
    from solver_core.formats.imports import READERS  # slow to load

    return suffix in READERS


def _is_example(path: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(RESOURCES)


def _anchored(scenario: Scenario, file: Path) -> Scenario:
    """With a background map that is still found once the scenario has left this file's folder."""
    if scenario.background_map is None:
        return scenario
    return scenario.replace(background_map=str(file.absolute().parent / scenario.background_map))
