"""The plan file: who does what, and when."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver_core.record import Many, Record
from solver_core.scenario import BASE, Name, Place, Scenario

Design = Literal["hands-off", "rendezvous", "limited"]
Timing = Literal["free", "fixed"]
DESIGNS: tuple[Design, ...] = ("hands-off", "rendezvous", "limited")
TIMINGS: tuple[Timing, ...] = ("free", "fixed")

Second = Annotated[int, Field(strict=True, ge=-(10**10), le=10**10)]
Count = Annotated[int, Field(strict=True, ge=0)]


class Activity(Record):
    """One thing that a vehicle does. Between activities it waits where it is."""

    kind: Literal["fly", "watch", "recharge", "service", "refill"]
    origin: str | None = Field(default=None, alias="from")
    to: str | None = None
    at: str | None = None
    start_s: Second
    end_s: Second
    path: Many[Place] | None = Field(default=None, description="A flight that is not straight, ends included.")
    uav: str | None = Field(default=None, description="The UAV that a service recharges.")

    @model_validator(mode="after")
    def _has_its_places(self) -> Self:
        if self.kind == "fly":
            if self.origin is None or self.to is None or self.at is not None:
                raise ValueError('a flight has "from" and "to", and no "at"')
        elif self.at is None or self.origin is not None or self.to is not None or self.path is not None:
            raise ValueError(f'a {self.kind} has "at", and no "from", "to" or "path"')
        return self

    @property
    def begins_at(self) -> str:
        return self.at or self.origin or ""

    @property
    def ends_at(self) -> str:
        return self.at or self.to or ""


class Vehicle(Record):
    """A UAV or an FCS, with its activities in time order."""

    name: Name
    kind: Literal["uav", "fcs"]
    type: str | None = None
    starts_at: str = BASE
    activities: Many[Activity]


class Stage(Record):
    """A method that ran, and for how long."""

    name: Name
    seconds: Annotated[float, Field(ge=0)]


class Plan(Record):
    """A schedule for one design, with the scenario that it answers."""

    format: Literal["persurv-plan"] = "persurv-plan"
    version: Literal[1] = 1
    scenario: Scenario
    design: Design
    timing: Timing
    status: Literal["optimal", "feasible"]
    fleet: Count = Field(description="FCS, or for hands-off the spare UAVs.")
    fleet_bound: Count
    distance_nm: Annotated[float, Field(ge=0)]
    distance_bound_nm: Annotated[float, Field(ge=0)]
    vehicle_limit: Count | dict[str, Count] | None = Field(default=None, description="What the user owns.")
    dropped_sites: Many[str] = ()
    vehicles_for_all_sites: Count | dict[str, Count] | None = Field(
        default=None, description="With dropped sites: a vehicle limit that is enough to keep them all."
    )
    stages: Many[Stage] = ()
    vehicles: Many[Vehicle]

    @property
    def uavs(self) -> tuple[Vehicle, ...]:
        return tuple(vehicle for vehicle in self.vehicles if vehicle.kind == "uav")

    @property
    def stations(self) -> tuple[Vehicle, ...]:
        return tuple(vehicle for vehicle in self.vehicles if vehicle.kind == "fcs")
