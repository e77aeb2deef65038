"""A scenario once it has been loaded and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import tomli_w

from agents.executive.phase import Phase
from agents.executive.sequencer import Procedure
from scenarios.loading.validation import Locate
from scenarios.schema.scenario import Scenario
from subsystems.adcs.settings import ADCS
from subsystems.as_built import AsBuiltSettings
from subsystems.device import Blueprint
from twin.catalog.catalog import Catalog
from twin.core.notices import Notice
from twin.environment.environment import Models
from twin.files.user_file import UserFile


@dataclass(frozen=True)
class Setup:
    """All that a run is built from. Nothing in it is left to a default that could change."""

    scenario: Scenario
    catalog: Catalog
    procedure: Procedure
    epoch_s: float
    locate: Locate
    files: dict[str, UserFile]
    """Those that the scenario names, but for its catalogs, as `Document.files` has them."""
    notices: Sequence[Notice]
    """About its first orbit."""
    derived: Mapping[str, Any] = field(default_factory=dict)
    """The keys that were left out and have been given values to suit the craft."""

    def as_toml(self) -> str:
        """The resolved scenario: flown again, it gives the same run."""
        document = self.scenario.model_dump(exclude_none=True)
        document["phases"] = {
            phase.name: table.model_dump(exclude_none=True) for phase, table in self.procedure.steps
        }
        return tomli_w.dumps(document)

    @property
    def fragments_m(self) -> tuple[float, float]:
        """The range of sizes from which an object's is drawn, where the catalog gives none."""
        smallest_m, largest_m = self.scenario.targets.size_m
        return smallest_m, largest_m

    @property
    def models(self) -> Models:
        environment, simulation = self.scenario.environment, self.scenario.simulation
        weather = environment.space_weather or []
        return Models(
            **environment.model_dump(exclude={"disturbance_torques", "space_weather"}),
            space_weather=tuple(
                self.files[name] for name in ([weather] if isinstance(weather, str) else weather)
            ),
            propagator=simulation.propagator,
            integrator=simulation.integrator,
            step_s=simulation.step_s,
            seed=self.scenario.seed if environment.solar_activity == "past-cycles" else 0,
        )

    @property
    def first_step(self) -> int:
        """The place in the list of phases at which the run starts."""
        start = self.scenario.start
        return self.scenario.mission.phases.index(start.phase) if start and start.phase else 0

    @property
    def flown_phases(self) -> list[Phase]:
        """Those from the start on, and the earlier ones that a further capture would go back to."""
        first = self.first_step
        if first in self.procedure.repeated and (self.scenario.mission.captures > 1 or self.scenario.fleet):
            first = self.procedure.repeated.start
        return [phase for phase, _ in self.procedure.steps[first:]]

    def as_designed(self) -> Self:
        """With no as-built errors, as the craft is known before its launch."""
        craft = self.scenario.craft.model_copy(update={"as_built": AsBuiltSettings(scale=0.0)})
        return self.with_tables(craft=craft)

    def with_tables(self, **tables: Any) -> Self:
        """With these in the scenario. They are not checked."""
        return replace(self, scenario=self.scenario.model_copy(update=tables))

    def blueprint(self) -> Blueprint:
        rate_hz = ADCS.of(self.scenario).control_rate_hz
        return Blueprint(
            self.scenario,
            self.scenario.seed,
            self.epoch_s,
            self.catalog,
            self.fragments_m,
            rate_hz,
            self.files,
        )
