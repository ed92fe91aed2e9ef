"""Asking for a file name. `filters` maps a description to its extensions: {"PNG picture": [".png"]}."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from persurv_gui.common.dialogs import ask
from persurv_gui.common.storage import settings

Filters = Mapping[str, Sequence[str]]
_FOLDER_KEY = "folder"


def to_open(parent: QWidget, title: str, filters: Filters) -> Path | None:
    dialog = _dialog(parent, title, [*_patterns(filters), "All files (*)"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _run(dialog)


def folder(parent: QWidget, title: str) -> Path | None:
    dialog = _dialog(parent, title, [])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _run(dialog)


def to_save(parent: QWidget, title: str, suggested_name: str, filters: Filters) -> Path | None:
    """A name typed without one of the extensions gets that of the chosen filter."""
    patterns = _patterns(filters)
    dialog = _dialog(parent, title, list(patterns))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectFile(suggested_name)
    if (chosen := _run(dialog)) is None:
        return None
    known = {extension for extensions in filters.values() for extension in extensions}
    usual = patterns.get(dialog.selectedNameFilter(), next(iter(filters.values())))[0]
    if chosen.suffix.lower() not in known:
        path = chosen.with_name(chosen.name + usual)
    elif chosen.suffix == usual and Path(chosen.stem).suffix.lower() in known:
        path = chosen.with_suffix("")  # Windows' dialog adds the filter's extension to one that it does not know
    else:
        return chosen
    # The dialog has only asked about the name that it gave.
    if path.exists() and ask(parent, f"{path.name} already exists.", "Replace it?", ["Replace"]) is None:
        return None
    return path


def _patterns(filters: Filters) -> dict[str, Sequence[str]]:
    return {f"{title} ({' '.join(f'*{each}' for each in endings)})": endings for title, endings in filters.items()}


def _dialog(parent: QWidget, title: str, patterns: list[str]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(settings().value(_FOLDER_KEY, str(Path.home()))))
    dialog.setNameFilters(patterns)
    return dialog


def _run(dialog: QFileDialog) -> Path | None:
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    if not chosen:
        return None
    path = Path(chosen[0])
    settings().setValue(_FOLDER_KEY, str(path.parent))
    return path
