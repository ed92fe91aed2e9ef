"""Bringing in sites and zones: a preview to check and correct, and then one undo step."""

from persurv_gui.importing.flow import choose_and_import, import_file, import_text

__all__ = ["choose_and_import", "import_file", "import_text"]
