"""Seeded random scenarios."""

import math
import random

from tests.builders import scenario, site


def tiny_mission(seed, sites=2, horizon=14, windows=False, overlap=False, teams=False):
    """Whole minutes and miles at 60 kt, small enough for brute force."""
    chance = random.Random(seed)
    endurance, under_way, listed = chance.randint(8, 10), chance.random() < 0.7, []
    for number in range(sites):
        more = {"priority": chance.randint(1, 3)}
        if windows and chance.random() < 0.7:
            opens = chance.choice([0, 3, 4])
            more["windows_min"] = [[opens, chance.randint(opens + 3, horizon)]]
        if under_way and chance.random() < 0.8 and more.get("windows_min", [[0]])[0][0] == 0:
            more["initial_endurance_min"] = chance.randint(5, endurance + 1)
        if teams and number == 0:
            more["needs"] = {"Quad": 2}
        listed.append(site(f"S{number}", round(chance.uniform(-2, 2), 1), round(chance.uniform(-2, 2), 1), **more))
    uav = {"endurance_min": endurance, "speed_kt": 60, "recharge_min": chance.randint(1, 3)}
    uav |= {"reserve_min": chance.randint(0, 1), "overlap_min": int(overlap)}
    fcs = {"speed_kt": 60, "service_min": chance.randint(1, 2), "capacity": chance.randint(1, 3)}
    fcs |= {"refill_min": chance.randint(0, 2), "keep_return_margin": chance.random() < 0.5}
    return scenario(*listed, uav=uav, fcs=fcs, horizon_min=horizon, whole_legs=True)


def quadcopter_mission(seed, sites=6, horizon=150):
    """Odd durations and short legs, along a line, in clusters or scattered, with every UAV starting at the base."""
    chance = random.Random(seed)
    layout, size = chance.choice(["line", "clusters", "scatter"]), chance.choice([0.05, 0.6, 1.5])
    centres = [(chance.uniform(-size, size), chance.uniform(-size, size)) for _ in range(2)]

    def place(number):
        if layout == "line":
            return size * number / sites, size * number / sites / 3
        if layout == "clusters":
            return [centre + chance.gauss(0, size / 20) for centre in chance.choice(centres)]
        return chance.uniform(-size, size), chance.uniform(-size, size)

    uav = {"endurance_min": chance.uniform(27, 45), "speed_kt": chance.uniform(22, 35)}
    uav |= {"recharge_min": chance.uniform(0.5, 25), "reserve_min": chance.uniform(2, 7)}
    fcs = {
        "speed_kt": chance.uniform(9, 25),
        "service_min": chance.uniform(0.7, 6),
        "refill_min": chance.uniform(0, 12),
    }
    fcs |= {"capacity": chance.choice([1, 2, 3, 7, 60, 1000]), "keep_return_margin": chance.random() < 0.7}
    listed = [site(f"S{number}", *place(number)) for number in range(sites)]
    return scenario(*listed, uav=uav, fcs=fcs, horizon_min=horizon + chance.random())


def mission_with_everything(seed, sites=5, horizon=160):
    """Two UAV types, teams, windows, overlap, swaps, initial endurances, a zone and wind."""
    chance = random.Random(seed)
    under_way, listed = chance.random() < 0.5, []
    for number in range(sites):
        bearing, away = chance.uniform(0, math.tau), chance.uniform(1, 1.8)
        more = {"priority": chance.randint(1, 4)}
        more["needs"] = chance.choice([None, None, {"Thermal": 1}, {"Quad": 2}, {"Quad": 1, "Thermal": 1}])
        if chance.random() < 0.6:
            edges = sorted(chance.sample(range(20, horizon + 30, 10), 4))
            spans = [[chance.choice([0, edges[0]]), edges[1] + 0.3], [edges[2], edges[3]]]
            more["windows_min"] = [span for span in spans if span[0] < horizon] or None
        if under_way and chance.random() < 0.6 and (more.get("windows_min") or [[0]])[0][0] == 0:
            more["initial_endurance_min"] = chance.uniform(30, 50)
        listed.append(site(f"S{number}", away * math.sin(bearing), away * math.cos(bearing), **more))

    def kind(name):
        return {
            "name": name,
            "endurance_min": chance.uniform(38, 60),
            "speed_kt": chance.uniform(28, 40),
            "recharge_min": chance.uniform(0, 9),
            "reserve_min": chance.uniform(0, 6),
            "overlap_min": chance.choice([0, 0.5, 2]),
            "battery_charge_min": chance.choice([None, 50]),
        }

    corners = [(0.2, -0.4), (0.6, -0.4), (0.6, 0.4), (0.4, 0.1), (0.2, 0.4)]
    return scenario(
        *listed,
        fcs={"capacity": chance.choice([1, 3, 100]), "keep_return_margin": chance.random() < 0.5},
        horizon_min=horizon,
        uav_types=[kind("Quad"), kind("Thermal")],
        zones=[{"name": "Mast", "polygon": [{"x": x, "y": y} for x, y in corners], "margin_nm": 0.05}],
        wind={"from_deg": chance.uniform(0, 360), "speed_kt": chance.uniform(0, 9)},
    )
