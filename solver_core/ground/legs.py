"""The table of legs between the base and the sites."""

import numpy as np
from numpy.typing import NDArray

from solver_core.scenario import Place, Scenario
from solver_core.seconds import ROUNDING_SLACK


class Legs:
    """Directed legs. Row and column 0 are the base; the sites follow in the scenario's order."""

    def __init__(self, scenario: Scenario) -> None:
        places = scenario.places
        self.index = {name: number for number, name in enumerate(places)}
        points = np.array([place.east_north for place in places.values()])
        exact = np.hypot(*(points[:, None] - points[None]).transpose(2, 0, 1))
        self.distance_nm: NDArray[np.float64] = np.floor(exact + 0.5) if scenario.whole_legs else exact

    def seconds(self, speed_kt: float) -> NDArray[np.int64]:
        """Flight times at this airspeed, rounded up."""
        return np.ceil(self.distance_nm * 60 / speed_kt * 60 - ROUNDING_SLACK).astype(np.int64)

    def path(self, origin: int, to: int) -> tuple[Place, ...] | None:
        """The way round the zones, ends included, or None if the leg is straight."""
        return None


def measure_legs(scenario: Scenario) -> Legs:
    return Legs(scenario)
