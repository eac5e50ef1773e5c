"""Numbers and lists as they read in a sentence, and the words of a header."""

import re
from collections.abc import Sequence


def number(value: float) -> str:
    """
    >>> number(1234567.25), number(0.1 + 0.2), number(-0.0)
    ('1,234,567.25', '0.3', '0')
    """
    return f"{float(f'{value:.13g}') + 0.0:,.15g}"


def number_beside(value: float, limit: float) -> str:
    """Return `value` to two decimals, or with all its digits if it would then look like `limit`.

    >>> number_beside(49.67999054326, 80), number_beside(79.9999, 80)
    ('49.68', '79.9999')
    """
    is_clear = abs(value) >= 1 and abs(value - limit) >= 0.1
    return number(round(value, 2) if is_clear else value)


def count(amount: int, noun: str) -> str:
    """
    >>> count(1, "lane"), count(1200, "lane")
    ('1 lane', '1,200 lanes')
    """
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def listing(items: Sequence[str], most: int = 6, conjunction: str = "and") -> str:
    """
    >>> listing(["A", "B", "C"]), listing(["A", "B", "C", "D"], most=2)
    ('A, B and C', 'A, B and 2 more')
    >>> listing(["Tampa, FL", "Reno, NV", "Hull"])
    'Tampa, FL; Reno, NV; and Hull'
    """
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    if len(shown) < 2:
        return "".join(shown)
    if len(shown) > 2 and any(", " in item and not item.endswith(("'", ")")) for item in shown):
        return f"{'; '.join(shown[:-1])}; {conjunction} {shown[-1]}"
    return f"{', '.join(shown[:-1])} {conjunction} {shown[-1]}"


def words_of(header: str) -> str:
    """A header's words in lower case, without units in brackets or punctuation.

    >>> words_of("Unit_Cost ($/t):"), words_of("UnitCost")
    ('unit cost', 'unit cost')
    """
    bare = re.sub(r"\([^)]*\)|\[[^]]*\]", " ", header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", bare if bare.strip() else header)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold())).replace("centre", "center")
