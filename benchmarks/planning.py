"""The planner against its budgets, on real catalogs."""

import tempfile
from collections.abc import Iterator
from functools import partial

import netsail
from benchmarks.catalogs import multiplied
from benchmarks.processes import catalog_file, process
from benchmarks.timing import MOST_FOR_TENFOLD, Row, best_seconds
from twin.catalog.formats.reader import read_catalog

_EVERY_OBJECT = {
    "phases.tracking.kinds": ["debris", "rocket body", "payload", "unknown"],
    "phases.tracking.names": [],
    "phases.tracking.max_size_m": 100,
    "phases.tracking.max_mass_kg": 1e6,
    "phases.tracking.max_decay_m_day": 1e9,
}


def hudnuts_search() -> Row:
    """From his orbit, with the budget raised until as many targets are in reach as in his largest case."""
    catalog = read_catalog([catalog_file("2019-12")])
    changes = {"epoch": "2019-12-22", "plan.budget_m_s": 1550}
    search = partial(netsail.plan, catalog=catalog, overrides=changes, method="node-to-node")
    found = search().summary
    if found["reachable"] < 222:
        raise RuntimeError(f"only {found['reachable']} targets are in reach")
    note = f"{found['reachable']} targets, {found['counts'][-1]['tours']:,} tours of four; his 222 took 79 s"
    return Row("node-to-node, four captures", best_seconds(search), 1.0, note=note)


def drift_as_a_process() -> Iterator[Row]:
    """`netsail plan` with its report, with every one of 27,106 objects let through the filter."""
    changes = [word for key, value in _EVERY_OBJECT.items() for word in ("--set", f"{key}={value}")]
    with tempfile.TemporaryDirectory() as scratch:
        command = (
            "plan",
            "oscar",
            "--catalog",
            catalog_file(),
            *changes,
            "--out",
            f"{scratch}/plan",
            "--force",
        )
        time_s, memory_mb = min(process(*command) for _ in range(2))
    yield Row("drift over 27,106 objects", time_s, 15.0)
    yield Row("drift over 27,106 objects, memory", memory_mb, 1000.0, "MB")


def ten_times_the_objects() -> Row:
    catalog = read_catalog([catalog_file()])
    once_s, tenfold_s = (
        best_seconds(partial(netsail.plan, catalog=each, overrides=_EVERY_OBJECT), repeats=1)
        for each in (catalog, multiplied(catalog, 10))
    )
    return Row(
        "drift over ten times the objects", tenfold_s, MOST_FOR_TENFOLD * once_s, note="twelve small ones"
    )
