import os

import pytest

from persurv_gui.run import session
from tests.persurv_gui.run.crew import Crew
from tests.persurv_gui.run.days import Laptop


@pytest.fixture(autouse=True)
def quick_repairs(monkeypatch):
    monkeypatch.setattr(session, "REPAIR_S", 0)


@pytest.fixture(autouse=True)
def no_waiting_for_the_disk(monkeypatch):
    """An hour of a mission is hundreds of heartbeats."""
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.fixture
def laptop():
    return Laptop()


@pytest.fixture
def crew(window, laptop, qtbot):
    return Crew(window, laptop, qtbot)
