"""Adding an object of a mission's own to a catalog."""

import math
from dataclasses import asdict, fields, replace

import numpy as np

from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet


def with_object(catalog: Catalog, element_set: ElementSet, kind: str) -> Catalog:
    """A copy with one more row. What the element set does not give is unknown."""
    given, columns = asdict(element_set) | {"kind": kind}, {}
    for field in fields(catalog):
        if isinstance(column := getattr(catalog, field.name), np.ndarray):
            row = np.full((1, *column.shape[1:]), given.get(field.name, math.nan))
            columns[field.name] = np.concatenate([column, row])
    return replace(catalog, **columns)  # type: ignore[arg-type]
