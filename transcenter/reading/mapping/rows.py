"""A row of a Mapping, and the tables and columns that it can name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from transcenter.errors import Fault
from transcenter.model import schema
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import GROUP, PRODUCTS, RECIPES, RULES
from transcenter.model.rates import RATES
from transcenter.model.towns import TOWN_COLUMNS
from transcenter.sheets.addresses import cell_text

SHEET_NAME = "Mapping"
# The headings of the keys, by the key of the column that each fills.
KEYS = {
    "name": "Name",
    "origin": "From",
    "destination": "To",
    "product": "Product",
    "period": "Period",
    "vehicle": "Vehicle",
    "place": "Place",
    "size": "Size",
    "rule": "Rule",
    "recipe": "Recipe",
}
HEADINGS = ("Table", "Column", "Value", *KEYS.values(), "Times", "Only", "Repeats", "Why")
# Under Table, this marks cells as left out on purpose.
IGNORE = "ignore"
# Under Table, this marks a doubt that the user must settle before anything is solved.
CHECK = "check"
ADD, ONCE = "add", "once"

DISTANCES = Schema(
    "Distances",
    "distance",
    "How far apart places are.",
    "distance",
    # As among costs, a dash is no lane.
    (schema.FROM, schema.TO, replace(schema.LANES["distance"], holds="cost")),
)
PLACE_TABLES = (schema.SUPPLIERS, schema.CENTERS, schema.CONSUMERS)
# No keys tell the lines of these tables apart, so the rows of a Mapping for one meet by position.
LINE_TABLES = (HISTORY, RATES)
TABLES = (
    *PLACE_TABLES,
    schema.LANES,
    DISTANCES,
    schema.VEHICLES,
    schema.SIZES,
    schema.PERIODS,
    schema.CURRENT_PLAN,
    PRODUCTS,
    RECIPES,
    RULES,
    *LINE_TABLES,
)
# Two columns of the tables of places exist only in a Mapping.
OTHER_NAME = ColumnSpec("other_name", "Other name", "text", "An ID or code that others may use.")
ONE_PLACE = ColumnSpec(
    "one_place",
    "One place",
    "open",
    "yes makes the supplier, center and consumer of this name one place, which passes goods on.",
)


def columns_of(table: Schema) -> tuple[ColumnSpec, ...]:
    """Return what may stand under Column for this table. Products takes any unit besides."""
    if table in PLACE_TABLES:
        return (*table.columns, GROUP, *TOWN_COLUMNS, OTHER_NAME, ONE_PLACE)
    return table.columns


def keys_of(table: Schema) -> list[ColumnSpec]:
    """Return the columns that together identify a row of this table."""
    return [column for column in table.columns if column.key in KEYS]


@dataclass(frozen=True)
class RowAddress:
    """Where a user wrote a row. Rows and columns count from 0."""

    sheet: str
    row: int
    # The column of each heading.
    columns: Mapping[str, int]


@dataclass(frozen=True, eq=False)
class MappingRow:
    """One row, as the texts of its cells. A row without a table is a note, and is not obeyed."""

    table: str
    column: str = ""
    value: str = ""
    # By the keys of `KEYS`.
    keys: Mapping[str, str] = field(default_factory=dict)
    times: str = ""
    only: str = ""
    repeats: str = ""
    reason: str = ""
    # Only a row that a user wrote has an address.
    address: RowAddress | None = None
    # A proposed row has the cell that it was guessed from, with that cell's text as the message.
    evidence: Fault | None = None

    @property
    def cells(self) -> dict[str, str]:
        """Its texts under all of `HEADINGS`."""
        keys = (self.keys.get(key, "") for key in KEYS)
        rest = self.times, self.only, self.repeats, self.reason
        texts = self.table, self.column, self.value, *keys, *rest
        return dict(zip(HEADINGS, texts, strict=True))

    @property
    def header(self) -> Fault:
        """The cell that states this row's unit, with its text as the message."""
        return self.evidence or self.fault(self.column, "Column")

    def fault(self, message: str, heading: str = "Value") -> Fault:
        """Return a fault at this row's cell under `heading`, or at what it was guessed from."""
        if self.address is None:
            return replace(self.evidence or Fault(""), message=message)
        columns = self.address.columns
        cell = cell_text(self.address.row, columns.get(heading, columns["Column"]))
        return Fault(message, self.address.sheet, cell)

    def cite(self, fault: Fault) -> Fault:
        """Add this row's number to a fault in the cells that it points at, if a user wrote it."""
        if self.address is None or not fault.message or fault.sheet == self.address.sheet:
            return fault
        return replace(fault, message=f"{fault.message} (Mapping, row {self.address.row + 1})")
