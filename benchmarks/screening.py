"""`netsail conjunctions` on the 27,106 objects of 2025, as a process with its report, against its budgets."""

import tempfile
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.processes import catalog_file, process
from benchmarks.timing import MOST_FOR_TENFOLD, Row, best_seconds
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.formats.reader import read_catalog
from twin.risk.screening import screen_all
from validation.check import data_folder

_IN_THE_CROWD = "44714"
"""A Starlink, whose heights overlap those of more objects than nearly any other's."""


def screenings() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        command = "conjunctions", "--out", f"{scratch}/found", "--force"
        whole = *command, "--catalog", catalog_file()
        for picked in (), ("--object", _IN_THE_CROWD):  # compiles what is not yet cached
            process(*whole, *picked, "--days", "0.01")
        message_s, _ = process(*command, str(min((data_folder() / "conjunctions" / "cara").glob("*.cdm"))))
        one_s, _ = process(*whole, "--object", _IN_THE_CROWD, "--days", "7")
        all_s, memory_mb = process(*whole, "--days", "1")
    yield Row("one conjunction data message", message_s, 2.0)
    yield Row("screening one against all, 7 days", one_s, 20.0)
    yield Row("screening all against all, a day", all_s, 120.0)
    yield Row("screening all against all, memory", memory_mb, 2000.0, "MB")


def growth() -> Row:
    """Ten times the objects have a hundred times the pairs."""
    catalog = read_catalog([catalog_file()])
    start_s = catalog.median_epoch_s
    few_s, all_s = (
        best_seconds(partial(screen_all, Propagators(each), start_s, start_s + 7200, 5e3), 2)
        for each in (catalog.select(np.arange(0, len(catalog), 10)), catalog)
    )
    return Row("screening ten times the objects, the time", all_s / few_s, MOST_FOR_TENFOLD, "×")
