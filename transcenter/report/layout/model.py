"""A page with positions: what every host draws. Rows and columns count from 0."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.report.layout.digits import Digits
from transcenter.report.pages import Chart, Link, Picture
from transcenter.sheets.cells import Area

# Numbers are finite. A host must keep a string as text, whatever it looks like.
Content: TypeAlias = str | float | int | None


@dataclass(frozen=True)
class Style:
    """The whole look of a cell. Colors are "#RRGGBB"; the defaults are Excel's own."""

    number_format: str = "General"
    bold: bool = False
    underline: bool = False
    size: int = 11
    color: str | None = None
    fill: str | None = None
    align: Literal["left", "right"] | None = None
    vertical: Literal["top", "center"] | None = None
    indent: int = 0
    wrap: bool = False
    # The color of a thin line under each cell.
    rule: str | None = None


@dataclass(frozen=True, eq=False)
class CellRun:
    """A rectangle of values in one style. In an array, what is not finite is an empty cell."""

    area: Area
    values: Sequence[Sequence[Content]] | FloatArray
    style: Style

    def rows(self) -> Sequence[Sequence[Content]]:
        """The values as plain rows, with None for an empty cell."""
        if not isinstance(self.values, np.ndarray):
            return self.values
        cells = self.values.astype(object)
        cells[~np.isfinite(self.values)] = None
        rows: list[list[Content]] = cells.tolist()
        return rows


@dataclass(frozen=True)
class PlacedLink:
    """Makes a link of a cell whose text a run already holds."""

    row: int
    column: int
    link: Link


@dataclass(frozen=True)
class DropDown:
    """Cells that offer a list and show a hint when selected. Anything may still be typed."""

    area: Area
    # A formula for the list's cells, as the first cell of `area` has it. Empty for a hint alone.
    source: str
    hint: str


@dataclass(frozen=True)
class Highlight:
    """Cells that take the colors of `style` while a formula is true. The first such one wins."""

    area: Area
    # As the first cell of `area` has it.
    formula: str
    style: Style


@dataclass(frozen=True)
class Series:
    name: str
    area: Area
    color: str
    digits: Digits


@dataclass(frozen=True)
class PlacedChart:
    """`chart` gives the kind and the titles. The size is in pixels."""

    row: int
    column: int
    width: int
    height: int
    chart: Chart
    x: Area
    series: tuple[Series, ...]

    @property
    def value_title(self) -> str:
        """The title of the value axis, with the unit that its numbers leave out."""
        title, unit = self.chart.y_title, self.series[0].digits.suffix.strip()
        return f"{title} ({unit})" if title and unit else title or unit


@dataclass(frozen=True)
class PlacedPicture:
    row: int
    column: int
    picture: Picture


@dataclass
class Layout:
    """One sheet. Runs never overlap, and no chart or picture covers one."""

    name: str
    is_input: bool = False
    runs: list[CellRun] = field(default_factory=list)
    # Each is one row high and holds wrapped text; its row is in `heights`.
    merges: list[Area] = field(default_factory=list)
    # In characters, from the first column on. A width of 0 hides its column.
    widths: list[float] = field(default_factory=list)
    # In points, for the few rows that need their own.
    heights: dict[int, float] = field(default_factory=dict)
    # How many rows and columns stay in view.
    freeze: tuple[int, int] = (0, 0)
    # The rows down to the header of a long last table, which is repeated on its later pages.
    last_header: int = 0
    # A long list with its header row, to be given filter buttons.
    filter: Area | None = None
    links: list[PlacedLink] = field(default_factory=list)
    drop_downs: list[DropDown] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    charts: list[PlacedChart] = field(default_factory=list)
    pictures: list[PlacedPicture] = field(default_factory=list)

    @property
    def bottom(self) -> int:
        """One past the last row with cells."""
        return max((run.area.bottom for run in self.runs), default=1)

    @property
    def area(self) -> Area:
        """From A1 to the last cell."""
        right = max((run.area.right for run in self.runs), default=1)
        return Area(self.name, 0, 0, self.bottom, right)

    def column(self, area: Area) -> list[Content]:
        """The values of one column of a table's body."""
        run = next(run for run in self.runs if run.area.overlaps(area))
        return [row[area.left - run.area.left] for row in run.rows()]
