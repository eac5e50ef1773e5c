"""The tables Settings and Scenarios, which go with either kind of copy."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields

from transcenter.model import schema
from transcenter.model.scenario import Change
from transcenter.model.settings import SPECS, Settings
from transcenter.report.inputs.rows import Row, table_pages
from transcenter.report.pages import Page, Value


def settings_pages(settings: Settings) -> list[Page]:
    """Return the settings that are not at their defaults, whether a table or a flag gave them."""
    return list(table_pages(schema.SETTINGS, list(_setting_rows(settings))))


def scenario_pages(changes: Sequence[Change]) -> list[Page]:
    return list(table_pages(schema.SCENARIOS, [_change_row(change) for change in changes]))


def _change_row(change: Change) -> Row:
    """Probabilities that were at fault get a word, so that their loss is spoken of again."""
    probability = "unusable" if math.isnan(change.probability or 0) else change.probability
    return vars(change) | {"percent": _percent(change.percent), "probability": probability}


def _setting_rows(settings: Settings) -> Iterator[Row]:
    for setting in fields(settings):
        value, spec = getattr(settings, setting.name), SPECS[setting.name]
        if value == setting.default:
            continue
        if spec.kind == "switch":
            value = "yes" if value else "no"
        elif spec.kind == "percent":
            value = _percent(value)
        elif isinstance(value, tuple):
            value = value[0] if len(value) == 1 else "; ".join(map(repr, value))
        yield {"setting": spec.label, "value": value}


def _percent(value: float | None) -> Value:
    """Below 1, a bare number could be taken for a share."""
    return f"{value!r}%" if value and abs(value) < 1 else value
