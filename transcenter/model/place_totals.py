"""The figures of places over several products or periods, and those of one product alone."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.columns import ColumnSpec
from transcenter.model.places import Places

_Places = TypeVar("_Places", bound=Places)


def over_products(shared: _Places, by_product: Sequence[_Places]) -> _Places:
    """Return the places with the figures of all the products combined."""
    return combined(shared, by_product, lambda spec: spec.by_product)


def combined(
    shared: _Places, parts: Sequence[_Places], varies: Callable[[ColumnSpec], bool]
) -> _Places:
    """Quantities add up over the parts; of any other figure the least stands for all."""
    columns: dict[str, FloatArray | None] = {}
    for spec in shared.schema.columns:
        if varies(spec) and spec.default is not None:
            given = [v for places in parts if (v := places.given(spec.key)) is not None]
            columns[spec.key] = least = np.fmin.reduce(given) if given else None
            if least is not None and spec.unit == "quantity":
                columns[spec.key] = np.where(np.isnan(least), np.nan, np.nansum(given, axis=0))
    return shared.with_columns(**columns)


def of_product(shared: _Places, product: _Places) -> _Places:
    """Return the places with this product's own figures, and the shared ones for the rest."""
    keys = [spec.key for spec in shared.schema.columns if spec.by_product]
    return shared.with_columns(**{key: product.given(key) for key in keys})
