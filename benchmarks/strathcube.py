"""STRATHcube from release to demise."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.processes import HERE, Cost, beside_first_release, catalog_file, saving
from benchmarks.timing import Row


def to_demise() -> Iterator[Row]:
    """`netsail run` with its report and a warm cache. The radar searches all 27,106 objects."""
    costs: dict[Path, Cost] = {}

    def seconds_of(tree: Path) -> float:
        saving("run", "strathcube", "--set", "insertion.altitude_km=320", tree=tree)  # compiles
        costs[tree] = min(
            saving("run", "strathcube", "--catalog", catalog_file(), tree=tree) for _ in range(2)
        )
        return costs[tree].seconds

    yield beside_first_release("strathcube, 27,106 objects", seconds_of, 30.0, 15.0)
    yield Row("strathcube, 27,106 objects, memory", costs[HERE].memory_mb, 1500.0, "MB")
    yield Row("strathcube, built-in catalog", saving("run", "strathcube").seconds, 60.0)
