"""Minutes to whole seconds, always rounded to the safe side."""

import math

# 0.1 min is 6 s, although 0.1 * 60 is a hair more in floating point.
ROUNDING_SLACK = 1e-6


def seconds_up(minutes: float) -> int:
    """For flights and other durations."""
    return math.ceil(minutes * 60 - ROUNDING_SLACK)


def seconds_down(minutes: float) -> int:
    """For endurances."""
    return math.floor(minutes * 60 + ROUNDING_SLACK)
