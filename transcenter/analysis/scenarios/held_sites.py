"""A row that holds the recommended sites, or today's, where a scenario would choose its own."""

from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter.errors import Fault, InputError
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.design import SiteDesign
from transcenter.model.network import Network
from transcenter.model.places import Sizes
from transcenter.model.plan import Plan
from transcenter.model.scenario import RECOMMENDED, TODAY, Change, site_words
from transcenter.model.site_states import existing_sites
from transcenter.model.sizes import NO_SIZE


@dataclass(frozen=True, eq=False)
class HeldSites:
    row: Change
    # RECOMMENDED or TODAY.
    whose: str
    # "sites", or only the "suppliers" or the "centers".
    kind: str
    # None until it is known.
    design: SiteDesign | None = None

    @classmethod
    def of(cls, row: Change) -> "HeldSites":
        """Raises `InputError` unless the row says whose sites it holds."""
        meanings = site_words(f"{row.what} {row.where}")
        whose = {RECOMMENDED, TODAY} & (meanings or set())
        if meanings is None or len(whose) != 1 or not (row.value is row.percent is None):
            message = (
                "To hold the sites, write recommended or today under Value, and nothing else. "
                "For a single place, write open or close under What."
            )
            raise InputError(
                Fault(message, row.sheet, row.value_cell or row.where_cell or row.cell)
            )
        kinds = meanings & {"suppliers", "centers"}
        return cls(row, whose.pop(), kinds.pop() if len(kinds) == 1 else "sites")

    @property
    def words(self) -> str:
        owner = "today's" if self.whose == TODAY else "the recommended"
        return f"hold {owner} {self.kind}"

    def places(self, network: Network) -> BoolArray:
        """Return which of the suppliers and centers it is about."""
        tiers = [self.kind != "centers", self.kind != "suppliers"]
        return np.repeat(tiers, [len(network.suppliers), len(network.centers)])

    @property
    def today_is_unknown(self) -> Fault:
        message = (
            "Today's sites are not known. Give the centers a column Existing, or add a table "
            "Current plan, or a History with From."
        )
        return Fault(message, self.row.sheet, self.row.cell)


def todays_design(network: Network, today: Plan | None) -> SiteDesign | None:
    """Return None if nothing tells which sites are open today. Only a plan tells their sizes."""
    if today is not None:
        return SiteDesign.of(today)
    is_open = existing_sites(network)
    is_unsaid = network.optional_centers.any() and not network.centers.states_existing
    if is_open is None or is_unsaid:
        return None
    return SiteDesign(is_open, np.full(len(is_open), NO_SIZE), np.zeros(len(is_open)))


def with_openings_held(network: Network, held: HeldSites) -> Network:
    """Settle the column Open. A count of open centers then has nothing left to choose."""
    assert held.design is not None
    is_held = held.places(network)
    states = np.where(held.design.is_open, OPEN, CLOSED)
    settled = network.with_site_columns(open=np.where(is_held, states, network.site_column("open")))
    if not is_held[network.counted_places].all():
        return settled
    settings = replace(network.settings, min_open_centers=None, max_open_centers=None)
    return replace(settled, settings=settings)


def with_sizes_held(network: Network, held: HeldSites) -> Network:
    """Leave each site that has a size in the design with that size alone."""
    assert held.design is not None
    sizes = network.sizes
    taken = np.where(held.places(network), held.design.sizes, NO_SIZE)[sizes.places]
    rows = np.flatnonzero((taken == NO_SIZE) | (taken == np.arange(len(sizes))))
    if len(rows) == len(sizes):
        return network
    keys = [*sizes.schema.defaults, *sizes.unit_keys]
    columns = {key: sizes.column(key)[rows] for key in keys}
    kept = Sizes.of([sizes.names[row] for row in rows.tolist()], **columns)
    return replace(network, sizes=replace(kept, places=sizes.places[rows]))
