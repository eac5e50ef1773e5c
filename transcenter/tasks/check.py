"""Check: what was read, from which cells, and every fault. Solves nothing."""

from dataclasses import asdict

from transcenter._util.words import count, listing, number
from transcenter.analysis.current_plan.ledger import plan_of_table
from transcenter.errors import Fault, InputError
from transcenter.methods.risk import refuse_if_unsuited
from transcenter.model.network import Network
from transcenter.model.scenario import holds_sites
from transcenter.model.selling import has_prices
from transcenter.reading.request import Reading
from transcenter.report.pages import Page
from transcenter.report.sheets.check import check_page, sources_page, sources_table
from transcenter.report.tables import solver_sheet
from transcenter.rules import reduced
from transcenter.run import ProgressCallback, no_progress
from transcenter.sheets.addresses import area_text
from transcenter.tasks.outcome import Exit, Outcome
from transcenter.tasks.text import table_text
from transcenter.tasks.today import known_plans

_MAPPING_OFFER = (
    "If the data is right and was misunderstood, say what it means in a Mapping: press Map columns "
    "on the ribbon, or run transcenter mapping."
)


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    faults = (*reading.faults, *_further_faults(reading))
    if faults or reading.network is None:
        verdict = f"{count(len(faults), 'fault')} to correct."
    else:
        verdict = f"No faults. {_description(reading)}"
    advice = _MAPPING_OFFER if may_need_mapping(reading) else ""
    return Outcome(
        f"{sources_text(reading)}\n\n{verdict}".strip(),
        lambda: [check_page(verdict, reading.sources, faults, reading.warnings, advice)],
        lambda: {
            "faults": [asdict(fault) for fault in faults],
            "warnings": [str(warning) for warning in reading.warnings],
            "sources": sources_json(reading),
        },
        Exit.BAD_INPUT if faults else Exit.DONE,
        "\n".join(map(str, faults)),
        tuple(map(str, reading.warnings)),
        echoes_inputs=False,
    )


def may_need_mapping(reading: Reading) -> bool:
    """Whether the input was refused on a guess, which a Mapping could correct."""
    return bool(reading.faults) and reading.read_by not in ("mapping", "solver-model")


def reading_page(reading: Reading) -> Page:
    """The check page that goes with a result, so that it always says what was read."""
    return sources_page(_description(reading), reading.sources)


def sources_text(reading: Reading) -> str:
    return table_text(sources_table(reading.sources), 100) if reading.sources else ""


def sources_json(reading: Reading) -> list[dict[str, str]]:
    return [
        {"role": each.role, "sheet": each.area.sheet, "range": area_text(each.area)}
        for each in reading.sources
    ]


def _description(reading: Reading) -> str:
    model, network = reading.model, reading.require_network()
    if model is None:
        return _describe(network)
    return solver_sheet.description(model) + (f" {_describe(network)}" if model.outline else "")


def _describe(network: Network) -> str:
    sizes = [
        count(len(places), places.noun)
        for places in (network.suppliers, network.centers, network.consumers)
    ]
    sizes.append(count(sum(len(leg.lanes()) for leg in network.legs), "lane"))
    if network.sizes:
        places = count(len(set(network.sizes.places.tolist())), "place")
        sizes.append(f"{count(len(network.sizes), 'size')} for {places}")
    if len(network.products) > 1:
        sizes.append(count(len(network.products), "product"))
    if network.horizon:
        # In full where that is short, as a wrong order gives a wrong plan.
        names = [period.period for period in network.periods]
        shown = names if len(names) <= 13 else [*names[:6], "...", *names[-3:]]
        sizes.append(f"{count(len(names), 'period')} ({', '.join(shown)})")
    supply, demand = network.suppliers.supply.sum(), network.consumers.demand.sum()
    offered = "unlimited" if supply == float("inf") else number(supply)
    totals = f"supply {offered}, demand {number(demand)}" + " in all" * bool(network.horizon)
    if stock := network.place_column("initial_stock", 0).sum():
        totals += f", initial stock {number(stock)}"
    return f"Read {listing(sizes, len(sizes))}; {totals}.{_modelling(network)}"


def _modelling(network: Network) -> str:
    """Return a sentence that names the units, groups, recipes and rules, if there are any."""
    named = {
        "unit": network.units.names,
        "group": [group.name for group in network.groups],
        "recipe": [recipe.name for recipe in network.recipes],
        "rule": [rule.name for rule in network.rules],
    }
    parts = []
    for noun, names in named.items():
        distinct = list(dict.fromkeys(names))
        if distinct:
            parts.append(f"{count(len(distinct), noun)} ({listing(distinct)})")
    sentence = f" Also read: {listing(parts)}." if parts else ""
    if has_prices(network):
        sentence += " Consumers pay a Price, so the plan of greatest profit is sought."
    return sentence


def _further_faults(reading: Reading) -> list[Fault]:
    """Those that show only against the finished network."""
    from transcenter.analysis import scenarios

    network = reading.network
    if network is None:
        return []
    faults = []
    if reading.scenarios:
        needs_today = any(holds_sites(change.what) for change in reading.scenarios)
        today = next(known_plans(reading), None) if needs_today else None
        faults += scenarios.faults(network, reading.scenarios, today)
    try:
        if reading.current_plan:
            plan_of_table(network, reading.current_plan)
    except InputError as error:
        faults += error.faults
    try:
        reduced(network)
        refuse_if_unsuited(network, network.settings.solver)
    except InputError as error:
        faults += error.faults
    return faults
