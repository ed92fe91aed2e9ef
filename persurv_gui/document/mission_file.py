"""A saved mission: a plan file if it has a plan, and otherwise a scenario file."""

import hashlib
import json
from pathlib import Path

from solver_core.formats.files import write_atomically
from solver_core.formats.json_files import to_json
from solver_core.formats.json_text import format_json
from solver_core.plan import Plan
from solver_core.scenario import Planning, Scenario


def write_mission(content: Scenario | Plan, planning: Planning, path: Path) -> None:
    """The scenario gains the key "planning", unless there is nothing to say."""
    text = to_json(content)
    if said := planning.model_dump(mode="json", exclude_defaults=True):
        data = json.loads(text)
        (data["scenario"] if isinstance(content, Plan) else data)["planning"] = said
        text = f"{format_json(data)}\n".encode(errors="backslashreplace")
    write_atomically(path, text)


def fingerprint(path: Path) -> str | None:
    """Of what a file holds, or None if it cannot be read. A memory stick's dates are too coarse to tell saves apart."""
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
    except OSError:
        return None
