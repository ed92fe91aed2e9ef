import pytest

from persurv_gui.analysis import alternatives, sweep


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(alternatives, "OTHER_TIMING_S", 0.2)
    monkeypatch.setattr(alternatives, "MORE_VEHICLES_S", 0.1)
    monkeypatch.setattr(sweep, "SEARCH_S", 0.1)
