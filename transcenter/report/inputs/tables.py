"""The copy of the inputs as our own tables, made from the network."""

from collections.abc import Sequence
from itertools import islice

from transcenter.model import schema
from transcenter.model.history import HISTORY, NO_PLACE, History
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.network import Network
from transcenter.reading import Reading
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.roster import Roster
from transcenter.reading.read_cells import HISTORY_SHEET
from transcenter.report.inputs.lanes import lane_tables
from transcenter.report.inputs.modelling import product_pages, recipe_rows, rule_row
from transcenter.report.inputs.places import place_labels, place_pages, size_rows, vehicle_rows
from transcenter.report.inputs.rows import table_pages
from transcenter.report.inputs.settings import scenario_pages, settings_pages
from transcenter.report.pages import Column, Format, Page, Table, Value
from transcenter.report.tables.table import finite


def rebuilt_pages(
    reading: Reading, *, is_compact: bool, most_lanes: int | None = None
) -> list[Page]:
    """Return tables that read as this network, or none if Lanes needs over `most_lanes` rows.

    Compact tables give what all products share once, and leave out the rows that only give a 0.
    """
    network = reading.require_network()
    tiers = (network.suppliers, network.centers, network.consumers)
    roster = Roster({role: places.names for role, places in zip(Role, tiers, strict=True)})
    labels = place_labels(roster)
    # These tables have no Rates, so what a tariff priced must be written out.
    computed = () if reading.study.tariff else reading.computed_legs
    matrices, lanes = lane_tables(network, computed, roster, labels, is_compact=is_compact)
    lane_rows = list(islice(lanes, most_lanes))
    if next(lanes, None):
        return []
    return [
        *place_pages(network, is_compact=is_compact),
        *matrices,
        *table_pages(schema.LANES, lane_rows),
        *table_pages(schema.VEHICLES, vehicle_rows(network)),
        *table_pages(schema.SIZES, size_rows(network, labels)),
        *table_pages(schema.PERIODS, [{"name": p.period} for p in network.periods if p.period]),
        *product_pages(network, reading.scenarios),
        *table_pages(RECIPES, recipe_rows(network)),
        *table_pages(RULES, [rule_row(rule) for rule in network.rules]),
        *settings_pages(network.settings),
        *table_pages(schema.CURRENT_PLAN, [vars(each) for each in reading.current_plan]),
        *_history_pages(network, reading.study.history, labels),
        *scenario_pages(reading.scenarios),
    ]


def tells_today(history: History | None) -> bool:
    """Return whether the lines say where they came from. If not, only their sums count."""
    return history is not None and bool((history.origins != NO_PLACE).any())


def _history_pages(network: Network, history: History | None, labels: list[str]) -> list[Page]:
    if history is None or not tells_today(history):
        return []
    products = [product.name for product in network.products] or [""]
    columns: dict[str, Sequence[Value]] = {
        "order": history.orders,
        "date": history.dates,
        "origin": ["" if i == NO_PLACE else labels[i] for i in history.origins.tolist()],
        "destination": [labels[i] for i in history.destinations.tolist()],
        "product": [products[i] for i in history.products.tolist()],
        "period": [network.periods[i].period for i in history.periods.tolist()],
        "quantity": history.quantities.tolist(),
        "freight_paid": [finite(paid) for paid in history.freight_paid.tolist()],
    }
    filled = {key: values for key, values in columns.items() if any(values)}
    headers = [Column(HISTORY[key].label, Format.GENERAL) for key in filled]
    table = Table(headers, list(zip(*filled.values(), strict=True)))
    return [Page(HISTORY_SHEET, [table], is_input=True)]
