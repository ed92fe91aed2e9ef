"""What goes into the executable's folder, and what is left out to keep it small."""

import subprocess
import sys
from importlib.metadata import distribution, packages_distributions
from pathlib import Path, PurePath

from packaging.requirements import Requirement

from persurv_gui.startup.fallbacks import FALLBACK_LIBRARIES, FALLBACKS
from persurv_gui.startup.libraries import explain_missing, missing_libraries
from solver_core.resource_files import RESOURCES

# A row of PyInstaller's tables: the path in the bundle, the path here, and the kind of file.
Entry = tuple[str, str, str]

ROOT = RESOURCES.parent
RESOURCE_FOLDER = "solver_core/resources"
LINUX_FILES = Path(__file__).with_name("linux")
PACKAGES = Path(str(distribution("ortools").locate_file("")))
FONTS = PACKAGES / "matplotlib/mpl-data/fonts/ttf"

# Compiled code imports these, where PyInstaller cannot see it.
HIDDEN_MODULES = [
    "ortools.util.python.sorted_interval_list",
    "ortools.util.python.pybind_solve_interrupter",
    "pybind11_abseil.status",
]
# Our dependencies import these only for features that PerSurv does not use.
UNUSED_MODULES = [
    "pandas",  # see hooks/without_pandas.py
    *("ssl", "_ssl", "_hashlib"),  # OpenSSL: nothing uses the network, and Python has its own hashes
    *("curses", "readline", "tkinter", "pydoc_data", "numpy.f2py", "numpy.distutils", "pydantic.mypy"),
    *("PIL._avif", "PIL._imagingcms", "PIL._imagingft", "PIL._imagingtk", "PIL.AvifImagePlugin"),
    *("PIL.ImageQt", "PIL.ImageTk"),
    *("PySide6.QtDBus", "PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools", "pyqtgraph.opengl"),
]
_UNUSED_FILES = (
    *("*.pyi", "*.pyx", "*.pxd", "*.pxi", "*.h", "*.c", "py.typed"),
    "*.qm",  # Qt's translations
    "opengl32sw.dll",  # nothing is drawn with OpenGL
    "direct_url.json",  # names the builder's own folder
)
_QT_PLUGINS = {
    *("qcocoa", "qoffscreen", "qwayland", "qwindows", "qxcb"),
    *("adwaita", "bradient", "xdg-shell", "qxdgdesktopportal"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
    *("qjpeg", "qsvg", "qsvgicon"),
}


def unrequired_modules() -> list[str]:
    """Modules that are installed here but that PerSurv does not require. Some library imports each if it finds it."""
    required = _required_by("persurv")
    return [module for module, owners in packages_distributions().items() if required.isdisjoint(owners)]


def _required_by(name: str) -> set[str]:
    package = distribution(name)
    needs = [Requirement(line) for line in package.requires or ()]
    return {package.name}.union(
        *(_required_by(need.name) for need in needs if need.marker is None or need.marker.evaluate({"extra": ""}))
    )


def is_wanted_plugin(file: str) -> bool:
    return PurePath(file).stem.removeprefix("lib") in _QT_PLUGINS


def without_unused(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not is_unused(PurePath(entry[0]))]


def is_unused(file: PurePath) -> bool:
    """Any of Qt's modules may bring plugins, such as the system's own style for widgets."""
    if "PySide6" in file.parts and "plugins" in file.parts[file.parts.index("PySide6") :]:
        return not is_wanted_plugin(file.name)
    return any(file.match(pattern) for pattern in _UNUSED_FILES)


def windows_libraries(packages: Path) -> list[tuple[str, str]]:
    """DLLs that PyInstaller would miss or misplace, each with its folder in the bundle. Other systems have none.

    OR-Tools loads its own by their paths. They need Microsoft's C++ runtime, which a new Windows lacks. Qt's wheel
    has it, but in a folder that only Qt searches.
    """
    solver = [(str(file), "ortools/.libs") for file in sorted(packages.glob("ortools/.libs/*.dll"))]
    return solver + [(str(file), ".") for file in packages.glob("shiboken6/msvcp140.dll")]


def fallbacks() -> list[Entry]:
    """What `startup.fallbacks` falls back on. PyInstaller leaves these libraries to the system."""
    if sys.platform != "linux":
        return []
    from PyInstaller.depend.bindepend import resolve_library_path

    # PyInstaller would only warn, and build an executable that cannot open a window.
    if missing := missing_libraries("xcb"):
        sys.exit(explain_missing(missing))
    files = {name: resolve_library_path(name) for name in FALLBACK_LIBRARIES}
    files |= {name: FONTS / name for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")}
    files["fonts.conf"] = LINUX_FILES / "fonts.conf"
    folder = PurePath(RESOURCE_FOLDER, FALLBACKS.relative_to(RESOURCES))
    return [(str(folder / name), str(source), "DATA") for name, source in files.items()]


def stripped(entries: list[Entry], scratch: Path) -> list[Entry]:
    """Linux libraries hold their debugging symbols. Those of Windows and macOS have none to take out."""
    if sys.platform != "linux":
        return entries
    return [(target, _strip(source, scratch / target), kind) for target, source, kind in entries]


def _strip(library: str, copy: Path) -> str:
    copy.parent.mkdir(parents=True, exist_ok=True)
    # strip ruins some libraries that were patched to go into a wheel, such as OpenBLAS, so ldd must still load it.
    commands = (["strip", "--strip-unneeded", "-o", str(copy), library], ["ldd", str(copy)])
    works = all(subprocess.run(command, capture_output=True, check=False).returncode == 0 for command in commands)
    return str(copy) if works else library
