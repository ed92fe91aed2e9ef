"""Unsaved edits, kept on disk until they are saved or knowingly discarded."""

import logging
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from PySide6.QtCore import QLockFile, QObject, QTimer

from persurv_gui.common.storage import home
from persurv_gui.document.document import Document
from solver_core.errors import PerSurvError
from solver_core.formats.files import write_atomically
from solver_core.plan import Plan
from solver_core.record import Record
from solver_core.scenario import Planning, Scenario

AUTOSAVE_MS = 2000
log = logging.getLogger(__name__)


class Draft(Record):
    scenario: Scenario
    path: str | None
    saved_at: datetime
    planning: Planning | None = None
    plan: Plan | None = None
    file_fingerprint: str | None = None  # of `path`, as the window last saw it

    def restore(self, document: Document) -> None:
        """Raises BrokenPlanError, with the mission restored all the same, if the plan does not pass its check."""
        scenario, path = self.scenario.replace(planning=self.planning), Path(self.path) if self.path else None
        try:
            document.load(scenario, path)
            if self.plan:
                document.load_plan(self.plan.model_copy(update={"scenario": scenario}), path)
        finally:
            document.undo_stack.resetClean()
            document.file_fingerprint = self.file_fingerprint or document.file_fingerprint


class Slot:
    """One window's autosave file. Its lock names a live process, which is how others know to leave it alone."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._lock = QLockFile(str(file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink(missing_ok=True)
        self.release()


class Autosave(QObject):
    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._slot = Slot(home() / "autosave" / f"{uuid4().hex}.json")
        self._timer = QTimer(self, interval=AUTOSAVE_MS, singleShot=True)
        self._timer.timeout.connect(self.save_now)
        for signal in document.modifying_signals:
            signal.connect(self._follow)

    def _follow(self) -> None:
        if not self._document.modified:
            self.discard()
        elif not self._timer.isActive():  # never postponed, or steady editing would go unsaved
            self._timer.start()

    def save_now(self) -> bool:
        """Whether the mission and its plan are now safe on disk."""
        document = self._document
        if not document.modified:
            return True
        path = str(document.path) if document.path else None
        draft = Draft(
            scenario=document.scenario,
            path=path,
            saved_at=datetime.now().astimezone(),
            planning=document.planning,
            plan=document.current_plan,
            file_fingerprint=document.file_fingerprint,
        )
        try:
            self._slot.file.parent.mkdir(parents=True, exist_ok=True)
            self._slot.claim()
            write_atomically(self._slot.file, draft.model_dump_json(exclude={"plan": {"id"}}).encode())
        except (OSError, ValueError, PerSurvError) as error:
            document.message.emit(f"Autosave failed, so save your work yourself. {error}")
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        self._slot.discard()


def abandoned_drafts() -> list[tuple[Slot, Draft]]:
    """Drafts whose windows are gone, newest first. Each slot is claimed: discard or release it."""
    found = []
    for file in (home() / "autosave").glob("*.json"):
        slot = Slot(file)
        if slot.claim():
            try:
                found.append((slot, Draft.model_validate_json(file.read_bytes())))
            except (OSError, ValueError):
                log.warning("The autosave %s cannot be read, and is left where it is.", file)
                slot.release()
    return sorted(found, key=lambda pair: pair[1].saved_at, reverse=True)
