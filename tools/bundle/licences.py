"""Gathers the licence of whatever a build really bundled, by tracing each file to the package that owns it."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

from solver_core.resource_files import RESOURCES
from tools.bundle.contents import FONTS, ROOT

NOTICES = Path(__file__).with_name("notices")
_LICENCE_FILE = re.compile(r"(.*[-_.])?(LICEN[CS]E|COPYING|NOTICE)(?!.*\.pyc?$)", re.IGNORECASE)
_PYTHON = Path(sysconfig.get_path("stdlib")).resolve()

# A package's name, and its licence files by the names that they take in its folder.
Licences = dict[str, dict[str, Path]]


def write_licences(bundled: Iterable[str], folder: Path) -> None:
    shutil.copytree(NOTICES, folder, dirs_exist_ok=True)
    for package, files in find_licences(bundled).items():
        (folder / package).mkdir(exist_ok=True)
        for name, file in files.items():
            shutil.copyfile(file, folder / package / name)


def find_licences(bundled: Iterable[str]) -> Licences:
    left = {Path(file).resolve() for file in bundled if Path(file).is_absolute()}
    found = {
        "PerSurv": _named([ROOT / "LICENSE", *RESOURCES.glob("*-credit.txt")]),
        f"Python-{platform.python_version()}": _named([_PYTHON / "LICENSE.txt", Path(sys.base_prefix, "LICENSE.txt")]),
    }
    if fonts := {file for file in left if file.parent == FONTS.resolve()}:
        found["DejaVu-fonts"] = _named([FONTS / "LICENSE_DEJAVU"])
        left -= fonts
    for package in distributions():
        if package.name == "persurv":
            continue
        home = Path(str(package.locate_file(""))).resolve()
        if owned := left.intersection(home / file for file in package.files or ()):
            found[f"{package.name}-{package.version}"] = _package_licences(package)
            left -= owned
    # Elsewhere, the libraries that are left came with Python, whose licence covers them.
    if sys.platform == "linux":
        for file in sorted(left):
            if ".so" in file.suffixes and not file.is_relative_to(_PYTHON) and not file.name.startswith("libpython"):
                for owner, texts in _system_licences(file).items():
                    found.setdefault(owner, {}).update(texts)
    return found


def _named(files: Iterable[Path]) -> dict[str, Path]:
    return {file.name: file for file in files if file.is_file()}


def _package_licences(package: Distribution) -> dict[str, Path]:
    """A package that ships no licence file names its licence in its metadata."""
    files = package.files or []
    texts = [file for file in files if _LICENCE_FILE.match(file.name) or "licenses" in file.parts[:-1]]
    texts = texts or [file for file in files if file.name == "METADATA"]
    return {"-".join(part for part in file.parts[1:] if part != "licenses"): Path(file.locate()) for file in texts}


def _system_licences(library: Path) -> Licences:
    if shutil.which("dpkg-query"):
        # Debian records some files under /lib, although that is a link to /usr/lib.
        package = _output("dpkg-query", "--search", "*" + str(library).removeprefix("/usr")).partition(":")[0]
        if package and (terms := Path("/usr/share/doc", package, "copyright")).is_file():
            cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", terms.read_text("utf-8", "replace"))
            return {package: _named([terms]), "common-licenses": _named(map(Path, cited))}
    elif shutil.which("rpm"):
        package = _output("rpm", "--query", "--queryformat", "%{NAME}", "--file", str(library))
        if texts := _named(map(Path, _output("rpm", "--query", "--licensefiles", package).splitlines())):
            return {package: texts}
    print(f"WARNING: no licence was found for {library}. Add it before you pass this build on.", file=sys.stderr)
    return {}


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout
