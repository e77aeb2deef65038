"""Drawing a campaign's runs.

Every draw is keyed by the run's own seed and by what it is for. So a longer campaign begins with the runs of a
shorter one, and adding a dispersion changes no other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from netsail.studies.baseline import Baseline, Case, cell, check_variable
from netsail.studies.campaign.trials import AS_BUILT, LoneError, next_trials
from netsail.studies.design import Design, Row, check_buildable, measured
from netsail.workers.crew import counted
from scenarios.builders.hazard import Hazard
from scenarios.schema.campaign import Distribution
from subsystems.spacecraft.as_built_errors import as_built_errors
from twin.core.errors import InputError
from twin.core.noise import generator, noise_key

_SEEDS = 10**12
"""Too many for two runs to share one, and few enough digits for a spreadsheet."""
_FIRST_CHECKED = 50


@dataclass(frozen=True)
class CampaignDesign(Design):
    kind: ClassVar[str] = "campaign"
    runs: int
    dispersions: Mapping[str, str]
    hazard: Hazard | None
    trials: Sequence[LoneError] = ()
    """They are numbered after the runs, and count in no share."""

    def __len__(self) -> int:
        return self.runs + len(self.trials)

    def case(self, number: int) -> Case:
        if number >= self.runs:
            trial = self.trials[number - self.runs]
            case = self.case(trial.of_run)
            errors = trial.overrides(list(self.baseline.setup(case).scenario.craft.as_built.sigmas))
            return Case(
                case.seed,
                {**case.overrides, **errors},
                case.faults,
                {"of_run": trial.of_run, "alone": trial.error},
            )
        seed = self._seed(number)
        drawn = {key: self.draw(number, key) for key in self.dispersions}
        faults = self.hazard.draw(seed) if self.hazard else []
        return Case(seed, drawn, faults, {key: cell(value) for key, value in drawn.items()})

    def settings(self) -> dict[str, Any]:
        law = self.hazard.law.model_dump(exclude={"enabled"}) if self.hazard else None
        return {"runs": self.runs, "dispersions": dict(self.dispersions), "random_faults": law}

    def measure(self, case: Case) -> Row:
        """With a column for each as-built error, in sigmas. The craft of a fleet each have their own."""
        setup = self.baseline.setup(case)
        errors = [] if setup.scenario.fleet else as_built_errors(setup.blueprint())
        return measured(setup) | {f"{AS_BUILT}{each.name}": each.sigmas for each in errors}

    def next_round(self, rows: list[Row]) -> Self | None:
        more = next_trials(rows[: self.runs], rows[self.runs :])
        return replace(self, trials=[*self.trials, *more]) if more else None

    def draw(self, number: int, key: str) -> Any:
        share = generator(self._seed(number), "campaign", key).uniform(1e-12, 1 - 1e-12)
        return Distribution.parse(self.dispersions[key]).quantile(share)

    def _seed(self, number: int) -> int:
        return noise_key(self.baseline.seed, "campaign", number) % _SEEDS


def design_campaign(
    baseline: Baseline, runs: int, dispersions: Mapping[str, str], random_faults: bool | None
) -> CampaignDesign:
    """A key that an override has fixed is not dispersed by the scenario's table."""
    setup = baseline.setup()
    table = setup.scenario.campaign
    chosen = {key: text for key, text in table.dispersions.items() if key not in baseline.overrides}
    chosen |= dispersions
    for key, text in chosen.items():
        check_variable(key, "--disperse")
        try:
            Distribution.parse(str(text))
        except ValueError as error:
            problem, _, remedy = str(error).rpartition(". ")
            raise InputError(f"--disperse {key}", problem, remedy) from None
    faulty = table.random_faults.enabled if random_faults is None else random_faults
    if setup.scenario.fleet:  # each of its craft draws its own faults
        if random_faults is not None or faulty:
            baseline = replace(baseline, overrides={**baseline.overrides, "fleet.physics.failures": faulty})
        faulty = False
    design = CampaignDesign(baseline, counted(runs, "--runs"), chosen, Hazard.of(setup) if faulty else None)
    _check_draws(design)
    return design


def _check_draws(design: CampaignDesign) -> None:
    """Refuse now what would otherwise fail an hour into the campaign."""
    for number in _suspects(design):
        case = design.case(number)
        try:
            check_buildable(design.baseline.setup(case))
        except InputError as error:
            where = error.where.replace("as changed by --set", "as dispersed")
            if error.problem == "there is no such key":
                raise InputError(where, error.problem, error.remedy) from None
            remedy = "Narrow the dispersion, or bound it as in normal(MEAN, SIGMA, LEAST, MOST)."
            raise InputError(f"{where}, run {number}", error.problem, f"{error.remedy} {remedy}") from None


def _suspects(design: CampaignDesign) -> list[int]:
    """The first runs, and for each key those with the least and the greatest draw, or with each choice."""
    many = design.dispersions and not design.baseline.setup().scenario.fleet
    suspects = set(range(min(len(design), _FIRST_CHECKED if many else 1)))
    for key, text in design.dispersions.items():
        draws = {cell(design.draw(number, key)): number for number in range(len(design))}
        is_choice = Distribution.parse(text).kind == "choice"
        suspects.update(draws.values() if is_choice else (draws[min(draws)], draws[max(draws)]))
    return sorted(suspects)
