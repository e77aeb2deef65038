"""De-orbit kits: one rides in the craft, and the rest wait in a stack in the parking orbit."""

import math
from typing import Any, Self

from pydantic import Field, model_validator

from subsystems.device import Blueprint, Device, Table
from subsystems.failure_modes import Failure, times
from subsystems.interface.datasheet import KitSheet
from subsystems.parts import laws, limits
from subsystems.parts.part import Part
from subsystems.parts.settings import Supplied
from twin.core.settings import Positive, Settings
from twin.core.structs import Struct
from twin.geometry.vectors import Mat

STACK_ID = 999_000_001


class KitSettings(Settings):
    """De-orbit kits. The first rides in the craft, and counts in its `mass_kg`. The others wait in a stack."""

    count: int = Field(0, ge=0, le=50)
    mass_kg: Positive = 500.0
    volume_l: Supplied = None
    """The room that a kit takes inside the box. Unset, it is estimated."""
    propellant_kg: Positive = 250.0
    thrust_n: Positive = 2000.0
    specific_impulse_s: Positive = 290.0
    burn_error: float = Field(0.005, ge=0, le=0.3)
    """One sigma on each axis, as a share of the burn."""
    stack_length_m: Positive = 4.0
    stack_diameter_m: Positive = 2.4
    stack_frame_kg: Positive = 300.0

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.propellant_kg >= self.mass_kg:
            raise ValueError("a kit cannot be all propellant. Keep propellant_kg below mass_kg.")
        return self


class Kits(Struct):
    aboard: int
    waiting: int
    stack_id: int
    """The stack's number in the catalog."""
    mass_kg: float
    inertia_kg_m2: Mat
    """What one adds to the craft's."""
    propellant_kg: float
    thrust_n: float
    specific_impulse_s: float
    burn_error: float
    """One sigma on each axis, as a share of the burn."""

    ignition_s: float = math.inf
    leaving_id: int
    """The object that the last kit was fixed to. From `ignition_s` on it is no longer propagated with the craft."""


def _build(table: KitSettings, blueprint: Blueprint) -> Kits:
    if not table.count:
        return Kits()
    airframe = blueprint.airframe
    return Kits(
        aboard=1,
        waiting=table.count - 1,
        stack_id=STACK_ID,
        inertia_kg_m2=airframe.folded_inertia_kg_m2 * (table.mass_kg / airframe.mass_kg),
        **table.model_dump(
            include={"mass_kg", "propellant_kg", "thrust_n", "specific_impulse_s", "burn_error"}
        ),
    )


def _datasheet(table: KitSettings, blueprint: Blueprint) -> dict[str, Any]:
    sheet = KitSheet(STACK_ID, table.mass_kg, table.propellant_kg, table.thrust_n, table.specific_impulse_s)
    return {"berthing.kit": sheet if table.count else None}


KIT = Device(
    name="kit",
    subsystem="disposal",
    table=Table("craft.kits", KitSettings),
    state="kits",
    parts=lambda table, _: [
        Part("de-orbit kit", laws.boxed(table.mass_kg, 0.5), sized_by="mass_kg", used_up=True)
    ],
    limits=lambda table, _: limits.chemical("specific_impulse_s", table.specific_impulse_s),
    units=lambda table: table.count > 0,
    fitted_by="count = 1",
    build=_build,
    carried_kg=lambda table, _: table.mass_kg,
    datasheet=_datasheet,
    failures={
        "no_ignition": Failure("Its engine does not light.", {"kits.thrust_n": 0.0}),
        "leak": Failure("It has lost half of its propellant.", {"kits.propellant_kg": times(0.5)}),
    },
)
