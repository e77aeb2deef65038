"""How large catalog objects are: from a SATCAT or a table of radar cross-sections, or else estimated.

A cross-section becomes the diameter of the sphere that has it. That is rough for objects no larger than the
radar's wavelength, which public tables do not state.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.catalog.breakup import Floats, area_m2, draw_area_to_mass_m2_kg, draw_sizes_m
from twin.catalog.catalog import Catalog
from twin.catalog.formats.size_tables import read_sizes

_INTACT_SIZES_M = {"payload": (0.5, 3.0), "rocket body": (3.0, 8.0)}
_CLASSES_M2 = {"SMALL": (math.pi * 0.05**2, 0.1), "MEDIUM": (0.1, 1.0), "LARGE": (1.0, math.pi * 4.0**2)}
"""Space-Track's classes of cross-section. The open ends are closed at diameters of 10 cm and 8 m."""
_KINDS = {"DEB": "debris", "PAY": "payload", "R/B": "rocket body", "ROC": "rocket body"}
_DRAWS = 255


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SizedCatalog(Catalog):
    class_m: NDArray[np.float64]
    """The least and greatest size of each object's class, or NaN."""
    size_files: tuple[str, ...]


class Sizes(NamedTuple):
    size_m: Floats
    mass_kg: Floats
    basis: NDArray[np.str_]
    """Where the size is from: "known", "size class" or "estimated"."""


def with_sizes(catalog: Catalog, paths: Sequence[str | Path]) -> Catalog:
    """The catalog with the sizes, classes and kinds that the files give. A later file wins."""
    files = tuple(map(str, paths))
    if not files or (isinstance(catalog, SizedCatalog) and catalog.size_files == files):  # as on a worker
        return catalog
    size_m = catalog.size_m.copy()
    kind = catalog.kind.copy()
    class_m = np.full((len(catalog), 2), math.nan)
    skipped = list(catalog.skipped)
    for path in paths:
        records, unusable = read_sizes(path)
        skipped += unusable
        for record in (record for record in records if record.id in catalog):
            row = catalog.row(record.id)
            if record.cross_section_m2:
                size_m[row] = _diameter_m(record.cross_section_m2)
            if bounds_m2 := _CLASSES_M2.get(record.size_class):
                class_m[row] = [_diameter_m(bound) for bound in bounds_m2]
            kind[row] = _KINDS.get(record.object_type[:3], kind[row])
    columns = {field.name: getattr(catalog, field.name) for field in fields(Catalog)}
    return replace(
        SizedCatalog(**columns, class_m=class_m, size_files=files),
        size_m=size_m,
        kind=kind,
        skipped=tuple(dict.fromkeys(skipped)),
    )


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
    draw = np.random.default_rng(0)
    ranges_m = size_ranges_m(catalog, fragments_m)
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


def with_bodies(catalog: Catalog, bodies: Sequence[tuple[str, float, float]]) -> Catalog:
    """The catalog with a size and a mass for the objects whose name contains a text. The first match wins."""
    if not bodies:
        return catalog
    size_m = catalog.size_m.copy()
    mass_kg = catalog.mass_kg.copy()
    names = np.strings.upper(catalog.name)
    for part, across_m, body_kg in reversed(bodies):
        named = np.strings.find(names, part.upper()) >= 0
        size_m[named] = across_m
        mass_kg[named] = body_kg
    return replace(catalog, size_m=size_m, mass_kg=mass_kg)
