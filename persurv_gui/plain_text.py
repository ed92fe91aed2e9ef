"""Qt takes anything that looks like markup for markup. Users' names must stay text."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel


def tooltip(text: str) -> str:
    """A tooltip that shows exactly this text, wrapped."""
    return f'<p style="white-space: pre-wrap">{escape(text)}</p>' if text else ""


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, where "&" would mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """`role` picks a style: "heading", "headline", "muted", "good", "warning" or "danger"."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget
