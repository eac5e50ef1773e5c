"""The table History: its columns, and its lines with places and products as numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.model import shared_columns as shared
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.schema import CENTER_WORDS, FROM, TO
from transcenter.model.towns import TOWN_COLUMNS

HISTORY = Schema(
    "History",
    "line",
    "What was shipped, one line in each row. With no Demand elsewhere, its sums are the demand.",
    "history, shipment history, shipping history, order history, sales history",
    (
        ColumnSpec(
            "order",
            "Order",
            "text",
            "Lines of one Order to one place are one shipment. Empty: the line is one.",
        ),
        ColumnSpec(
            "date",
            "Date",
            "text",
            "When it was shipped. Dates make no periods.",
            "ship date, shipping date, shipment date, date shipped, shipped on, order date, "
            "delivery date, invoice date",
        ),
        replace(
            FROM,
            help="The center or supplier that shipped it.",
            synonyms=f"{FROM.synonyms}, {CENTER_WORDS}, plant, shipped from, shipping point",
            required=False,
        ),
        replace(
            TO,
            help="The consumer, or a center for an inbound shipment. Empty: the town names it.",
            required=False,
        ),
        *TOWN_COLUMNS,
        *shared.COORDINATES[:2],
        replace(shared.PRODUCT, help="The product that was shipped."),
        replace(shared.PERIOD, help="The period that the line counts in, if you plan by period."),
        ColumnSpec(
            "quantity",
            "Quantity",
            "number",
            "How much was shipped. A negative one is a return, and is left out.",
            "qty, quantity shipped, qty shipped, shipped quantity, shipped qty, ship qty, "
            "units shipped, order quantity, order qty",
            "quantity",
            required=True,
        ),
        ColumnSpec(
            "freight_paid",
            "Freight paid",
            "number",
            "What the carrier charged for this line. The lines of a shipment add up.",
            "freight, freight cost, freight charge, freight amount, shipping cost, "
            "transport cost, transportation cost",
            "money",
            is_incidental=True,
        ),
    ),
)
# The origin of a line that does not say where it came from.
NO_PLACE = -1


@dataclass(frozen=True, eq=False)
class History:
    """Each array has one entry for each line. Returns and lines with no destination are gone."""

    # The number of a place, or NO_PLACE.
    origins: IntArray
    # The number of a place. A line to a center is a shipment, but is no demand.
    destinations: IntArray
    # The position in `Network.products`, or 0 if there are none.
    products: IntArray
    # The position in `Network.periods`.
    periods: IntArray
    # In the unit of the demand, and above 0.
    quantities: FloatArray
    # Lines of one Order to one place share a number. The numbers run from 0 without gaps.
    shipments: IntArray
    # NaN is a blank.
    freight_paid: FloatArray
    # As they were typed, with "" for a blank. Each is empty if the table has no such column.
    orders: Sequence[str] = ()
    dates: Sequence[str] = ()
    # The days from the first Date to the last, both included. None if the dates do not tell.
    days: float | None = None

    def __len__(self) -> int:
        return len(self.quantities)
