"""What a replay finds."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    """A broken rule. `message` is a whole sentence that names the vehicle, the place and the time."""

    rule: str
    message: str
    vehicle: str | None = None
    place: str | None = None
    time_s: int | None = None


@dataclass(frozen=True)
class Curve:
    """Straight lines between points in time order; two points at one time make a step."""

    times_s: tuple[int, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class Replay:
    """Curves are by vehicle name: seconds of flight for a UAV's battery and floor, charges left for a limited FCS."""

    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]
    batteries: Mapping[str, Curve]
    floors: Mapping[str, Curve]
    charges: Mapping[str, Curve]

    @property
    def valid(self) -> bool:
        return not self.violations
