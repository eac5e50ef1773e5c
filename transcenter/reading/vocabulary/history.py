"""The headers that exports of orders and shipments put over the columns of History."""

import re

from transcenter._util.words import words_of
from transcenter.model.columns import ColumnSpec, phrases_of
from transcenter.model.history import HISTORY
from transcenter.model.schema import CONSUMER_WORDS
from transcenter.reading.vocabulary.headers import KEY, header_of
from transcenter.reading.vocabulary.towns import part_named

# A header that makes each row an order line.
ORDER = re.compile(
    r"^((sales|purchase|customer) )?(order|invoice|delivery|shipment|po|so|document)"
    r"( ?(no|nr|num|number|id|ref|line|date|line no|line id))?$|^line( no| number| id)$"
)
_OF_DESTINATION = re.compile(
    r"^(ship ?to|deliver to|to|dest|destination|delivery|ship|shipping|customer|cust|consignee) "
)
_CUSTOMERS = phrases_of(f"{CONSUMER_WORDS}, cust, account, consignee, deliver to, sold to")


def history_column(header: str) -> ColumnSpec | None:
    """Return the column of History that a header stands over.

    >>> [history_column(text).label for text in ("Order ID", "Ship-to city", "Customer code")]
    ['Order', 'City', 'To']
    """
    words = words_of(header)
    bare = _OF_DESTINATION.sub("", words)
    axis = HISTORY.heading(bare)
    if axis and axis.unit == "degrees":
        return axis
    column = part_named(bare) or header_of(header, HISTORY).column
    if column:
        return column
    if ORDER.match(words) and not re.search("line|date", words):
        return HISTORY["order"]
    return HISTORY["destination"] if KEY.sub("", words) in _CUSTOMERS else None


def preference(header: str, column: ColumnSpec) -> tuple[bool, ...]:
    """Return what to sort the headers for one column by, so that the likeliest comes first."""
    words = words_of(header)
    # A Shipment ID groups the lines better than an Order, and goods go to the ship-to.
    is_about_shipping = words.startswith(("ship", "deliver", "dest"))
    return words != words_of(column.label), not is_about_shipping, not words.endswith("name")
