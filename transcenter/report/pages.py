"""Results as content, with no positions: what a report says before a host draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.tables.table import Column, Fact, Facts, Format, Link, Matrix, Table, Value

__all__ = ["Column", "Fact", "Facts", "Format", "Link", "Matrix", "Table", "Value"]


Tone: TypeAlias = Literal["plain", "good", "warning", "bad"]


@dataclass(frozen=True)
class Note:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class AnswerBlock:
    """What to do, and a few sentences in support. It is the first block of a command's results."""

    headline: str
    # Each is a line of its own: what it costs, what it saves, how sure that is, what limits it.
    details: Sequence[str] = ()
    tone: Tone = "plain"

    @property
    def text(self) -> str:
        return "\n".join([self.headline, *self.details])


@dataclass(frozen=True)
class Warnings:
    """The warnings of a result in full, if any. A sheet shows a line of each, and a link."""

    texts: Sequence[str]


@dataclass(frozen=True)
class Chart:
    """A native chart of columns of a table on the same page, given by their positions."""

    title: str
    kind: Literal["column", "bar", "line", "scatter"]
    table: Table
    x: int
    series: Sequence[int]
    x_title: str = ""
    y_title: str = ""


@dataclass(frozen=True)
class Picture:
    """A PNG, and the size in pixels at which to show it."""

    png: bytes
    width: int
    height: int
    description: str


Block: TypeAlias = Table | Facts | Matrix | AnswerBlock | Note | Warnings | Chart | Picture


@dataclass(frozen=True)
class Page:
    """One sheet. An input page is one bare table or matrix from A1, for the reader to read."""

    name: str
    blocks: Sequence[Block]
    # It begins with the name, as in "Plan 1: Suppliers to centers". Empty for the name alone.
    title: str = ""
    is_input: bool = False
    # The question that the page answers, for the list of contents.
    question: str = ""
    labels: UnitLabels = NO_LABELS


def labelled(pages: Sequence[Page], labels: UnitLabels) -> list[Page]:
    """Return the pages with the currency and unit that their figures are to be shown in."""
    return [page if page.is_input else replace(page, labels=labels) for page in pages]
