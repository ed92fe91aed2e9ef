import multiprocessing
import os
import threading
import time

import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Settings, autosaves and logs go to a folder of the test's own."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PERSURV_HOME", str(folder))
    return folder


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
