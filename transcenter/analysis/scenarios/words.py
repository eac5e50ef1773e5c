"""The words under What, and the column or setting that each one changes."""

from dataclasses import replace

from transcenter._util.spelling import suggestion
from transcenter._util.words import listing
from transcenter.analysis.scenarios.rules_and_recipes import OFF
from transcenter.analysis.scenarios.targets import kind_of
from transcenter.errors import InputError
from transcenter.model.columns import ColumnSpec
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.schema import CENTERS, CONSUMERS, LANES, SIZES, SUPPLIERS, VEHICLES
from transcenter.model.settings import SPECS
from transcenter.model.stated import FLOW
from transcenter.rules import PROGRAM

# This changes all that a lane charges for what it carries: its Cost and its Load cost.
RATES = "rates"


def _columns() -> dict[str, dict[str, ColumnSpec]]:
    """For each What, the column that it changes for each kind of Where. A blank is the first."""
    opening = {"center": CENTERS["open"], "supplier": SUPPLIERS["open"], "lane": LANES["cost"]}
    switch = replace(CENTERS["open"], key=OFF)
    found = {"close": {**opening, "rule": switch, "recipe": switch}, "open": opening}
    for table in (CENTERS, SUPPLIERS, CONSUMERS, LANES, VEHICLES, SIZES):
        for spec in table.columns:
            by_label = (spec.label.lower(),) if spec.key in table.defaults else ()
            for what in by_label if spec.whats is None else spec.whats:
                found.setdefault(what, {})[table.noun] = spec
    found["supply"]["size"], found["unit cost"]["size"] = SIZES["maximum"], SIZES["handling_cost"]
    found["capacity"] |= {"rule": RULES["maximum"], "recipe": RECIPES["maximum"]}
    found["min"]["rule"] = RULES["minimum"]
    found["min if used"] = {"rule": RULES["min_if_used"]}
    found["cost"]["recipe"] = RECIPES["cost"]
    found[RATES] = {"lane": LANES["cost"]}
    return found


COLUMNS = _columns()
# A scenario can change every number among the settings that a modelling rule honours.
SETTINGS = {
    spec.label.lower(): key
    for key, spec in SPECS.items()
    if key in PROGRAM - FLOW and spec.kind in ("number", "whole", "percent")
}
WHATS = (*COLUMNS, "sites", *SETTINGS)
_SYNONYMS = {what: what for what in (*COLUMNS, *SETTINGS)} | {
    **dict.fromkeys(("rate", "tariff", "freight", "freight cost"), RATES),
    **dict.fromkeys(("freight rate", "freight rates", "transport rate", "transport rates"), RATES),
    "closed": "close",
    "switch off": "close",
    "off": "close",
    "max": "capacity",
    "maximum": "capacity",
    "minimum": "min",
    "minimum demand": "min demand",
    "transport cost": "cost",
    "production cost": "unit cost",
}


def meaning_of(typed: str) -> tuple[str, list[str]]:
    """Return the word of `WHATS`, and the kinds of Where that it and any noun beside it allow.

    Raises `InputError` if it is no known change.
    """
    words = typed.casefold().replace("_", " ").replace("costs", "cost").split()
    whole = " ".join(words).replace("centre", "center")
    if whole in SETTINGS:
        return whole, []
    noun_of = {word: kind_of(word) for word in words if word != "size" or "load" not in words}
    nouns = set(noun_of.values()) - {None}
    rest = " ".join(w for w in words if not noun_of.get(w) and w not in ("a", "the", "of"))
    what = _SYNONYMS.get(rest, "")
    kinds = [kind for kind in COLUMNS.get(what, ()) if nouns <= {kind}]
    if kinds:
        return what, kinds
    hint = "" if what else suggestion(rest, WHATS, 0.7)
    hint = hint or f" It can be {listing(WHATS, len(WHATS), 'or')}."
    opening = f"'{typed}' is not a known change." if words else "What is empty."
    raise InputError(opening + hint)
