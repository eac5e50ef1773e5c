"""What the Where of a scenario's row stands for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter._util.spelling import suggestion
from transcenter._util.words import count, listing
from transcenter.errors import InputError
from transcenter.model.names import NameIndex, key_of
from transcenter.model.network import Network

PLACES = ("supplier", "center", "consumer")
# These kinds are only considered where the network has any.
_OPTIONAL = ("size", "rule", "recipe")
_KINDS = {kind: kind for kind in (*PLACES, "lane", "vehicle", *_OPTIONAL)} | {
    "plant": "supplier",
    "centre": "center",
    "warehouse": "center",
    "customer": "consumer",
    "leg": "lane",
}
# The lanes that planners mean by these words.
DIRECTIONS = {"inbound": "suppliers to centers", "outbound": "to consumers"}


@dataclass(frozen=True, eq=False)
class Target:
    kind: str
    # As a sentence would name it.
    text: str
    # Which places of the kind, or which vehicles or sizes. For lanes, which cells of each leg.
    chosen: tuple[BoolArray, ...]
    product: int | None = None
    # For "A to B": each pair of places that it could mean, and the vehicle if one is named.
    pairs: tuple[tuple[int, int], ...] = ()
    vehicle: int | None = None
    # The name of one period; with None, every period.
    period: str | None = None
    # Whether it says "in each period".
    is_each_period: bool = False
    # The product or the group of products, as a sentence would name it.
    product_text: str = ""
    # For a group: its further products, and its places of further kinds.
    more_products: tuple[int, ...] = ()
    more_kinds: tuple["Target", ...] = ()

    def periods(self, network: Network) -> list[Network]:
        return [period for period in network.periods if self.period in (None, period.period)]


def kind_of(word: str) -> str | None:
    """
    >>> kind_of("Warehouses"), kind_of("leg"), kind_of("cost")
    ('center', 'lane', None)
    """
    return _KINDS.get(word.casefold().removesuffix("s"))


def find_targets(network: Network, where: str, kinds: Sequence[str]) -> list[Target]:
    """Read `where` as one of `kinds`; left blank, it is all of the first. Raises `InputError`.

    A group gives a target for each kind of place in it, and for each of its products.
    """
    where = " ".join(where.split())
    kinds = [kind for kind in kinds if kind not in _OPTIONAL or _names(network, kind)] or kinds
    target = _qualified(network, where, kinds)
    if target is None:
        raise InputError(_why_not(network, where, kinds))
    return [
        replace(target, kind=part.kind, chosen=part.chosen, product=product)
        for part in (target, *target.more_kinds)
        for product in (target.product, *target.more_products)
    ]


def _qualified(network: Network, where: str, kinds: Sequence[str]) -> Target | None:
    """A target, perhaps followed by "for" a product and "in" a period, in either order."""
    if target := _find(network, where, kinds):
        return target
    for rest, name in [("", where), *_splits(where, "for")]:
        products, text = _products(network, name)
        target = _qualified(network, rest, kinds) if products else None
        if target and target.product is None:
            first, *more = products
            return replace(target, product=first, product_text=text, more_products=tuple(more))
    # A number alone is a leg, never a period.
    for rest, name in [*[("", where)] * (not where.isdecimal()), *_splits(where, "in")]:
        period = _period(network, name)
        is_each = bool(re.fullmatch(r"(?i)(each|every|all) periods?", name))
        target = _qualified(network, rest, kinds) if period or is_each else None
        if target and target.period is None and not target.is_each_period:
            return replace(target, period=period, is_each_period=is_each)
    return None


def _products(network: Network, typed: str) -> tuple[list[int], str]:
    """Return the product of this name, or else those of this group, and the words for them."""
    names = [product.name for product in network.products]
    found = NameIndex(names).find(typed)
    if found:
        return found[:1], names[found[0]]
    return _group(network, "product", names, typed)


def _group(network: Network, noun: str, names: Sequence[str], typed: str) -> tuple[list[int], str]:
    """Return the positions among `names` of a group's members, and the words for the group.

    The word "group" may come first, which tells a group from a place or product of its name.
    """
    keys = {key_of(typed), key_of(typed).removeprefix("group ")}
    groups = [g for g in network.groups if g.noun == noun and key_of(g.name) in keys]
    if not groups:
        return [], ""
    members = {name for group in groups for name in group.members}
    return [i for i, name in enumerate(names) if name in members], f"group {groups[0].name}"


def _period(network: Network, typed: str) -> str | None:
    index = NameIndex([period.period for period in network.periods if period.period])
    found = index.find(typed) or index.find(re.sub(r"(?i)^period ", "", typed))
    return index.names[found[0]] if found else None


def _names(network: Network, kind: str) -> Sequence[str]:
    if kind == "lane":
        return [leg.name for leg in network.legs]
    if kind == "size":
        sizes = zip(network.sizes.names, network.sizes.places.tolist(), strict=True)
        return [f"{name} of {network.names[place]}" for name, place in sizes]
    if kind in ("rule", "recipe"):
        return [row.name for row in getattr(network, f"{kind}s")]
    places: Sequence[str] = getattr(network, f"{kind}s").names
    return places


def _splits(text: str, word: str) -> Iterator[tuple[str, str]]:
    """What stands before and after each `word`, since a name may hold that word too."""
    for found in re.finditer(rf"(?:^| )(?:{word}) ", text, re.IGNORECASE):
        yield text[: found.start()], text[found.end() :]


def _options(network: Network, text: str, kinds: Sequence[str]) -> list[Target]:
    """Each reading of `text` as a name, a kind and a name, a group, or all of a kind."""

    def by_name(kind: str, typed: str) -> list[Target]:
        names = _names(network, kind)
        found = NameIndex(names).find(typed)
        if not found and kind == "lane" and typed.isdecimal() and 0 < int(typed) <= len(names):
            found = [int(typed) - 1]
        noun = "leg" if kind == "lane" else kind
        return [_target(network, kind, found, f"{noun} {names[found[0]]}")] if found else []

    first, _, rest = text.partition(" ")
    options = [option for kind in kinds for option in by_name(kind, text)]
    if not options and (kind := kind_of(first)) in kinds and kind:
        options = by_name(kind, rest)
    options = options or _group_of_places(network, text, kinds)
    if not options and kind_of(first) in kinds:
        options = _group_of_places(network, rest, [kind_of(first) or ""])
    if not options and "size" in kinds:
        options = _sizes_of(network, text)
    group = text.casefold().removeprefix("all").strip()
    if not options and (kind := kind_of(group) if group else kinds[0]) in kinds and kind:
        options = [_target(network, kind, range(len(_names(network, kind))), f"all {kind}s")]
    return options


def _group_of_places(network: Network, typed: str, kinds: Sequence[str]) -> list[Target]:
    """Return one target for the group's places of all these kinds, or nothing."""
    parts = []
    for kind in kinds:
        if kind in PLACES:
            members, text = _group(network, kind, _names(network, kind), typed)
            parts += [_target(network, kind, members, text)] if members else []
    if not parts:
        return []
    first, *more = parts
    is_whole = len(parts) == sum(f"group {group.name}" == first.text for group in network.groups)
    text = first.text if is_whole or more else f"the {first.kind}s of {first.text}"
    return [replace(first, text=text, more_kinds=tuple(more))]


def _sizes_of(network: Network, text: str) -> list[Target]:
    """Read "sizes of" a place or a group."""
    found = re.fullmatch(r"(?i)(all )?sizes of (.+)", text)
    if found is None:
        return []
    places = NameIndex(network.names).find(found[2])
    groups = [] if places else _group_of_places(network, found[2], PLACES)
    for group in groups:
        places = np.flatnonzero(_places_of(network, group)).tolist()
    rows = np.flatnonzero(np.isin(network.sizes.places, places))
    if not rows.size:
        return []
    name = groups[0].text if groups else network.names[network.sizes.places[rows[0]]]
    return [_target(network, "size", rows.tolist(), f"the sizes of {name}")]


def _places_of(network: Network, target: Target) -> BoolArray:
    """Return a target's suppliers, centers and consumers as a choice among all places."""
    places = np.zeros(network.place_count, dtype=bool)
    for part in (target, *target.more_kinds):
        places[getattr(network, f"{part.kind}_places")] = part.chosen[0]
    return places


def _target(network: Network, kind: str, members: Sequence[int], text: str) -> Target:
    chosen = np.isin(np.arange(len(_names(network, kind))), members)
    if kind != "lane":
        return Target(kind, text, (chosen,))
    legs = zip(network.legs, chosen, strict=True)
    return Target(kind, text, tuple(np.full(leg.cost.shape, is_chosen) for leg, is_chosen in legs))


def _find(network: Network, text: str, kinds: Sequence[str]) -> Target | None:
    options = _options(network, text, kinds)
    if not options and "lane" in kinds:
        options = _lanes(network, text)
    if len(options) > 1:
        meanings = listing([f"'{option.text}'" for option in options], conjunction="or")
        raise InputError(f"'{text}' has more than one meaning; write {meanings}.")
    return options[0] if options else None


def _ends(text: str) -> Iterator[tuple[str, str]]:
    text = " ".join(re.sub("→|->", " to ", text).split())
    text = DIRECTIONS.get(re.sub(r" (leg|lane)s?$", "", text.casefold()), text)
    if text.casefold().startswith("from "):
        yield text[5:], ""
        yield from _splits(text[5:], "to")
    yield from _splits(text, "to")


def _lanes(network: Network, text: str) -> list[Target]:
    """Read "A to B", "from A" or "to B", each perhaps with "by" and a vehicle."""
    vehicles = _names(network, "vehicle")
    carried = [("", text), *_splits(text, "by")]
    readings = [(rest, i) for rest, name in carried for i in NameIndex(vehicles).find(name)]
    options = [
        _between(network, origin, destination, vehicle)
        for rest, vehicle in [(text, None), *readings]
        for start, end in (_ends(rest) if rest else [("", "")])
        for origin in _side(network, start)
        for destination in _side(network, end)
    ]
    # Where a center and a consumer share a name, usually only one reading has lanes.
    existing = [option for option in options if has_lanes(network, option)]
    if existing or not options:
        return existing
    return [replace(options[0], pairs=tuple(pair for option in options for pair in option.pairs))]


def _side(network: Network, text: str) -> list[tuple[str, BoolArray]]:
    """Each set of places that one end of a lane could mean, with its description."""
    if text.casefold() in ("", "all") and not NameIndex(network.names).find(text):
        return [("", np.ones(network.place_count, dtype=bool))]
    return [(each.text, _places_of(network, each)) for each in _options(network, text, PLACES)]


def _between(
    network: Network,
    origin: tuple[str, BoolArray],
    destination: tuple[str, BoolArray],
    vehicle: int | None,
) -> Target:
    (start, starts), (end, ends) = origin, destination
    chosen = []
    for leg in network.legs:
        cells = starts[leg.origins] & ends[leg.destinations]
        chosen.append(cells if vehicle is None else cells & (leg.vehicle == vehicle))
    by = "" if vehicle is None else network.vehicles.names[vehicle]
    parts = [f"{word} {name}" for word, name in (("from", start), ("to", end), ("by", by)) if name]
    is_one = starts.sum() == ends.sum() == 1
    pairs = ((int(starts.argmax()), int(ends.argmax())),) if is_one else ()
    return Target("lane", " ".join(parts), tuple(chosen), pairs=pairs, vehicle=vehicle)


def has_lanes(network: Network, target: Target) -> bool:
    parts = [
        p if target.product is None else p.blocks[target.product] for p in target.periods(network)
    ]
    return any(
        np.isfinite(leg.cost[cells]).any()
        for part in parts
        for leg, cells in zip(part.legs, target.chosen, strict=True)
    )


def _why_not(network: Network, where: str, kinds: Sequence[str]) -> str:
    nouns = listing([kind.replace("lane", "leg") for kind in kinds], conjunction="or")
    products = [product.name for product in network.products]
    known = [name for kind in kinds for name in _names(network, kind)] + products
    known += [group.name for group in network.groups]
    if _group_of_places(network, where, PLACES):
        hint = f" For its lanes, write 'from {where}' or 'to {where}'." * ("lane" in kinds)
        return f"The group '{where}' has no {nouns}, which this change needs.{hint}"
    for kind in PLACES:
        if NameIndex(_names(network, kind)).find(where):
            hint = f" For its lanes, write 'from {where}' or 'to {where}'." * ("lane" in kinds)
            return f"'{where}' is a {kind}, but this change needs a {nouns}.{hint}"
    if "lane" in kinds and re.fullmatch(r"(?i)leg \d+", where):
        return f"There is no {where}: the network has {count(len(network.legs), 'leg')}."
    for rest, name in _splits(where, "in"):
        if _period(network, name):
            return _why_not(network, rest, kinds)
        if " for " not in name and _qualified(network, rest, kinds):
            periods = [period.period for period in network.periods]
            return NameIndex(periods).unknown("period", name)
    for rest, name in _splits(where, "for") if network.products else ():
        if _qualified(network, rest, kinds):
            return NameIndex(products).unknown("product", name)
        return _why_not(network, rest, kinds)
    if "lane" in kinds and not suggestion(where, known, 0.8):
        for rest, name in _splits(where, "by"):
            if _lanes(network, rest):
                return NameIndex(_names(network, "vehicle")).unknown("vehicle", name)
            return _why_not(network, rest, kinds)
        for ends in sorted(_ends(where), key=lambda ends: not ends[1]):
            for typed in ends:
                if not _side(network, typed):
                    return NameIndex(network.names).unknown("place", typed)
    return NameIndex(known).unknown(nouns, where)
