"""The program's version, which `pyproject.toml` sets."""

from importlib import metadata


def version() -> str:
    try:
        return metadata.version("persurv")
    except metadata.PackageNotFoundError:
        return "(not installed)"
