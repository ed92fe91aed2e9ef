"""Starting the window."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from persurv_gui.run.model.journal import is_journal
from persurv_gui.window.main_window import MainWindow
from persurv_gui.window.safety import catching_errors, logging_to_file, offer_recovery
from persurv_gui.window.screenshot import take_screenshot
from solver_core.errors import InputError, PerSurvError
from solver_core.resource_files import RESOURCES

FIRST_EXAMPLE = RESOURCES / "examples" / "wildfire.json"


def run(file: Path | None, screenshot: Path | None) -> int:
    """Open the file, or else an example. With `screenshot`, solve, save a picture and quit. Gives the exit status."""
    application = QApplication.instance() or QApplication(["persurv"])
    QApplication.setApplicationName("PerSurv")
    QApplication.setDesktopFileName("persurv")
    # Python would see Ctrl-C only at the next event. Dying at once is safe: the autosave stays, the solvers follow.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow()
    if screenshot is not None:
        return _run_unattended(window, file or FIRST_EXAMPLE, screenshot)
    with logging_to_file(), catching_errors(window, window.autosave):
        window.restore_layout()
        window.show()
        application.processEvents()
        QTimer.singleShot(0, window, lambda: _begin(window, file or FIRST_EXAMPLE))
        return application.exec()


def _begin(window: MainWindow, file: Path) -> None:
    if is_journal(file):  # a run that is asked for by name goes before any other
        window.take_files([file])
        file = FIRST_EXAMPLE
    if window.running.screen or window.running.resume():  # aircraft may be in the air: all else waits
        window.running.finished.connect(lambda: _begin(window, file), Qt.ConnectionType.SingleShotConnection)
        return
    window.warm_up()
    window.take_files([file])
    if not window.document.modified:
        offer_recovery(window, window.document, window.autosave)


def _pass_on_message(_: QtMsgType, __: QMessageLogContext, message: str) -> None:
    if "propagateSizeHints" not in message:  # offscreen, Qt says this harmless thing at every layout
        print(message, file=sys.stderr)


def _run_unattended(window: MainWindow, file: Path, picture: Path) -> int:
    usual_handler = qInstallMessageHandler(_pass_on_message)
    try:
        take_screenshot(window, file, picture)
    except PerSurvError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        window.shut_down()
        qInstallMessageHandler(usual_handler)
    return 0
