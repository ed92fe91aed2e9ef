"""What the Linux executable carries for a bare system. A system's own copy suits its drivers, so that comes first."""

import os
from pathlib import Path

from persurv_gui.startup.libraries import loads
from solver_core.resource_files import RESOURCES

SPARES = RESOURCES / "spares"
# Each comes after those that it needs.
SPARE_LIBRARIES = ("libxcb.so.1", "libGLdispatch.so.0", "libGLX.so.0", "libGL.so.1", "libEGL.so.1")
SYSTEM_FONT_SETTINGS = Path("/etc/fonts/fonts.conf")


def fill_gaps() -> None:
    """A library that is already loaded serves whatever asks for it by name later."""
    if not SPARES.is_dir():
        return
    for library in SPARE_LIBRARIES:
        if not loads(library):
            loads(str(SPARES / library))
    if not SYSTEM_FONT_SETTINGS.exists():
        os.environ.setdefault("FONTCONFIG_FILE", str(SPARES / "fonts.conf"))
