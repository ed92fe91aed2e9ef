"""Runs the program on trial, away from the checkout and from the user's own settings."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PATIENCE_S = 120


def expect(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {complaint}")


@dataclass(frozen=True)
class Program:
    path: Path
    folder: Path

    @property
    def environment(self) -> dict[str, str]:
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "QT_"))}
        # X finds its key in the home folder unless it is told where.
        inherited.setdefault("XAUTHORITY", str(Path.home() / ".Xauthority"))
        return inherited | {"HOME": str(self.folder), "PERSURV_HOME": str(self.folder / "home")}

    def run(self, *arguments: str | Path, status: int = 0, **variables: str) -> str:
        """Standard output, then standard error."""
        # Not pipes: under Wine, the desktop that a window starts would inherit them and hold them open.
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            done = subprocess.run(
                [self.path, *arguments],
                cwd=self.folder,
                env=self.environment | variables,
                stdout=output,
                stderr=errors,
                timeout=PATIENCE_S,
                check=False,
            )
            for file in (output, errors):
                file.seek(0)
            said = (output.read() + errors.read()).decode(errors="replace")
        command = " ".join(["persurv", *map(str, arguments)])
        expect(
            done.returncode == status and "Traceback" not in said, f"`{command}` ended with {done.returncode}:\n{said}"
        )
        return said

    def read_json(self, name: str) -> Any:
        return json.loads((self.folder / name).read_bytes())


@contextmanager
def on_trial(path: Path) -> Iterator[Program]:
    expect(path.is_file(), f"there is no program at {path}")
    # Users' folders have spaces and accents in their names.
    with tempfile.TemporaryDirectory(prefix="persurv trial é ") as folder:
        yield Program(path.absolute(), Path(folder))
