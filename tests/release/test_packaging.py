import ast
import os
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
OURS = {"solver_core", "persurv_gui", "tests", "tools", "run"}
BUNDLE = ROOT / "tools" / "bundle"


def names(requirements):
    return {canonicalize_name(Requirement(line).name) for line in requirements}


def imported_packages(files):
    modules = set()
    for file in files:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    owners = packages_distributions()
    return {canonicalize_name(owners.get(module, [module])[0]) for module in modules - OURS - sys.stdlib_module_names}


def test_the_dependencies_are_exactly_what_the_product_imports():
    imported = imported_packages([*ROOT.glob("solver_core/**/*.py"), *ROOT.glob("persurv_gui/**/*.py")])
    come_with_others = {"pydantic-core", "shiboken6"}
    # zoneinfo loads tzdata, and Python 3.14 has Zstandard as `compression`.
    for_some_systems = {"tzdata", "compression", "backports", "backports-zstd"}
    assert imported - come_with_others - for_some_systems == names(PROJECT["dependencies"]) - for_some_systems


def test_the_lock_pins_every_dependency_within_its_range_and_names_no_place():
    pins = [Requirement(line) for line in (ROOT / "requirements.lock").read_text().splitlines()]
    assert not any(pin.url for pin in pins)
    extras = PROJECT["optional-dependencies"]
    for wanted in map(Requirement, [*PROJECT["dependencies"], *extras["test"], *extras["dev"]]):
        locked = [pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name)]
        assert locked or wanted.name == PROJECT["name"], f"{wanted.name} is not locked"
        assert all(str(pin.specifier).removeprefix("==") in wanted.specifier for pin in locked), wanted


def test_the_solver_works_without_pandas_as_it_must_in_the_executable(python):
    script = f"""
import runpy
runpy.run_path({str(BUNDLE / "hooks" / "without_pandas.py")!r})
from persurv_gui.launch import WORKED_EXAMPLE, main
exit(main(["compare", str(WORKED_EXAMPLE), "--timing", "fixed", "--time-limit", "60"]))
"""
    done = python("-c", script)
    assert done.returncode == 0, done.stderr
    assert "278" in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are for Linux")
def test_the_menu_entry_starts_the_program_from_an_awkward_folder(tmp_path):
    folder = tmp_path / "my $apps 100%"
    folder.mkdir()
    for file in (*(BUNDLE / "linux").iterdir(), ROOT / "resources" / "icons" / "persurv.svg"):
        (folder / file.name).write_bytes(file.read_bytes())
    data = tmp_path / "data"
    subprocess.run(["sh", folder / "add-to-menu.sh"], env=os.environ | {"XDG_DATA_HOME": str(data)}, check=True)
    entry = (data / "applications" / "persurv.desktop").read_text().splitlines()
    assert [line for line in entry if line.startswith("Exec=")] == [rf'Exec="{tmp_path}/my \\$apps 100%%/persurv" %f']
    assert (data / "icons/hicolor/scalable/apps/persurv.svg").is_file()
