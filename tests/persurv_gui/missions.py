"""Missions that are hard to show."""

from datetime import datetime

from solver_core.generate import generate_scenario

NAMES = ("Wasserkraftwerk Oberhinterkleinunterbach Nordosttor", "Северная переправа", "نقطة المراقبة", "<b>R&D</b>")


def crowded_mission():
    """Forty sites and two UAV types, with long names in several scripts."""
    plain = generate_scenario(40, horizon_min=480)
    first = plain.uav_types[0].replace(name="Langstreckenüberwachungsflugzeug mit Wärmebildkamera")
    second = first.replace(name="Θερμική κάμερα", battery_charge_min=200)
    sites = [
        site.replace(name=f"{NAMES[number % 4]} {number}", needs={second.name: 1} if number % 5 == 0 else None)
        for number, site in enumerate(plain.sites)
    ]
    start = datetime.fromisoformat("2027-06-21T20:00Z")
    return plain.replace(name="W" * 200, start=start, uav_types=(first, second), sites=tuple(sites))
