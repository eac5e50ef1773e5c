"""CSV files to sheets of text, whatever their encoding and separator."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from transcenter.errors import Fault, InputError
from transcenter.files.code_pages import CODE_PAGES, detect_code_page
from transcenter.files.limits import check_cells
from transcenter.files.patches import patches_of_rows
from transcenter.sheets.cells import Sheet, Workbook

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES, _SAMPLE_ROWS = 200_000, 200


def load_delimited(paths: Sequence[Path], encoding: str | None = None) -> Workbook:
    """One sheet for each file. Without an `encoding`, it is detected."""
    texts, warnings = _texts(paths, encoding)
    separators = [_separator(text[:_SAMPLE_BYTES]) for text in texts]
    # A file of one column shows no separator of its own, though its names may hold commas.
    usual = next((separator for separator in separators if separator != ","), ",")
    sheets = [
        _sheet(path.stem, text, usual if own == "," and _has_one_column(text) else own)
        for path, text, own in zip(paths, texts, separators, strict=True)
    ]
    return Workbook(sheets, marks_percents=True, warnings=warnings)


def _texts(paths: Sequence[Path], named: str | None) -> tuple[list[str], list[str]]:
    """Each file's text, and a warning if a code page had to be guessed.

    The files that are not Unicode share one code page, so that their names match.
    """
    contents = [path.read_bytes() for path in paths]
    encodings = [_unicode_encoding(data) for data in contents]
    legacy = [data for data, encoding in zip(contents, encodings, strict=True) if not encoding]
    warnings = []
    if named is not None:
        # Beside files in a code page, those that are plainly Unicode need no name.
        encodings = [
            own if _marked_encoding(data) or (legacy and _is_text_in(data, own)) else None
            for data, own in zip(contents, encodings, strict=True)
        ]
    code_page = named or "utf-8"
    if legacy and named is None:
        code_page = detect_code_page(b"\n".join(legacy))
        warnings.append(
            f"The text is not Unicode and was read as {CODE_PAGES[code_page]} ({code_page}). "
            "If names look wrong, name the right code page with --encoding (encoding= in Python), "
            "or save the file as CSV UTF-8."
        )
    texts = [
        _decoded(path, data, encoding or code_page)
        for path, data, encoding in zip(paths, contents, encodings, strict=True)
    ]
    return texts, warnings


def _is_text_in(data: bytes, encoding: str | None) -> bool:
    try:
        data.decode(encoding or "ascii")
    except UnicodeDecodeError:
        return False
    return True


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte order mark declares."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unicode_encoding(data: bytes) -> str | None:
    marked = _marked_encoding(data)
    if marked:
        return marked
    even, odd = data[:_SAMPLE_BYTES:2].count(0), data[1:_SAMPLE_BYTES:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # A stray byte in UTF-8 is damage, and no reason to read all of it as a code page.
        text = data[:_SAMPLE_BYTES].decode("utf-8", "replace")
        damaged = text.count("\ufffd")
        if sum(not letter.isascii() for letter in text) <= 2 * damaged + 1:
            return None
    return "utf-8"


def _decoded(path: Path, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding).rstrip("\x1a\0")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"Line {line} of '{path.name}' is not text in the encoding {encoding}; name the right "
            "one with --encoding (encoding= in Python), or save the file as CSV UTF-8."
        ) from None
    is_binary = 100 * text.count("\0") > len(text) + 100
    if is_binary or re.match(r"\s*(<(\?xml|html|!doctype|table)|%PDF)", text, re.IGNORECASE):
        raise InputError(f"'{path.name}' is neither a workbook nor a CSV file. Save it as .xlsx.")
    return text.replace("\0", "")


def _sheet(name: str, text: str, separator: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?[ \t]*(\r\n|\r|\n)', text):
        separator, text = declared[1], text[declared.end() :]
    check_cells(name, text.count(separator))
    rows: list[tuple[str, ...]] = []
    # An export repeats its names, and one object for each saves most of the memory.
    shared = dict[str, str]().setdefault
    try:
        rows.extend(tuple(map(shared, row, row)) for row in _rows(text, separator))
        # An unclosed quote swallows the rest of the file without an error.
        if text.count('"') % 2 and rows and rows[-1] and re.search(r"[\r\n]", rows[-1][-1]):
            rows.pop()
            raise csv.Error
    except csv.Error:
        message = "A quotation mark opened in this row is never closed."
        raise InputError(Fault(message, name, f"A{len(rows) + 1}")) from None
    return Sheet(name, patches_of_rows(name, rows), decimal_mark="." if separator == "," else "")


def _separator(sample: str) -> str:
    """Commas also occur in numbers and titles, so a rarer separator wins on half the rows."""
    widths = {separator: _row_widths(sample, separator) for separator in "\t;|,"}
    split = {separator: sum(width > 1 for width in own) for separator, own in widths.items()}
    best = max("\t;|", key=split.__getitem__)
    # Where commas make an even table, and only they part its header, the others are in its texts.
    is_even = len(set(widths[","])) == 1 and widths[","][0] > 2 and widths[best][:1] == [1]
    return best if 2 * split[best] > split[","] and not is_even else ","


def _has_one_column(text: str) -> bool:
    """Return whether the first line has no comma, and is no title over a table with commas."""
    if "," in text.partition("\n")[0]:
        return False
    widths = [width for width in _row_widths(text[:_SAMPLE_BYTES], ",") if width > 1]
    return len(widths) < 2 or len(set(widths)) > 1 or widths[0] <= 2


def _row_widths(sample: str, separator: str) -> list[int]:
    try:
        return [len(row) for row in itertools.islice(_rows(sample, separator), _SAMPLE_ROWS)]
    except csv.Error:
        return []


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
