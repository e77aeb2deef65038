"""STRATHcube from release to demise, against its budgets."""

import tempfile
from collections.abc import Iterator

from benchmarks.missions import _catalog, _process
from benchmarks.timing import Row


def to_demise() -> Iterator[Row]:
    """`netsail run` with its report and a warm cache. The radar searches all 27,106 objects."""
    with tempfile.TemporaryDirectory() as scratch:
        command = "run", "strathcube", "--out", f"{scratch}/run", "--force"
        _process(*command, "--set", "insertion.altitude_km=320")  # compiles what is not yet cached
        built_in_s, _ = _process(*command)
        real_s, memory_mb = _process(*command, "--catalog", _catalog())
    yield Row("strathcube, built-in catalog", built_in_s, 60.0)
    yield Row("strathcube, 27,106 objects", real_s, 60.0)
    yield Row("strathcube, 27,106 objects, memory", memory_mb, 1500.0, "MB")
