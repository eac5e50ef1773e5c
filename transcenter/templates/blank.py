"""An empty template of a given size, with the columns of an example."""

import re
from itertools import pairwise, product

from transcenter.errors import InputError
from transcenter.reading.read_cells import HISTORY_SHEET
from transcenter.templates.content import (
    Content,
    CostMatrix,
    InputTable,
    column_name,
    cost_matrices,
)

MOST_PLACES, MOST_TIERS, MOST_CELLS, MOST_LANE_ROWS = 16_000, 12, 1_000_000, 100_000


def parse_size(text: str) -> list[int]:
    """
    >>> parse_size("5x3x12"), parse_size("2 × 4")
    ([5, 3, 12], [2, 4])
    """
    parts = [part.strip() for part in re.split("[xX×]", text)]
    if len(parts) < 2 or not all(re.fullmatch("[0-9]{1,12}", part) for part in parts):
        raise InputError(
            f"The size must be suppliers x centers x consumers, such as 5x3x12, not '{text}'."
        )
    sizes = [int(part) for part in parts]
    if not all(1 <= size <= MOST_PLACES for size in sizes):
        raise InputError(f"Each number in the size must be from 1 to {MOST_PLACES:,}.")
    if len(sizes) > MOST_TIERS:
        raise InputError(f"A template has at most {MOST_TIERS - 2} layers of centers.")
    return sizes


def emptied(example: Content, sizes: list[int]) -> Content:
    """The sheets of `example`, with numbered places and no figures or units."""
    tables = [sheet for sheet in example.sheets if isinstance(sheet, InputTable)]
    has_matrices = len(tables) < len(example.sheets)
    has_lanes = any(table.name == "Lanes" for table in tables)
    lanes = sum(rows * columns for rows, columns in pairwise(sizes))
    most = MOST_LANE_ROWS if has_lanes else MOST_CELLS
    if lanes > most and (has_matrices or has_lanes):
        raise InputError(f"That size has {lanes:,} lanes; this template holds at most {most:,}.")
    if len(sizes) > 3 and not (has_matrices or has_lanes):
        raise InputError("This template has one layer of centers; for more, use multi_layer.")
    layers = [f"Center {at}-" for at in range(1, len(sizes) - 1)]
    prefixes = ["Supplier ", *(["Center "] if len(layers) == 1 else layers), "Consumer "]
    tiers = [
        [f"{prefix}{at}" for at in range(1, size + 1)]
        for prefix, size in zip(prefixes, sizes, strict=True)
    ]
    names = {
        "Suppliers": tiers[0],
        "Centers": [name for tier in tiers[1:-1] for name in tier],
        "Consumers": tiers[-1],
    }
    rows: dict[str, list[tuple[str, ...]]] = {
        table: [(name,) for name in each] for table, each in names.items()
    }
    if has_lanes:
        rows["Lanes"] = [lane for leg in pairwise(tiers) for lane in product(*leg)]
    sheets: list[InputTable | CostMatrix] = [
        InputTable(table.name, list(map(column_name, table.headers)), rows.get(table.name, []))
        for table in tables
        if layers or table.name != "Centers"
    ]
    if has_matrices:
        sheets += cost_matrices(tiers, [[[]] * size for size in sizes[:-1]])
    story = "An empty model. Put your own names and figures in the yellow cells."
    if example.command == "locate":
        story += " Set New centers in Settings."
    elif any(table.name == HISTORY_SHEET for table in tables):
        story += " The consumers come from the shipments, and the costs from Rates."
    elif not (has_matrices or has_lanes):
        story += " Costs come from the coordinates and the Rate per distance in Settings."
    return Content(story, sheets, command=example.command)
