"""Write the map's data. Needs pyshp, and three files that the atlas's NOTICE.txt describes.

    python tools/build_atlas.py countries-10m.json states-10m.json ne_10m_ocean.shp

They are in the npm packages world-atlas 2.0.2 and us-atlas 3.0.1, and in the folder
usr/share/magics/10m of the Debian package libmagics++-data 4.13.0. Every point is kept, on the
grid of world-atlas. The format is described in the module that reads it.
"""

import argparse
import json
import lzma
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import shapefile

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.model.geometry import RADIUS
from transcenter.report.diagram import atlas

FULL_TURN = round(360 / atlas.GRID_STEP[1])
SOUTH_POLE = round((-90 - atlas.GRID_ORIGIN[0]) / atlas.GRID_STEP[0])
# In square kilometres. Lake Garda is about the smallest that is kept.
SMALLEST_LAKE = 300

# A line's kind, and its rows of latitude and longitude in steps of the grid.
Line = tuple[int, IntArray]


def world_lines(topology: dict[str, Any]) -> list[Line]:
    """Return the coasts, the inland seas and the borders between countries."""
    arcs = _arcs(topology)
    lines = []
    for land in topology["objects"]["land"]["geometries"]:
        for polygon in _polygons(land):
            for i, ring in enumerate(polygon):
                parts = [arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]
                points = np.vstack([parts[0], *(part[1:] for part in parts[1:])])
                lines.append((atlas.LAKE if i else atlas.LAND, _unwrapped(points)))
    return lines + [(atlas.BORDER, arcs[arc]) for arc in _shared_arcs(topology, "countries")]


def state_lines(topology: dict[str, Any]) -> list[Line]:
    """Return the borders between US states."""
    arcs = _arcs(topology)
    return [(atlas.STATE_BORDER, arcs[arc]) for arc in _shared_arcs(topology, "states")]


def lake_lines(path: Path) -> list[Line]:
    """Return the outer shores of the large lakes and reservoirs."""
    lines = []
    for feature in shapefile.Reader(path, encoding="latin-1").iterShapeRecords():
        if feature.record["featurecla"] == "Ocean":
            continue
        points = np.array(feature.shape.points)[:, ::-1]
        for ring in np.split(points, feature.shape.parts[1:]):
            if _clockwise_area(ring) >= SMALLEST_LAKE:
                lines.append((atlas.LAKE, _on_grid(ring)))
    return lines


def _clockwise_area(ring: FloatArray) -> float:
    """Return square kilometres. A shapefile's holes run anticlockwise, so theirs are negative."""
    north, east = np.radians(ring).T
    heights = np.sin((north[1:] + north[:-1]) / 2)
    return float(RADIUS["km"] ** 2 * heights @ np.diff(east))


def _on_grid(degrees: FloatArray) -> IntArray:
    return np.round((degrees - atlas.GRID_ORIGIN) / atlas.GRID_STEP).astype(np.int64)


def _arcs(topology: dict[str, Any]) -> list[IntArray]:
    scale, origin = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = (np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"])
    return [_on_grid(arc[:, ::-1]) for arc in arcs]


def _shared_arcs(topology: dict[str, Any], layer: str) -> list[int]:
    """Return the numbers of the arcs that lie between two areas of this layer."""
    areas_of = defaultdict(set)
    for i, area in enumerate(topology["objects"][layer]["geometries"]):
        for arc in (arc for polygon in _polygons(area) for ring in polygon for arc in ring):
            areas_of[max(arc, ~arc)].add(i)
    return sorted(arc for arc, areas in areas_of.items() if len(areas) > 1)


def _polygons(geometry: dict[str, Any]) -> list[list[list[int]]]:
    return geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]


def _unwrapped(ring: IntArray) -> IntArray:
    """Without jumps at the date line. Antarctica then needs closing, by way of the pole."""
    ring = np.column_stack([ring[:, 0], np.unwrap(ring[:, 1], period=FULL_TURN)])
    if ring[0, 1] == ring[-1, 1]:
        return ring
    return np.vstack([ring, [SOUTH_POLE, ring[-1, 1]], [SOUTH_POLE, ring[0, 1]], ring[0]])


def packed(lines: list[Line]) -> bytes:
    kinds, points = zip(*lines, strict=True)
    steps = np.diff(np.vstack(points), axis=0, prepend=0)
    numbers = np.concatenate([[len(lines)], kinds, [len(line) for line in points], *steps.T])
    folded = ((numbers << 1) ^ (numbers >> 63)).astype("<u4")
    return lzma.compress(folded.view(np.uint8).reshape(-1, 4).T.tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the map's data.")
    parser.add_argument("countries", type=Path, help="countries-10m.json of world-atlas")
    parser.add_argument("states", type=Path, help="states-10m.json of us-atlas")
    parser.add_argument("waters", type=Path, help="ne_10m_ocean.shp of libmagics++-data")
    arguments = parser.parse_args()
    lines = [
        *world_lines(json.loads(arguments.countries.read_bytes())),
        *state_lines(json.loads(arguments.states.read_bytes())),
        *lake_lines(arguments.waters),
    ]
    atlas.FILE.write_bytes(packed(lines))


if __name__ == "__main__":
    main()
