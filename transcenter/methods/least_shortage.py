"""Allow shortage: how little demand must go unmet, whatever it costs."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from transcenter.methods.checked import Checked, run_checked
from transcenter.model.columns import ColumnArrays
from transcenter.model.network import Network
from transcenter.model.places import Sizes
from transcenter.model.resolved_rules import resolved
from transcenter.model.solution import tidy
from transcenter.model.stated import FLOW, SELLING, TIME, stated
from transcenter.model.timing import has_end_stock
from transcenter.rules import reduced
from transcenter.run import Run, why_cut_short
from transcenter.solvers.lp.mixed import portion

_Arrays = TypeVar("_Arrays", bound=ColumnArrays)


@dataclass(frozen=True)
class Shortage:
    """A total for consumers without a Shortage cost that some plan achieves."""

    total: float
    # False if time ran out while a smaller total was still possible.
    proven: bool

    def qualify(self, found: Checked) -> Checked:
        """The cheapest plan with an unproven total is not known to be the best."""
        if self.proven:
            return found
        warning = f"{why_cut_short()} before it was proven that no plan ships more."
        return replace(
            found,
            candidate=replace(found.candidate, warnings=(*found.candidate.warnings, warning)),
            certificate=replace(found.certificate, proven=False),
        )


def smallest_shortage(network: Network, run: Run) -> Shortage | None:
    """None if no plan exists. A search leaves half of the time for finding the cheapest plan."""
    counting = _counting_shortage(network)
    is_search = bool(stated(reduced(counting), FLOW | TIME | SELLING))
    with portion(run, run.remaining / (2 if is_search else 1)) as limited:
        found = run_checked("network", counting, limited)
    if found is None:
        return None
    return Shortage(tidy(found.certificate.cost), found.certificate.proven)


def _counting_shortage(network: Network) -> Network:
    """The same plans, each costing its unpriced shortage and nothing else."""

    def counted(block: Network) -> Network:
        consumers = block.consumers
        unpriced = np.isinf(consumers.shortage_cost).astype(float)
        return replace(
            block,
            suppliers=_free(block.suppliers),
            centers=_free(block.centers),
            consumers=replace(_free(consumers), shortage_cost=unpriced),
            legs=tuple(map(_free, block.legs)),
        )

    # A rule on investment keeps the costs that it counts.
    network = resolved(network)
    # Shipping more comes before any cost, so no Gap applies.
    network = replace(network, settings=replace(network.settings, gap=None, emissions_price=None))
    free_recipes = tuple(replace(recipe, cost=0.0) for recipe in network.recipes)
    network = replace(network, recipes=free_recipes)
    if network.centers.has_site_cost.any() and network.settings.min_open_centers is None:
        # Without their fixed costs the centers would no longer be free to close.
        network = network.with_settings(min_open_centers=0)
    return _still_free_to_close(network).map_blocks(counted).map_periods(_free_of_shared_costs)


def _still_free_to_close(network: Network) -> Network:
    """A supplier may close to be rid of its stock's rules. One blank size keeps that possible."""
    gains = network.may_close & ~network.is_sized & has_end_stock(network)
    if not (places := np.flatnonzero(gains[network.supplier_places])).size:
        return network
    sizes = network.sizes
    blank = Sizes.of([""] * len(places), fixed_cost=np.zeros(len(places)))
    keys = [*sizes.schema.defaults, *sizes.unit_keys]
    columns = {k: np.append(sizes.column(k), blank.column(k)) for k in keys}
    joined = Sizes.of([*sizes.names, *blank.names], **columns)
    return replace(network, sizes=replace(joined, places=np.append(sizes.places, places)))


def _free_of_shared_costs(period: Network) -> Network:
    tables = ("suppliers", "centers", "vehicles", "sizes")
    shared = {name: _free(getattr(period, name)) for name in tables}
    return replace(period, **shared, legs=tuple(map(_free, period.legs)))


def _free(arrays: _Arrays) -> _Arrays:
    """Every column of money at 0, but no lane is still no lane, and a blank still blank."""
    keys = [spec.key for spec in arrays.schema.columns if spec.unit.startswith("money")]
    keys += [key for key in arrays.unit_keys if arrays.schema[key].key in keys]
    given = {key: values for key in keys if (values := arrays.given(key)) is not None}
    return arrays.with_columns(**{k: np.where(np.isfinite(v), 0.0, v) for k, v in given.items()})
