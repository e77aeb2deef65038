"""What ten times the mission, the catalog or the telemetry costs, in a warm process."""

import tempfile
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import tomli_w

import netsail
from benchmarks.catalogs import multiplied
from benchmarks.processes import catalog_file
from benchmarks.timing import MOST_FOR_TENFOLD, Row, best_seconds
from twin.catalog.formats.reader import read_catalog
from validation.downlinks import drawn_case

Work = Callable[[], object]


def mission_length() -> Row:
    """A craft that stays up, for 5 and for 50 years."""
    aloft = {"mission.phases": ["insertion", "detumble", "decay"], "insertion.altitude_km": 900}
    flights = (partial(netsail.run, overrides=aloft | {"mission.max_years": years}) for years in (5, 50))
    return _tenfold("A mission ten times as long", *flights)


def catalog_size() -> Row:
    """`meridius`. Each flight gets a catalog of its own, so that nothing worked out from it is shared."""
    catalog = read_catalog([catalog_file()])
    once, tenfold = catalog, multiplied(catalog, 10)
    return _tenfold(
        "A mission among ten times the objects",
        lambda: netsail.run(catalog=replace(once)),
        lambda: netsail.run(catalog=replace(tenfold)),
    )


def telemetry_written() -> Row:
    """`meridius` with its folder, sampled every 5 s and every half second in 6-DOF flight."""
    with tempfile.TemporaryDirectory() as scratch:

        def fly(every_s: float) -> None:
            changes = {"simulation.six_dof_sample_s": every_s, "simulation.cowell_sample_s": 40 * every_s}
            netsail.run(overrides=changes).save(Path(scratch, "run"), force=True)

        return _tenfold("Writing ten times the telemetry", partial(fly, 5.0), partial(fly, 0.5))


def telemetry_synced() -> Row:
    """`netsail sync` with 2.5 and 25 hours of a drawn craft's downlink."""
    with tempfile.TemporaryDirectory() as scratch:

        def syncing(hours: float) -> Work:
            case = drawn_case(0, 0, None, hours)
            (folder := Path(scratch, str(hours))).mkdir()
            for name, tables in ("designed", case.designed), ("true", case.true):
                (folder / f"{name}.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
            netsail.run(folder / "true.toml", out=folder / "run")
            return partial(netsail.sync, folder / "designed.toml", folder / "run", forecast_days=0.2)

        return _tenfold("Syncing ten times the telemetry", syncing(2.5), syncing(25.0))


def _tenfold(name: str, once: Work, tenfold: Work) -> Row:
    once_s, tenfold_s = (best_seconds(work, repeats=1) for work in (once, tenfold))
    note = (
        f"{once_s:.2g} and {tenfold_s:.3g} s; {_peak_mb(once):.0f} and {_peak_mb(tenfold):.0f} MB at the most"
    )
    return Row(name, tenfold_s / once_s, MOST_FOR_TENFOLD, "×", note=note)


def _peak_mb(work: Work) -> float:
    """What Python and numpy allocate for it."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()
