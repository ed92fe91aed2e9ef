"""How stored values are shown: units, clock times and coordinates. Nothing here changes a scenario."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from solver_core.report.wording import place_text
from solver_core.scenario import Place
from solver_core.text.clock import MissionClock, TimeMode
from solver_core.text.units import UNITS, Units


@dataclass(frozen=True, kw_only=True)
class Display:
    """`start` is the scenario's; without one, times are elapsed whatever the mode."""

    units: Units = UNITS["nautical"]
    time_mode: TimeMode = "local"
    notation: str = "degrees"  # one of `ground.notation.NOTATIONS`
    reserve_in_percent: bool = True
    start: datetime | None = None

    def distance(self, nm: float) -> str:
        return self.units.distance_text(nm)

    def speed(self, kt: float) -> str:
        return self.units.speed_text(kt)

    def place(self, place: Place) -> str:
        return place_text(place, self.units, self.notation)

    @cached_property
    def clock(self) -> MissionClock:
        return MissionClock(self.start, self.time_mode)

    def time(self, time_s: float, *, seconds: bool = False) -> str:
        """As the commands print it, but with a true minus sign before time 0: "−0:19"."""
        text = self.clock.text(time_s, seconds=seconds)
        return f"−{text[1:]}" if text.startswith("-") else text
