"""The controls of the time cursor."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QToolButton, QWidget

from persurv_gui.common.plain_text import label
from persurv_gui.common.theme import icon
from persurv_gui.document import Document
from persurv_gui.timeline.player import SPEEDS, Player
from persurv_gui.timeline.time_range import TimeRange, round_step


def command(parent: QWidget, text: str, run: Callable[[], None], keys: str = "", icon_name: str = "") -> QAction:
    action = QAction(icon(icon_name), text, parent) if icon_name else QAction(text, parent)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: run())
    return action


def button(action: QAction) -> QToolButton:
    widget = QToolButton(autoRaise=True)
    widget.setDefaultAction(action)
    widget.setAccessibleName(action.iconText())
    return widget


class PlayBar(QWidget):
    def __init__(self, document: Document, times: TimeRange, player: Player) -> None:
        super().__init__()
        self._document, self._times, self._player = document, times, player
        self._play = command(self, "&Play or pause", player.toggle, "Ctrl+Space", "play")
        rewind = command(self, "Back to the s&tart", player.rewind, "Alt+Home", "rewind")
        self.commands = [
            self._play,
            rewind,
            command(self, "Step &back", lambda: player.step(-1), "Alt+Left"),
            command(self, "Step for&ward", lambda: player.step(1), "Alt+Right"),
            command(self, "Play s&lower", lambda: player.change_speed(-1), "Ctrl+["),
            command(self, "Play f&aster", lambda: player.change_speed(1), "Ctrl+]"),
        ]
        self.addActions(self.commands)
        self.play_button = button(self._play)
        self.clock = label(role="heading", wrap=False)
        self.clock.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time cursor")
        self.slider.setMinimumWidth(50)
        self.slider.valueChanged.connect(player.go_to)
        self.speeds = QComboBox()
        self.speeds.setAccessibleName("Playback speed")
        self.speeds.setToolTip("Playback speed, against real time")
        self.speeds.addItems([f"×{speed}" for speed in SPEEDS])
        self.speeds.activated.connect(lambda index: player.set_speed(SPEEDS[index]))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        for widget in (button(rewind), self.play_button, self.clock, self.slider, self.speeds):
            layout.addWidget(widget, stretch=widget is self.slider)
        player.state_changed.connect(self._show_state)
        document.cursor_changed.connect(self._show_cursor)
        document.appearance_changed.connect(self._show_range)
        times.changed.connect(self._show_range)
        self._show_state()
        self._show_range()

    def _show_state(self) -> None:
        self._play.setIcon(icon("pause" if self._player.playing else "play"))
        self.speeds.setCurrentIndex(SPEEDS.index(self._player.speed))

    def _show_range(self) -> None:
        times, display = self._times, self._document.display
        with QSignalBlocker(self.slider):
            self.slider.setRange(times.first_s, times.last_s)
        self.slider.setSingleStep(round_step(times.width_s / 300))
        self.slider.setPageStep(round_step(times.width_s / 20))
        # A label of fixed width does not lay the pane out again on every frame.
        self.clock.ensurePolished()
        extremes = (display.time(time_s, seconds=True) for time_s in (times.first_s, times.last_s))
        self.clock.setFixedSize(max(map(self.clock.fontMetrics().horizontalAdvance, extremes)) + 14, 24)
        self.clock.setToolTip(display.clock.title)
        self._show_cursor()

    def _show_cursor(self) -> None:
        self.clock.setText(self._document.display.time(self._document.cursor_s, seconds=True))
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(self._document.cursor_s))
