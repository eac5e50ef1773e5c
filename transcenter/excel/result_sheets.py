"""Which sheets are ours, and their replacement by new results.

A result sheet is cleared and filled again, never deleted, so that formulas pointing at it live.
Unless it is just as we left it, a copy is kept first.
"""

import contextlib
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from transcenter._util.words import listing
from transcenter.errors import InputError
from transcenter.excel.areas import filled_areas
from transcenter.excel.drawing import Painter, as_typed
from transcenter.excel.native import NativeBook, NativeSheet
from transcenter.excel.no_result import Overlay, no_plan, no_result
from transcenter.excel.stamps import sheet_digest, stamps_in
from transcenter.report.layout import lay_out, styles
from transcenter.report.layout.model import Layout
from transcenter.report.layout.stamp import UNKNOWN, Stamp, digest, layout_digest, view_of
from transcenter.report.layout.warning_lines import with_warning_pages
from transcenter.report.pages import AnswerBlock, Page
from transcenter.report.sheets.failure import failure_page
from transcenter.run import ProgressCallback, no_progress
from transcenter.sheets.addresses import quoted_sheet
from transcenter.sheets.cells import LONGEST_SHEET_NAME, RESULT_MARK, Area

SUMMARY = "Summary"
OUT_OF_DATE = "Out of date: "
# In place of a digest of the inputs: the title says that the figures are old, or there are none.
FLAGGED, VOID = "none", "void"
# The first release's files do not record what they called a sheet. Any other name is the user's.
NAMES_IN_FILES = re.compile(
    r"(Summary|Throughputs|Flow diagram|Openings|Supply used|Shortages|Vehicle loads|Product totals"
    r"|Convergence|Sensitivity|Steps|Input check|Comparison|How many centers|Which centers"
    r"|Simulation|What if|Plan \d+|(Shipments|End-to-end routes|Simulated draws)( \d)?)"
)


@dataclass(frozen=True)
class Replacement:
    layout: Layout
    task: str
    inputs: str
    overlay: Overlay = field(default_factory=list)


class ResultSheets:
    def __init__(self, native: NativeBook, progress: ProgressCallback = no_progress) -> None:
        self._native, self._progress = native, progress
        self._painter = Painter(native)
        stamps = stamps_in(native.names)
        # Every sheet that we made. None is read as input.
        self.marked = set(stamps)
        # Those still ours to change: one that the user renamed or copied is theirs to keep.
        self._ours: dict[str, Stamp] = {}
        for name in filter(stamps.__contains__, native.sheets):
            from_file = Stamp("solve", UNKNOWN, digest(name.encode()))
            stamp = stamps[name] or (from_file if NAMES_IN_FILES.fullmatch(name) else None)
            if stamp and stamp.name == from_file.name:
                self._ours[name] = stamp
        # Where each sheet had its cells before this run, and which sheets it began to replace.
        self._held: dict[str, list[Area]] = {}
        self._begun: set[str] = set()
        # Those known to hold nothing of the user's that has no copy.
        self._safe: set[str] = set()
        # The copies of sheets that the user changed, and of those that they may have.
        self._kept: list[str] = []
        self._kept_hidden: list[str] = []

    @property
    def ours(self) -> frozenset[str]:
        """The names of the sheets that new results would replace."""
        return frozenset(self._ours)

    def refuse_protected(self) -> None:
        """Called before the work, so that nobody waits for results that cannot be written."""
        for name in self._ours:
            if self._native.sheets[name].is_protected():
                raise InputError(
                    f"Nothing was done, and the results shown are the old ones: sheet '{name}' is "
                    "protected. Choose Review, Unprotect Sheet, or rename the sheet to keep it."
                )
        if not self._ours:
            self._refuse_protected_structure()

    def write(self, task: str, inputs: str, pages: Sequence[Page], *, has_plan: bool) -> None:
        """Show `pages` in place of what `task` showed before."""
        pages = with_warning_pages(pages, self.ours)
        # Any task says on a Summary why it found no plan, but that name belongs to Solve.
        names = self._names_for([_summary_of(task) if p.name == SUMMARY else p.name for p in pages])
        renamed = {page.name: name for page, name in zip(pages, names, strict=True)}
        replacements = self._withdrawn(task, "The last run has nothing for this sheet.", names)
        for name, page in zip(names, pages, strict=True):
            failed = page.name == SUMMARY and not has_plan
            shown, overlay = no_plan(page, self._filled(name)) if failed else (page, [])
            layout = lay_out(replace(shown, name=name, title=shown.title or shown.name))
            # Only a page with an answer links to other results. Other links lead to the inputs.
            has_answer = any(isinstance(block, AnswerBlock) for block in page.blocks)
            for i, placed in enumerate(layout.links if has_answer else []):
                target = renamed.get(placed.link.sheet, placed.link.sheet)
                layout.links[i] = replace(placed, link=replace(placed.link, sheet=target))
            replacements.append(Replacement(layout, task, inputs, overlay))
        self._replace(replacements)
        with contextlib.suppress(Exception):
            first = self._native.sheets[names[0]]
            if not first.is_visible():
                first.set_visible(True)
            first.activate()

    def withdraw(self, task: str, reason: str) -> None:
        """Take the results of `task` off its sheets. A Summary gives the reason."""
        self._replace(self._withdrawn(task, reason))

    def flag_outdated(self, inputs: Callable[[str], str]) -> None:
        """Say so in the title of each sheet made from other inputs than its task would now read."""
        for name, stamp in list(self._ours.items()):
            if stamp.inputs not in (FLAGGED, VOID, UNKNOWN) and stamp.inputs != inputs(stamp.task):
                self._flag(name)

    def remarks(self) -> Iterator[str]:
        """What the user must be told about the sheets."""
        yield from self.copies_kept()
        if refused := self._painter.refused:
            yield f"All the figures are written, but Excel refused {listing(refused)}."

    def copies_kept(self) -> Iterator[str]:
        if self._kept:
            yield (
                "You had changed or added to the results. What you had is kept on "
                f"{listing([repr(name) for name in self._kept])}."
            )
        if self._kept_hidden:
            yield (
                "Some earlier results had no record of what they held, and may have had notes "
                'of yours. Copies of them are kept as hidden sheets named "... (kept)": '
                "right-click a tab and choose Unhide."
            )

    def _withdrawn(self, task: str, reason: str, keep: Collection[str] = ()) -> list[Replacement]:
        replacements = []
        for name, stamp in list(self._ours.items()):
            if stamp.task != task or name in keep:
                continue
            if re.fullmatch(rf"{_summary_of(task)}( \(result( \d+)?\))?", name):
                page, overlay = no_plan(failure_page("not solved", reason), self._filled(name))
            elif stamp.inputs == UNKNOWN:
                # Any command may have written it, so this task has no say over its figures.
                self._flag(name, task="kept")
                continue
            elif stamp.inputs != VOID or name in self._begun:
                sheet, is_whole = self._native.sheets[name], name not in self._begun
                page, overlay = no_result(sheet, self._filled(name), is_whole=is_whole)
            else:
                continue
            replacements.append(Replacement(lay_out(replace(page, name=name)), task, VOID, overlay))
        return replacements

    def _replace(self, replacements: Sequence[Replacement]) -> None:
        if not replacements:
            return
        names = [each.layout.name for each in replacements]
        old = [name for name in names if name in self._ours]
        shapes = {name: self._native.sheets[name].count_shapes() for name in old}
        changed = [
            name for name in old if name not in self._safe and self._is_changed(name, shapes[name])
        ]
        if changed or len(old) < len(names):
            self._refuse_protected_structure()
        self._keep_copies(changed)
        self._safe.update(names)
        self._add([each for each in replacements if each.layout.name not in old])
        for name in old:
            self._begun.add(name)
            self._native.sheets[name].clear()
            if shapes[name]:
                self._native.sheets[name].delete_shapes()
        self._progress("writing the results", None)
        self._painter.write_cells([each.layout for each in replacements])
        for i, replacement in enumerate(replacements):
            self._progress(f"writing {names[i]}", i / len(names))
            self._finish(replacement)

    def _finish(self, replacement: Replacement) -> None:
        layout, name = replacement.layout, replacement.layout.name
        sheet, view = self._native.sheets[name], view_of(layout)
        if self._ours[name].view != view and not self._painter.set_view(layout):
            view = UNKNOWN
        self._painter.add_extras(layout)
        for area, values in replacement.overlay:
            sheet.write(area, values)
            with contextlib.suppress(Exception):
                sheet.set_color(area, styles.GREY)
        shapes = sheet.count_shapes() if layout.charts or layout.pictures else 0
        if replacement.overlay:
            contents = sheet_digest(sheet, _filled_areas(sheet), shapes)
        else:
            contents = layout_digest(layout, shapes)
        task, inputs = replacement.task, replacement.inputs
        self._stamp(name, Stamp(task, inputs, digest(name.encode()), contents, view))

    def _filled(self, name: str) -> list[Area]:
        if name not in self._held:
            is_there = name in self._ours
            self._held[name] = _filled_areas(self._native.sheets[name]) if is_there else []
        return self._held[name]

    def _is_changed(self, name: str, shapes: int) -> bool:
        areas, written = self._filled(name), self._ours[name].contents
        return written == UNKNOWN or written != sheet_digest(
            self._native.sheets[name], areas, shapes
        )

    def _keep_copies(self, names: Sequence[str]) -> None:
        taken = {name.casefold() for name in self._native.all_sheet_names()} if names else set()
        for name in names:
            options = _variants(name, "kept", len(taken) + 2)[1:]
            kept = next(option for option in options if option.casefold() not in taken)
            taken.add(kept.casefold())
            sheet = self._native.sheets[name]
            # Excel may refuse to copy a hidden sheet.
            if is_hidden := not sheet.is_visible():
                sheet.set_visible(True)
            copy = self._native.duplicate(name, kept)
            if is_hidden:
                sheet.set_visible(False)
            if self._ours[name].contents == UNKNOWN:
                copy.set_visible(False)
                self._kept_hidden.append(kept)
            else:
                self._kept.append(kept)
            self._safe.add(name)

    def _add(self, replacements: Sequence[Replacement]) -> None:
        if not replacements:
            return
        sheets = self._native.sheets
        last = next((name for name in reversed(sheets) if sheets[name].is_visible()), [*sheets][-1])
        for replacement in replacements:
            name = replacement.layout.name
            last = self._native.add_sheet(name, last).name
            self._begun.add(name)
            self._held[name] = []
            # At once, so that a sheet left half written is never read as input.
            self._stamp(name, Stamp(replacement.task, VOID, digest(name.encode())))

    def _flag(self, name: str, task: str = "") -> None:
        sheet, stamp = self._native.sheets[name], self._ours[name]
        title, shapes = Area(name, 0, 0, 1, 1), sheet.count_shapes()
        is_changed = self._is_changed(name, shapes)
        [[text]] = sheet.formulas(title)
        # A formula there is the user's.
        if not str(text).startswith("="):
            sheet.write(title, as_typed(f"{OUT_OF_DATE}{text or name}"))
            sheet.set_color(title, styles.RED)
        if not is_changed:
            stamp = replace(stamp, contents=sheet_digest(sheet, self._filled(name), shapes))
        self._stamp(name, replace(stamp, task=task or stamp.task, inputs=FLAGGED))

    def _stamp(self, name: str, stamp: Stamp) -> None:
        self._native.define(f"{quoted_sheet(name)}!{RESULT_MARK}", str(stamp))
        self._ours[name] = stamp

    def _refuse_protected_structure(self) -> None:
        if self._native.is_structure_protected():
            raise InputError(
                "Any results shown are the old ones: no sheet can be added, because the workbook's "
                "structure is protected. Choose Review, Protect Workbook to switch that off."
            )

    def _names_for(self, wanted: Sequence[str]) -> list[str]:
        """For each page the sheet it had before, or else a name that nothing has."""
        ours = {name.casefold(): name for name in self._ours}
        taken = {name.casefold() for name in self._native.all_sheet_names()} - set(ours)
        names = []
        for page in wanted:
            options = [
                n for n in _variants(page, "result", len(taken) + 2) if n.casefold() not in taken
            ]
            name = next((ours[n.casefold()] for n in options if n.casefold() in ours), options[0])
            taken.add(name.casefold())
            names.append(name)
        return names


def _summary_of(task: str) -> str:
    return SUMMARY if task == "solve" else f"{SUMMARY} of {task}"


def _filled_areas(sheet: NativeSheet) -> list[Area]:
    return list(filled_areas(sheet.used_area(), sheet.count_filled))


def _variants(wanted: str, word: str, count: int) -> list[str]:
    """Names for a sheet. Excel itself names a copy "Summary (2)", so these differ from that.

    >>> _variants("Plan: in/out", "result", 3)
    ['Plan  in out', 'Plan  in out (result)', 'Plan  in out (result 2)']
    """
    allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)
    suffixes = itertools.chain(["", f" ({word})"], (f" ({word} {i})" for i in range(2, count)))
    return [allowed[: LONGEST_SHEET_NAME - len(each)].strip("' ") + each for each in suffixes]
