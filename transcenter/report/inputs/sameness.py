"""Whether two readings state the same problem."""

from dataclasses import fields, is_dataclass

import numpy as np

from transcenter.reading import Reading

# These say where something was read or how to solve it, and not what the problem is.
_IGNORED_FIELDS = frozenset(
    ("sheet", "cell", "settings", "keywords", "warnings", "origin", "shortage_budget")
)
# A percentage that is written as text may lose its last digit.
_TOLERANCE = 1e-13


def is_same_problem(one: Reading, other: Reading) -> bool:
    """Return whether the networks, today's plans and histories agree, figure by figure."""
    ours, theirs = ((each.network, each.current_plan, each.study.history) for each in (one, other))
    return _is_same(ours, theirs)


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, np.ndarray | float) and isinstance(other, np.ndarray | float):
        is_alike = np.shape(one) == np.shape(other)
        return is_alike and np.allclose(one, other, _TOLERANCE, 0, equal_nan=True)
    if is_dataclass(one) and type(one) is type(other):
        names = {field.name for field in fields(one) if field.compare} - _IGNORED_FIELDS
        return all(_is_same(getattr(one, name), getattr(other, name)) for name in names)
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_is_same(one[key], other[key]) for key in one)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return type(one) is type(other) and bool(one == other)
