"""Build the table of how many objects are in each shell, from a whole catalog and a table of its sizes.

python scripts/build_traffic.py CATALOG SIZES
"""

import sys

import numpy as np

from twin.astro.time import format_utc
from twin.catalog.formats.reader import read_catalog
from twin.catalog.formats.size_tables import with_sizes
from twin.risk.traffic import TABLE, Traffic, is_whole


def main(catalog_file: str, size_file: str) -> None:
    catalog = with_sizes(read_catalog([catalog_file]), [size_file])
    if not is_whole(catalog):
        sys.exit(f"{catalog_file}: this is not a whole catalog")
    traffic = Traffic.of(catalog, f"the built-in table of {format_utc(catalog.median_epoch_s)[:7]}")
    np.savez_compressed(
        TABLE,
        source=traffic.source,
        residents=traffic.residents.round(3).astype(np.float16),
        radii_m=traffic.radii_m,
        masses_kg=traffic.masses_kg,
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
