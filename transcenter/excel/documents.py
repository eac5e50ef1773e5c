"""Where the ribbon saves new files. A workbook's own folder may be a web address, or none yet."""

import itertools
import os
from collections.abc import Collection
from pathlib import Path

from transcenter.errors import InputError


def unused_path(stem: str, suffix: str, in_use: Collection[str] = ()) -> Path:
    """Return a path that will not be cleaned away, under a name that nothing has.

    A number is added to the stem where a file has the name, or `in_use` holds it in lower case.
    """
    documents = Path.home() / "Documents"
    folder = (documents if documents.is_dir() else Path.home()) / "Transcenter"
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        # Both systems can bar programs from Documents.
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    stems = itertools.chain([stem], (f"{stem} {number}" for number in itertools.count(2)))
    paths = (folder / f"{each}{suffix}" for each in stems)
    return next(p for p in paths if not os.path.lexists(p) and p.name.casefold() not in in_use)
