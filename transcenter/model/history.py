"""The lines of the table History, with their places and products as numbers of the network."""

from dataclasses import dataclass

from transcenter._util.arrays import FloatArray, IntArray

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

    def __len__(self) -> int:
        return len(self.quantities)
