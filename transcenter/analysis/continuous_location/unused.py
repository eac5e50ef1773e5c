"""What a network states that siting does not honour."""

from collections.abc import Iterator, Sequence

import numpy as np

from transcenter._util.words import listing
from transcenter.analysis.continuous_location.geography import Geography, standing_centers
from transcenter.model.geometry import plane_points
from transcenter.model.settings import SPECS
from transcenter.model.stated import stated

_HONOURED = frozenset(
    (
        *("consumer.demand", "consumer.x", "consumer.y", "center.x", "center.y", "center.open"),
        *("center.existing", "periods", "products"),
        # `unused_settings` speaks of these, as for every command.
        *SPECS,
    )
)


def unused_inputs(geography: Geography, other_tables: Sequence[str] = ()) -> Iterator[str]:
    network, settings = geography.network, geography.network.settings
    is_listed = any(np.isfinite(leg.cost).any() for leg in network.legs)
    wholes = {
        "the suppliers": len(network.suppliers) > 0,
        "the inbound legs": len(network.suppliers) > 0,
        "the lanes and their costs": is_listed,
        "the vehicles": len(network.vehicles) > 0,
        "the sizes": len(network.sizes) > 0,
        "the recipes": bool(network.recipes),
        "the rules": bool(network.rules),
        "the units of the products": bool(network.units.names) and len(network.products) > 1,
        "any Rate per distance but the last": len(set(settings.rate_per_distance or ())) > 1,
        "X and Y": geography.is_globe and plane_points(network.consumers) is not None,
        "Latitude and Longitude": not geography.is_globe
        and network.consumers.coordinates is not None,
    }
    unused = [what for what, is_there in wholes.items() if is_there]
    for key in stated(network, _HONOURED):
        noun, _, column = key.partition(".")
        if noun in ("center", "consumer"):
            unused.append(f"the {noun}s' {getattr(network, noun + 's').schema[column].label}")
    if unused := [*dict.fromkeys([*unused, *other_tables])]:
        yield (
            "The sites are chosen by demand and distance alone, each consumer taking its nearest "
            f"center. That leaves out {listing(unused, len(unused))}. To take such things into "
            "account, solve with the new centers."
        )
    lost = np.setdiff1d(np.flatnonzero(standing_centers(network)), geography.existing)
    if lost.size:
        names = listing([f"'{network.centers.names[i]}'" for i in lost.tolist()])
        yield f"Centers with no {' and '.join(geography.axes)} serve nobody here: {names}."
