"""Makes a briefing in a process of its own, while the window shows how far it has got.

A thread would not do: the timelines are drawn by widgets, and Qt allows those on the GUI thread only.
"""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QProgressBar, QVBoxLayout, QWidget

from persurv_gui.briefing.child import Request, serve
from persurv_gui.workers.child import Child
from solver_core.errors import InputError, PerSurvError

POLL_MS = 30
END_WAIT_S = 2
WIDTH_PX = 380


class BriefingDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Making the briefing")
        self.setFixedWidth(WIDTH_PX)
        self.label, self.bar = QLabel("Starting…", textFormat=Qt.TextFormat.PlainText), QProgressBar(maximum=0)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.label, self.bar, self.buttons):
            layout.addWidget(widget)
        self._outcome: bytes | PerSurvError | None = None

    def make(self, request: Request) -> bytes | None:
        """The PDF, or None if the user cancelled."""
        try:
            child = Child(serve, "PerSurv briefing")
        except OSError as error:
            raise InputError(f"The briefing could not be started: {error.strerror}.") from error
        poll = QTimer(self, interval=POLL_MS)
        poll.timeout.connect(lambda: self._read(child, request))
        poll.start()
        self.exec()
        poll.stop()
        child.end(END_WAIT_S)
        if isinstance(self._outcome, PerSurvError):
            raise self._outcome
        return self._outcome

    def _read(self, child: Child, request: Request) -> None:
        try:
            while self._outcome is None and child.has_news():
                news = child.connection.recv()
                if news is None:
                    # Only now is it listening. Sent any sooner, a large plan would fill the pipe and block the window.
                    child.connection.send(request)
                self._show(news)
        except (EOFError, OSError):
            self._outcome = InputError("The briefing stopped unexpectedly. Try again, or export the workbook instead.")
        if self._outcome is not None:
            self.accept()

    def _show(self, news: tuple[float, str] | bytes | PerSurvError | None) -> None:
        if news is None:
            self.label.setText("Working out the cards…")
        elif isinstance(news, tuple):
            self.bar.setMaximum(100)
            self.bar.setValue(round(news[0] * 100))
            self.label.setText(self.fontMetrics().elidedText(news[1], Qt.TextElideMode.ElideRight, self.label.width()))
        else:
            self._outcome = news
