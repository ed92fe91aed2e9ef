"""A user's hands on the desktop: the system's own mouse and keyboard events, sent from outside the program."""

import re
import subprocess
import sys
import time
from typing import Protocol

Box = tuple[int, int, int, int]  # left, top, right and bottom, in pixels of the screen


class Desktop(Protocol):
    """A window is known by the system's number for it. Keys are named as in "ctrl+e", "F5" and "Return"."""

    def find(self, title: str) -> int | None:
        """A visible window whose title matches this regular expression."""

    def box_of(self, window: int) -> Box: ...

    def focus(self, window: int) -> None: ...

    def move_mouse(self, x: int, y: int) -> None: ...

    def set_button(self, *, down: bool) -> None: ...

    def press(self, keys: str) -> None: ...

    def type(self, text: str) -> None: ...


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _USER = ctypes.windll.user32
    _KEYS = {"ctrl": 0x11, "Return": 0x0D, "F5": 0x74}  # a letter's or a digit's code is that of its capital
    _SHIFT, _ALT = 0x10, 0x12
    _KEY_UP = 2
    _MOVE_TO, _BUTTON_DOWN, _BUTTON_UP = 0x8001, 2, 4
    _MOUSE_STEPS = 65_536  # across the screen
    _BETWEEN_KEYS_S = 0.05

    class _WindowsDesktop:
        def __init__(self) -> None:
            _USER.SetProcessDPIAware()  # or its pixels are not those of a screenshot

        def find(self, title: str) -> int | None:
            found = []

            def look(window: int, _: int) -> bool:
                text = ctypes.create_unicode_buffer(512)
                _USER.GetWindowTextW(wintypes.HWND(window), text, len(text))
                if _USER.IsWindowVisible(wintypes.HWND(window)) and re.search(title, text.value):
                    found.append(window)
                return True

            _USER.EnumWindows(ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)(look), 0)
            return found[0] if found else None

        def box_of(self, window: int) -> Box:
            box = wintypes.RECT()
            _USER.GetWindowRect(wintypes.HWND(window), ctypes.byref(box))
            return box.left, box.top, box.right, box.bottom

        def focus(self, window: int) -> None:
            if _USER.GetForegroundWindow() != window:
                self._hold(_ALT)  # Windows lets a program change the foreground only just after a key
                _USER.SetForegroundWindow(wintypes.HWND(window))

        def move_mouse(self, x: int, y: int) -> None:
            width, height = _USER.GetSystemMetrics(0), _USER.GetSystemMetrics(1)
            _USER.mouse_event(_MOVE_TO, x * _MOUSE_STEPS // width + 1, y * _MOUSE_STEPS // height + 1, 0, 0)

        def set_button(self, *, down: bool) -> None:
            _USER.mouse_event(_BUTTON_DOWN if down else _BUTTON_UP, 0, 0, 0, 0)

        def press(self, keys: str) -> None:
            self._hold(*(_KEYS.get(key) or ord(key.upper()) for key in keys.split("+")))

        def type(self, text: str) -> None:
            for letter in text:
                is_shifted, code = divmod(_USER.VkKeyScanW(ord(letter)) & 0x1FF, 0x100)
                self._hold(*[_SHIFT] * is_shifted, code)

        @staticmethod
        def _hold(*codes: int) -> None:
            for code, flag in (*((code, 0) for code in codes), *((code, _KEY_UP) for code in reversed(codes))):
                _USER.keybd_event(code, _USER.MapVirtualKeyW(code, 0), flag, 0)
            time.sleep(_BETWEEN_KEYS_S)


class _XDesktop:
    def find(self, title: str) -> int | None:
        found = _xdotool("search", "--onlyvisible", "--name", title).split()
        return int(found[0]) if found else None

    def box_of(self, window: int) -> Box:
        size = dict(re.findall(r"(\w+)=(-?\d+)", _xdotool("getwindowgeometry", "--shell", window)))
        left, top, width, height = (int(size[key]) for key in ("X", "Y", "WIDTH", "HEIGHT"))
        return left, top, left + width, top + height

    def focus(self, window: int) -> None:
        """With no window manager, nothing else gives a window the focus."""
        _xdotool("windowfocus", window)

    def move_mouse(self, x: int, y: int) -> None:
        _xdotool("mousemove", x, y)

    def set_button(self, *, down: bool) -> None:
        _xdotool("mousedown" if down else "mouseup", 1)

    def press(self, keys: str) -> None:
        _xdotool("key", keys)

    def type(self, text: str) -> None:
        _xdotool("type", "--delay", 50, text)


def _xdotool(*arguments: object) -> str:
    return subprocess.run(["xdotool", *map(str, arguments)], capture_output=True, text=True, check=False).stdout


def this_desktop() -> Desktop:
    """Windows' own, or else an X server's."""
    if sys.platform == "win32":
        return _WindowsDesktop()
    return _XDesktop()
