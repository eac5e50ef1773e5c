"""The plan as a picture: on a map where the places have coordinates, else tier by tier."""

from transcenter.model.plan import Plan
from transcenter.report.diagram.traffic import Traffic
from transcenter.report.pages import Note, Page


def diagram_pages(plan: Plan, today: Plan | None = None) -> list[Page]:
    """Return the picture's page, if anything moves. Today's plan tells which sites are new."""
    # Pillow loads only when a picture is wanted.
    from transcenter.report.diagram.ribbons import draw_ribbons
    from transcenter.report.diagram.world import draw_map

    traffic = Traffic.of(plan)
    if not len(traffic.quantity):
        return []
    picture = draw_map(traffic, today) if traffic.is_located else draw_ribbons(traffic)
    text = picture.description
    if plan.by_period:
        text += " Quantities are totals over all periods."
    if plan.network.recipes:
        text += " Recipes change quantities, so a center may ship more or less than it receives."
    return [Page("Flow diagram", [Note(text), picture], "Flow diagram")]
