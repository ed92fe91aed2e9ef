"""The plan in force, what has been reported against it, and the user's decisions."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from persurv_gui.run.model.clock import Clock
from persurv_gui.run.model.departures import departures
from persurv_gui.run.model.journal import Entry, EntryKind, Journal, RunFolder
from persurv_gui.run.model.proposal import NOTICE_S, READING_S, Proposal, swap_s
from persurv_gui.run.model.reports import Report, restated
from solver_core.check import Checked
from solver_core.errors import InputError
from solver_core.plan import Event
from solver_core.text.clock import duration
from solver_core.text.names import counted, listed

HEARTBEAT_S = 10  # how often the journal notes that it is still being kept
JUMP_S = 20  # a longer step between two readings of the laptop's clock is no mere stall

Wall = Callable[[], float]


class Request(NamedTuple):
    """A repair to be worked out for the plan in force."""

    events: tuple[Event, ...]
    notice_min: float


class LiveMission:
    """Call `tick` often. Whenever `take_request` gives one, answer it with `propose` or `refuse`.

    Every change is written at once. If that fails the mission goes on, with the reason in `unsaved`, and each
    heartbeat tries again. `notice` is something that the user should know, until they have read it.
    """

    def __init__(self, folder: RunFolder, journal: Journal, wall: Wall) -> None:
        """Raises InputError or BrokenPlanError if the plan in force cannot be read."""
        self.folder, self.journal, self._wall = folder, journal, wall
        self.plan_id = self.in_force.plan.id
        self.proposal: Proposal | None = None
        self.refusal = self.unsaved = self.notice = ""
        self._saved_entries = len(journal.entries)
        self._ticked_wall_s = journal.seen_wall_s
        self._asked: Request | None = None
        self._asked_s = self._solving_s = 0.0
        self._allows_for_swap = False

    @classmethod
    def begin(cls, checked: Checked, clock: Clock, runs: Path, wall: Wall, *, rehearsal: bool) -> "LiveMission":
        folder, name = RunFolder.new(runs, wall()), checked.plan.scenario.name
        folder.add_plan(1, checked)
        journal = Journal(mission=name, rehearsal=rehearsal, speed=clock.speed, clock=clock, seen_wall_s=wall())
        mission = cls(folder, journal, wall)
        mission._log("began", "The rehearsal began." if rehearsal else "The run began.")
        return mission

    @classmethod
    def resume(cls, folder: RunFolder, wall: Wall) -> "LiveMission":
        mission = cls(folder, folder.read(), wall)
        mission._bridge("PerSurv was closed")
        return mission

    @property
    def now_s(self) -> float:
        journal = self.journal
        return journal.clock.at(self._wall()) if journal.ended_s is None else journal.ended_s

    @property
    def in_force(self) -> Checked:
        return self.folder.plan(self.journal.plans[-1])

    @property
    def pending(self) -> tuple[Event, ...]:
        return self.journal.pending

    @property
    def can_undo(self) -> bool:
        return len(self.journal.plans) > 1 and not self.pending and self.proposal is None

    @property
    def at_stake(self) -> str:
        """What would be lost if PerSurv closed while the run is `unsaved`."""
        lost = Counter(entry.kind for entry in self.journal.entries[self._saved_entries :])
        if lost["began"]:
            return "None of it is on disk, so it could not be taken up again."
        kinds: dict[EntryKind, str] = {"reported": "report", "accepted": "accepted repair", "undone": "undone repair"}
        missing = listed([counted(lost[kind], noun) for kind, noun in kinds.items() if lost[kind]])
        return (
            f"It would come back without {missing}."
            if missing
            else "Its reports and repairs are on disk, but not its latest state."
        )

    def save(self) -> bool:
        """Write the run now, and tell whether it is safe."""
        self._change()
        return not self.unsaved

    def move_into(self, parent: Path) -> bool:
        """Keep the run there from now on. Whether the next start will find it. Raises InputError."""
        left, self.folder = self.folder, self.folder.copied_into(parent, self.journal)
        self._change()
        return left.give_way_to(self.folder)

    def tick(self) -> None:
        wall_s = self._wall()
        if abs(wall_s - self._ticked_wall_s) > JUMP_S:
            self._bridge("The laptop slept, or its clock was changed,")
        self._ticked_wall_s = wall_s
        self._drop_stale_repair()
        if abs(wall_s - self.journal.seen_wall_s) >= HEARTBEAT_S:
            self._change()

    def report(self, report: Report, describe: Callable[[Event], str], begun_s: float = math.inf) -> None:
        """It joins whatever else is waiting for a repair. `begun_s` is the time of the user's first click."""
        now_s = self._report_time_s()
        events = report(now_s)
        # A launch may have come due between the two clicks.
        meanwhile = restated(report(math.ceil(min(begun_s, now_s))), self.in_force.plan, now_s)
        events = [each for each in meanwhile if each.kind == "missed" and each not in events] + events
        corrected = {(event.kind, event.vehicle) for event in events}
        earlier = restated(self.pending, self.in_force.plan, now_s)
        pending = [each for each in earlier if (each.kind, each.vehicle) not in corrected] + events
        self._forget_answer()
        self._solving_s, self._allows_for_swap = 0, False
        self._log("reported", " ".join(f"{describe(event)}." for event in events), pending=pending)

    def take_request(self) -> Request | None:
        """What to ask the solver, if that has not been asked already."""
        if not self.pending or self._asked is not None:
            return None
        self._asked_s = self.now_s
        waited_s = max(0.0, self._asked_s - self.pending[0].at_s) + self._solving_s
        notice_s = max(NOTICE_S, swap_s(self.in_force.plan) if self._allows_for_swap else 0)
        self._asked = Request(self.pending, math.ceil(waited_s + READING_S + notice_s) / 60)
        return self._asked

    def propose(self, checked: Checked) -> None:
        if self._asked is not None:
            self._solving_s = max(0.0, min(self.now_s - self._asked_s, READING_S))
            self.proposal = Proposal.repair(self.in_force.plan, checked, self._asked.events)
            # Short notice is tried first, as it loses less. It may hurry a UAV whose pack is yet to be fitted.
            self._allows_for_swap |= self.proposal.too_sudden_s < self._asked_s + READING_S
            self._drop_stale_repair()

    def refuse(self, reason: str) -> None:
        self.refusal = reason

    def try_again(self) -> None:
        self._forget_answer()
        self._change(pending=restated(self.pending, self.in_force.plan, self._report_time_s()))

    def propose_undo(self) -> None:
        """Raises InputError or BrokenPlanError if the earlier plan cannot be read."""
        if self.can_undo:
            self.proposal = Proposal.undo(self.in_force.plan, self.folder.plan(self.journal.plans[-2]))
            self._change()

    def accept(self, text: str, orders: Sequence[str]) -> bool:
        """False if the repair has just gone stale. `text` and `orders` are what the user was shown."""
        self._drop_stale_repair()
        proposal, journal = self.proposal, self.journal
        if proposal is None:
            return False
        self._forget_answer()
        self.plan_id = proposal.checked.plan.id
        if proposal.difference.added or proposal.difference.dropped:
            self.notice = f"The plan is now {self.plan_id}. Cards with any other code are out of date."
        if proposal.is_undo:
            self._log("undone", text, orders, plans=journal.plans[:-1])
        else:
            number = journal.plans_made + 1
            self.folder.add_plan(number, proposal.checked)
            self._log("accepted", text, orders, plans=(*journal.plans, number), plans_made=number, pending=())
        return True

    def decline(self) -> None:
        self._forget_answer()
        if self.pending:
            self._log("declined", "The report was set aside, and the plan kept.", pending=())
        else:
            self._change()

    def set_pace(self, speed: int, *, paused: bool) -> None:
        if self.journal.rehearsal:
            self._change(speed=speed, paused=paused)

    def end(self, may_leave: Callable[[], bool] = lambda: True) -> bool:
        """`may_leave` is asked once the end has been written, or has failed to be. If it says no, the run goes on."""
        before = self.journal
        self.decline()
        self._log("ended", "The run was ended.", ended_s=math.floor(self.now_s))
        if may_leave():
            return True
        self.journal = before
        self.try_again()
        return False

    def _report_time_s(self) -> int:
        """Never before an earlier report, even if the laptop's clock has been put back."""
        return max([math.ceil(self.now_s), *(event.at_s for event in (*self.in_force.plan.events, *self.pending))])

    def _forget_answer(self) -> None:
        self.proposal, self.refusal, self._asked = None, "", None

    def _drop_stale_repair(self) -> None:
        if self.proposal and self.now_s >= self.proposal.diverges_s:
            self.try_again()
        elif self.proposal and self.now_s >= self.proposal.too_sudden_s:
            self._forget_answer()

    def _bridge(self, cause: str) -> None:
        """Over a time in which nobody was shown anything. A real mission went on; a rehearsal did not."""
        journal, wall_s = self.journal, self._wall()
        seen_s, away_s = journal.clock.at(self._ticked_wall_s), round(wall_s - self._ticked_wall_s)
        self._ticked_wall_s = wall_s
        if journal.rehearsal:
            self.journal = journal.replace(clock=Clock(wall_s=wall_s, mission_s=seen_s, speed=0), paused=True)
            self.notice = f"{cause.rstrip(',')}, so the rehearsal is paused."
        elif away_s < 0:
            self.notice = f"The laptop's clock was put back by {duration(-away_s)}. Check it: countdowns follow it."
        else:
            due = sorted(each for each in departures(self.in_force.plan, seen_s) if each.time_s <= self.now_s)
            self.notice = (
                f"{cause} for {duration(away_s)}. {_meanwhile([each.vehicle for each in due if each.is_launch])}"
            )
        self._log("interrupted", self.notice)
        if self.pending and self.proposal is None:
            self.try_again()

    def _log(self, kind: EntryKind, text: str, orders: Sequence[str] = (), **changes: Any) -> None:
        now_s = math.floor(self.now_s)
        entry = Entry(kind=kind, at_s=now_s, wall_s=self._wall(), plan=self.plan_id, text=text, orders=tuple(orders))
        self._change(entries=(*self.journal.entries, entry), **changes)

    def _change(self, **changes: Any) -> None:
        wall_s = self._wall()
        journal = self.journal.replace(seen_wall_s=wall_s, **changes)
        # A rehearsal leaves as long for a decision as the real day would.
        speed = 0 if journal.paused else 1 if journal.pending or self.proposal else journal.speed
        if speed != journal.clock.speed:
            journal = journal.replace(clock=journal.clock.with_speed(speed, wall_s))
        self.journal = journal
        try:
            self.folder.write(journal)
        except InputError as error:
            self.unsaved = str(error)
        else:
            self.unsaved, self._saved_entries = "", len(journal.entries)


def _meanwhile(launched: Sequence[str]) -> str:
    if not launched:
        return "No launch was due meanwhile."
    names = listed(list(dict.fromkeys(launched)))
    return f"{counted(len(launched), 'sortie')} came due ({names}). Report any that did not launch."
