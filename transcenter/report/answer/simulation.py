"""The answer of Simulate: how large each center should be, and how far the cost varies."""

from transcenter._util.words import count, listing
from transcenter.analysis.simulation import Simulation
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.selling import has_prices
from transcenter.report.answer.decision import MOST_AMOUNTS
from transcenter.report.layout.digits import shown
from transcenter.report.pages import AnswerBlock, Format


def simulation_answer(simulation: Simulation, labels: UnitLabels = NO_LABELS) -> AnswerBlock:
    is_priced, draws = has_prices(simulation.network), len(simulation.cases)
    noun = "profit" if is_priced else "cost"
    spread = simulation.spread(noun)
    mean, low, high = (
        shown(_estimate(each), Format.MONEY, labels)
        for each in (spread.mean, spread.p5, spread.p95)
    )
    best = "most profitable" if is_priced else "cheapest"
    sentences = [
        _sizes(simulation, labels),
        f"The {noun} is {mean} on average, and from {low} to {high} in 90% of the draws.",
        f"These are estimates, from the {best} plan for each of {count(draws, 'random case')}.",
    ]
    if simulation.short_draws:
        sentences.append(
            f"Demand is not met in {shown(simulation.short_draws / draws, Format.SHARE)} of them. "
            "Unmet demand adds to the cost only where it has a Shortage cost."
        )
    if (simulation.full * simulation.used).any():
        sentences.append(
            "A center at its Max may want to be larger: clear the Max to see by how much."
        )
    headline, *details = filter(None, sentences)
    return AnswerBlock(headline, details, "plain" if simulation.is_complete else "warning")


def _sizes(simulation: Simulation, labels: UnitLabels) -> str:
    centers = zip(simulation.network.centers.names, simulation.centers, strict=True)
    used = sorted((each for each in centers if each[1].p95), key=lambda each: -each[1].p95)
    parts = [
        f"{name} for {shown(_estimate(spread.p95), Format.GOODS, labels)}" for name, spread in used
    ]
    if not parts:
        return ""
    return f"Size {listing(parts, MOST_AMOUNTS)}. Each is then large enough in 95% of the draws."


def _estimate(value: float) -> float:
    """Return a figure from random draws without the digits that another seed would change."""
    return float(f"{value:.4g}")
