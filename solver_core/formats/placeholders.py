"""The vehicles and horizon of a scenario whose user has yet to give any."""

from solver_core.scenario import Fcs, Place, Scenario, UavType


def blank_scenario() -> Scenario:
    """No sites yet, and a typical quadcopter to be corrected."""
    return Scenario(
        horizon_min=480,
        base=Place(x=0, y=0),
        uav_types=(UavType(name="Quad", endurance_min=40, speed_kt=30, recharge_min=5, reserve_min=5),),
        fcs=Fcs(speed_kt=25, service_min=3, capacity=4, refill_min=10),
        sites=(),
    )
