"""The craft as one body: its mass, its box and its inertia."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from subsystems.as_built import AsBuiltSettings, RelativeError
from subsystems.parts.settings import KeepsUnstated, Supplied
from twin.core.settings import NotNegative, Positive, PositiveTriple, Triple
from twin.geometry.inertia import box_inertia
from twin.geometry.vectors import Mat, Vec, diagonal, vec

FLYING_ON, COLLIDED, REENTERED = range(3)
"""The values of `CraftState.fate`: still flying, collided or re-entered."""

PARTS = "parts"
"""In place of a craft's mass, it asks for the sum of the parts."""


def _not_a_word(value: Any) -> Any:
    if isinstance(value, str):
        raise ValueError(f'{value!r} is not allowed. It must be a number of kilograms, or "{PARTS}".')
    return value


Mass = Annotated[
    Positive,
    BeforeValidator(_not_a_word),
    WithJsonSchema({"anyOf": [{"type": "number", "exclusiveMinimum": 0}, {"const": PARTS}]}),
]


class AirframeSettings(KeepsUnstated):
    """The defaults are typical of a 3U CubeSat. Body axes: x along the length, with the camera and the net in front
    and the main thrusters behind; z out of the main panels. Positions are from the centre of the box."""

    kept_unstated = ("mass_kg", "size_m")

    name: str = Field("chaser", min_length=1)
    mass_kg: Mass = 4.0
    """At release, with propellant and net. Or "parts", for the sum of the parts list."""
    mass_limit_kg: Positive | None = None
    """The most that the launcher or the dispenser takes. The mass budget is held to it."""
    size_m: PositiveTriple = [0.34, 0.1, 0.1]
    inertia_kg_m2: PositiveTriple | None = None
    """Principal moments with the wings folded. Unset, those of a uniform box."""
    centre_of_mass_m: Triple = [0.003, 0.001, -0.001]
    """As designed."""
    centre_of_mass_error_m: NotNegative = 0.005
    """As built: one sigma on each axis."""
    inertia_error: RelativeError = 0.07
    """As built: one sigma of how the mass is spread along each axis."""
    drag_coefficient: Positive = 2.2
    drag_area_error: RelativeError = 0.05
    """As built: one sigma."""
    clock_error_s: NotNegative = 0.001
    """As built: one sigma of the on-board clock, against UTC."""
    as_built: AsBuiltSettings = AsBuiltSettings()
    reflectivity: float = Field(1.3, gt=0, le=2)
    structure_mass_kg: Supplied = None
    """Of the frame and its walls, from its supplier. Unset, it is estimated."""
    structure_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    harness_mass_kg: Supplied = None
    """Of the wiring, from its supplier. Unset, it is estimated."""
    harness_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    computer_mass_kg: Supplied = None
    """Of the computer, from its supplier. Unset, it is estimated."""
    computer_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not 1 < (density := self.mass_kg / math.prod(self.size_m)) < 5e5:
            raise ValueError(
                f"mass_kg and size_m give {density:.3g} kg/m³. Check that they are in kilograms and metres."
            )
        if self.inertia_kg_m2 and 2 * max(self.inertia_kg_m2) > math.fsum(self.inertia_kg_m2) * (1 + 1e-9):
            raise ValueError(
                f"no body has inertia_kg_m2 = {self.inertia_kg_m2}. "
                "Each principal moment must be at most the sum of the other two."
            )
        if any(
            abs(offset) > side / 2 for offset, side in zip(self.centre_of_mass_m, self.size_m, strict=True)
        ):
            raise ValueError("centre_of_mass_m is outside the box. Give it in metres from the box's centre.")
        return self

    @property
    def folded_inertia_kg_m2(self) -> Mat:
        return (
            diagonal(*self.inertia_kg_m2)
            if self.inertia_kg_m2
            else box_inertia(self.mass_kg, vec(self.size_m))
        )

    def on_box(self, direction: Vec) -> Vec:
        """Where a ray from the centre leaves the box."""
        return direction / max(
            2 * abs(part) / side for part, side in zip(direction, self.size_m, strict=True)
        )
