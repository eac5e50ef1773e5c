"""What a network states, so that a method can refuse whatever it does not honour.

An input's key is "noun.column", such as "center.maximum", or the name of a setting. A column
that is stated in any unit of the Products table has the key "noun.column@unit", with the very word
"unit". The table Recipes has the key "recipes", and the keys of the table Rules begin with "rules".
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import fields

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter._util.words import listing
from transcenter.model.columns import ColumnArrays
from transcenter.model.network import Network
from transcenter.model.places import NamedRows
from transcenter.model.settings import APPLIED_BY_READER, SPECS
from transcenter.model.timing import STOCK_COLUMNS
from transcenter.model.units import key_in_unit, split_key, with_unit
from transcenter.model.user_rules import LANES, UserRule

_PLACES = ("supplier", "center", "consumer")
# The paper's problem.
TRANSSHIPMENT = frozenset(
    (
        *("supplier.supply", "supplier.unit_cost", "consumer.demand", "lane.cost"),
        *("center.minimum", "center.maximum", "center.handling_cost"),
        *("lane.distance", "supplier.existing", "center.existing"),
        *(f"{noun}.{axis}" for noun in _PLACES for axis in "xy"),
        # These act before any method runs, or around it.
        *APPLIED_BY_READER,
        *("method", "solver", "time_limit", "least_cost_rule", "gap", "results", "new_centers"),
        *("write_off_years", "next_best_designs"),
        *("risk", "confidence", "cost_spread", "demand_spread", "draws", "seed"),
        *("consumer.demand_sd", "lane.cost_sd", "lane.cost_low", "lane.cost_high"),
    )
)
SHORTAGE = frozenset(("consumer.shortage_cost", "allow_shortage"))
# All that a `FlowGraph` holds.
FLOW = TRANSSHIPMENT | SHORTAGE | {"lane.minimum", "lane.maximum"}
# A `FlowGraph` holds these too, but the methods that work without one do not.
SELLING = frozenset(("consumer.price", "consumer.min_demand"))
# What a `TimeExpandedGraph` holds besides.
TIME = frozenset(
    ("periods", "lane.lead_time", *(f"{noun}.{key}" for noun in _PLACES for key in STOCK_COLUMNS))
)


def stated(network: Network, besides: Set[str]) -> dict[str, str]:
    """Each input that is not at its default nor in `besides`, in the user's words, by its key."""
    found: dict[str, str] = {}
    if network.horizon and "periods" not in besides:
        found["periods"] = "periods"
    for part in dict.fromkeys((*network.periods, *network.blocks)):
        for rows in (part.centers, part.suppliers, part.consumers, part.vehicles, part.sizes):
            for key, label, given in _columns(rows, besides):
                found.setdefault(key, _words(part, rows, label, int(given.argmax())))
        for i, leg in enumerate(part.legs):
            for key, label, given in _columns(leg, besides):
                if (lanes := np.flatnonzero(given & np.isfinite(leg.cost))).size:
                    found.setdefault(key, f"the {label} of lane {network.lane_name(i, lanes[0])}")
    settings = network.settings
    is_set = {f.name: getattr(settings, f.name) != f.default for f in fields(settings)}
    # It matters to a method only once some demand has to go unmet.
    is_set["allow_shortage"] = network.shortage_budget > 0
    found |= {key: SPECS[key].label for key in is_set if is_set[key] and key not in besides}
    if network.products and "products" not in besides:
        found["products"] = "products"
    if network.recipes and "recipes" not in besides:
        found["recipes"] = f"the recipe {network.recipes[0].name}"
    for rule in network.rules:
        if _key_of_rule(rule) not in besides:
            found.setdefault(_key_of_rule(rule), f"the rule {rule.name}")
    return found


def _key_of_rule(rule: UserRule) -> str:
    """Tell the linear rules from those that need decisions about lanes, or about places."""
    if rule.is_about_places:
        return "rules.places"
    return "rules.decisions" if rule.measure == LANES or rule.min_if_used else "rules"


def _words(network: Network, rows: NamedRows, label: str, i: int) -> str:
    if rows is network.sizes:
        # A reduced network has their blanks filled in, so a column may not be the user's.
        return f"the sizes of {network.names[network.sizes.places[i]]}"
    return f"the {label} of {rows.noun} {rows.names[i]}"


def in_words(inputs: Mapping[str, str]) -> str:
    """What `stated` found, as it reads in a sentence."""
    return listing([*dict.fromkeys(inputs.values())])


def _columns(arrays: ColumnArrays, besides: Set[str]) -> Iterator[tuple[str, str, BoolArray]]:
    schema = arrays.schema
    for column in (*schema.defaults, *arrays.unit_keys):
        plain, unit = split_key(column)
        key = f"{schema.noun}.{key_in_unit(plain, unit and 'unit')}"
        values = None if key in besides else arrays.given(column)
        if values is None:
            continue
        given = (values != schema.default(column)) & ~np.isnan(values)
        if given.any():
            yield key, with_unit(schema[column].label, unit), given
