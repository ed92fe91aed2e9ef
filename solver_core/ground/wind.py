"""The wind triangle."""

import numpy as np

from solver_core.errors import NoPlanError
from solver_core.ground.surface import Cost, Floats, Segments, Surface, lengths
from solver_core.scenario import Wind


def require_headway(wind: Wind | None, speed_kt: float, vehicle: str) -> None:
    if wind and wind.speed_kt >= speed_kt:
        raise NoPlanError(
            f"The wind is {wind.speed_kt:g} kt and {vehicle} has an airspeed of {speed_kt:g} kt, so it could not fly "
            "back against it. Use a faster vehicle, or wait for less wind."
        )


def air_miles(segments: Segments, speed_kt: float, wind: Wind | None) -> Floats:
    """The NM flown through the air along each segment, and back along it, on a last axis of two."""
    if wind is None:
        return lengths(segments)
    off_the_nose = np.radians(wind.from_deg - segments.course_deg)
    headwind, crosswind = wind.speed_kt * np.cos(off_the_nose), wind.speed_kt * np.sin(off_the_nose)
    # The vehicle turns into the crosswind to hold its course, and what is left of its speed goes along it.
    along = np.sqrt(speed_kt**2 - crosswind**2)
    return segments.length_nm[..., None] * (speed_kt / np.stack([along - headwind, along + headwind], axis=-1))


def turning_points(
    surface: Surface, origins: Floats, bearing_deg: Floats, budget_nm: Floats | float, cost: Cost
) -> Floats:
    """Where to turn back on each bearing, so as to fly `budget_nm` through the air out and home."""
    mile = Segments(np.ones_like(bearing_deg), bearing_deg)
    ends = surface.advance(origins, bearing_deg, budget_nm / cost(mile).sum(axis=-1))
    # On the earth the course drifts, which the first estimate shows well enough.
    mile = Segments(mile.length_nm, surface.measure(origins, ends).course_deg)
    return surface.advance(origins, bearing_deg, budget_nm / cost(mile).sum(axis=-1))
