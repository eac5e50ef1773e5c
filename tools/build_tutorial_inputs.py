"""Write the tutorials' input files. The cities are real; every figure is invented.

python tools/build_tutorial_inputs.py
"""

from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.workbook.defined_name import DefinedName

TUTORIALS = Path(__file__).parents[1] / "docs" / "tutorials"
Rows = list[list[Any]]

MODEL = {
    "adj": "Week!$B$11:$D$12,Week!$B$15:$D$17",
    "opt": "Week!$B$21",
    "typ": "2",
    "neg": "1",
    "num": "4",
}
AT_MOST, EQUAL = "1", "2"
CONSTRAINTS = [
    ("$E$11:$E$12", AT_MOST, "$F$11:$F$12"),
    ("$F$15:$F$17", AT_MOST, "$G$15:$G$17"),
    ("$E$15:$E$17", EQUAL, "$F$15:$F$17"),
    ("$B$18:$D$18", EQUAL, "$B$19:$D$19"),
]


def solver_sheet(london_demand: int) -> Workbook:
    depots, shops = ["Derby", "Luton", "Swindon"], ["London", "Bristol", "Leeds"]
    rows: Rows = [
        ["Cost per pallet", *depots],
        ["Hull", 9, 14, 18],
        ["Cardiff", 13, 15, 7],
        [],
        ["Cost per pallet", *shops],
        ["Derby", 12, 13, 6],
        ["Luton", 4, 11, 15],
        ["Swindon", 8, 4, 17],
        [],
        ["Pallets", *depots, "Sent", "Supply"],
        ["Hull", 0, 0, 0, "=SUM(B11:D11)", 400],
        ["Cardiff", 0, 0, 0, "=SUM(B12:D12)", 300],
        [],
        ["Pallets", *shops, "Out", "In", "Capacity"],
        ["Derby", 0, 0, 0, "=SUM(B15:D15)", "=SUM(B11:B12)", 300],
        ["Luton", 0, 0, 0, "=SUM(B16:D16)", "=SUM(C11:C12)", 150],
        ["Swindon", 0, 0, 0, "=SUM(B17:D17)", "=SUM(D11:D12)", 220],
        ["Received", *(f"=SUM({column}15:{column}17)" for column in "BCD")],
        ["Demand", london_demand, 140, 180],
        [],
        ["Total cost", "=SUMPRODUCT(B2:D3,B11:D12)+SUMPRODUCT(B6:D8,B15:D17)"],
    ]
    book = workbook({"Week": rows})
    sheet = book["Week"]
    for cells in (*sheet["B11:D12"], *sheet["B15:D17"]):
        for cell in cells:
            cell.fill = PatternFill("solid", fgColor="FFF2CC")
    for cell in (*sheet[5], *sheet[10], *sheet[14]):
        cell.font = Font(name="Calibri", size=11, bold=True)
    for cells in sheet["B1:G21"]:
        for cell in cells:
            cell.alignment = Alignment(horizontal="right")
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    names = dict(MODEL)
    for i, (left, relation, right) in enumerate(CONSTRAINTS, 1):
        names |= {f"lhs{i}": f"Week!{left}", f"rel{i}": relation, f"rhs{i}": f"Week!{right}"}
    for name, text in names.items():
        sheet.defined_names.add(DefinedName(f"solver_{name}", attr_text=text, hidden=True))
    return book


def workbook(tables: dict[str, Rows]) -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet[1]:
            cell.font = Font(name="Calibri", size=11, bold=True)
        for column in "ABCDEFG":
            sheet.column_dimensions[column].width = 17 if column == "A" else 11
    return book


def main() -> None:
    solver_sheet(london_demand=280).save(TUTORIALS / "depots.xlsx")
    solver_sheet(london_demand=370).save(TUTORIALS / "depots_busy.xlsx")


if __name__ == "__main__":
    main()
