"""Remake resources/coastline.npz from the TopoJSON files of npm's world-atlas package.

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz && python -m tools.make_coastline package

For each scale the archive holds `steps` (from each point to the next, on the source's grid, ring after ring), `starts`
(where each ring begins) and `grid` (degrees per step, then the grid's origin). Rings run on past the antimeridian
instead of jumping across the world.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

OUTPUT = Path(__file__).resolve().parents[1] / "resources" / "coastline.npz"


def rings_of(topology: dict[str, Any]) -> list[NDArray[np.int64]]:
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    (east_step, north_step), (_, south) = topology["transform"]["scale"], topology["transform"]["translate"]
    turn, south_pole = round(360 / east_step), round((-90 - south) / north_step)
    rings = []
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        for numbers in polygon:
            ring = np.concatenate([arcs[number] if number >= 0 else arcs[~number][::-1] for number in numbers])
            ring[1:, 0] -= turn * np.cumsum(np.round(np.diff(ring[:, 0]) / turn)).astype(np.int64)
            if ring[0, 0] != ring[-1, 0]:  # it goes right round the world, so it is Antarctica
                if np.ptp(ring[:, 1]) == 0:  # the source's own edge along the bottom of its map
                    continue
                ring = np.concatenate([ring, [[ring[-1, 0], south_pole], [ring[0, 0], south_pole]]])
            rings.append(ring)
    return rings


def main(folder: Path) -> None:
    arrays: dict[str, Any] = {}
    for scale in ("110m", "50m", "10m"):
        topology = json.loads((folder / f"land-{scale}.json").read_bytes())
        rings = rings_of(topology)
        steps = np.diff(np.concatenate(rings), axis=0, prepend=0).astype("<i4")
        arrays[f"steps_{scale}"] = steps.view(np.uint8).T.copy()  # like bytes side by side pack far better
        arrays[f"starts_{scale}"] = np.cumsum([0, *map(len, rings)]).astype("<i4")
        arrays[f"grid_{scale}"] = np.array([topology["transform"]["scale"], topology["transform"]["translate"]])
    np.savez_compressed(OUTPUT, **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
