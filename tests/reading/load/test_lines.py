"""Rows of a Mapping that meet by position, shown on the table Rates."""

import numpy as np
import pytest

from tests.workbooks import workbook
from transcenter.reading.grid import Book
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.lines import lines_of
from transcenter.reading.load.loader import read_entries
from transcenter.reading.mapping.table import mapping_in

SHEETS = {"grid": "|500|900\n100|4|3\n200|6|", "list": "A|B|Fee\nx|y|7\n|z|8\n||\nx||9"}


def lines(*rows):
    """Each line as its filled cells by column."""
    mapping = "\n".join(["Table|Column|Value|From|To|Only", *(f"Rates|{row}" for row in rows)])
    book, ledger = Book(workbook(SHEETS | {"Mapping": mapping})), Ledger()
    joined = lines_of(read_entries(book, mapping_in(book), ledger)[0], ledger)
    assert not ledger.faults
    return [
        {key: texts[i] for key, texts in joined.texts.items() if texts[i]}
        | {key: own[i] for key, own in joined.figures.items() if not np.isnan(own[i])}
        for i in range(len(joined))
    ]


def test_a_row_of_values_meets_a_column_of_them_as_in_a_matrix():
    rows = "Up to size|grid!B1:C1", "Cost|grid!B2:C3", "Up to distance|grid!A2:A3"
    assert lines(*rows) == [
        {"up_to_distance": 100, "up_to_size": 500, "cost": 4},
        {"up_to_distance": 100, "up_to_size": 900, "cost": 3},
        {"up_to_distance": 200, "up_to_size": 500, "cost": 6},
    ]


@pytest.mark.parametrize(
    "rows",
    [["Charge|list[Fee]|list[A]|list[B]"], ["From|list[A]", "Charge|list!C2:C5", "To|list[B]"]],
)
def test_an_empty_name_stays_empty(rows):
    assert lines(*rows) == [
        {"origin": "x", "destination": "y", "charge": 7},
        {"destination": "z", "charge": 8},
        {"origin": "x", "charge": 9},
    ]


def test_a_typed_value_holds_for_the_lines_of_its_keys_or_makes_one():
    rows = (
        "Minimum charge|1",
        "Charge|list[Fee]|list[A]||< 9",
        "Minimum charge|2|x",
        "Cost|3|suppliers|centers",
        "Shipment size|grid!B1|suppliers|centers",
    )
    inbound = {"origin": "suppliers", "destination": "centers"}
    assert lines(*rows) == [
        {"origin": "x", "charge": 7, "minimum_charge": 2},
        {"charge": 8, "minimum_charge": 1},
        inbound | {"cost": 3, "shipment_size": 500, "minimum_charge": 1},
    ]
