"""The tables and sentences of one design for all scenarios."""

import math
from collections.abc import Iterator

import numpy as np

from transcenter._util.words import count, listing, number
from transcenter.analysis.sizing.assessment import Assessment
from transcenter.analysis.sizing.fresh_draws import FreshDraws, estimate
from transcenter.analysis.sizing.result import Sizing
from transcenter.model.columns import DECIDE
from transcenter.model.design import SiteDesign, capacity_used
from transcenter.model.difference import CostDifference
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.sizes import NO_SIZE
from transcenter.model.solution import tidy, tidy_difference
from transcenter.report.layout.digits import shown
from transcenter.report.tables.differences import or_no_bound
from transcenter.report.tables.table import (
    Fact,
    Field,
    Format,
    Table,
    known,
    label_of,
    table_of,
    time_fact,
)

# What the headers of the design for the average end with.
FOR_AVERAGE = " (for the average)"


def sizing_facts(sizing: Sizing) -> list[Fact]:
    return [
        Fact("Status", sizing.status),
        *_money_facts(sizing),
        Fact("Gap", known(sizing.gap), Format.SHARE),
        Fact("Expected shortage", sizing.best.shortage, Format.GOODS),
        *_saving_facts(sizing),
        Fact(f"{sizing.noun.capitalize()}s", len(sizing.futures), Format.COUNT),
        Fact("Solver", sizing.solver),
        time_fact(sizing.seconds),
    ]


def _money_facts(sizing: Sizing) -> list[Fact]:
    """Return the expected figures, and the bound on the one by which the design was chosen."""
    best = sizing.best
    cost = Fact("Expected cost", best.cost, Format.MONEY)
    if not sizing.has_prices:
        return [cost, Fact("Lower bound", known(sizing.lower_bound), Format.MONEY)]
    return [
        Fact("Expected revenue", best.revenue, Format.MONEY),
        cost,
        Fact("Expected profit", best.profit, Format.MONEY),
        Fact("Profit at most", known(0.0 - sizing.net_cost_bound), Format.MONEY),
    ]


def _saving_facts(sizing: Sizing) -> Iterator[Fact]:
    """Yield the saving, and the range that the bounds allow unless it is exact."""
    label, saving = _saving_noun(sizing).capitalize(), sizing.saving
    yield Fact(label, "not comparable" if saving is None else saving.value, Format.MONEY)
    if saving is not None and not saving.is_exact:
        yield Fact(f"{label}, at least", or_no_bound(saving.low), Format.MONEY)
        yield Fact(f"{label}, at most", or_no_bound(saving.high), Format.MONEY)


def _saving_noun(sizing: Sizing) -> str:
    return "gain in profit" if sizing.has_prices else "saving"


def expected_costs(sizing: Sizing) -> dict[str, float]:
    plans = sizing.best.planned
    names = dict.fromkeys(name for own in plans for name in own.costs)
    return {name: sizing.best.expected(own.costs.get(name, 0.0) for own in plans) for name in names}


def cost_table(sizing: Sizing) -> Table:
    costs = {name: cost for name, cost in expected_costs(sizing).items() if cost}
    return table_of(
        ("Part", Format.TEXT, list(map(label_of, costs))),
        ("Expected cost", Format.MONEY, list(costs.values())),
        totalled=["Expected cost"],
        title="Expected cost",
    )


def design_table(sizing: Sizing) -> Table:
    """Every center, and the suppliers that have something to decide."""
    network, best = sizing.futures[0].network, sizing.best
    is_built = network.site_column("capacity_cost") > 0
    is_listed = network.may_close[network.site_places] | (network.site_column("open") != DECIDE)
    has_openings = is_listed.any()
    is_listed |= is_built
    is_listed[network.center_places] = True
    places = np.flatnonzero(is_listed).tolist()

    def choices(design: SiteDesign, suffix: str) -> Iterator[Field]:
        yield "Open" + suffix, Format.TEXT, ["yes" if design.is_open[p] else "no" for p in places]
        if len(network.sizes):
            rows = design.sizes[places].tolist()
            names = [None if row == NO_SIZE else network.sizes.names[row] for row in rows]
            yield "Size" + suffix, Format.TEXT, names
        if is_built.any():
            built = [tidy(design.capacity[p]) if is_built[p] else None for p in places]
            yield "Capacity" + suffix, Format.QUANTITY, built

    loads = np.array(
        [[capacity_used(period)[places] for period in own.plan.periods] for own in best.planned]
    )
    mean = np.dot(best.probabilities, loads.mean(axis=1))
    # Where a Capacity cost is for a unit such as m3, the capacity and its use are both in that.
    units = [network.units.of_capacity.get(network.noun_of(p)) for p in places]
    return table_of(
        ("Place", Format.TEXT, [network.names[p] for p in places]),
        ("Kind", Format.TEXT, [*map(network.noun_of, places)]),
        *choices(best.design, ""),
        ("Mean use", Format.QUANTITY, list(map(tidy, mean))),
        ("Peak use", Format.QUANTITY, list(map(tidy, loads.max(axis=(0, 1))))),
        ("Unit", Format.TEXT, units if any(units) else None),
        *(choices(sizing.for_average.design, FOR_AVERAGE) if sizing.for_average else ()),
        hidden=[] if has_openings else ["Open", "Open" + FOR_AVERAGE],
        title="The design",
    )


def future_table(sizing: Sizing) -> Table:
    """Return a row for each future, under this design and under the design for the average."""
    plans = sizing.best.planned
    totals = dict.fromkeys(name for own in plans for name in own.totals)
    return table_of(
        (sizing.noun.capitalize(), Format.TEXT, [future.name for future in sizing.futures]),
        ("Probability", Format.SHARE, sizing.best.probabilities),
        *_outcome_fields(sizing, sizing.best, ""),
        *((label_of(k), Format.QUANTITY, [own.totals.get(k) for own in plans]) for k in totals),
        *(_outcome_fields(sizing, sizing.for_average, FOR_AVERAGE) if sizing.for_average else ()),
        hidden=["Revenue" + FOR_AVERAGE],
        title=f"Each {sizing.noun} under the design",
    )


def _outcome_fields(sizing: Sizing, assessment: Assessment, suffix: str) -> Iterator[Field]:
    """The money of the design for the average is left out where serving less would flatter it."""
    left_out = {i for i, _ in sizing.failures} if suffix else set()
    operations = assessment.operations
    compared = [None if i in left_out else own for i, own in enumerate(operations)]
    costs = [tidy(own.costs.total) if own else None for own in compared]
    yield "Total cost" + suffix, Format.MONEY, costs
    if sizing.has_prices:
        yield (
            "Revenue" + suffix,
            Format.MONEY,
            [tidy(own.revenue) if own else None for own in compared],
        )
        profits = [
            tidy_difference(own.revenue, own.costs.total) if own else None for own in compared
        ]
        yield "Profit" + suffix, Format.MONEY, profits
    shortages = [own.shortage if own else None for own in operations]
    yield "Shortage" + suffix, Format.QUANTITY, shortages


def fresh_table(fresh: FreshDraws, has_prices: bool) -> Table:
    """Return a row for each design. Every mean of money is followed by its standard error."""
    trials = fresh.trials
    costs, errors = zip(*(estimate(trial.cost) for trial in trials), strict=True)
    profits, profit_errors = zip(*(estimate(trial.profit) for trial in trials), strict=True)
    failed = [int(np.isnan(trial.cost).sum()) for trial in trials]
    return table_of(
        ("Design", Format.TEXT, ["This design", "For the average"][: len(trials)]),
        ("Mean cost", Format.MONEY, costs),
        ("Standard error", Format.MONEY, errors),
        ("Mean profit", Format.MONEY, profits if has_prices else None),
        ("Profit standard error", Format.MONEY, profit_errors if has_prices else None),
        ("Draws with shortage", Format.COUNT, [int((own.shortage > 0).sum()) for own in trials]),
        ("Mean shortage", Format.QUANTITY, [estimate(trial.shortage)[0] for trial in trials]),
        ("Draws without a plan", Format.COUNT, failed),
        hidden=["Draws without a plan"] * (not any(failed)),
        title="On fresh draws",
    )


def verdict(sizing: Sizing, labels: UnitLabels = NO_LABELS) -> str:
    """Say what the design saves against designing for the average, or why no figure can say."""
    other, saving, noun = sizing.for_average, sizing.saving, _saving_noun(sizing)
    if other is None:
        sentences = [sizing.doubt, f"So there is no {noun} to give."]
    elif saving is None:
        sentences = [_why_not_comparable(sizing, other), sizing.doubt]
    else:
        sentences = [_saving_in_words(sizing, saving, other, labels), saving.caveat(f"the {noun}")]
        sentences.append(sizing.doubt)
    if sizing.has_prices:
        sentences.insert(0, "The design is chosen for the greatest expected profit.")
    return " ".join(sentence for sentence in sentences if sentence)


def _saving_in_words(
    sizing: Sizing, saving: CostDifference, other: Assessment, labels: UnitLabels
) -> str:
    if not saving.value and saving.is_exact:
        return "A design for the average does as well as this one."
    if not saving.value:
        return "No design was found that does better than a design for the average."
    amount = shown(saving.value, Format.MONEY, labels)
    if other.net_cost:
        amount += f" ({saving.value / abs(other.net_cost):.2%})"
    subject = "This design" if saving.is_exact else "With the plans found, this design"
    if sizing.has_prices:
        return (
            f"{subject} earns {amount} more than a design for the average, "
            f"whose expected profit is {shown(other.profit, Format.MONEY, labels)}."
        )
    return (
        f"{subject} saves {amount} against a design for the average, "
        f"whose expected cost is {shown(other.cost, Format.MONEY, labels)}."
    )


def _why_not_comparable(sizing: Sizing, other: Assessment) -> str:
    """Name the futures that the design for the average cannot serve."""
    failures = []
    for i, short in sizing.failures:
        operation = other.operations[i]
        if operation is None or short is None:
            outcome = "no plan at all"
        elif math.isinf(operation.doubt):
            outcome = f"up to {_rounded(short)} short"
        else:
            outcome = f"{_rounded(short)} short"
        failures.append(f"{sizing.futures[i].name} ({outcome})")
    text = f"A design for the average cannot serve {listing(failures, 4)}"
    if len(failures) > 4:
        text += f", of {count(len(sizing.futures), sizing.noun)}"
    figure, noun = "profit" if sizing.has_prices else "cost", _saving_noun(sizing)
    return f"{text}. Its {figure} is therefore no fair comparison, and no {noun} is given."


def remarks_on_draws(sizing: Sizing, fresh: FreshDraws) -> Iterator[str]:
    settings = sizing.network.settings
    text = f"The status and the figures above concern {count(len(sizing.futures), 'draw')}"
    text += f" of Seed {settings.seed}, for which the design was chosen."
    if len(sizing.futures) != settings.draws:
        text += f" Set Draws to any number but its default of {settings.draws:,} to have that many."
    yield text
    if not fresh.count:
        return
    text = f"The design was then tried on {count(fresh.count, 'fresh draw')}."
    if fresh.saving is not None:
        saving, error = fresh.saving
        gains = "gains" if sizing.has_prices else "saves"
        if saving.value:
            text += (
                f" There it {gains if saving.value > 0 else 'loses'} "
                f"{_rounded(abs(saving.value))} against a design for the average, with a standard "
                f"error of {_rounded(error)}."
            )
        if not saving.is_exact:
            caveat = saving.caveat(f"the {_saving_noun(sizing)} on these draws")
            text += f" Not every plan is proven. {caveat}"
    short = int((fresh.trials[0].unserved > 0).sum())
    if short:
        text += (
            f" In {short:,} of them it leaves demand unmet that has no Shortage cost, and so adds "
            "nothing to the mean cost."
        )
    yield text


def _rounded(value: float) -> str:
    return number(round(value, 2) if abs(value) >= 100 else float(f"{value:.4g}"))
