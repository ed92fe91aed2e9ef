"""How long legs take among no-fly zones: at first, and after a drag. Run as `python -m tests.benchmarks.legs`."""

import argparse
import math
import random
from time import perf_counter

from solver_core.ground.legs import measure_legs
from solver_core.ground.projection import Projection, pin
from solver_core.ground.reach import range_ring, unreachable
from solver_core.scenario import Place
from tests.builders import scenario, site

CELL_NM = 2.5
SHAPES = {"round": lambda _: 1.0, "jagged": lambda draw: draw.uniform(0.5, 1)}


def mission(sites, zones, corners, shape, margin_nm):
    """A zone in each cell of a grid, and sites in the lanes between them."""
    draw, side = random.Random(0), math.ceil(math.sqrt(zones))
    half = side * CELL_NM / 2

    def zone(number):
        x, y = ((cell + 0.5) * CELL_NM - half + draw.uniform(-0.2, 0.2) for cell in divmod(number, side))
        radii = {2 * math.pi * corner / corners: 0.9 * SHAPES[shape](draw) for corner in range(corners)}
        polygon = [{"x": x + r * math.cos(angle), "y": y + r * math.sin(angle)} for angle, r in radii.items()]
        return {"name": f"Zone {number}", "polygon": polygon, "margin_nm": margin_nm}

    def lane():
        return draw.randrange(side + 1) * CELL_NM - half

    return scenario(
        *(site(f"Site {number}", lane(), draw.uniform(-half, half)) for number in range(sites)),
        base={"x": side // 2 * CELL_NM - half, "y": 0},
        zones=[zone(number) for number in range(zones)],
        wind={"from_deg": 250, "speed_kt": 8},
    )


def nudged(place):
    projection = Projection(place)
    east, north = projection.to_plane([place])[0]
    return place.replace(**dict(projection.to_place(east, north + 0.01)))


def answer_ms(mission):
    """All that the window asks of the ground when the scenario changes."""
    began = perf_counter()
    legs = measure_legs(mission)
    legs.seconds(mission.uav_types[0].speed_kt)
    legs.seconds(mission.fcs.speed_kt)
    unreachable(mission)
    range_ring(mission, mission.uav_types[0])
    return (perf_counter() - began) * 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sites", type=int, default=40)
    parser.add_argument("--zones", type=int, default=20)
    parser.add_argument("--corners", type=int, default=50)
    size = parser.parse_args()
    print("| Places | Zones | Margin, NM | First, ms | Site moved, ms | Base moved, ms |\n|---|---|--:|--:|--:|--:|")
    for shape in SHAPES:
        for margin_nm in (0, 0.1):
            flat = mission(size.sites, size.zones, size.corners, shape, margin_nm)
            for kind, first in {"x/y": flat, "lat/lon": pin(flat, Place(lat=55.9, lon=-3.2))}.items():
                site_moved = first.replace(sites=(nudged(first.sites[0]), *first.sites[1:]))
                times = [answer_ms(each) for each in (first, site_moved, first.replace(base=nudged(first.base)))]
                print(f"| {kind} | {shape} | {margin_nm} | " + " | ".join(f"{ms:.0f}" for ms in times) + " |")


if __name__ == "__main__":
    main()
