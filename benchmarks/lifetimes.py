"""`netsail lifetime` of a whole catalog, on every core."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.processes import Cost, catalog_file, saving
from benchmarks.timing import MOST_FOR_TENFOLD, Row
from twin.astro.constants import EARTH_RADIUS_M
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_catalog
from twin.catalog.formats.writer import tle_lines


def every_low_object() -> Iterator[Row]:
    """Each with a perigee under 2,000 km, as 100 kg with 1 m², with its range, for up to a century."""
    catalog = read_catalog([catalog_file()])
    low = catalog.select(catalog.semi_major_axis_m * (1 - catalog.eccentricity) < EARTH_RADIUS_M + 2000e3)
    _, tenth, whole = (_lifetimes(low.select(np.arange(0, len(low), every))) for every in (2000, 10, 1))
    yield Row("lifetime of every low object", whole.seconds, 900.0, note=f"{len(low):,} objects")
    note = f"{tenth.memory_mb:.0f} and {whole.memory_mb:.0f} MB"
    yield Row(
        "lifetime of ten times the objects", whole.seconds / tenth.seconds, MOST_FOR_TENFOLD, "×", note=note
    )


def _lifetimes(catalog: Catalog) -> Cost:
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch, "low.tle")).write_text("\n".join(map(tle_lines, catalog)), encoding="utf-8")
        return saving("lifetime", str(file), "--mass-kg=100", "--area-m2=1")
