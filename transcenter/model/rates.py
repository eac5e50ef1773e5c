"""The table Rates, and the freight tariff that priced the lanes."""

import math
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.model.columns import ColumnSpec, Schema

# A size or a distance that was converted to another unit must stay in the band that it ends.
BAND_EDGE = 1 + 1e-9
# It is not in `schema.SCHEMAS`, as a sheet of this name is often a plain list of lane costs.
RATES = Schema(
    "Rates",
    "rate",
    "A freight tariff. Each shipment is priced by the tightest row that fits it.",
    "rate",
    (
        ColumnSpec("origin", "From", "text", "A place or a group, such as centers. Empty: all."),
        ColumnSpec("destination", "To", "text", "A place or a group. Empty: all."),
        ColumnSpec(
            "up_to_distance",
            "Up to distance",
            "limit",
            "The longest lane that this row prices. Empty: any.",
            "up to, max distance, maximum distance, distance up to, distance to, to distance",
            "distance",
        ),
        ColumnSpec(
            "up_to_size",
            "Up to size",
            "limit",
            "The largest shipment that this row prices. Empty: any.",
            "up to weight, up to quantity, max size, max weight, maximum weight, weight up to, "
            "weight to, to weight",
            "quantity",
        ),
        ColumnSpec(
            "charge",
            "Charge",
            "amount",
            "Paid for each shipment.",
            "base charge, flat charge, fixed charge",
            "money",
        ),
        ColumnSpec(
            "charge_per_distance",
            "Charge per distance",
            "amount",
            "Paid for each shipment and each km or mile.",
            unit="money",
        ),
        ColumnSpec(
            "cost", "Cost", "amount", "Paid for each unit of size.", "rate", "money per unit"
        ),
        ColumnSpec(
            "rate_per_distance",
            "Rate per distance",
            "amount",
            "Paid for each unit of size and each km or mile.",
            unit="money per unit",
        ),
        ColumnSpec(
            "minimum_charge",
            "Minimum charge",
            "amount",
            "The least that a shipment costs.",
            "min charge",
            "money",
        ),
        ColumnSpec(
            "shipment_size",
            "Shipment size",
            "amount",
            "The usual shipment, on lanes whose consumer has none in History.",
            "shipment weight",
            "quantity",
            is_positive=True,
        ),
    ),
)


@dataclass(frozen=True)
class Rate:
    """One row of Rates, with a field for each column. Distances are in the Distance unit.

    >>> truck = Rate(charge_per_distance=2.5, minimum_charge=650)
    >>> truck.price(size=44_000, distance=np.array([100.0, 400.0])).tolist()
    [650.0, 1000.0]
    """

    # As they were typed.
    origin: str = ""
    destination: str = ""
    up_to_distance: float = math.inf
    up_to_size: float = math.inf
    charge: float = 0.0
    charge_per_distance: float = 0.0
    cost: float = 0.0
    rate_per_distance: float = 0.0
    minimum_charge: float = 0.0
    shipment_size: float | None = None
    # The unit of Products that sizes are in. "" is plain quantity, and None a row without sizes.
    unit: str | None = None

    def price(self, size: FloatArray | float, distance: FloatArray) -> FloatArray:
        """Return what shipments of these sizes cost over these distances."""
        for_shipment = self.charge + self.charge_per_distance * distance
        for_unit = self.cost + self.rate_per_distance * distance
        return np.maximum(self.minimum_charge, for_shipment + size * for_unit)

    @property
    def needs_distance(self) -> bool:
        has_band = self.up_to_distance < math.inf
        return bool(has_band or self.charge_per_distance or self.rate_per_distance)

    @property
    def needs_size(self) -> bool:
        """Whether the cost of one unit depends on the size of the shipment."""
        has_band = self.up_to_size < math.inf
        return bool(has_band or self.charge or self.charge_per_distance or self.minimum_charge)


@dataclass(frozen=True, eq=False)
class FittedRate:
    """The rates fitted to one leg's freight. The arrays have an entry for each shipment."""

    # One for each band of sizes, in rising order. The last has no Up to size.
    rates: tuple[Rate, ...]
    distances: FloatArray
    sizes: FloatArray
    paid: FloatArray
    # These were paid so far from the rate that they had no say in it.
    is_outlier: BoolArray

    @property
    def unit(self) -> str:
        return self.rates[0].unit or ""

    @property
    def leg(self) -> str:
        """Such as "centers to consumers"."""
        return f"{self.rates[0].origin} to {self.rates[0].destination}"

    @property
    def bands(self) -> IntArray:
        """The position in `rates` of each shipment's rate."""
        return np.searchsorted([rate.up_to_size * BAND_EDGE for rate in self.rates], self.sizes)

    @property
    def fitted(self) -> FloatArray:
        prices = [rate.price(self.sizes, self.distances) for rate in self.rates]
        return np.asarray(np.choose(self.bands, prices))

    @property
    def error(self) -> float:
        """The shipments' absolute errors as a share of the freight paid, without the outliers."""
        kept = ~self.is_outlier
        return float(np.abs(self.fitted - self.paid)[kept].sum() / self.paid[kept].sum())


@dataclass(frozen=True, eq=False)
class Tariff:
    """The rows of the table Rates, and the rates that were fitted to the freight that was paid."""

    rows: tuple[Rate, ...] = ()
    fits: tuple[FittedRate, ...] = ()
    # For legs on which no freight was paid: fitted rates of another leg.
    borrowed: tuple[Rate, ...] = ()
