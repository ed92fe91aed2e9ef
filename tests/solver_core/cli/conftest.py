from typing import NamedTuple

import pytest

from solver_core.cli import main
from solver_core.formats.json_files import write_scenario
from tests.builders import scenario, site


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with ridge.json in it."""
    monkeypatch.chdir(tmp_path)
    ridge = scenario(site("North", 0, 2, priority=5), site("Ford", 2, 0), name="Ridge", horizon_min=60)
    write_scenario(ridge, tmp_path / "ridge.json")
    return tmp_path


@pytest.fixture
def run(folder, capsys):
    def run(*arguments, **more):
        return Outcome(
            main([word for argument in arguments for word in _words(argument)], **more), *capsys.readouterr()
        )

    return run


def _words(argument):
    """A string is split at its spaces, and a list is taken as it is."""
    return argument.split() if isinstance(argument, str) else argument
