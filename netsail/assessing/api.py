"""The front door of an assessment."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import Any

import pandas as pd

from netsail.assessing.casualty import casualty, pieces_of
from netsail.assessing.in_orbit import in_orbit
from netsail.assessing.result import Assessment
from netsail.assessing.rules import rule_rows
from netsail.flights.summary import summarise
from netsail.output.progress import showing_flight
from netsail.result import FORMAT
from netsail.studies.api import campaign
from netsail.studies.statistics import share
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load, with_size_files
from subsystems.airframe import FLYING_ON
from twin.core.errors import InputError
from twin.files.user_file import Source

USUAL_RUNS = 40
_LONGEST_RULE_YEARS = 25
_HIGHEST_KM = 2000
_OF_THE_FLIGHT = (
    "scenario",
    "epoch",
    "seed",
    "version",
    "catalog",
    "space_weather",
    "outcome",
    "reason",
    "ledger",
    "warnings",
)


def assess(
    scenario: Source = "meridius",
    *,
    runs: int = USUAL_RUNS,
    catalog: Source | Sequence[Source] = (),
    sizes: Source | Sequence[Source] = (),
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    out: Source | None = None,
    progress: bool = False,
) -> Assessment:
    """Hold a mission to the rules on debris of the FCC, NASA, ESA and the IADC. It does not replace DAS or DRAMA.

    It takes and raises what `run` does, and also:

    Args:
        runs: How many flights with random faults give the probability of disposal. With none, it is left open.
        workers: How many processes fly those. By default one for each core.
    """
    if not (isinstance(runs, int) and runs >= 0):
        raise InputError("--runs", f"{runs!r} is not allowed", "Give a whole number, or 0 to fly none.")
    overrides = with_size_files(overrides, sizes)
    setup = load(scenario, catalog, seed, overrides)
    if setup.scenario.fleet:
        remedy = (
            "Give a scenario without [fleet]. `netsail run` gives a fleet's ledger and its depots' disposal."
        )
        raise InputError(setup.locate("fleet"), "the rules are for one spacecraft", remedy)
    pieces = pieces_of(setup)
    with showing_flight(setup) if progress else nullcontext(None) as listener:
        mission = build(setup)
        mission.world.events.listeners += [listener] if listener else []
        mission.fly()
    orbit, flight = in_orbit(mission), summarise(mission)
    if orbit["perigee_km"] > _HIGHEST_KM:
        problem = f"its perigee is at {orbit['perigee_km']:,.0f} km, and the rules are for those below {_HIGHEST_KM:,}"
        raise InputError(
            setup.locate("insertion"), problem, "Assess it against the rules for its own region."
        )
    disposal = None
    if runs:
        options: dict[str, Any] = {"catalog": catalog, "seed": seed, "workers": workers, "progress": progress}
        study = campaign(
            scenario,
            runs=runs,
            random_faults=True,
            overrides=overrides | _to_the_end(mission, orbit["mission_years"]),
            **options,
        )
        disposal = _disposal(study["runs"], orbit["mission_years"])
    year = int(flight["epoch"][:4]) + orbit["mission_years"] + orbit["disposal_years"]
    found = {
        "in_orbit": orbit,
        "disposal": disposal,
        "casualty": casualty(setup, pieces, orbit["inclination_deg"], year),
    }
    summary = {"format": FORMAT, "kind": "assess", "rules": rule_rows(found), **found}
    result = Assessment(summary | {key: flight[key] for key in _OF_THE_FLIGHT}, mission.setup.as_toml())
    if out is not None:
        result.save(out)
    return result


def _to_the_end(mission: Mission, mission_years: float) -> dict[str, Any]:
    """Changes with which every flight goes on until it is down, or is too late for any rule."""
    phases = mission.setup.scenario.mission.phases
    ends_aloft = mission.vehicle.state.fate == FLYING_ON and "decay" not in phases
    return {
        "mission.max_years": min(2 * mission_years + _LONGEST_RULE_YEARS + 0.1, 200),
        "mission.phases": [*phases, *["decay"] * ends_aloft],
    }


def _disposal(runs: pd.DataFrame, mission_years: float) -> dict[str, Any]:
    """A craft that never begins its disposal has until so long after the planned end."""
    figures = runs.reindex(columns=["disposal_years", "years_in_orbit", "controlled"]).astype(float)
    after_years = figures["disposal_years"].fillna(figures["years_in_orbit"] - mission_years)
    return {
        "runs": len(runs),
        **{f"within_{years}_years": share(int((after_years <= years).sum()), len(runs)) for years in (5, 25)},
        "controlled": share(int(figures["controlled"].sum()), len(runs)),
    }
