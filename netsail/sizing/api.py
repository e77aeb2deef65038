"""Sizing a scenario's craft."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from netsail.sizing.appraisal import Appraiser
from netsail.sizing.confirmation import Confirmation
from netsail.sizing.drafts import Drafter
from netsail.sizing.keys import freed_keys
from netsail.sizing.result import Sizing
from netsail.sizing.search import Search
from netsail.sizing.summary import summarise_sizing
from netsail.sizing.trials import Trial
from netsail.workers.crew import Crew
from scenarios.builders.mission_builder import build
from scenarios.loading.devices import require_devices
from scenarios.loading.document import read_source
from scenarios.loading.loader import load, with_size_files
from scenarios.loading.written import standing_alone
from twin.catalog.catalog import Catalog
from twin.core.errors import InputError
from twin.files.user_file import Source


def size(
    scenario: Source = "meridius",
    *,
    free: str | Sequence[str] = (),
    catalog: Source | Sequence[Source] | Catalog = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    margin: float = 0.1,
    runs: int = 40,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Source | None = None,
    progress: Callable[[str], None] | None = None,
) -> Sizing:
    """Find the lightest craft that closes its budgets and meets its requirements, and confirm it by flying it.

    Args:
        scenario: A TOML file, or the name of a bundled scenario.
        free: The dotted keys to size. By default the propellant, the panels, the battery, the wheels and the sail.
        catalog: One or more files of element sets. By default the scenario's, or else a synthetic cloud.
        sizes: One or more tables of sizes, masses and decay dates. By default the scenario's.
        seed: Replaces the scenario's seed, which is that of the first flight.
        overrides: Changes by dotted key, such as `{"requirements.max_disposal_years": 5}`.
        margin: The share that is added to each key of the craft that just closes its budgets.
        runs: How many seeds the design is flown with. A long mission gets fewer.
        workers: How many local processes share the flights. By default one for each core.
        scheduler: The address of a Dask scheduler, whose workers do that instead.
        out: A folder to save the design in. By default nothing is written.
        progress: Is told what is being done.

    Raises:
        InputError: The scenario, a catalog or a freed key is unusable.
    """
    if not 0 <= margin <= 1:
        raise InputError("--margin", f"{margin} is not allowed", "Give a share from 0 to 1, such as 0.1.")
    if not 1 <= runs <= 10_000:
        raise InputError("--runs", f"{runs} is not allowed", "Give a number from 1 to 10,000.")
    document = read_source(scenario)
    overrides = with_size_files(overrides, sizes)
    setup = load(document, catalog, seed, overrides)
    if setup.scenario.fleet:
        remedy = "Size a scenario of one craft, and find how many are needed with `netsail sweep`."
        raise InputError(setup.locate("fleet"), "sizing is for one craft", remedy)
    require_devices(setup, setup.flown_phases)
    setup = build(setup).setup
    tell = progress or (lambda text: None)
    tell("Closing the budgets")
    tables = standing_alone(document, setup, overrides)
    keys = freed_keys([free] if isinstance(free, str) else free, setup, tables)
    drafter = Drafter(replace(document, tables=tables), setup, [each.key for each in keys])
    search = Search(Appraiser(drafter, keys), margin)
    trials: list[Trial] = []
    with Crew(workers, scheduler) as crew:
        confirmation = Confirmation(search, setup.scenario.seed, runs, tell, crew)
        amounts = search.lightest()
        if search.closes(amounts):
            amounts, trials = confirmation.confirm(amounts)
    summary = summarise_sizing(drafter, search, confirmation, amounts, trials) | {"margin": margin}
    result = Sizing(summary, search.appraise.sure(amounts).draft.as_toml())
    if out is not None:
        result.save(out)
    return result
