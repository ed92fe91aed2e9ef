"""run.py's decisions. CI makes the real installation, by running these tests through it."""

import io
import re
import shutil
import site
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.specifiers import SpecifierSet

import run
from persurv_gui.startup import libraries
from persurv_gui.startup.systems import Computer, what_to_install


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


@pytest.mark.parametrize("packages", ["Lib/site-packages", "lib/python3.11/site-packages"])
def test_a_folder_with_any_name_is_found_in_any_code_page(commands, monkeypatch, tmp_path, packages):
    root = shutil.copytree(tmp_path, tmp_path / "Zoë Ángel 李", ignore=shutil.ignore_patterns("Zo*"))
    (file := tmp_path / packages / "_editable_impl_persurv.pth").parent.mkdir(parents=True)
    file.write_text(f"{root}\n{root}", encoding="utf-8")
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(sys, "path", [*sys.path])
    run.install(".")
    site.addsitedir(file.parent)
    assert (file.read_bytes().isascii(), sys.path[-1]) == (True, str(root))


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
    monkeypatch.setattr(run, "exec_python", lambda *arguments: list(arguments))
    assert run.main(given) == ["-P", "-m", "persurv_gui", *given]
    assert Path.cwd() == folder


@pytest.mark.parametrize("version", [(3, 10, 12), (3, 15, 0)])
def test_a_python_without_wheels_is_told_so_before_anything_is_installed(commands, monkeypatch, version):
    monkeypatch.setattr(sys, "version_info", version)
    with pytest.raises(SystemExit, match=r"Install Python 3\.14"):
        run.main([])
    assert not commands


WINDOWS = Computer((3, 12), "CPython", "win32", "amd64")
MAC = Computer((3, 12), "CPython", "darwin", "arm64", (14, 2))
LINUX = Computer((3, 12), "CPython", "linux", "x86_64", (2, 28))


@pytest.mark.parametrize(
    ("computer", "remedy"),
    [
        (WINDOWS._replace(processor="arm64"), r"Windows installer \(64-bit\)"),
        (WINDOWS._replace(processor="32-bit"), r"Windows installer \(64-bit\)"),
        (WINDOWS._replace(has_cpp_runtime=False), r"Visual C\+\+"),
        (WINDOWS._replace(kind="free-threaded"), "Install Python 3.14"),
        (MAC._replace(release=(13, 6)), "macOS 14 or later"),
        (LINUX._replace(python=(3, 14)), "Python 3.13"),
        (LINUX._replace(release=(2, 17)), "glibc 2.28 or later"),
        (LINUX._replace(release=()), "glibc 2.28 or later"),
        (LINUX._replace(processor="riscv64"), "another computer"),
        (LINUX._replace(system="freebsd14"), "another computer"),
    ],
)
def test_a_computer_without_wheels_is_told_what_to_install(computer, remedy):
    assert re.search(remedy, what_to_install(computer))


@pytest.mark.parametrize("computer", [WINDOWS, MAC, LINUX, MAC._replace(processor="x86_64", release=(12, 7))])
def test_a_computer_with_wheels_is_let_through(computer):
    assert what_to_install(computer) is None


def test_the_package_names_the_same_pythons():
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for minor in range(8, 20):
        supported = what_to_install(WINDOWS._replace(python=(3, minor))) is None
        assert (f"3.{minor}" in SpecifierSet(project["requires-python"])) == supported
        assert (f"Programming Language :: Python :: 3.{minor}" in project["classifiers"]) == supported
