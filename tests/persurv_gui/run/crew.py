from PySide6.QtWidgets import QApplication, QPushButton, QRadioButton

from persurv_gui.common.display import Display
from tests.persurv_gui.driver import click
from tests.persurv_gui.run.days import ford

SOLVER_MS = 60_000


class Crew:
    """Works Run mode with mouse and keys."""

    def __init__(self, window, laptop, qtbot):
        self.window, self.laptop, self._qtbot = window, laptop, qtbot
        window.running.wall = laptop
        window.document.set_display(Display(time_mode="local"))

    @property
    def screen(self):
        return self.window.running.screen

    def start(self, dialogs, way="On schedule", checked=None):
        def answer(dialog):
            click_on(dialog, way, QRadioButton)
            click_on(dialog, "Start")

        self.window.document.load_plan((checked or ford()).plan)
        dialogs.expect(answer)
        click(self.window.toolbar.button(self.window.running.run))
        self.look()
        return self.screen

    def look(self):
        self.screen.activateWindow()
        self.screen.session.tick()
        QApplication.processEvents()

    def wait_until(self, time_s):
        self.laptop.run_to(self.screen.mission, time_s)
        self.look()

    def report(self, name, answer):
        click(self.screen.fleet.tiles[name])
        QApplication.processEvents()
        click_on(self.screen.reporting, answer)
        self.await_repair()

    def await_repair(self):
        panel = self.screen.repair
        self._qtbot.waitUntil(lambda: panel.accept.isEnabled() or panel.retry.isVisible(), timeout=SOLVER_MS)
        self.look()

    def tasks(self):
        return [(row.countdown.text(), row.text.text()) for row in self.screen.tasks.rows]

    def tile(self, name):
        tile = self.screen.fleet.tiles[name]
        return " ".join(filter(None, (each.text() for each in (tile.doing, tile.next, tile.countdown, tile.battery))))


def click_on(holder, text, kind=QPushButton):
    buttons = [each for each in holder.findChildren(kind) if each.isVisible()]
    button = next(each for each in buttons if each.text().replace("&", "").startswith(text))
    position = button.rect().center()
    position.setX(min(position.x(), 30))
    click(button, position)
