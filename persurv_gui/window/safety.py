"""What happens after a crash, and in place of one."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from persurv_gui.common.dialogs import ask, reporting, tell
from persurv_gui.common.storage import home
from persurv_gui.document import Document
from persurv_gui.document.autosave import Autosave, abandoned_drafts
from solver_core.text.clock import computer_zone, in_zone
from solver_core.text.names import counted

log = logging.getLogger(__name__)


def log_file() -> Path:
    return home() / "persurv.log"


def offer_recovery(window: QWidget, document: Document, autosave: Autosave) -> None:
    """Offer back what windows that died had not saved. Whatever is not restored or discarded is offered again."""
    drafts = abandoned_drafts()
    for slot, draft in drafts:
        scenario = draft.scenario
        when = f"{in_zone(draft.saved_at, computer_zone()):%d %B at %H:%M}"
        answer = ask(
            window,
            f'PerSurv closed before "{scenario.name}" was saved.',
            f"It had {counted(len(scenario.sites), 'site')} on {when}. Restore it?",
            ["&Restore", "&Discard"],
            escape="Ask me next time",
        )
        if answer == "&Discard":
            slot.discard()
            continue
        if answer == "&Restore":
            with reporting(window, "The mission is restored, but not its plan."):
                draft.restore(document)
            if autosave.save_now():
                slot.discard()
        break
    for slot, _ in drafts:
        slot.release()


@contextmanager
def logging_to_file() -> Iterator[None]:
    """A folder that cannot be written costs the log and nothing else."""
    with suppress(OSError):
        home().mkdir(parents=True, exist_ok=True)
    handler = RotatingFileHandler(log_file(), maxBytes=2**20, backupCount=1, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.getLogger().addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
        handler.close()


@contextmanager
def catching_errors(window: QWidget, autosave: Autosave) -> Iterator[None]:
    """An unexpected error is logged and shown, the scenario is autosaved, and the window carries on."""
    seen: set[str] = set()

    def catch(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        # An error in painting comes again with every frame.
        if (where := "".join(traceback.format_tb(trace))) in seen:
            return
        seen.add(where)
        details = "".join(traceback.format_exception(kind, error, trace))
        log.error("Unexpected error:\n%s", details)
        kept = "Your mission is kept" if autosave.save_now() else "Your mission is still open"
        text = f"{kept}; save it, then carry on or restart. The details are in {log_file()}."
        QTimer.singleShot(0, window, lambda: tell(window, "PerSurv met an unexpected error.", text, details))

    previous, sys.excepthook = sys.excepthook, catch
    try:
        yield
    finally:
        sys.excepthook = previous
