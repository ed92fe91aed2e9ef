"""run.py's decisions. CI makes the real installation, by running these tests through it."""

import io
import shutil
import sys
from pathlib import Path

import pytest

import run
from persurv_gui.startup import libraries


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Commands(list):
    """Those that were run. One that holds `failing` fails."""

    failing = None

    def __call__(self, command, quiet=False):
        self.append(command)
        return self.failing not in command


@pytest.fixture
def commands(monkeypatch, tmp_path):
    for name in ("pyproject.toml", run.LOCK):
        shutil.copy(run.ROOT / name, tmp_path)
    commands = Commands()
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "find_pip", lambda: ["pip"])
    monkeypatch.setattr(run, "succeeds", commands)
    return commands


def test_packages_are_installed_once_so_that_later_starts_need_no_network(commands):
    for target in (".", ".", ".[test]", ".", ".[dev]", ".[test]"):
        run.install(target)
    assert [command[-3] for command in commands] == [".", ".[test]", ".[dev]"]


def test_a_changed_lock_is_installed(commands):
    run.install(".")
    (run.ROOT / run.LOCK).write_text("numpy==2.1.0")
    run.install(".")
    assert len(commands) == 2


def test_a_system_that_lacks_a_locked_version_takes_another_but_ci_does_not(commands, monkeypatch):
    commands.failing = "--constraint"
    run.install(".")
    assert ["--constraint" in command for command in commands] == [True, False]
    monkeypatch.setenv("CI", "true")
    with pytest.raises(SystemExit, match="installation failed"):
        run.install(".[test]")


def test_a_failed_installation_is_tried_again(commands):
    commands.failing = "pip"
    with pytest.raises(SystemExit, match="Check the network"):
        run.install(".")
    commands.failing = None
    run.install(".")
    assert len(commands) == 3


@pytest.mark.parametrize(
    ("root", "keyboard", "runs"),
    [
        (True, io.StringIO(), True),
        (False, Terminal("Y\n"), True),
        (False, Terminal("\n"), False),
        (False, Terminal(""), False),
        (False, io.StringIO("y\n"), False),
    ],
)
def test_system_packages_need_root_or_consent(commands, monkeypatch, root, keyboard, runs):
    monkeypatch.setattr(libraries, "is_root", lambda: root)
    monkeypatch.setattr(sys, "stdin", keyboard)
    assert run.offer("Something is missing.", "install it") == runs
    assert commands == [["sh", "-c", "install it"]] * runs


@pytest.mark.parametrize("given", [[], ["check", "a.json"]])
def test_arguments_reach_persurv_in_the_users_own_folder(commands, monkeypatch, given):
    folder = Path.cwd()
    monkeypatch.setattr(run, "become", lambda *arguments: list(arguments))
    assert run.main(given) == ["-P", "-m", "persurv_gui", *given]
    assert Path.cwd() == folder


def test_an_old_python_is_told_so(monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 12))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11"):
        run.main([])
