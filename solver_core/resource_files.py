"""Where the icons, examples and coastline are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# The wheel and the executable carry the folder inside the package; a checkout has it at the top.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def example_files() -> list[Path]:
    return sorted((RESOURCES / "examples").glob("*.json"))
