import pytest
from PySide6.QtCore import QEvent
from PySide6.QtTest import QTest

from persurv_gui.document import Document
from persurv_gui.map import MapView
from tests.builders import scenario, site


@pytest.fixture
def open_map_view(qapp):
    """Shows a map by itself. What it says in the status bar gathers in its `said`."""
    views = []

    def opened(mission=None):
        views.append(view := MapView(Document(mission)))
        view.said = []
        view.document.message.connect(view.said.append)
        view.resize(620, 400)
        view.show()
        view.activateWindow()
        assert QTest.qWaitForWindowActive(view)
        view.setFocus()
        qapp.processEvents()
        return view

    yield opened
    for view in views:
        view.close()
        view.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def view(open_map_view):
    return open_map_view(scenario(site("North", 0.4, 1.7), site("Ford", -1.2, 0.3), site("Mill", 1.5, -1)))


@pytest.fixture
def window(view):
    """Whose dialogs the `dialogs` fixture answers."""
    return view
