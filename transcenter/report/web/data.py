"""The figures that the page's script reads, kept small."""

import json
from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Generic, TypeVar

_Item = TypeVar("_Item", bound=Hashable)


def as_json(data: object) -> str:
    """Return JSON that is safe within a script element, which only a "<" could end."""
    text = json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")


def size_of(data: object) -> int:
    """Return the bytes that the data takes in the page."""
    return len(as_json(data).encode(errors="replace"))


class Numbering(Generic[_Item]):
    """Numbers distinct items from 0, so that a name or a lane is stored once for all its uses."""

    def __init__(self, items: Iterable[_Item] = ()) -> None:
        self._numbers = {item: number for number, item in enumerate(dict.fromkeys(items))}

    def __len__(self) -> int:
        return len(self._numbers)

    def number(self, item: _Item) -> int:
        return self._numbers.setdefault(item, len(self._numbers))

    def runs(self, items: Iterable[_Item]) -> list[int]:
        """Return the items' numbers as the start and the length of each run of consecutive ones.

        >>> Numbering("abcd").runs("dbaef")
        [0, 2, 3, 3]
        """
        runs: list[int] = []
        for number in sorted(map(self.number, items)):
            if runs and runs[-2] + runs[-1] == number:
                runs[-1] += 1
            else:
                runs += [number, 1]
        return runs

    def items(self, start: int = 0, stop: int | None = None) -> list[_Item]:
        return list(islice(self._numbers, start, stop))
