"""The next-best designs, and what each costs more than the recommended one."""

import math

from transcenter._util.words import listing, number
from transcenter.analysis.next_best_designs import Alternative, NextBestDesigns
from transcenter.analysis.plan_sharing.objective import objective_of
from transcenter.model.change_costs import has_change_costs, one_time_cost
from transcenter.model.design import open_sites
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables.differences import ComparedFigure, range_fields
from transcenter.report.tables.table import Format, Table, table_of

TITLE = "Next-best designs"
# Freight rates and demand are seldom known more closely than this share.
_DATA_ERROR = 0.01
# The range of a difference is worth two columns once it is this share of the difference.
_VAGUE = 0.05
_ENDED_EARLY = "The search for them ended early, so a design that is not listed may come closer."


def designs_table(designs: NextBestDesigns) -> Table | None:
    """Return a row for the best design and for each other one, or None if there is no other."""
    if not designs.alternatives:
        return None
    best, others = designs.best, designs.alternatives
    solutions = [best, *(other.solution for other in others)]
    figure = ComparedFigure(has_prices(best.network), best.risk is not None)
    label = f"Less {figure.words}" if figure.is_profit else f"Extra {figure.words}"
    extras = [other.extra for other in others]
    one_time = [one_time_cost(solution.plan) for solution in solutions]
    is_vague = any(extra.high - extra.low > _VAGUE * abs(extra.value) for extra in extras)
    ranges = range_fields(label, [None, *extras]) if is_vague else []
    return table_of(
        ("Rank", Format.COUNT, list(range(1, len(solutions) + 1))),
        ("Design", Format.TEXT, ["The recommended one", *(_difference(o) for o in others)]),
        ("Total cost", Format.MONEY, [solution.total_cost for solution in solutions]),
        ("Profit", Format.MONEY, [s.profit for s in solutions] if figure.is_profit else None),
        (label, Format.MONEY, [None, *(extra.value for extra in extras)]),
        ("As a share", Format.SHARE, [None, *(_share(other, best) for other in others)]),
        *ranges,
        ("One-time cost", Format.MONEY, one_time if has_change_costs(best.network) else None),
        title=TITLE,
        note=_note(designs),
    )


def designs_as_json(designs: NextBestDesigns) -> list[dict[str, object]]:
    return [
        {
            "open": _open_names(other.solution),
            "opens": list(other.opens),
            "closes": list(other.closes),
            "total_cost": other.solution.total_cost,
            "extra_cost": other.extra.value,
            "extra_cost_range": other.extra.range_as_json(),
            "one_time_cost": tidy(one_time_cost(other.solution.plan)),
        }
        for other in designs.alternatives
    ]


def closest_design_sentence(designs: NextBestDesigns) -> str:
    """Return one sentence on the runner-up, or "" if there is none."""
    if not designs.alternatives:
        return ""
    closest = designs.alternatives[0]
    subject = "The next-best design" if designs.is_complete else "The closest other design found"
    subject += f" ({_first_in_lower_case(_difference(closest))})"
    share = _share(closest, designs.best)
    if not closest.extra.value or math.isnan(share):
        return f"{subject} is as good." if not closest.extra.value else ""
    percent = number(float(f"{100 * abs(share):.2g}"))
    if share < 0:
        return (
            f"Another design ({_first_in_lower_case(_difference(closest))}) is {percent}% better."
        )
    outcome = "makes {} less profit" if has_prices(designs.best.network) else "costs {} more"
    return f"{subject} {outcome.format(f'{percent}%')}."


def _note(designs: NextBestDesigns) -> str:
    sentences = ["Each row is another choice of sites, with its own cheapest shipments."]
    if _share(designs.alternatives[0], designs.best) < _DATA_ERROR:
        sentences.append(
            "A difference below 1% may be less than the error in your rates and demand, so weigh "
            "what the model leaves out."
        )
    if not designs.is_complete:
        sentences.append(_ENDED_EARLY)
    return " ".join(sentences)


def _difference(other: Alternative) -> str:
    """Such as "Houston in place of Dallas", "With Denver too" or "Without Reno"."""
    opens, closes = listing(other.opens, 5), listing(other.closes, 5)
    if other.opens and other.closes:
        return f"With {opens} in place of {closes}"
    return f"With {opens} too" if other.opens else f"Without {closes}"


def _first_in_lower_case(text: str) -> str:
    return text[0].lower() + text[1:]


def _share(other: Alternative, best: Solution) -> float:
    whole = abs(objective_of(best).cost)
    return other.extra.value / whole if whole else math.nan


def _open_names(solution: Solution) -> list[str]:
    """Return the open sites among those whose opening was to be decided."""
    network = solution.network
    is_chosen = open_sites(solution.plan) & network.may_close[network.site_places]
    return [network.names[site] for site in is_chosen.nonzero()[0].tolist()]
