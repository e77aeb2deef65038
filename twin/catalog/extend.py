"""Adding rows to a catalog."""

import math
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from twin.catalog.catalog import Catalog
from twin.catalog.element_set import ElementSet


def with_object(catalog: Catalog, element_set: ElementSet, kind: str) -> Catalog:
    return with_rows(catalog, asdict(element_set) | {"kind": kind})


def with_rows(catalog: Catalog, given: Mapping[str, Any]) -> Catalog:
    """A copy with more rows, given by column. A column that is left out is unknown."""
    columns: dict[str, Any] = {}
    for field in fields(catalog):
        if isinstance(column := getattr(catalog, field.name), np.ndarray):
            rows = np.full((np.size(given["id"]), *column.shape[1:]), given.get(field.name, math.nan))
            columns[field.name] = np.concatenate([column, rows])
    return replace(catalog, **columns)
