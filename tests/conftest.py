from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The reference benchmarks and inputs, which are not part of the project."""
    if not SHARED.is_dir():
        pytest.skip("needs the reference data in ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def utc(monkeypatch):
    """Clock times are this computer's, so every computer is put in one zone."""
    monkeypatch.setenv("TZ", "UTC")


@pytest.fixture
def london(monkeypatch):
    """The computer's clock is in a zone whose clocks change: on 28 March and 31 October in 2027."""
    monkeypatch.setenv("TZ", "Europe/London")


@pytest.fixture
def berlin(monkeypatch):
    """An hour ahead of London."""
    monkeypatch.setenv("TZ", "Europe/Berlin")
