"""Choices that outlast the window, each as a menu."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QLocale, QObject, Qt
from PySide6.QtGui import QAction, QActionGroup, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from persurv_gui.common.storage import settings
from persurv_gui.common.theme import DARK, LIGHT
from persurv_gui.document import Document
from persurv_gui.window.look import apply_theme
from persurv_gui.workers.solver import Solver
from solver_core.ground.coordinates.notation import NOTATIONS
from solver_core.options import DEFAULT_TIME_LIMIT_S
from solver_core.text.clock import TIME_MODES, duration
from solver_core.text.units import UNITS

_THEMES = {"system": "As the system", "light": "Light", "dark": "Dark"}
_RESERVES = {"percent": "In per cent of the battery", "minutes": "In minutes"}
_WHILE_GAINING = "default"
_TIME_LIMITS_S = sorted({3, round(DEFAULT_TIME_LIMIT_S), 30, 60, 300})


def local_units(locale: QLocale) -> str:
    """What to show until the user chooses. A computer with no locale gets the units that the files hold."""
    if locale.language() == QLocale.Language.C:
        return "nautical"
    return "km-m/s" if locale.measurementSystem() == QLocale.MeasurementSystem.MetricSystem else "statute"


class Choice(QMenu):
    """One of several values, remembered under `key`. `apply` is called at once, and on every change."""

    def __init__(
        self,
        title: str,
        key: str,
        titles: Mapping[Any, str],
        default: Any,
        apply: Callable[[Any], None],
        parent: QWidget,
    ) -> None:
        super().__init__(title, parent)
        self._key, self._apply = key, apply
        remembered = settings().value(key)
        self.value = next((value for value in titles if str(value) == remembered), default)
        self.choices = {value: self.addAction(text, partial(self._choose, value)) for value, text in titles.items()}
        group = QActionGroup(self)
        for value, action in self.choices.items():
            action.setCheckable(True)
            action.setChecked(value == self.value)
            group.addAction(action)
        apply(self.value)

    def _choose(self, value: Any) -> None:
        self.value = value
        settings().setValue(self._key, str(value))
        self._apply(value)


class Preferences(QObject):
    def __init__(self, window: QWidget, document: Document, solver: Solver) -> None:
        super().__init__(window)
        self._window, self._document, self._solver = window, document, solver
        self.theme = Choice("&Theme", "theme", _THEMES, "system", self._set_theme, window)
        units = {key: each.title for key, each in UNITS.items()}
        self.units = Choice(
            "&Units", "units", units, local_units(QLocale()), lambda key: self._show(units=UNITS[key]), window
        )
        self.reserve = Choice(
            "Reser&ve",
            "reserve",
            _RESERVES,
            "percent",
            lambda key: self._show(reserve_in_percent=key == "percent"),
            window,
        )
        self.times = Choice("Tim&es", "times", TIME_MODES, "local", lambda mode: self._show(time_mode=mode), window)
        self.notation = Choice(
            "&Coordinates", "notation", NOTATIONS, "degrees", lambda key: self._show(notation=key), window
        )
        self.time_limit = Choice(
            "Search &for",
            "time_limit",
            {_WHILE_GAINING: f"As long as it gains, up to {duration(DEFAULT_TIME_LIMIT_S)}"}
            | {seconds: duration(seconds) for seconds in _TIME_LIMITS_S},
            _WHILE_GAINING,
            self._set_time_limit,
            window,
        )
        solver.automatic = settings().value("automatic") != "no"
        self.automatic = QAction("Solve after &every edit", window, checkable=True, checked=solver.automatic)
        self.automatic.toggled.connect(self._set_automatic)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system)
        self.times.triggered.connect(self._explain_clock)

    def _show(self, **changes: Any) -> None:
        self._document.set_display(replace(self._document.display, **changes))

    def _explain_clock(self) -> None:
        if self.times.value != "elapsed" and self._document.scenario.start is None:
            self._document.message.emit("Times stay elapsed until you set Start, on the Mission tab.")

    def _follow_system(self) -> None:
        self._set_theme(self.theme.value)

    def _set_theme(self, name: str) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        theme = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
        apply_theme(theme, self._window)
        self._document.set_theme(theme)

    def _set_time_limit(self, limit: int | str) -> None:
        """A limit that the user chooses is used in full."""
        self._solver.stops_when_stalled = limit == _WHILE_GAINING
        self._solver.time_limit_s = limit if isinstance(limit, int) else DEFAULT_TIME_LIMIT_S

    def _set_automatic(self, on: bool) -> None:
        settings().setValue("automatic", "yes" if on else "no")
        self._solver.automatic = on
        self._solver.reconsider()
