"""Writing the chosen plan, or a picture of a view, to a file."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from persurv_gui.briefing.child import Request
from persurv_gui.briefing.process import BriefingDialog
from persurv_gui.common import choose_file
from persurv_gui.common.dialogs import ask, reporting, tell
from persurv_gui.common.pictures import PICTURE_FILTERS, save_picture
from persurv_gui.document import Document, printouts
from persurv_gui.panels.entry import finish_typing
from persurv_gui.window.export_choices import ChoicesDialog
from persurv_gui.workers.solver import Solver
from solver_core.errors import InputError
from solver_core.formats.exports import FORMATS, ExportOptions, ExtraWriters, Format, check_exportable, export
from solver_core.plan import Plan
from solver_core.text.file_names import file_stem
from solver_core.text.names import counted, listed


class Exporter(QObject):
    mending_wanted = Signal()  # the user would rather see to a refused value first

    def __init__(self, window: QWidget, document: Document, solver: Solver) -> None:
        super().__init__(window)
        self._window, self._document, self._solver = window, document, solver
        self._options = ExportOptions()

    def export_plan(self) -> None:
        self._export({each.title: [suffix] for suffix, each in FORMATS.items()} | {"PDF briefing": [".pdf"]})

    def export_briefing(self) -> None:
        self._export({"PDF briefing": [".pdf"]})

    def save_picture(self, view: QWidget, title: str) -> None:
        name = file_stem(f"{self._document.scenario.name} {title}")
        if path := choose_file.to_save(self._window, "Save picture", name, PICTURE_FILTERS):
            with reporting(self._window, "The picture was not saved."):
                save_picture(view, path)
                self._document.message.emit(f"Saved {path}")

    def _export(self, filters: choose_file.Filters) -> None:
        finish_typing()
        document = self._document
        if self._current_plan() is None or not self._may_ignore_refusals():
            return
        name = f"{file_stem(document.scenario.name)} plan"
        path = choose_file.to_save(self._window, "Export the plan", name, filters)
        if path is None:
            return
        if path == document.path:
            tell(self._window, "Nothing was exported.", f"{path} is this mission's own file. Choose another name.")
            return
        with reporting(self._window, "Nothing was exported."):
            pdf: bytes | None = b""
            briefing: ExtraWriters = {".pdf": lambda _: pdf or b""}
            check_exportable(document.scenario, path, briefing)
            if not self._ask_choices(FORMATS.get(path.suffix.lower())):
                return
            if document.design in self._solver.pending:
                self._solver.stop()  # so that the window goes on showing the plan that is in the file
            if (plan := self._current_plan()) is None:
                return
            if path.suffix.lower() in briefing and (pdf := self._make_briefing(plan)) is None:
                document.message.emit("The briefing was cancelled, and nothing was exported.")
                return
            display = document.display
            done = export(plan, path, replace(self._options, units=display.units, times=display.time_mode), briefing)
            written = path if len(done.paths) == 1 else f"{counted(len(done.paths), 'file')} in {path.parent}"
            document.message.emit(f"Exported plan {plan.id} to {written}")
            if warnings := [*self._hand_to_crew(plan), *done.warnings]:
                tell(self._window, f"Exported {written}, with warnings.", "\n\n".join(warnings))

    def _make_briefing(self, plan: Plan) -> bytes | None:
        document, dialog = self._document, BriefingDialog(self._window)
        folder = document.path.parent if document.path else None
        try:
            return dialog.make(Request(plan, document.display, folder, self._options))
        finally:
            dialog.deleteLater()

    def _hand_to_crew(self, plan: Plan) -> list[str]:
        """Hold the plan on screen, and keep a copy to go back to. Gives what the user should know."""
        earlier = self._document.exported_id
        warnings = [f"This replaces plan {earlier}. Take back every copy of that one."] * (
            earlier not in (None, plan.id)
        )
        try:
            printouts.keep(plan)
        except InputError as error:
            warnings.append(f"No copy was kept to go back to, so save the mission. {error}")
        self._document.hold()
        return warnings

    def _may_ignore_refusals(self) -> bool:
        fields = [name for names in self._document.refused.values() for name in names]
        if not fields:
            return True
        headline = f"What you typed was refused for: {listed(fields)}."
        text = "The plan was made with the value from before."
        mend, ignore = "Go back and mend it", "Export anyway"
        answer = ask(self._window, headline, text, [mend, ignore])
        if answer == mend:
            self.mending_wanted.emit()
        return answer == ignore

    def _current_plan(self) -> Plan | None:
        """None, once the user has been told why, if there is no plan for the mission as it stands."""
        result = self._document.results.get(self._document.design)
        if result is None:
            reason = "There is no plan yet. Add sites, then press Solve."
        elif result.stale:
            reason = "This plan is out of date: the mission has changed since. Press Solve, then export."
        elif result.plan is None:
            reason = f"The chosen design has no plan. {result.error}"
        else:
            return result.plan
        tell(self._window, "Nothing was exported.", reason)
        return None

    def _ask_choices(self, format: Format | None) -> bool:
        if format is None or not format.choices:
            return True
        dialog = ChoicesDialog(self._document, format, self._options, self._window)
        if accepted := bool(dialog.exec()):
            self._options = dialog.options
        dialog.deleteLater()
        return accepted
