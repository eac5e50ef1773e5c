"""The macros that list a workbook's names and sheets."""

from tests.excel.hosts.vba import to_python


def test_the_add_in_lists_every_name_with_its_formula(load):
    vba = load()
    book = vba.excel.workbook.name
    assert list(to_python(vba.run("TranscenterNamesOf", book))) == ["names"]
    vba.excel.add_module(
        'Sub Define()\nActiveWorkbook.Names.Add "rate", "=0.5"\n'
        'ActiveWorkbook.Names.Add "solver_adj", "=Sheet1!$A$1:$B$2", False\nEnd Sub',
        name="Setup",
    )
    vba.run("Define")
    found = list(to_python(vba.run("TranscenterNamesOf", book)))
    assert found == ["names", "rate", "=0.5", "solver_adj", "=Sheet1!$A$1:$B$2"]


def test_the_add_in_describes_every_sheet(load):
    vba = load()
    found = list(to_python(vba.run("TranscenterSheetsOf", vba.excel.workbook.name)))
    assert found == ["sheets", "Sheet1", -1, False, False, False, 0, 0]
