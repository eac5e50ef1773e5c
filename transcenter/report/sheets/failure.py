"""The Summary when there is no plan. Status and Total cost keep their usual cells."""

from collections.abc import Sequence

from transcenter.report.pages import Fact, Facts, Note, Page


def failure_page(status: str, message: str, warnings: Sequence[str] = ()) -> Page:
    facts = Facts([Fact("Status", status), Fact("Total cost", "no plan")])
    notes = [Note(warning, "warning") for warning in warnings]
    return Page("Summary", [Note(message, "bad"), facts, *notes], "Summary: no shipping plan")
