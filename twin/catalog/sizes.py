"""How large catalog objects are: from a SATCAT or a table of radar cross-sections, or else estimated.

A cross-section becomes the diameter of the sphere that has it. That is rough for objects no larger than the
radar's wavelength, which public tables do not state.
"""

import csv
import io
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.catalog.breakup import Floats, area_m2, draw_area_to_mass_m2_kg, draw_sizes_m
from twin.catalog.catalog import Catalog
from twin.errors import InputError
from twin.text import read_text

_INTACT_SIZES_M = {"payload": (0.5, 3.0), "rocket body": (3.0, 8.0)}
_CLASSES_M2 = {"SMALL": (math.pi * 0.05**2, 0.1), "MEDIUM": (0.1, 1.0), "LARGE": (1.0, math.pi * 4.0**2)}
"""Space-Track's classes of cross-section. The open ends are closed at diameters of 10 cm and 8 m."""
_KINDS = {"DEB": "debris", "PAY": "payload", "R/B": "rocket body", "ROC": "rocket body"}
_ID_COLUMNS = ("NORAD_CAT_ID", "NORAD_ID", "OBJECT_NUMBER", "ID")
_CROSS_SECTION_COLUMNS = ("RCS", "RCS_M2", "RCSVALUE")
_FORMATS = "Give a SATCAT from CelesTrak or Space-Track as CSV or JSON, or a CSV with norad_id and rcs_m2."
_DRAWS = 255


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SizedCatalog(Catalog):
    class_m: NDArray[np.float64]
    """The least and greatest size of each object's class, or NaN."""


class Sizes(NamedTuple):
    size_m: Floats
    mass_kg: Floats
    basis: NDArray[np.str_]
    """Where the size is from: "known", "size class" or "estimated"."""


def with_sizes(catalog: Catalog, paths: Sequence[str | Path]) -> Catalog:
    """The catalog with the sizes, classes and kinds that the files give. A later file wins."""
    if not paths:
        return catalog
    size_m, kind, class_m = catalog.size_m.copy(), catalog.kind.copy(), np.full((len(catalog), 2), math.nan)
    for path in paths:
        for id, record, where in _records(path):
            if id in catalog:
                row = catalog.row(id)
                if cross_section_m2 := _cross_section_m2(record, where):
                    size_m[row] = _diameter_m(cross_section_m2)
                if bounds_m2 := _CLASSES_M2.get(str(record.get("RCS_SIZE")).upper()):
                    class_m[row] = [_diameter_m(bound) for bound in bounds_m2]
                kind[row] = _KINDS.get(str(record.get("OBJECT_TYPE")).upper()[:3], kind[row])
    columns = {field.name: getattr(catalog, field.name) for field in fields(Catalog)}
    return replace(SizedCatalog(**columns, class_m=class_m), size_m=size_m, kind=kind)


def size_ranges_m(catalog: Catalog, fragments_m: tuple[float, float]) -> Floats:
    """The least and greatest size that each object may have, by its class or else by its kind."""
    ranges_m = np.tile(fragments_m, (len(catalog), 1))
    for kind, range_m in _INTACT_SIZES_M.items():
        ranges_m[catalog.kind == kind] = range_m
    if isinstance(catalog, SizedCatalog):
        ranges_m = np.where(np.isnan(catalog.class_m), ranges_m, catalog.class_m)
    return ranges_m


def estimate_sizes(catalog: Catalog, fragments_m: tuple[float, float]) -> Sizes:
    """What is known, and for the rest the median of the NASA breakup model over the object's range of sizes.

    An intact object's mass is 62 A^1.13 (Kessler and Cour-Palais 1978).
    """
    draw, ranges_m = np.random.default_rng(0), size_ranges_m(catalog, fragments_m)
    distinct, which = np.unique(ranges_m @ [1, 1j], return_inverse=True)
    medians_m = [np.median(draw_sizes_m(np.random.default_rng(0), _DRAWS, r.real, r.imag)) for r in distinct]
    known = ~np.isnan(catalog.size_m)
    size_m = np.where(known, catalog.size_m, np.array(medians_m)[which])

    samples_m = np.geomspace(0.03, 10.0, 8)
    typical_m2_kg = np.median(draw_area_to_mass_m2_kg(draw, np.tile(samples_m, (_DRAWS, 1))), axis=0)
    fragment_kg = area_m2(size_m) / np.interp(size_m, samples_m, typical_m2_kg)
    mass_kg = np.where(
        np.isin(catalog.kind, list(_INTACT_SIZES_M)), 62 * area_m2(size_m) ** 1.13, fragment_kg
    )
    classed = ~np.isnan(catalog.class_m[:, 0]) if isinstance(catalog, SizedCatalog) else False
    basis = np.where(known, "known", np.where(classed, "size class", "estimated"))
    return Sizes(size_m, np.where(np.isnan(catalog.mass_kg), mass_kg, catalog.mass_kg), basis)


def _diameter_m(cross_section_m2: float) -> float:
    return math.sqrt(4 * cross_section_m2 / math.pi)


def _records(path: str | Path) -> Iterator[tuple[int, dict[str, Any], str]]:
    """Each row's catalog number, its fields under capital names, and where it is."""
    text = read_text(path).lstrip()
    is_json = text.startswith("[")
    try:
        rows = json.loads(text) if is_json else list(csv.DictReader(io.StringIO(text)))
        records = [{str(key).strip().upper(): value for key, value in row.items()} for row in rows]
    except (ValueError, AttributeError, RecursionError, csv.Error):
        raise InputError(str(path), "this is not a table of objects", _FORMATS) from None
    first = records[0] if records else {}
    id_column = next((name for name in _ID_COLUMNS if name in first), None)
    if id_column is None or not first.keys() & {"RCS_SIZE", *_CROSS_SECTION_COLUMNS}:
        raise InputError(str(path), "there is no column of catalog numbers with one of sizes", _FORMATS)
    for index, record in enumerate(records):
        where = f"{path}, record {index + 1}" if is_json else f"{path}, line {index + 2}"
        number = str(record.get(id_column) or "").strip()
        if number.isdecimal():
            yield int(number), record, where
        elif any(record.values()):
            raise InputError(where, f"{number!r} is not a catalog number", "Correct the row, or delete it.")


def _cross_section_m2(record: dict[str, Any], where: str) -> float:
    """Zero where the table has none."""
    text = str(next(filter(None, map(record.get, _CROSS_SECTION_COLUMNS)), "")).strip()
    try:
        cross_section_m2 = 0.0 if text.upper() in ("", "N/A") else float(text)
    except ValueError:
        cross_section_m2 = math.nan
    if not 0 <= cross_section_m2 < math.inf:
        raise InputError(where, f"{text!r} is not a cross-section", "Give square metres, or leave it blank.")
    return cross_section_m2
