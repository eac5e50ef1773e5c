"""Every setting, declared once for the Settings table, the flags and the drop-downs."""

import math
import sys
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np

from transcenter._util.arrays import plain
from transcenter._util.words import listing, number
from transcenter.errors import InputError

METHODS = (
    "auto",
    "minplus",
    "nelder-mead",
    "nelder-mead-dual",
    "three-index",
    "network",
    "potentials",
    "least-cost",
)
SOLVERS = ("auto", "cbc", "lemon", "highs")
# These shape the costs as they are read, and can change nothing afterwards.
APPLIED_BY_READER = (
    "no_lane_from",
    "rate_per_distance",
    "distance_unit",
    "road_factor",
    "longest_lane",
    "read_by",
    "skip_outside_lanes",
)
RISKS = ("none", "normal", "worst-case", "fuzzy", "interval")

# "percent" holds 10 for 10%; "probability" holds 0.95 for 95%; "numbers" holds one for each leg.
Kind = Literal["choice", "switch", "number", "whole", "percent", "probability", "numbers"]


@dataclass(frozen=True)
class Spec:
    """How one setting is named, explained and checked."""

    label: str
    kind: Kind
    help: str
    choices: tuple[str, ...] = ()
    positive: bool = False
    largest: float = math.inf

    @property
    def flag(self) -> str:
        return "--" + self.label.lower().replace(" ", "-")

    def objection(self, value: Any) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if self.kind == "choice":
            allowed = listing(self.choices, len(self.choices), "or")
            valid, wanted = isinstance(value, str) and value in self.choices, allowed
        elif self.kind == "switch":
            valid, wanted = isinstance(value, bool), "yes or no"
        elif self.kind == "probability":
            valid, wanted = _is_number(value) and 0.5 <= value < 1, "at least 0.5 and below 1"
        else:
            values = value if self.kind == "numbers" and isinstance(value, tuple) else (value,)
            valid = bool(values) and all(map(self._allows, values))
            noun = "a whole number" if self.kind == "whole" else "a number"
            wanted = f"{noun} above 0" if self.positive else f"{noun} of 0 or more"
            wanted = f"{noun} from 0 to {self.largest:g}" if self.largest < math.inf else wanted
        if isinstance(value, tuple) and len(value) == 1 and self.kind == "numbers":
            (value,) = value
        shown = number(value) if _is_number(value) else repr(value)
        return None if valid else f"{self.label} must be {wanted}, not {shown}."

    def normalised(self, value: Any) -> Any:
        """`value` in Python's own types, with a number or a list of "numbers" as a tuple."""
        if hasattr(value, "__array__"):
            array = np.asarray(value)
            value = list(map(plain, array)) if array.ndim else plain(array[()])
        if self.kind != "numbers":
            return value
        return tuple(map(plain, value)) if isinstance(value, list | tuple) else (value,)

    def _allows(self, value: Any) -> bool:
        if not _is_number(value) or (self.kind == "whole" and not isinstance(value, int)):
            return False
        return bool(value > 0 if self.positive else value >= 0) and value <= self.largest


def _is_number(value: Any) -> bool:
    is_real = isinstance(value, int | float) and not isinstance(value, bool)
    return is_real and abs(value) <= sys.float_info.max


def _setting(default: Any, label: str, kind: Kind, help: str, **more: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(label, kind, help, **more)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The Settings table. None means not set."""

    method: str = _setting("auto", "Method", "choice", "how to solve", choices=METHODS)
    solver: str = _setting("auto", "Solver", "choice", "which solver runs", choices=SOLVERS)
    time_limit: float = _setting(
        300.0, "Time limit", "number", "seconds to work before stopping", positive=True
    )
    allow_shortage: bool = _setting(
        False, "Allow shortage", "switch", "if demand cannot be met, ship as much as possible"
    )
    no_lane_from: float | None = _setting(
        None, "No lane from", "number", "a cost at or above this means no lane", positive=True
    )
    min_open_centers: int | None = _setting(
        None,
        "Min open centers",
        "whole",
        "open at least this many centers",
    )
    max_open_centers: int | None = _setting(
        None,
        "Max open centers",
        "whole",
        "open at most this many centers",
    )
    write_off_years: float = _setting(
        1.0,
        "Write-off years",
        "number",
        "spread Opening and Closing costs over this many years",
        positive=True,
    )
    next_best_designs: int | None = _setting(
        None,
        "Next-best designs",
        "whole",
        "how many other choices of sites to list; 3 where today's sites are known",
        largest=20,
    )
    single_sourcing: bool = _setting(
        False, "Single sourcing", "switch", "serve each consumer from one place"
    )
    rate_per_distance: tuple[float, ...] | None = _setting(
        None, "Rate per distance", "numbers", "cost per unit and distance, for all legs or each"
    )
    distance_unit: str = _setting(
        "km", "Distance unit", "choice", "unit of rates and lane lengths", choices=("km", "miles")
    )
    road_factor: float = _setting(
        1.0, "Road factor", "number", "road distance over that between coordinates", positive=True
    )
    longest_lane: float | None = _setting(
        None, "Longest lane", "number", "no computed lane is longer by road", positive=True
    )
    least_cost_rule: str = _setting(
        "table",
        "Least cost rule",
        "choice",
        "where the method least-cost seeks the cheapest lane",
        choices=("table", "row"),
    )
    risk: str = _setting("none", "Risk", "choice", "how to treat uncertain costs", choices=RISKS)
    confidence: float = _setting(
        0.95, "Confidence", "probability", "chance that the cost stays below the figure given"
    )
    cost_spread: float | None = _setting(
        None, "Cost spread", "percent", "uncertainty in percent for lanes that state none"
    )
    demand_spread: float | None = _setting(
        None, "Demand spread", "percent", "Demand SD in percent for consumers that state none"
    )
    draws: int = _setting(1000, "Draws", "whole", "how many cases to simulate", positive=True)
    seed: int = _setting(0, "Seed", "whole", "the same seed gives the same draws")
    emissions_price: float | None = _setting(
        None, "Emissions price", "number", "the cost of each unit of emissions"
    )
    max_emissions: float | None = _setting(
        None, "Max emissions", "number", "the most that the whole plan may emit"
    )
    max_average_distance: float | None = _setting(
        None, "Max average distance", "number", "the most that a delivered unit travels on average"
    )
    service_distance: float | None = _setting(
        None, "Service distance", "number", "the longest lane that counts towards Service share"
    )
    service_share: float | None = _setting(
        None,
        "Service share",
        "percent",
        "the least percentage of demand within Service distance",
        largest=100,
    )
    new_centers: int | None = _setting(
        None, "New centers", "whole", "how many centers to place with locate", positive=True
    )
    gap: float | None = _setting(
        None, "Gap", "percent", "stop once the plan is proven within this percentage of the best"
    )
    read_by: str = _setting(
        "auto",
        "Read by",
        "choice",
        "whether a model stored by Solver or the labels say what a sheet means",
        choices=("auto", "solver-model", "labels"),
    )
    skip_outside_lanes: bool = _setting(
        False,
        "Skip outside lanes",
        "switch",
        "leave out lanes to or from places that are not listed",
    )
    results: str = _setting(
        "full",
        "Results",
        "choice",
        "how many result sheets: all, about six, or only the summary, throughputs and plans",
        choices=("full", "standard", "brief"),
    )

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            is_default = isinstance(value, int | float | str | None) and value == setting.default
            if not is_default and (objection := SPECS[setting.name].objection(value)):
                raise InputError(objection)

    @property
    def counts_openings(self) -> bool:
        """Whether Min or Max open centers is set. Even a Min of 0 leaves places free to close."""
        return self.min_open_centers is not None or self.max_open_centers is not None

    def overridden(self, **values: Any) -> "Settings":
        """Return a copy in which each value that is not None wins."""
        if unknown := [name for name in values if name not in SPECS]:
            known = listing(list(SPECS), len(SPECS))
            raise InputError(f"There is no setting {unknown[0]}; there are {known}.")
        given = {
            name: SPECS[name].normalised(value)
            for name, value in values.items()
            if value is not None
        }
        return replace(self, **given) if given else self


SPECS: dict[str, Spec] = {each.name: each.metadata["spec"] for each in fields(Settings)}
