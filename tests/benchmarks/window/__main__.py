"""How quick the window is, and whether it leaks. Run as `python -m tests.benchmarks.window`.

It drives the real window with mouse and key events, offscreen unless QT_QPA_PLATFORM says otherwise.
"""

import argparse
import os
import sys
import tempfile

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from persurv_gui.window.main_window import MainWindow
from tests.benchmarks.window.parts import editing, leaks, many_sites, solving, start_up, undoing

PARTS = {part.__name__: part for part in (editing, solving, many_sites, undoing, leaks)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of start_up, {', '.join(PARTS)}; all if none")
    parser.add_argument("--sites", type=int, default=40)
    parser.add_argument("--rounds", type=int, default=200, help="of edit, solve and stop; and of edits to undo")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=3, help="over which each frame rate is taken")
    size = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["PERSURV_HOME"] = home
        application = QApplication([])
        print("| What | Measured | Target |\n|---|---|---|")
        if not size.parts or "start_up" in size.parts:
            start_up(size.repeats)
        window = MainWindow()
        window.solver.automatic = False
        window.show()
        QTest.qWaitForWindowActive(window)
        window.warm_up()
        try:
            for name, part in PARTS.items():
                if (not size.parts or name in size.parts) and (part is not leaks or sys.platform == "linux"):
                    part(window, size)
        finally:
            window.shut_down()
            application.quit()


if __name__ == "__main__":
    main()
