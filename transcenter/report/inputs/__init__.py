"""The copy of the inputs, with which a results workbook can be solved again.

There are two kinds. Our own tables, rebuilt from the network, serve any input. But they spell out
every product and period, and know nothing of tariffs or towns. Where that would make the copy
larger than the input, or poorer, it is the cells that were read.
"""

import numpy as np

from transcenter.reading import Reading
from transcenter.reading.read_cells import ReadCells
from transcenter.report.inputs.cells import copied_pages
from transcenter.report.inputs.settings import scenario_pages, settings_pages
from transcenter.report.inputs.tables import rebuilt_pages, tells_today
from transcenter.report.pages import Matrix, Page, Table

__all__ = ["input_pages"]

# Rebuilt tables may name the centers that only a matrix had. Copying the cells instead would mean
# reading them back, which takes as long as the first reading did.
_NEGLIGIBLE_GROWTH = 0.02


def input_pages(reading: Reading) -> list[Page]:
    """Return pages that read as the same problem, whichever layout it was first read from."""
    pages = _smaller_copy(reading.cells, reading) if reading.cells else None
    return pages or rebuilt_pages(reading, is_compact=True)


def _smaller_copy(cells: ReadCells, reading: Reading) -> list[Page] | None:
    """Return the smaller kind of copy that holds everything, or None if the cells will not do."""
    settings = reading.require_network().settings
    beside = [*settings_pages(settings), *scenario_pages(reading.scenarios)]
    study = reading.study
    if study.tariff or study.towns or tells_today(study.history):
        return copied_pages(cells, reading, beside)
    cell_count = sum(sheet.size for sheet in cells.sheets) + _size(beside)
    # Not compact, so that the copy of an earlier copy keeps each of its rows.
    rebuilt = rebuilt_pages(reading, is_compact=False, most_lanes=cell_count)
    if rebuilt and _size(rebuilt) <= cell_count * (1 + _NEGLIGIBLE_GROWTH):
        return rebuilt
    copied = copied_pages(cells, reading, beside)
    if copied and rebuilt:
        # A Mapping may outweigh what the cells save.
        return min(rebuilt, copied, key=_size)
    return copied


def _size(pages: list[Page]) -> int:
    """Return the number of filled cells."""
    size = 0
    for block in (block for page in pages for block in page.blocks):
        if isinstance(block, Matrix):
            size += int(np.isfinite(block.values).sum()) + sum(block.values.shape)
        elif isinstance(block, Table):
            rows = ([column.header for column in block.columns], *block.rows)
            size += sum(len(row) - row.count(None) - row.count("") for row in rows)
    return size
