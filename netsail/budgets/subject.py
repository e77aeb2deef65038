"""The craft as the budgets see it: built, opened, and not yet flown."""

import math
from functools import cached_property

from agents.executive.handover import Handover
from agents.executive.phase import Phase, handover_after
from agents.navigation.orbit import Orbit, plane_normal
from agents.planning.candidates import candidates
from agents.planning.objects import Objects
from agents.planning.settings import ChoiceSettings
from agents.procedures.target_choice import brief_of
from scenarios.builders.best_node import with_best_node
from scenarios.builders.mission_builder import equip_alone
from scenarios.loading.setup import Setup
from subsystems.comms.radio import contact_share
from subsystems.device import Design
from subsystems.interface.tags import Tag
from subsystems.power.hinges import set_angle
from subsystems.spacecraft.device_bay import BAY, DeviceSettings
from subsystems.spacecraft.parts_list import Item, parts_list
from subsystems.spacecraft.shape import open_wings, reshape
from subsystems.spacecraft.state import CraftState
from twin.geometry.vectors import Z_AXIS


class Budgeted:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup = with_best_node(setup, equip_alone)[0]
        self.scenario = setup.scenario
        self.design = Design(setup.scenario.craft)
        self.mission = equip_alone(setup.as_designed())
        self.craft = self.mission.craft
        self.brief = brief_of(self.craft)

    @property
    def orbit(self) -> Orbit:
        """At the release."""
        return self.brief.release

    @cached_property
    def parts(self) -> list[Item]:
        return parts_list(self.design)

    @cached_property
    def opened(self) -> CraftState:
        """With its wings out and its hinges square."""
        state = self.mission.vehicle.state.copy()
        open_wings(state)
        for hinge in list(state.hinges.units)[: state.hinges.count]:
            set_angle(hinge, min(math.pi / 2, hinge.largest_rad))
        reshape(state)
        return state

    @cached_property
    def contact_share(self) -> float:
        """Of the time, in a pass."""
        normal = plane_normal(self.orbit.inclination_rad, 0.0)
        return contact_share(self.opened.radio, Z_AXIS, normal, self.orbit.semi_major_axis_m)

    @cached_property
    def user_devices(self) -> dict[str, DeviceSettings]:
        """Those that are fitted."""
        bay = self.design[BAY]
        return {name: table for name in bay.model_extra or () if (table := getattr(bay, name)).fitted}

    @cached_property
    def choice(self) -> ChoiceSettings:
        return self.setup.procedure.settings_of(ChoiceSettings) or ChoiceSettings()

    @cached_property
    def targets(self) -> Objects:
        """Those that pass the filter."""
        return candidates(self.setup.catalog, self.setup.epoch_s, self.choice, self.brief.fragments_m)

    def flies(self, *tags: Tag) -> bool:
        """Whether one of the phases that will be flown has all these tags."""
        return any(set(tags) <= set(phase.tags) for phase in self.setup.flown_phases)

    def left_by(self, phase: Phase) -> Handover:
        """How the craft stands once the first step of this phase is over."""
        steps = self.setup.procedure.steps
        return handover_after(steps[: [each for each, _ in steps].index(phase) + 1])
