"""How large and how heavy catalog objects are: what is known of them, and estimates of the rest.

A radar cross-section counts as the sphere that has it. That is rough for objects no larger than the radar's
wavelength, which public tables do not state.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from twin.catalog.bodies.breakup import area_m2, draw_area_to_mass_m2_kg, draw_sizes_m
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats
from twin.core.notices import Notice, and_more

CLASSES_M2 = {"SMALL": (math.pi * 0.05**2, 0.1), "MEDIUM": (0.1, 1.0), "LARGE": (1.0, math.pi * 4.0**2)}
"""Space-Track's classes of cross-section. The open ends are closed at diameters of 10 cm and 8 m."""
INTACT_SIZES_M = {"payload": (0.5, 3.0), "rocket body": (3.0, 8.0)}
MEAN_MASSES_KG = {"payload": 450.0, "rocket body": 1500.0}
"""In low orbit. Both are assumed."""
_MASS_EXPONENT = 1.13

_OF_A_STAGE = re.compile(
    r"""R/B | \b[AP]KM\b | ^(?: (?:SL|CZ|KZ|YZ|H|N|M|KSLV)-\d | ANGARA | ANTARES | ARIANE | ATLAS | AVUM | BLOCK
        | BREEZE | DELTA | DIAMANT | DNEPR | ELECTRON\b | EPSILON | FALCON\b | FREGAT | [GP]SLV | IABS | IUS\b
        | MINOTAUR | PEGASUS | SCOUT | TAURUS | THOR | TITAN | UNHA | VEGA\b | VOLGA | VULCAN )""",
    re.VERBOSE | re.IGNORECASE,
)
"""The catalog names a fragment after its parent, and a stage after its launcher."""
_DRAWS = 255


class Sizes(NamedTuple):
    size_m: Floats
    area_m2: Floats
    mass_kg: Floats
    basis: NDArray[np.str_]
    """Where the size is from: "known", "size class" or "estimated"."""


def size_ranges_m(catalog: Catalog, fragments_m: tuple[float, float]) -> Floats:
    """The least and greatest size that each object may have, by its class or else by its kind."""
    ranges_m = np.tile(fragments_m, (len(catalog), 1))
    for kind, range_m in INTACT_SIZES_M.items():
        ranges_m[catalog.kind == kind] = range_m
    for name, bounds_m2 in CLASSES_M2.items():
        ranges_m[catalog.size_class == name] = [sphere_diameter_m(bound) for bound in bounds_m2]
    return ranges_m


def from_stages(catalog: Catalog) -> NDArray[np.bool_]:
    """Which objects are rocket bodies or their pieces, as a table says or else by their names."""
    by_name = np.fromiter(map(_names_a_stage, catalog.name.tolist()), bool, len(catalog))
    return np.where(catalog.parent == "", by_name, catalog.parent == "stage")


@lru_cache(maxsize=2**15)
def _names_a_stage(name: str) -> bool:
    return bool(_OF_A_STAGE.search(name))


def mean_area_m2(catalog: Catalog, size_m: Floats) -> Floats:
    """Each object's listed cross-section, or else that of a fragment of this size."""
    return np.where(np.isnan(catalog.area_m2), area_m2(size_m), catalog.area_m2)


def intact_mass_kg(area_m2: Any) -> Any:
    """Of a whole spacecraft or stage, by its mean cross-section (Kessler and Cour-Palais 1978)."""
    return 62 * area_m2**_MASS_EXPONENT


def estimate_sizes(catalog: Catalog, fragments_m: tuple[float, float]) -> Sizes:
    """What is known, and for the rest the median of the NASA breakup model over the object's range of sizes."""
    ranges_m = size_ranges_m(catalog, fragments_m)
    distinct, which = np.unique(ranges_m @ [1, 1j], return_inverse=True)
    medians_m = [_median_size_m(each.real, each.imag) for each in distinct]
    known = ~np.isnan(catalog.size_m)
    size_m = np.where(known, catalog.size_m, np.array(medians_m)[which])
    mean_m2 = mean_area_m2(catalog, size_m)
    ratios_m2_kg = np.where(from_stages(catalog), _typical_m2_kg(size_m, True), _typical_m2_kg(size_m, False))
    intact = np.isin(catalog.kind, list(INTACT_SIZES_M))
    mass_kg = np.where(intact, intact_mass_kg(mean_m2), mean_m2 / ratios_m2_kg)
    basis = np.where(known, "known", np.where(catalog.size_class != "", "size class", "estimated"))
    return Sizes(size_m, mean_m2, np.where(np.isnan(catalog.mass_kg), mass_kg, catalog.mass_kg), basis)


def sizes_when_hit(catalog: Catalog, fragments_m: tuple[float, float]) -> Sizes:
    """As `estimate_sizes`, but a whole spacecraft or stage that may be large is of its kind's mean mass.

    Collisions go by the mean cross-section, which the few large bodies lift far above the median.
    """
    sizes = estimate_sizes(catalog, fragments_m)
    unsized = (
        np.isnan(catalog.size_m) & np.isnan(catalog.area_m2) & np.isin(catalog.size_class, ["", "LARGE"])
    )
    for kind, usual_kg in MEAN_MASSES_KG.items():
        rows = unsized & (catalog.kind == kind)
        sizes.mass_kg[rows] = np.where(np.isnan(catalog.mass_kg[rows]), usual_kg, catalog.mass_kg[rows])
        sizes.area_m2[rows] = (sizes.mass_kg[rows] / intact_mass_kg(1.0)) ** (1 / _MASS_EXPONENT)
        sizes.size_m[rows] = sphere_diameter_m(sizes.area_m2[rows])
    return sizes


@lru_cache
def _median_size_m(least_m: float, most_m: float) -> float:
    return float(np.median(draw_sizes_m(np.random.default_rng(0), _DRAWS, least_m, most_m)))


def _typical_m2_kg(size_m: Floats, of_stage: bool) -> Floats:
    return np.interp(size_m, *_median_ratios(of_stage))


@cache
def _median_ratios(of_stage: bool) -> tuple[Floats, Floats]:
    """Some sizes, and the area over the mass at each."""
    samples_m = np.geomspace(0.03, 10.0, 8)
    drawn = draw_area_to_mass_m2_kg(np.random.default_rng(0), np.tile(samples_m, (_DRAWS, 1)), of_stage)
    return samples_m, np.median(drawn, axis=0)


def sphere_diameter_m(cross_section_m2: Any) -> Any:
    return np.sqrt(4 * cross_section_m2 / math.pi)


def with_bodies(catalog: Catalog, bodies: Sequence[tuple[str, float, float]]) -> Catalog:
    """The catalog with a size and a mass for the objects whose name contains a text. The first match wins."""
    if not bodies:
        return catalog
    size_m = catalog.size_m.copy()
    mass_kg = catalog.mass_kg.copy()
    mean_m2 = catalog.area_m2.copy()
    names = np.strings.upper(catalog.name)
    for part, across_m, body_kg in reversed(bodies):
        named = np.strings.find(names, part.upper()) >= 0
        size_m[named] = across_m
        mass_kg[named] = body_kg
        mean_m2[named] = math.nan
    notices = catalog.notices
    if len(overruled := catalog.id[~np.isnan(catalog.mass_kg) & (catalog.mass_kg != mass_kg)]):
        text = f"It replaces the mass that a file gives object {overruled[0]}{and_more(len(overruled), 'object')}."
        notices = tuple(dict.fromkeys([*notices, Notice("targets.bodies", text)]))
    return replace(catalog, size_m=size_m, mass_kg=mass_kg, area_m2=mean_m2, notices=notices)
