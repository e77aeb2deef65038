"""Flying a draft with one seed, and reading from the flight what the craft was short of."""

from dataclasses import dataclass
from typing import Any

from netsail.flights.summary import summarise
from netsail.sizing.drafts import Draft
from netsail.sizing.keys import BATTERY, ION_PROPELLANT, PANELS, PROPELLANT, SAIL_AREA, WHEELS
from scenarios.builders.mission import Mission
from scenarios.builders.mission_builder import build
from subsystems.adcs.wheels import WHEEL
from twin.core.errors import InputError

_FULL_WHEELS = 0.9
_LOW_CHARGE = 0.4
_SAMPLES_A_UNIT = 9_000
_TOURS_A_UNIT = 8.0


@dataclass(frozen=True)
class Trial:
    seed: int
    outcome: str
    reason: str
    missed: list[str]
    """The requirements that it did not meet."""
    suspects: list[str]
    """The keys that the flight shows may be short."""
    effort: float
    """About its seconds of computing, but counted from the flight, so that it repeats."""
    figures: dict[str, float | None]

    @property
    def passed(self) -> bool:
        return self.outcome == "success" and not self.missed

    def as_json(self) -> dict[str, Any]:
        missed = ", ".join(self.missed)
        return {
            "seed": self.seed,
            "passed": self.passed,
            "outcome": self.outcome,
            "missed": missed,
            "reason": self.reason,
            **self.figures,
        }


def fly_trial(draft: Draft, seed: int) -> Trial:
    try:
        mission = build(draft.with_seed(seed))
        mission.fly()
    except InputError as error:
        return Trial(seed, "aborted", f"{error.problem}. {error.remedy}", [], [], 1.0, {})
    summary = summarise(mission)
    missed = [row["name"] for row in summary["requirements"] if not row["met"]]
    figures = {
        key: summary["margins"][key] for key in ("delta_v_m_s", "propellant_kg", "charge", "disposal_years")
    }
    samples = mission.vehicle.archive.table()
    tours = sum(len(each.details["targets"]) ** 2 for each in mission.world.events.of_kind("tour"))
    effort = 0.2 + len(samples["time_s"]) / _SAMPLES_A_UNIT + tours / _TOURS_A_UNIT
    peak_n_m_s = float(samples["wheel_momentum_n_m_s"].max())
    suspects = _suspects(mission, summary, missed, peak_n_m_s)
    return Trial(seed, summary["outcome"], summary["reason"], missed, suspects, effort, figures)


def _suspects(mission: Mission, summary: dict[str, Any], missed: list[str], peak_n_m_s: float) -> list[str]:
    scenario = mission.setup.scenario
    memory = mission.craft.memory
    margins = summary["margins"]
    failed = memory.failure is not None
    stayed_up = margins["disposal_years"] is None or "max_disposal_years" in missed
    loaded_kg = summary["propellant_kg"]["loaded"]
    ran_low = memory.cause == "no reachable target" or margins["propellant_kg"] < loaded_kg / 2
    dry = (
        mission.craft.has_ion_drive
        and mission.craft.chemical_delta_v_m_s < scenario.plan.capture_allowance_m_s / 4
    )
    flat = "min_charge" in missed or (failed and margins["charge"] < _LOW_CHARGE)
    thirsty = "min_propellant_kg" in missed or (failed and ran_low) or (stayed_up and not failed)
    signs = {
        BATTERY: flat,
        PANELS: flat,
        SAIL_AREA: stayed_up and not failed,
        PROPELLANT: (failed and dry) if mission.craft.has_ion_drive else thirsty,
        ION_PROPELLANT: thirsty,
        WHEELS: failed and peak_n_m_s > _FULL_WHEELS * WHEEL.table.of(scenario).momentum_n_m_s,
    }
    return [key for key, seen in signs.items() if seen]
