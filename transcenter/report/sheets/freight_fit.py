"""The sheet that shows rates which were fitted to the freight paid, and how far off they are."""

from collections.abc import Iterator

from transcenter.model.rates import Tariff
from transcenter.report.pages import Block, Chart, Note, Page
from transcenter.report.tables import rates


def freight_fit_pages(tariff: Tariff | None, distance_unit: str) -> Iterator[Page]:
    """Yield the sheet, unless no rates were fitted."""
    fitted_rates, summary = rates.fitted_rates(tariff), rates.fit_table(tariff, distance_unit)
    if tariff is None or fitted_rates is None or summary is None:
        return
    blocks: list[Block] = [
        Note("No rates were given for these legs, so they were fitted to Freight paid in History."),
        *(
            Note(
                f"The rate {leg} is a guess. History lacks that leg's freight, so it repeats "
                "a fitted rate. Replace it with your own.",
                "warning",
            )
            for leg in rates.guessed_legs(tariff)
        ),
        fitted_rates,
        Note(fitted_rates.note),
        summary,
        Note(summary.note),
    ]
    for fit in tariff.fits:
        table, leg = rates.fit_by_distance(fit, distance_unit), rates.leg_name(fit)
        distance, unit = table.columns[0].header, fit.unit or "unit"
        blocks += [
            table,
            Note(table.note),
            Chart(f"{leg}: paid and fitted", "scatter", table, 0, [2, 3], distance, f"Per {unit}"),
            Chart(f"{leg}: the error", "scatter", table, 0, [4, 5], distance, "Share of paid"),
        ]
    yield Page("Freight fit", blocks, question="How well do the fitted rates match what was paid?")
