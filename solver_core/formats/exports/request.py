"""What a writer is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from solver_core.check import Replay
from solver_core.errors import InputError
from solver_core.formats.exports.dji_models import DJI_MODELS
from solver_core.limits import MAX_HEIGHT_M
from solver_core.plan import Plan
from solver_core.scenario import Airframe
from solver_core.text.clock import TIME_MODES, MissionClock, TimeMode
from solver_core.text.names import quoted
from solver_core.text.units import UNITS, Units

Autopilot = Literal["ardupilot", "px4"]
AUTOPILOTS: dict[Autopilot, str] = {"ardupilot": "ArduPilot", "px4": "PX4"}
Paper = Literal["a4", "letter"]
PAPERS: dict[Paper, str] = {"a4": "A4", "letter": "Letter"}
HEIGHT_CHOICES = ("altitude_m", "altitude_step_m")


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """The choices for one export. A format ignores those that mean nothing to it."""

    format: str | None = None  # a `Format.name`; without one, the extension decides
    autopilot: Autopilot | None = None  # without one, a mission loads on both
    dji_model: str | None = None  # a key of `DJI_MODELS`; without one, it is read from the name of the UAV type
    fence: bool = True  # whether a mission carries the no-fly zones
    altitude_m: float = 60  # above the base, for a site with no height of its own
    altitude_step_m: float = 10  # between UAVs that could meet
    units: Units = UNITS["nautical"]  # for what people read
    times: TimeMode = "local"  # likewise
    paper: Paper | None = None  # for the briefing; without one, the size that is usual where the computer is

    def __post_init__(self) -> None:
        for what, metres in (("altitude", self.altitude_m), ("altitude step", self.altitude_step_m)):
            if not 0 < metres <= MAX_HEIGHT_M:
                raise InputError(f"The {what} must be more than 0 m and at most {MAX_HEIGHT_M:,} m.")
        for what, name, known in (
            ("autopilot", self.autopilot, AUTOPILOTS),
            ("DJI model", self.dji_model, DJI_MODELS),
            ("paper", self.paper, PAPERS),
            ("way to show times", self.times, TIME_MODES),
        ):
            if name is not None and name not in known:
                raise InputError(f"PerSurv knows no {what} {quoted(str(name))}. Choose one of {', '.join(known)}.")


class ExportRequest(NamedTuple):
    """The plan has passed its check, and lists its UAVs."""

    plan: Plan
    replay: Replay
    options: ExportOptions

    @property
    def clock(self) -> MissionClock:
        """For the times that people read."""
        return MissionClock(self.plan.scenario.start, self.options.times)


class Output(NamedTuple):
    """`files` holds each file's content by what is added to its name; that is nothing where there is just one."""

    files: dict[str, bytes]
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: bytes, *warnings: str) -> "Output":
        return cls({"": data}, warnings)


class Format(NamedTuple):
    """A kind of file that can be written."""

    title: str
    write: Callable[[ExportRequest], Output]
    needs_earth: bool = False  # it has no room for x/y places
    needs_clock: bool = False  # it has no room for elapsed times
    name: str | None = None  # for `--format`, where the extension has other uses too
    choices: tuple[str, ...] = ()  # the fields of `ExportOptions` that are worth asking the user for
    airframes: tuple[Airframe, ...] | None = None  # for a format that is flown: those that can fly it
    refused_in_names: str = ""  # signs that its program does not take in a file's name; each becomes a hyphen
