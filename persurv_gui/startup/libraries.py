"""The system libraries that Qt needs on Linux, and the command that installs those that are missing."""

import ctypes
import os
import shlex
import shutil
import sys
from collections.abc import Collection, Iterable
from typing import NamedTuple


class Library(NamedTuple):
    """A shared library, and its package on Debian, Fedora and Arch."""

    file: str
    apt: str
    dnf: str
    pacman: str


_ANY_PLATFORM = (
    Library("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd"),
    Library("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd"),
    Library("libX11.so.6", "libx11-6", "libX11", "libx11"),
    Library("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus"),
    Library("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig"),
    Library("libfreetype.so.6", "libfreetype6", "freetype", "freetype2"),
    Library("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    Library("libgthread-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    Library("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    Library("libzstd.so.1", "libzstd1", "libzstd", "zstd"),
)
_BY_PLATFORM = {
    "xcb": (
        Library("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11"),
        Library("libxcb.so.1", "libxcb1", "libxcb", "libxcb"),
        Library("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
        Library("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
        Library("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image"),
        Library("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
        Library("libxcb-randr.so.0", "libxcb-randr0", "libxcb", "libxcb"),
        Library("libxcb-render.so.0", "libxcb-render0", "libxcb", "libxcb"),
        Library("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
        Library("libxcb-shape.so.0", "libxcb-shape0", "libxcb", "libxcb"),
        Library("libxcb-shm.so.0", "libxcb-shm0", "libxcb", "libxcb"),
        Library("libxcb-sync.so.1", "libxcb-sync1", "libxcb", "libxcb"),
        Library("libxcb-util.so.1", "libxcb-util1", "xcb-util", "xcb-util"),
        Library("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb", "libxcb"),
        Library("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb", "libxcb"),
        Library("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    ),
    "wayland": (
        Library("libwayland-client.so.0", "libwayland-client0", "libwayland-client", "wayland"),
        Library("libwayland-cursor.so.0", "libwayland-cursor0", "libwayland-cursor", "wayland"),
    ),
}


def needed_libraries(platform: str) -> tuple[Library, ...]:
    """What Qt loads from the system to draw on a platform such as "xcb", "wayland" or "offscreen"."""
    return _ANY_PLATFORM + _BY_PLATFORM.get(platform, ()) if sys.platform == "linux" else ()


def missing_libraries(platform: str) -> list[Library]:
    """Qt loads the same libraries a moment later, so trying them here costs a healthy start nothing."""
    return [library for library in needed_libraries(platform) if not loads(library.file)]


def loads(file: str) -> bool:
    try:
        ctypes.CDLL(file)
    except OSError:
        return False
    return True


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def install_command(libraries: Collection[Library]) -> str | None:
    """A shell command for this system's package manager, or None if it is not one that we know."""
    if shutil.which("apt-get"):
        return apt_command(library.apt for library in libraries)
    if shutil.which("dnf"):
        return _as_root("dnf install -y", (library.dnf for library in libraries))
    if shutil.which("pacman"):
        return _as_root("pacman -S --needed --noconfirm", (library.pacman for library in libraries))
    if shutil.which("zypper"):
        return _as_root("zypper install -y", (f"{library.file}()(64bit)" for library in libraries))
    return None


def apt_command(packages: Iterable[str]) -> str:
    return f"{_as_root('apt-get update', ())} && {_as_root('apt-get install -y --no-install-recommends', packages)}"


def _as_root(command: str, packages: Iterable[str]) -> str:
    return " ".join([command if is_root() else f"sudo {command}", *map(shlex.quote, sorted(set(packages)))])


def explain_missing(libraries: list[Library]) -> str:
    lacking = f"Qt needs system libraries that are not installed: {', '.join(library.file for library in libraries)}."
    if command := install_command(libraries):
        return f"{lacking} Install them with:\n\n    {command}\n"
    return f"{lacking} Install the packages that hold them."
