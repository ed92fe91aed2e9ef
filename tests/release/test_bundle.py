"""The build's rules, on stand-ins for wheels. `tools.bundle.other_systems` applies them to the real ones."""

from importlib.metadata import distribution
from pathlib import PurePath

import pytest

from tools.bundle import contents, licences, linking, other_systems
from tools.bundle.vendored import NOTICES, VENDORED, unaccounted

WINDOWS_WHEELS = {
    "ortools/sat/helper.cp311-win_amd64.pyd": ["ortools.dll", "python311.dll", "KERNEL32.dll"],
    "ortools/.libs/ortools.dll": ["highs.dll", "MSVCP140.dll"],
    "ortools/.libs/highs.dll": [],
    "shiboken6/msvcp140.dll": [],
}
MACOS_WHEELS = {
    "ortools/sat/helper.so": (["@rpath/libortools.9.dylib", "/usr/lib/libc++.1.dylib"], ["@loader_path/../.libs"]),
    "ortools/.libs/libortools.9.dylib": (["@rpath/libre2.dylib", "@loader_path/libhighs.1.dylib"], ["@loader_path"]),
    "ortools/.libs/libhighs.1.dylib": (["@rpath/libre2.dylib"], []),
    "ortools/.libs/libre2.dylib": ([], []),
}


@pytest.fixture
def faults_of(tmp_path, monkeypatch):
    def check(wheels, system):
        for name in wheels:
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).touch()
        (tmp_path / "ortools/__init__.py").write_text('for dll in ["highs.dll", "ortools.dll"]: WinDLL(dll)')
        monkeypatch.setattr(linking, f"{system}_imports", lambda file: wheels[file.relative_to(tmp_path).as_posix()])
        gathered, faults = other_systems.check(tmp_path, windows=system == "windows")
        assert faults or gathered == {tmp_path / name for name in wheels}
        return faults

    return check


def test_the_solvers_dlls_are_gathered_with_the_runtime_that_they_need(faults_of, monkeypatch):
    assert faults_of(WINDOWS_WHEELS, "windows") == []
    monkeypatch.setattr(contents, "windows_libraries", lambda _: [])
    assert faults_of(WINDOWS_WHEELS, "windows") == ["helper.cp311-win_amd64.pyd would not find ortools.dll"]


def test_a_dll_that_windows_lacks_is_missed(faults_of):
    wheels = WINDOWS_WHEELS | {"ortools/.libs/highs.dll": ["vcomp140.dll"]}
    assert faults_of(wheels, "windows") == ["highs.dll would not find vcomp140.dll"]


def test_on_macos_a_library_needs_one_path_that_leads_to_it(faults_of):
    assert faults_of(MACOS_WHEELS, "macos") == []
    wheels = MACOS_WHEELS | {"ortools/.libs/libre2.dylib": (["/opt/homebrew/lib/libomp.dylib"], [])}
    assert faults_of(wheels, "macos") == ["libre2.dylib would not find /opt/homebrew/lib/libomp.dylib"]


def test_only_the_qt_plugins_that_are_credited_are_bundled_whichever_hook_brings_them():
    files = ("styles/qmodernwindowsstyle.dll", "styles/libqmacstyle.dylib", "platforms/qwindows.dll")
    kept = contents.without_unused([(f"PySide6/plugins/{file}", file, "BINARY") for file in files])
    assert [source for _, source, _ in kept] == ["platforms/qwindows.dll"]
    assert unaccounted([PurePath(kept[0][0])], {}) == []


def test_every_text_that_is_named_is_there_and_no_other():
    named = {text for library in VENDORED for text in library.texts}
    assert named | {licences.PYTHON_PARTS.name} == {file.name for file in NOTICES.iterdir()}


def test_a_new_library_in_a_wheel_is_noticed_and_so_is_a_text_that_drops_one(tmp_path):
    assert unaccounted([PurePath("libnew-0a1b2c3d.so.1")], {}) == ["nothing accounts for libnew-0a1b2c3d.so.1"]
    assert unaccounted([PurePath("shapely/lib.cpython-311-darwin.so")], {}) == []
    (text := tmp_path / "LICENSE").write_text("BSD")
    geos = [PurePath("libgeos-d1e818bb.so.3.14.1")]
    assert unaccounted(geos, {"shapely": [text]}) == ["the licence of shapely no longer covers GEOS"]
    text.write_text("BSD, with GEOS under the LGPL")
    assert unaccounted(geos, {"shapely": [text]}) == []


def test_the_notice_credits_what_is_bundled_and_nothing_else(tmp_path):
    files = [file for name in ("ortools", "protobuf") for file in distribution(name).files]
    licences.write_licences([str(file.locate()) for file in files], tmp_path)
    notice = (tmp_path / "NOTICE.txt").read_text("utf-8")
    assert "HiGHS" in notice and "GEOS" not in notice
    assert "Eclipse Public License" in (tmp_path / "EPL-2.0.txt").read_text("utf-8")
    assert not (tmp_path / "ICU.txt").exists()
