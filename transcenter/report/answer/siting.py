"""The answer to "Where to build?"."""

from transcenter._util.words import count, listing
from transcenter.analysis.continuous_location import Siting
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.decision import MOST_NAMES
from transcenter.report.layout.digits import shown
from transcenter.report.pages import Answer, Format


def siting_answer(siting: Siting, labels: UnitLabels = NO_LABELS) -> Answer:
    geography = siting.geography
    existing = len(geography.existing)
    neighbours, _ = geography.nearest(siting.new_sites, geography.points)
    near = listing([geography.consumer_names[at] for at in neighbours.tolist()], MOST_NAMES)
    headline = f"Build {count(len(siting.new_sites), 'new center')}, near {near}."
    unit = f" {geography.network.settings.distance_unit}" if geography.is_globe else ""
    average = shown(siting.demand_distance / float(geography.demand.sum()), Format.QUANTITY)
    details = [
        f"Delivery then costs {shown(siting.total_cost, Format.MONEY, labels)}, "
        f"over an average distance of {average}{unit}."
    ]
    if existing:
        saving = shown(geography.rate * siting.curve[0] - siting.total_cost, Format.MONEY, labels)
        details.append(
            f"That is {saving} less than from {count(existing, 'existing center')} alone."
        )
    details.append("These are the best sites found. This is a search, so better ones may exist.")
    return Answer(headline, details)
