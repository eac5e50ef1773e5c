"""Write the map's data from countries-10m.json of the npm package world-atlas 2.0.2.

    python tools/build_atlas.py countries-10m.json

Every point of the source is kept. The format is described in the module that reads it.
"""

import argparse
import json
import lzma
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from transcenter._util.arrays import IntArray
from transcenter.report.diagram import atlas

FULL_TURN = round(360 / atlas.GRID_STEP[1])
SOUTH_POLE = round((-90 - atlas.GRID_ORIGIN[0]) / atlas.GRID_STEP[0])


def lines_of(topology: dict[str, Any]) -> list[tuple[int, IntArray]]:
    """Each line's kind, and its rows of latitude and longitude in steps of the grid."""
    arcs = [np.cumsum(arc, axis=0)[:, ::-1] for arc in topology["arcs"]]
    lines = []
    for land in topology["objects"]["land"]["geometries"]:
        for polygon in _polygons(land):
            for i, ring in enumerate(polygon):
                parts = [arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring]
                points = np.vstack([parts[0], *(part[1:] for part in parts[1:])])
                lines.append((atlas.LAKE if i else atlas.LAND, _unwrapped(points)))
    countries_of = defaultdict(set)
    for i, country in enumerate(topology["objects"]["countries"]["geometries"]):
        for arc in (arc for polygon in _polygons(country) for ring in polygon for arc in ring):
            countries_of[max(arc, ~arc)].add(i)
    shared = sorted(arc for arc, countries in countries_of.items() if len(countries) > 1)
    return lines + [(atlas.BORDER, arcs[arc]) for arc in shared]


def _polygons(geometry: dict[str, Any]) -> list[list[list[int]]]:
    return geometry["arcs"] if geometry["type"] == "MultiPolygon" else [geometry["arcs"]]


def _unwrapped(ring: IntArray) -> IntArray:
    """Without jumps at the date line. Antarctica then needs closing, by way of the pole."""
    ring = np.column_stack([ring[:, 0], np.unwrap(ring[:, 1], period=FULL_TURN)])
    if ring[0, 1] == ring[-1, 1]:
        return ring
    return np.vstack([ring, [SOUTH_POLE, ring[-1, 1]], [SOUTH_POLE, ring[0, 1]], ring[0]])


def packed(lines: list[tuple[int, IntArray]]) -> bytes:
    kinds, points = zip(*lines, strict=True)
    steps = np.diff(np.vstack(points), axis=0, prepend=0)
    numbers = np.concatenate([[len(lines)], kinds, [len(line) for line in points], *steps.T])
    folded = ((numbers << 1) ^ (numbers >> 63)).astype("<u4")
    return lzma.compress(folded.view(np.uint8).reshape(-1, 4).T.tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the map's data.")
    parser.add_argument("topojson", type=Path, help="countries-10m.json of world-atlas 2.0.2")
    topology = json.loads(parser.parse_args().topojson.read_bytes())
    grid = {"scale": list(atlas.GRID_STEP[::-1]), "translate": list(atlas.GRID_ORIGIN[::-1])}
    if topology.get("transform") != grid:
        parser.error("This file is not on the grid that atlas.py states.")
    atlas.FILE.write_bytes(packed(lines_of(topology)))


if __name__ == "__main__":
    main()
