"""The studies as Python functions."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from netsail.output.progress import noticing_compilation
from netsail.studies.approaches.design import design_approaches
from netsail.studies.approaches.findings import Approaches
from netsail.studies.baseline import Baseline
from netsail.studies.campaign.design import design_campaign
from netsail.studies.campaign.findings import Campaign
from netsail.studies.conduct import Out, Venue, conduct
from netsail.studies.fmea.design import FmeaDesign, shares_of
from netsail.studies.fmea.findings import Fmea
from netsail.studies.fmea.strikes import choose_faults
from netsail.studies.pairs.design import PairsDesign
from netsail.studies.pairs.findings import Pairs
from netsail.studies.result import Study
from netsail.studies.sweep.design import SweepDesign, read_grid
from netsail.studies.sweep.findings import Sweep
from netsail.studies.sweep.planned import PlanSweep, PlanSweepDesign
from netsail.studies.worst.design import WorstDesign
from netsail.studies.worst.findings import Worst
from netsail.workers.crew import counted
from scenarios.loading.quantities import plain_value
from twin.core.errors import InputError
from twin.files.user_file import Source

_PAIRS = 1000
_SEARCH = 500


def campaign(
    scenario: Source = "meridius",
    *,
    runs: int = 100,
    dispersions: Mapping[str, str] | None = None,
    random_faults: bool | None = None,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: Out = None,
    force: bool = False,
    progress: bool = False,
) -> Study[Any]:
    """Fly a mission many times, each with its own seed, dispersed keys and random faults.

    Args:
        scenario: As for `run`, and so are `catalog`, `sizes`, `seed`, `overrides` and `faults`.
        runs: How many missions to fly.
        dispersions: Adds to the scenario's, as in `{"insertion.altitude_km": "normal(780, 10)"}`.
        random_faults: Whether to draw faults from the Weibull hazard. By default, as the scenario says.
        workers: How many local processes fly. By default one for each core.
        scheduler: The address of a Dask scheduler, whose workers fly instead.
        out: A folder that keeps each run as it finishes, so that the same call resumes. True picks one under
            `runs/`. By default nothing is written.
        force: Start afresh, replacing an earlier result in `out`.
        progress: Show a progress bar on standard error.

    Raises:
        InputError: An input is unusable. Nothing has been flown.
    """
    venue = Venue(workers, scheduler, out, force, progress)
    with noticing_compilation(venue.console):
        baseline = Baseline.read(scenario, catalog, seed, overrides, faults, sizes)
        return conduct(Campaign, design_campaign(baseline, runs, dispersions or {}, random_faults), venue)


def fmea(
    scenario: Source = "meridius",
    *,
    modes: str | Sequence[str] = (),
    phases: str | Sequence[str] = (),
    at: float | Sequence[float] | None = None,
    seeds: int = 1,
    every_unit: bool = False,
    pairs: bool = False,
    worst: bool = False,
    runs: int | None = None,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Out = None,
    force: bool = False,
    progress: bool = False,
) -> Study[Any]:
    """Inject each failure mode in each phase, and compare with the nominal run. The rest is as for `campaign`.

    Args:
        modes: Modes, devices or subsystems to try. By default all that the craft has.
        phases: Phases to try them in. By default all.
        at: When to inject, as shares of the phase's length in the nominal run. By default each is drawn.
        seeds: How many seeds to try each with, counting up from `seed`.
        every_unit: Strike each wheel, thruster, panel and spare in turn, and not only the first.
        pairs: Try two faults together, and list the minimal cut sets.
        worst: Search the moment, severity and as-built errors for a collision or a loss.
        runs: How many pairs to try, 1,000 by default, or how many runs the search has, 500 by default.
    """
    venue = Venue(workers, scheduler, out, force, progress)
    with noticing_compilation(venue.console):
        baseline = Baseline.read(scenario, catalog, seed, overrides, (), sizes)
        if (setup := baseline.setup()).scenario.fleet:
            remedy = "Give `run` a --fault with craft=NAME, or fly a campaign."
            raise InputError(setup.locate("fleet"), "an FMEA flies one craft", remedy)
        shares = shares_of(None if at is None else _many(at))
        _check_fmea_options(
            pairs, worst, {"--at": bool(shares), "--seeds": counted(seeds, "--seeds") > 1}, runs
        )
        chosen = choose_faults(baseline, _many(modes), _many(phases), every_unit or worst)
        if pairs:
            return conduct(
                Pairs,
                PairsDesign(baseline, *chosen, counted(_PAIRS if runs is None else runs, "--runs")),
                venue,
            )
        if worst:
            return conduct(
                Worst,
                WorstDesign(baseline, *chosen, counted(_SEARCH if runs is None else runs, "--runs")),
                venue,
            )
        return conduct(Fmea, FmeaDesign(baseline, *chosen, shares, int(seeds)), venue)


def _check_fmea_options(
    pairs: bool, worst: bool, of_plain_study: Mapping[str, bool], runs: int | None
) -> None:
    if pairs and worst:
        raise InputError("--pairs", "it cannot go with --worst", "Make one study for each.")
    if runs is not None and not (pairs or worst):
        raise InputError(
            "--runs", "only --pairs and --worst take this", "Use --seeds for more runs of each fault."
        )
    for option, given in of_plain_study.items():
        if given and (pairs or worst):
            problem = f"--{'pairs' if pairs else 'worst'} chooses its own moments, on one seed"
            raise InputError(option, problem, "Leave this out. --seed chooses the seed.")


def sweep(
    scenario: Source = "meridius",
    *,
    vary: Mapping[str, str | Iterable[Any]],
    plan: bool = False,
    seeds: int = 1,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    faults: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: Out = None,
    force: bool = False,
    progress: bool = False,
) -> Study[Any]:
    """Fly every combination of some keys' values. The rest is as for `campaign`.

    Args:
        vary: The values of each dotted key, as in `{"insertion.raan_deg": [0, 90, 180]}`.
        plan: Plan each point instead of flying it.
        seeds: How many seeds to fly each point with, counting up from `seed`.
    """
    venue = Venue(workers, scheduler, out, force, progress)
    with noticing_compilation(venue.console):
        baseline = Baseline.read(scenario, catalog, seed, overrides, faults, sizes)
        grid = read_grid({key: plain_value(key, values) for key, values in vary.items()})
        design = (PlanSweepDesign if plan else SweepDesign)(baseline, grid, counted(seeds, "--seeds"))
        design.check()
        return conduct(PlanSweep if plan else Sweep, design, venue)


def approaches(
    scenario: Source = "adres-a",
    *,
    runs: int = 300,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Out = None,
    force: bool = False,
    progress: bool = False,
) -> Approaches:
    """Fly `runs` approaches without a failure, and as many with one. The rest is as for `campaign`."""
    venue = Venue(workers, scheduler, out, force, progress)
    with noticing_compilation(venue.console):
        baseline = Baseline.read(scenario, catalog, seed, overrides, (), sizes)
        return conduct(Approaches, design_approaches(baseline, runs), venue)


def _many(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | Real) else list(given)
