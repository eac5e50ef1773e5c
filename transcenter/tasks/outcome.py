"""What a task hands to its host, and its results workbook or web page."""

import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path

from transcenter.errors import InputError
from transcenter.files.single_file import holds_results
from transcenter.reading.request import Reading
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Page

WEB_SUFFIXES = (".html", ".htm")


class Exit(IntEnum):
    DONE = 0
    NO_PLAN = 1
    BAD_INPUT = 2


@dataclass(frozen=True)
class Outcome:
    """Every task is `run(reading, progress) -> Outcome`, and raises only `TranscenterError`.

    `pages`, `json` and `plans` are functions because a large result takes longer to build than
    to solve.
    """

    # A short readable summary, for standard output.
    text: str
    pages: Callable[[], Sequence[Page]]
    json: Callable[[], Mapping[str, object]]
    exit: Exit = Exit.DONE
    # Why `exit` is not DONE, for standard error or a message box.
    message: str = ""
    warnings: tuple[str, ...] = ()
    # Whether its workbook ends with the inputs as read.
    echoes_inputs: bool = True
    # The plan for Solver's changing cells, by sheet, row and column, for a host to fill in.
    changing_cells: Mapping[tuple[str, int, int], float] | None = None
    # The plans among which a reader of the web page can switch.
    plans: Callable[[], Sequence[NamedPlan]] = tuple
    # The name of the input, for the head of the web page. The host knows it.
    subject: str = ""

    def save(self, output: Path, reading: Reading) -> None:
        """Write a web page or a workbook, as the name of `output` asks."""
        if output.suffix.lower() in WEB_SUFFIXES:
            self._save_web_page(output)
        else:
            self._save_workbook(output, reading)

    def _save_web_page(self, output: Path) -> None:
        from transcenter.files.write import replacing
        from transcenter.report.web import web_page

        content = web_page(self.pages(), self.plans(), self.subject)
        with replacing(output) as file:
            file.write(content)

    def _save_workbook(self, output: Path, reading: Reading) -> None:
        from transcenter.files.write import write_workbook
        from transcenter.report.inputs import input_pages

        inputs = []
        if self.echoes_inputs and reading.is_whole_network:
            network = reading.require_network()
            if network.settings.results != "brief":
                # The copy is in tables, however the original was read.
                settings = replace(network.settings, read_by="auto")
                inputs = input_pages(replace(reading, network=replace(network, settings=settings)))
        write_workbook(output, [*self.pages(), *inputs])


def refuse_bad_output(output: Path, source: Path | None) -> None:
    """Before the work, so that a long solve is not lost to a slip."""
    if output.suffix.lower() not in (".xlsx", *WEB_SUFFIXES):
        raise InputError(
            f"The results are a workbook or a web page, so {output} must end in .xlsx or .html."
        )
    refuse_bad_place(output, source)
    if source and _is_data_in_folder(output, source):
        raise InputError(
            f"{output} is in the input folder and holds no earlier results; choose another name."
        )


def _is_data_in_folder(output: Path, source: Path) -> bool:
    if not (source.is_dir() and zipfile.is_zipfile(output)):
        return False
    return output.absolute().parent.samefile(source) and not holds_results(output)


def refuse_bad_place(output: Path, source: Path | None) -> None:
    try:
        if not output.absolute().parent.is_dir():
            raise InputError(f"There is no folder {output.parent} to write {output.name} into.")
        if source and output.exists() and source.exists() and output.samefile(source):
            raise InputError(f"{output} is the input, which is never changed; choose another name.")
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}.") from None
