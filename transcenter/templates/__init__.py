"""Workbooks to start from. `python -m transcenter.templates` rebuilds the shipped ones."""

import datetime
import io
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from transcenter._util import resources
from transcenter._util.words import listing
from transcenter.errors import InputError
from transcenter.templates import blank, examples, production, shipments, studies
from transcenter.templates.content import Content


@dataclass(frozen=True)
class Template:
    """Its sheets come from `content`. The one without is drawn by `formulas.build`."""

    title: str
    about: str
    content: Callable[[], Content] | None = None


TEMPLATES = {
    "paper_example": Template(
        "The paper's example", "2 suppliers, 3 centers, 3 consumers", examples.paper_example
    ),
    "two_stage": Template(
        "Two stages", "plants, centers with capacities, and towns", examples.two_stage
    ),
    "multi_layer": Template("Several layers", "two layers of centers", examples.multi_layer),
    "lane_list": Template(
        "A list of lanes", "one row for each lane, with direct lanes and limits", examples.lane_list
    ),
    "network_design": Template(
        "Network design", "which centers to open, with costs by distance", examples.network_design
    ),
    "from_shipments": Template(
        "From shipments",
        "a study from a year of shipments, a tariff and today's centers",
        shipments.from_shipments,
    ),
    "vehicles_and_products": Template(
        "Vehicles and products",
        "vehicle types and products that share limits",
        examples.vehicles_and_products,
    ),
    "uncertainty": Template(
        "Uncertainty", "uncertain costs and demand, and scenarios", examples.uncertainty
    ),
    "seasons": Template("Seasons", "monthly demand, stock and a lead time", studies.seasons),
    "production": Template(
        "Production", "recipes, weights, prices and rules of your own", production.production
    ),
    "where_to_build": Template(
        "Where to build", "sites for new centers, from coordinates", studies.where_to_build
    ),
    "formulas": Template("Formulas", "the paper's example in worksheet formulas"),
}
NAMES = tuple(TEMPLATES)


def create(name: str, path: str | Path, size: str | None = None) -> None:
    """Save the template `name` as a new file; with a `size` such as "5x3x12", an empty one."""
    from transcenter.files.write import replacing

    path = Path(path)
    if name not in TEMPLATES:
        raise InputError(f"There is no template '{name}'; choose {listing(NAMES, 99, 'or')}.")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"Cannot write {path}: its name must end in .xlsx.")
    if os.path.lexists(path):
        raise InputError(f"{path} already exists; choose another name, or delete it first.")
    data = shipped(name).read_bytes() if size is None else generate(name, size)
    with replacing(path) as file:
        file.write(data)


def shipped(name: str) -> Path:
    return resources.folder("workbook_templates") / f"{name}.xlsx"


def generate(name: str, size: str | None = None) -> bytes:
    """The template's file. The same code gives the same bytes."""
    import xlsxwriter

    from transcenter.templates.drawing import draw

    template, file = TEMPLATES[name], io.BytesIO()
    content = template.content() if template.content else None
    if size is not None:
        if content is None:
            raise InputError(f"The template {name} comes in one size only.")
        content = blank.emptied(content, blank.parse_size(size))
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": template.title, "created": datetime.datetime(2026, 1, 1)})
        if content:
            draw(book, template.title if size is None else "Your network", content)
        else:
            # Imported here, as it brings the solvers along.
            from transcenter.templates import formulas

            formulas.build(book)
    return file.getvalue()
