"""What leaves no plan even with every place open at its largest size, and each product alone."""

from dataclasses import replace

import numpy as np

from transcenter._util.words import count
from transcenter.diagnose.bottleneck import find_bottleneck
from transcenter.diagnose.limit_graph import LimitGraph
from transcenter.errors import InfeasibleError
from transcenter.model.columns import CLOSED, DECIDE
from transcenter.model.network import Network
from transcenter.model.stated import TIME
from transcenter.rules import beyond_flow
from transcenter.run import Run

# These only cost money, or are kept in the relaxation, so they rule out no further plan.
_HARMLESS = (
    ".fixed_cost",
    ".opening_cost",
    ".closing_cost",
    ".capacity_cost",
    ".load_size",
    ".load_size@unit",
    ".load_cost",
    "size.maximum",
    *TIME,
)


def bottleneck_with_all_open(network: Network, run: Run) -> InfeasibleError | None:
    stated_open = np.append(network.suppliers.open, network.centers.open)
    optional, sized = network.may_close.copy(), network.sizes.places
    optional[: len(stated_open)] |= stated_open == CLOSED
    optional[sized] |= stated_open[sized] == DECIDE
    largest = _largest_sizes(network)
    unbound = (optional | np.isin(np.arange(len(optional)), sized))[network.center_places]
    unbound |= bool(network.products)

    def relaxed(period: Network) -> Network:
        upper = np.append(period.suppliers.supply, period.centers.maximum)
        limits = network.sizes.maximum[[*largest.values()]]
        # A size may have its Max only in a unit, which a flow of one product leaves out.
        upper[[*largest]] = np.where(np.isnan(limits), np.inf, limits)
        supply, maximum = np.split(upper, [len(period.suppliers)])
        minimum = np.where(unbound, 0.0, period.centers.minimum)
        return replace(
            period,
            suppliers=replace(period.suppliers, supply=supply),
            centers=replace(period.centers, minimum=minimum, maximum=maximum),
        )

    sizes = {place: network.sizes.names[row] for place, row in largest.items()}
    loose, sentences = network.map_periods(relaxed), []
    has_headline = False
    # What a recipe makes or uses up is no flow from the suppliers to the consumers.
    in_recipes = {name for recipe in network.recipes for name in (*recipe.takes, *recipe.gives)}
    for i, block in enumerate(network.periods[0].blocks):
        if block.product in in_recipes:
            continue
        found = find_bottleneck(LimitGraph(loose, i, optional, sizes), run)
        if found is None:
            continue
        has_headline |= bool(found.headline)
        opening = found.headline or (block.product and f"Product {block.product}:")
        sentences.append(f"{opening} {found.details}".strip())
    if not sentences:
        return None
    if len(sentences) > 3:
        sentences[3:] = [f"{count(len(sentences) - 3, 'more product')} cannot be served either."]
    # Nothing comes before a product's headline.
    if largest and not has_headline:
        sentences.insert(0, "Even with every place open at its largest size there is no plan.")
    elif optional[network.center_places].any() and not has_headline:
        sentences.insert(0, "Even with every center open there is no plan.")
    stock = network.place_column("initial_stock", 0) + network.place_column("final_stock", 0)
    has_rules = any(not key.endswith(_HARMLESS) for key in beyond_flow(network))
    if has_rules or network.centers.minimum[unbound].any() or stock[optional].any():
        sentences.append("After that, the other rules and limits still have to be met.")
    return InfeasibleError(" ".join(sentences))


def _largest_sizes(network: Network) -> dict[int, int]:
    """The row of each place's largest size. A product's own Supply holds beside any size."""
    sizes = network.sizes
    first = len(network.suppliers) if network.products else 0
    rows = np.argsort(sizes.maximum, kind="stable").tolist()
    return {int(sizes.places[row]): row for row in rows if sizes.places[row] >= first}
