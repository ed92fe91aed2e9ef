"""Which of Qt's platforms have a screen behind them."""

import ctypes
import os
import sys
from pathlib import Path

PLATFORM_VARIABLE = "QT_QPA_PLATFORM"


def reachable_platforms() -> list[str]:
    """The platforms that the user asked for, or else this system's usual ones, less those with no display."""
    usual = {"win32": "windows", "darwin": "cocoa"}.get(sys.platform, "wayland;xcb")
    wanted = os.environ.get(PLATFORM_VARIABLE) or usual
    return [platform for platform in wanted.split(";") if platform and _answers(family(platform))]


def family(platform: str) -> str:
    """A platform without its variant or options: "wayland" for "wayland-egl", "xcb" for "xcb:nograb"."""
    return platform.partition(":")[0].partition("-")[0].lower()


def _answers(platform: str) -> bool:
    probes = {"xcb": _x_server_answers, "wayland": _wayland_socket_exists, "cocoa": _in_mac_desktop_session}
    return platform not in probes or probes[platform]()


def _x_server_answers() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # the missing library is the first thing to tell the user
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server resets when its last client leaves, and would turn Qt away meanwhile.
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    return not xcb.xcb_connection_has_error(connection)


def _wayland_socket_exists() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return name is not None and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket()


def _in_mac_desktop_session() -> bool:
    graphics = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics")
    graphics.CGSessionCopyCurrentDictionary.restype = ctypes.c_void_p
    return graphics.CGSessionCopyCurrentDictionary() is not None
