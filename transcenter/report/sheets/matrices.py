"""When a leg's plan is shown as a matrix."""

from transcenter.model.leg import Leg
from transcenter.model.plan import Plan

# Past this a matrix is nearly all zeros, and the shipment list reads better.
MOST_MATRIX_COLUMNS, MOST_MATRIX_CELLS = 250, 50_000
# About what one printed page holds.
PAGE_COLUMNS, PAGE_ROWS = 20, 50


def has_matrix(leg: Leg) -> bool:
    rows, columns = len(leg.rows), len(leg.columns)
    return columns <= MOST_MATRIX_COLUMNS and rows * columns <= MOST_MATRIX_CELLS


def fits_page(leg: Leg) -> bool:
    return len(leg.columns) <= PAGE_COLUMNS and len(leg.rows) <= PAGE_ROWS


def reads_as_matrix(plan: Plan, leg_number: int) -> bool:
    """It fits a page, or is more than half full. Any other plan reads better as a list."""
    leg = plan.network.legs[leg_number]
    rows, columns = len(leg.rows), len(leg.columns)
    is_full = 2 * len(plan.flows[leg_number].lanes) > rows * columns
    return has_matrix(leg) and (is_full or fits_page(leg))
