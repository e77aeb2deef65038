"""The tables of the devices that berthing needs, and of targets whose shape is known."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from agents.settings import NotNegative, Positive, Settings


class PoseFinder(Settings):
    """What the camera's software makes of a target that is near enough to show its shape. Noise is one sigma."""

    attitude_noise_deg: Positive = 1.0
    position_noise: float = Field(0.003, gt=0, le=0.3)
    """As a share of the range."""
    least_pixels: Positive = 30.0
    """Across the target."""
    glare_deg: float = Field(15.0, ge=0, le=90)
    """With the Sun this nearly behind the camera, its reflection is too bright."""


class Arm(Settings):
    fitted: bool = False
    reach_m: Positive = 1.5
    """From the craft's front face to its docking point, in the middle of the berthing box."""
    box_m: Positive = 1.0
    """The side of that box."""
    grab_s: Positive = 4.0
    """How long the target's docking point must stay in the box."""

    @model_validator(mode="after")
    def _clear(self) -> Self:
        if self.box_m / 2 >= self.reach_m:
            raise ValueError("the berthing box reaches into the craft. Keep box_m below twice reach_m.")
        return self


class Kits(Settings):
    """De-orbit kits. The first rides in the craft, and counts in its `mass_kg`. The others wait in a stack."""

    count: int = Field(0, ge=0, le=50)
    mass_kg: Positive = 500.0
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


class BodyTable(Settings):
    """Objects whose name contains `name` are solid cylinders of this size and mass."""

    name: str = Field(min_length=1)
    length_m: Positive
    diameter_m: Positive
    mass_kg: Positive
    imbalance: Annotated[NotNegative, Field(le=0.05)] = 0.03
    """The two transverse moments of inertia differ from a uniform cylinder's by up to this share."""
