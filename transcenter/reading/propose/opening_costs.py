"""Whether a column headed Opening cost is a one-time cost, or another name for Fixed cost."""

from collections.abc import Sequence
from dataclasses import replace

from transcenter.model.schema import CENTERS, SUPPLIERS
from transcenter.model.settings import Settings
from transcenter.reading.load.targets import is_for
from transcenter.reading.mapping.rows import MappingRow

_OPENING, _FIXED = CENTERS["opening_cost"].label, CENTERS["fixed_cost"].label
_TELLING = (_FIXED, CENTERS["existing"].label, CENTERS["closing_cost"].label)


def with_lone_opening_cost_as_fixed(
    rows: Sequence[MappingRow], settings: Settings
) -> list[MappingRow]:
    """Textbooks call the Fixed cost of a site its opening cost.

    So the header means that, unless its table also has a Fixed cost, Existing or a Closing cost,
    or Write-off years is set.
    """
    edited = list(rows)
    if settings.write_off_years != Settings().write_off_years:
        return edited
    for table in (SUPPLIERS, CENTERS):
        own = [i for i, row in enumerate(rows) if is_for(row, table.label)]
        if any(rows[i].column.startswith(_TELLING) for i in own):
            continue
        for i in own:
            if rows[i].column.startswith(_OPENING):
                edited[i] = replace(rows[i], column=rows[i].column.replace(_OPENING, _FIXED, 1))
    return edited
