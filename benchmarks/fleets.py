"""Two years of the constellation, and of one with ten times the chasers and ten times the fragments."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.catalogs import multiplied
from benchmarks.processes import Cost, beside_first_release, catalog_file, process, saving
from benchmarks.timing import MOST_FOR_TENFOLD, Row
from twin.catalog.formats.reader import read_catalog

_YEAR = "2017-04"


def constellation() -> Row:
    """`netsail run` with its report, once the kernels and the table are cached."""

    def seconds_of(tree: Path) -> float:
        command = "run", "constellation", "--catalog", catalog_file(_YEAR)
        saving(*command, "--set", "mission.max_years=0.05", tree=tree)
        return saving(*command, tree=tree).seconds

    return beside_first_release("38 chasers for two years", seconds_of, 72.0, 30.0)


def ten_times_the_fleet() -> Iterator[Row]:
    (small, few), (large, many) = map(_multiplied_fleet, (1, 10))
    note = f"{few:,} and {many:,} fragments caught"
    yield Row(
        "380 chasers over 38, the time", large.seconds / small.seconds, MOST_FOR_TENFOLD, "×", note=note
    )
    note = f"{small.memory_mb:.0f} and {large.memory_mb:.0f} MB"
    yield Row("380 chasers over 38, the memory", large.memory_mb / small.memory_mb, 10.0, "×", note=note)


def _multiplied_fleet(times: int) -> tuple[Cost, int]:
    with tempfile.TemporaryDirectory() as scratch:
        cost = process(code=f"from benchmarks.fleets import fly; fly({times}, {scratch + '/run'!r})")
        return cost, len(json.loads(Path(scratch, "run", "summary.json").read_bytes())["captures"])


def fly(times: int, out: str, years: float = 2.0) -> None:
    """With so many times the chasers, their depots, the ground's antennas and operators, and the fragments."""
    import netsail
    from scenarios.loading.loader import load

    catalog = read_catalog([catalog_file(_YEAR)])
    ground = load("constellation").scenario.ground
    changes = {
        "fleet.count": 38 * times,
        "mission.max_years": years,
        "ground.operators": ground.operators * times,
        "ground.stations": [
            each.model_dump(exclude_unset=True) | {"antennas": times} for each in ground.stations
        ],
    }
    polar = (catalog.kind == "debris") & (np.abs(np.degrees(catalog.inclination_rad) - 98.75) <= 0.75)
    netsail.run("constellation", catalog=multiplied(catalog, times, polar), overrides=changes, out=out)
