"""Two years of the constellation, and of one ten times its size."""

import tempfile
from collections.abc import Iterator

from benchmarks.missions import _process
from benchmarks.timing import Row
from validation.check import data_folder


def constellation() -> Iterator[Row]:
    """`netsail run` with its report, on the catalog of April 2017, once the kernels and the table are cached."""
    catalog = str(data_folder() / "catalogs" / "catalog-2017-04.3le.gz")
    with tempfile.TemporaryDirectory() as scratch:
        command = "run", "constellation", "--catalog", catalog, "--out", f"{scratch}/run", "--force"
        _process(*command, "--set", "mission.max_years=0.05")
        small_s, small_mb = _process(*command)
        yield Row("38 chasers for two years", small_s, 90.0)
        yield Row("  its peak memory", small_mb, 1500.0, "MB")
        large_s, large_mb = _process(*command, "--set", "fleet.count=380")
        yield Row(
            "380 chasers",
            large_s,
            12 * small_s,
            note=f"{large_s / small_s:.1f} times as long; {large_mb:.0f} MB",
        )
