"""Scenarios for tests."""

from solver_core.resource_files import RESOURCES
from solver_core.scenario import Scenario

QUAD = {"name": "Quad", "endurance_min": 38, "speed_kt": 30, "recharge_min": 2, "reserve_min": 6}
BLIMP = {"speed_kt": 20, "service_min": 3, "capacity": 4, "refill_min": 10}


def paper_example():
    return Scenario.model_validate_json((RESOURCES / "examples" / "paper.json").read_bytes())


def site(name, x, y, **more):
    return {"name": name, "x": x, "y": y} | more


def scenario(*sites, uav=None, fcs=None, **more):
    """A quadcopter mission round a base at the origin. `uav` and `fcs` override single values."""
    fields = {
        "horizon_min": 120,
        "base": {"x": 0, "y": 0},
        "uav_types": [QUAD | (uav or {})],
        "fcs": BLIMP | (fcs or {}),
        "sites": sites,
    }
    return Scenario.model_validate(fields | more)
