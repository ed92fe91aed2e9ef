"""A run on disk: a folder with a journal, and an ordinary plan file for each plan that has been in force."""

import logging
import os
import shutil
from datetime import UTC, datetime
from pathlib import Path
from secrets import token_hex
from typing import Annotated, Literal

from pydantic import Field, ValidationError

from persurv_gui.run.model.clock import Clock
from solver_core.check import Checked, require_valid
from solver_core.errors import InputError
from solver_core.formats.files import read_bytes, write_atomically
from solver_core.formats.json_files import read_plan, write_plan
from solver_core.plan import Event
from solver_core.record import Many, Record

MOST_REHEARSALS_KEPT = 5
_JOURNAL = "journal.json"
_SIGNPOST = "moved-to.txt"  # names the folder that a run went to when its own could not be written
log = logging.getLogger(__name__)

EntryKind = Literal["began", "reported", "accepted", "declined", "undone", "interrupted", "ended"]


class Entry(Record):
    """`plan` is the id of the plan in force afterwards."""

    kind: EntryKind
    at_s: int
    wall_s: float
    plan: str
    text: str
    orders: Many[str] = ()


class Journal(Record):
    """`plans` are the numbers of the plan files that stand: the first was planned, and the last is in force.

    `pending` has been reported, and its repair neither accepted nor declined. `speed` is the one chosen for a
    rehearsal, which the clock has only while it is not paused and nothing is pending.
    """

    version: Literal[1] = 1
    mission: str
    rehearsal: bool
    speed: Annotated[int, Field(ge=1)] = 1
    paused: bool = False
    clock: Clock
    seen_wall_s: float
    plans: Annotated[Many[int], Field(min_length=1)] = (1,)
    plans_made: int = 1
    pending: Many[Event] = ()
    entries: Many[Entry] = ()
    ended_s: int | None = None


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._plans: dict[int, Checked] = {}
        self._unwritten: set[int] = set()

    @classmethod
    def new(cls, runs: Path, wall_s: float) -> "RunFolder":
        """Named so that runs sort by when they began."""
        return cls(runs / f"{datetime.fromtimestamp(wall_s, UTC):%Y%m%dT%H%M%SZ}-{token_hex(2)}")

    @property
    def journal_file(self) -> Path:
        return self.path / _JOURNAL

    def plan_file(self, number: int) -> Path:
        return self.path / f"plan-{number}.json"

    def plan(self, number: int) -> Checked:
        """Raises InputError or BrokenPlanError if the file has been spoilt."""
        if number not in self._plans:
            plan = read_plan(self.plan_file(number))
            self._plans[number] = Checked(plan, require_valid(plan))
        return self._plans[number]

    def add_plan(self, number: int, checked: Checked) -> None:
        """It is written with the next journal."""
        self._plans[number] = checked
        self._unwritten.add(number)

    def read(self) -> Journal:
        file = self.journal_file
        try:
            return Journal.model_validate_json(read_bytes(file))
        except ValidationError:
            raise InputError(f"{file} is not the journal of a run. Open the last plan file beside it.") from None

    def write(self, journal: Journal) -> None:
        """Plans go first, so that the journal never names one that is not there. Raises InputError."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder {self.path} cannot be made: {error.strerror}.") from None
        for number in sorted(self._unwritten):
            write_plan(self._plans[number].plan, self.plan_file(number))
            self._unwritten.remove(number)
        write_atomically(self.journal_file, journal.model_dump_json(indent=1).encode())

    def copied_into(self, parent: Path, journal: Journal) -> "RunFolder":
        """The whole run in a new folder, with the plans that could not be written here. Raises InputError."""
        copy = RunFolder(parent.absolute() / self.path.name)
        if os.path.realpath(copy.path) == os.path.realpath(self.path):
            raise InputError(f"The run is already in {parent}. Choose a folder on another disk.")
        for number in range(1, journal.plans_made + 1):
            # If this disk has gone, so have any plans that were written to it before PerSurv was last started.
            if number in self._plans or self.plan_file(number).exists():
                copy.add_plan(number, self.plan(number))
        copy.write(journal)
        try:
            (copy.path / _SIGNPOST).unlink(missing_ok=True)  # the run may have been there before
        except OSError as error:
            raise InputError(f"The folder {copy.path} cannot be written: {error.strerror}.") from None
        return copy

    def give_way_to(self, copy: "RunFolder") -> bool:
        """Leave a signpost here, so that the next start takes up the copy and not this. Whether it could be left.

        On a full disk, the files that the copy has replaced make room for it.
        """
        for room in ([], [self.journal_file, *self.path.glob("plan-*.json")]):
            try:
                for file in room:
                    file.unlink(missing_ok=True)
                self.path.mkdir(parents=True, exist_ok=True)
                write_atomically(self.path / _SIGNPOST, os.fsencode(copy.path))
            except (OSError, InputError) as error:
                log.warning("The run's move to %s cannot be noted. %s", copy.path, error)
            else:
                return True
        return False


def is_journal(path: Path) -> bool:
    """Whether it is the journal of a run, and not a mission that happens to have that name."""
    return path.name.lower() == _JOURNAL and any(path.parent.glob("plan-[0-9]*.json"))


def stored_runs(runs: Path) -> list[tuple[RunFolder, Journal]]:
    """Newest first, with those that were moved to another disk."""
    found = []
    for path in sorted(
        {file.parent for name in (_JOURNAL, _SIGNPOST) for file in runs.glob(f"*/{name}")}, reverse=True
    ):
        try:
            folder = RunFolder(_followed(path))
            found.append((folder, folder.read()))
        except InputError as error:
            log.warning("A run is passed over. %s", error)
    return found


def runs_out_of_reach(runs: Path) -> list[tuple[Path, Path]]:
    """The signpost and the folder of each run that was moved to a disk that is not there now."""
    found = []
    for signpost in sorted(runs.glob(f"*/{_SIGNPOST}"), reverse=True):
        try:
            if not os.path.exists((path := _followed(signpost.parent)) / _JOURNAL):  # noqa: PTH110 - it never raises
                found.append((signpost, path))
        except InputError as error:
            log.warning("A run is passed over. %s", error)
    return found


def forget_moved_run(signpost: Path) -> None:
    """What was left behind is out of date, so it is kept under other names and never taken up. Raises InputError."""
    try:
        for file in (signpost.with_name(_JOURNAL), signpost):
            if file.exists():
                file.replace(file.with_stem(f"{file.stem}-old"))
    except OSError as error:
        raise InputError(f"The folder {signpost.parent} cannot be written: {error.strerror}.") from None


def _followed(path: Path) -> Path:
    """Where the run that began in this folder is now. It may have been moved more than once."""
    seen = set()
    while path not in seen and os.path.exists(path / _SIGNPOST):  # noqa: PTH110
        seen.add(path)
        path = Path(os.fsdecode(read_bytes(path / _SIGNPOST)))
    return path


def drop_old_rehearsals(runs: Path) -> None:
    """The record of a real mission is never deleted, nor one that the user has put elsewhere."""
    ended = [folder for folder, journal in stored_runs(runs) if journal.rehearsal and journal.ended_s is not None]
    for folder in (each for each in ended[MOST_REHEARSALS_KEPT:] if each.path.parent == runs):
        try:
            shutil.rmtree(folder.path)
        except OSError as error:
            log.warning("The rehearsal in %s cannot be deleted: %s.", folder.path, error.strerror)
