"""What is being edited, shared by every view."""

from persurv_gui.document.document import Document
from persurv_gui.document.item import BASE_ITEM, Item
from persurv_gui.document.result import Result

__all__ = ["BASE_ITEM", "Document", "Item", "Result"]
