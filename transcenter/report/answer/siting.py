"""The answer to "Where to build?"."""

from transcenter._util.words import count, listing
from transcenter.analysis.continuous_location import Siting
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.decision import MOST_NAMES
from transcenter.report.layout.digits import shown
from transcenter.report.pages import AnswerBlock, Format


def siting_answer(siting: Siting, labels: UnitLabels = NO_LABELS) -> AnswerBlock:
    geography = siting.geography
    existing = len(geography.existing)
    neighbours, _ = geography.nearest(siting.new_sites, geography.points)
    near = listing([geography.consumer_names[at] for at in neighbours.tolist()], MOST_NAMES)
    headline = f"Build {count(len(siting.new_sites), 'new center')}, near {near}."
    unit = f" {geography.network.settings.distance_unit}" if geography.is_globe else ""

    def average(demand_distance: float) -> str:
        distance = demand_distance / float(geography.demand.sum())
        return shown(round(distance) if distance >= 100 else distance, Format.QUANTITY) + unit

    distances = f"The average delivery then goes {average(siting.demand_distance)}"
    if existing:
        alone = count(existing, "existing center")
        distances += f", against {average(siting.curve[0])} from {alone} alone"
    details = [f"{distances}.", _cost(siting, labels)]
    details.append("These are the best sites found. This is a search, so better ones may exist.")
    return AnswerBlock(headline, details)


def _cost(siting: Siting, labels: UnitLabels) -> str:
    geography = siting.geography
    if not has_rate(siting):
        return "With no Rate per distance, each cost here is only demand times distance."
    sentence = f"Delivery costs {shown(siting.total_cost, Format.MONEY, labels)}"
    if len(geography.existing):
        saving = geography.rate * siting.curve[0] - siting.total_cost
        sentence += f", which is {shown(saving, Format.MONEY, labels)} less"
    return f"{sentence}."


def has_rate(siting: Siting) -> bool:
    """Return whether the costs are money."""
    return siting.geography.network.settings.rate_per_distance is not None
