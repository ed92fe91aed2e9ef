import multiprocessing
import os
import sys
import threading
import time

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if sys.platform == "win32":  # offscreen Qt finds no fonts there by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Settings, autosaves and logs go to a folder of the test's own."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PERSURV_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True)
def no_locale():
    """So that every computer starts in NM and knots."""
    from PySide6.QtCore import QLocale

    QLocale.setDefault(QLocale.c())


@pytest.fixture(autouse=True)
def no_leaks(qapp):
    """Fails a test that leaves a thread or a child process behind."""
    before = {*threading.enumerate(), *multiprocessing.active_children()}
    yield
    deadline = time.monotonic() + 5
    while leaked := {*threading.enumerate(), *multiprocessing.active_children()} - before:
        assert time.monotonic() < deadline, f"left running: {leaked}"
        qapp.processEvents()
        time.sleep(0.01)


@pytest.fixture
def open_window(qapp):
    """Opens main windows, and ends them after the test. Without `solving` they start no solver unless told to."""
    from PySide6.QtCore import QEvent
    from PySide6.QtTest import QTest

    from persurv_gui.window.main_window import MainWindow

    windows = []

    def opened(scenario=None, *, solving=False):
        window = MainWindow()
        windows.append(window)
        window.solver.time_limit_s = 1.5
        if not solving:
            window.solver.automatic = False
            window.document.scenario_changed.disconnect(window.preview.refresh)
            window.document.options_changed.disconnect(window.preview.refresh)
        window.show()
        window.activateWindow()
        assert QTest.qWaitForWindowActive(window)
        if scenario is not None:
            window.document.load(scenario)
        qapp.processEvents()
        return window

    yield opened
    for window in windows:
        window.shut_down()
        window.hide()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def window(open_window):
    """The main window on a mission of three sites, not solving."""
    from tests.builders import scenario, site

    return open_window(scenario(site("North", 0.4, 1.7), site("Ford", -1.2, 0.3), site("Mill", 1 / 3, -1)))


@pytest.fixture
def dialogs(window):
    """Answers the window's dialogs. Fails a test that meets one it did not expect, or misses one that it did."""
    from tests.persurv_gui.driver import Dialogs

    answering = Dialogs(window)
    yield answering
    answering.stop()
    assert (answering.unexpected, answering.answers) == ([], [])
