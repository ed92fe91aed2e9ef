"""The formats that an aircraft flies: one file for each sortie."""

from solver_core.formats.exports.aircraft import dji, mavlink, mission_planner, qgroundcontrol
from solver_core.formats.exports.request import HEIGHT_CHOICES, Format

FORMATS = {
    ".kmz": Format(
        "DJI waypoint routes",
        dji.write,
        needs_earth=True,
        name="dji",
        choices=(*HEIGHT_CHOICES, "dji_model"),
        airframes=dji.AIRFRAMES,
        refused_in_names=dji.REFUSED_IN_NAMES,
    ),
    ".plan": Format(
        "QGroundControl plans",
        qgroundcontrol.write,
        needs_earth=True,
        choices=(*HEIGHT_CHOICES, "autopilot", "fence"),
        airframes=mavlink.AIRFRAMES,
    ),
    ".waypoints": Format(
        "Mission Planner waypoints",
        mission_planner.write,
        needs_earth=True,
        choices=HEIGHT_CHOICES,
        airframes=mavlink.AIRFRAMES,
    ),
}
