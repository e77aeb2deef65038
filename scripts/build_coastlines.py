"""Build the table of coastlines from Natural Earth 1:110m (public domain), as the npm package world-atlas carries it.

npm pack world-atlas@2 && tar xf world-atlas-*.tgz && python scripts/build_coastlines.py package/land-110m.json
"""

import json
import sys
from pathlib import Path

import numpy as np

from netsail.output.geography import LAND


def outline(points_deg: np.ndarray) -> list[int]:
    """Longitudes run on past the date line, and a ring round a pole is closed over it."""
    longitudes, latitudes = np.unwrap(points_deg[:, 0], period=360), points_deg[:, 1]
    if abs(longitudes[-1] - longitudes[0]) > 180:
        longitudes = np.append(longitudes, longitudes[[-1, 0]])
        latitudes = np.append(latitudes, [90 * np.sign(latitudes.mean())] * 2)
    return np.rint(10 * np.column_stack([longitudes, latitudes])).astype(int).ravel().tolist()


def main(topology_file: str) -> None:
    topology = json.loads(Path(topology_file).read_text(encoding="utf-8"))
    scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    (land,) = topology["objects"]["land"]["geometries"]
    rings = [
        outline(np.vstack([arcs[index] if index >= 0 else arcs[~index][::-1] for index in ring]))
        for polygon in land["arcs"]
        for ring in polygon
    ]
    LAND.write_text(json.dumps(rings, separators=(",", ":")) + "\n", encoding="ascii")


if __name__ == "__main__":
    main(sys.argv[1])
