"""The study: as many approaches without a failure as with one, and what became of them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from rich.console import Console
from rich.progress import track

from netsail.folders import publishing, write_csv, write_json
from netsail.progress import noticing_compilation
from netsail.studies.statistics import share, spread
from netsail.trials.trial import OUTCOMES, Trials
from scenarios.loader import Source, load, read_source
from twin.errors import InputError


@dataclass(frozen=True)
class Approaches:
    summary: dict[str, Any]
    table: pd.DataFrame
    """A row for each trial."""

    def save(self, folder: Source, force: bool = False) -> Path:
        with publishing(Path(folder), force) as draft:
            write_json(draft / "approaches.json", self.summary)
            write_csv(draft / "trials.csv", self.table)
        return Path(folder)


def approaches(
    scenario: Source = "adres-a",
    *,
    runs: int = 300,
    catalog: Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: bool = False,
) -> Approaches:
    """Fly `runs` approaches without a failure, and as many with one at a random instant.

    Raises:
        InputError: The scenario is unusable, or has no approach phase or no target.
    """
    if runs < 1:
        raise InputError("runs", f"{runs} approaches cannot be flown", "Give one or more.")
    document, console = read_source(scenario), Console(stderr=True, quiet=not progress)
    trials = Trials(document, dict(overrides or {}), load(document, catalog, seed, overrides))
    cases = [(number, failing) for failing in (False, True) for number in range(runs)]
    with noticing_compilation(console):
        flown = [trials.fly(*case) for case in track(cases, "Approaches", console=console, transient=True)]
    table = pd.DataFrame(map(asdict, flown))
    healthy, failed = table[table["failure"].isna()], table[table["failure"].notna()]
    summary = {
        "scenario": trials.setup.scenario.name,
        "seed": trials.setup.scenario.seed,
        "synthetic": trials.setup.catalog.synthetic,
        "runs": runs,
        "without_failure": _counts(healthy),
        "with_failure": _counts(failed),
        "by_failure": {name: _counts(part) for name, part in failed.groupby("failure")},
        "berthed": share(_counts(healthy)["berthed"], runs),
        "contact": share(_counts(failed)["contact"], runs),
        **{name: spread(healthy[name]) for name in ("tumble_deg_s", "propellant_kg", "time_in_box_s")},
        **{name: spread(failed[name]) for name in ("least_range_m", "predicted_clearance_m")},
    }
    return Approaches(summary, table)


def _counts(trials: pd.DataFrame) -> dict[str, int]:
    return {outcome: int((trials["outcome"] == outcome).sum()) for outcome in OUTCOMES}
