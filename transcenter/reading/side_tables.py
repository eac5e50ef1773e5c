"""The tables that also go with a model stored by Solver: Settings and Current plan."""

from transcenter.model.baseline import CurrentShipment
from transcenter.model.settings import Settings
from transcenter.reading.grid import Book
from transcenter.reading.load.current_plan import shipments_of
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.loader import read_entries
from transcenter.reading.load.periods import Calendar
from transcenter.reading.load.settings import load_settings
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.tables.layout import current_plan_rows
from transcenter.reading.propose.tables.settings import settings_elsewhere, settings_table_rows
from transcenter.reading.request import Request


def read_settings(book: Book, request: Request, findings: Findings) -> Settings:
    rows = settings_table_rows(book, findings)
    rows += settings_elsewhere(book, rows, findings)
    return load_settings(book, rows, request, Ledger(findings.faults, findings.warnings))


def read_current_plan(book: Book, findings: Findings) -> tuple[CurrentShipment, ...]:
    ledger = Ledger(findings.faults, findings.warnings)
    entries, _ = read_entries(book, current_plan_rows(book, findings), ledger)
    return shipments_of(entries, Calendar(), 1.0, ledger)
