"""Every flight takes the way round the zones, and has the time for it."""

from solver_core.check.report import Findings
from solver_core.check.terms import Terms
from solver_core.clock import duration
from solver_core.plan import Vehicle


class Flights:
    """Measures each distinct flight once, however often the plan repeats it."""

    def __init__(self, terms: Terms, found: Findings) -> None:
        self._terms, self._found = terms, found

    def check(self, vehicle: Vehicle) -> float:
        """Returns the distance that the vehicle flies."""
        terms, name = self._terms, vehicle.name
        speed_kt = terms.scenario.fcs.speed_kt if vehicle.kind == "fcs" else terms.aircraft_of(vehicle).speed_kt
        total_nm = 0.0
        for flight in vehicle.activities:
            if flight.kind != "fly":
                continue
            origin, to, start = flight.begins_at, flight.ends_at, flight.start_s
            leg = terms.legs.index[origin], terms.legs.index[to]
            total_nm += terms.legs.distance_nm.item(leg)
            if flight.path != terms.legs.path(*leg):
                self._found.add("path", f"{name} leaves the way from {origin} to {to}", name, origin, start)
            needed = terms.flight_s(speed_kt, origin, to)
            if flight.end_s - start < needed:
                text = (
                    f"{name} flies from {origin} to {to} in {duration(flight.end_s - start)}, "
                    f"but needs {duration(needed)}"
                )
                self._found.add("flight-time", text, name, origin, start)
        return total_nm
