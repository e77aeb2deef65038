"""The `[craft.propulsion]` tables."""

from typing import Any

from pydantic import Field, field_validator

from subsystems.as_built import Alignment, RelativeError
from subsystems.device import Table
from subsystems.parts.settings import PartSettings, Supplied
from twin.core.settings import NotNegative, Positive, Settings, Triple


class MainThrusterSettings(PartSettings):
    """All push along +x."""

    fitted: bool = True
    thrust_n: Positive = 2.79
    """Of each. There are four, unless `positions_m` lists another number."""
    specific_impulse_s: Positive = 220.0
    smallest_impulse_n_s: Positive = 0.004
    positions_m: list[Triple] = Field(
        [[-0.17, y, z] for y in (-0.035, 0.035) for z in (-0.035, 0.035)], min_length=3, max_length=8
    )
    """A point for each of three to eight thrusters."""

    @field_validator("positions_m", mode="before")
    @classmethod
    def _can_steer(cls, given: Any) -> Any:
        if isinstance(given, list) and len(given) < 3:
            raise ValueError(
                "the main thrusters steer by their differences, which takes three or more. "
                "For a single engine, leave this key out and give thrust_n a quarter of its thrust."
            )
        return given


class TranslationThrusterSettings(PartSettings):
    """Six, one pushing each way along each axis, through the centre of the box."""

    fitted: bool = True
    thrust_n: Positive = 0.055
    specific_impulse_s: Positive = 150.0
    smallest_impulse_n_s: Positive = 0.00055
    lever_m: NotNegative = 0.0
    """Above zero, each is a pair, this far to either side of the axis, and they make torque too."""
    spares: int = Field(0, ge=0, le=1)
    """A second string of them."""


class SloshSettings(Settings):
    """The liquid's first mode. The defaults are assumed, for a tank with a diaphragm."""

    share: float = Field(0.0, ge=0, le=0.8)
    """Of the propellant, the part that sloshes. About 0.6 does in a sphere that is half full."""
    period_s: float = Field(20.0, ge=0.1)
    """Without thrust."""
    damping_ratio: float = Field(0.05, ge=0, le=2)
    tank_m: Triple = [0.0, 0.0, 0.0]
    """The centre of the tank."""


class PropulsionSettings(Settings):
    propellant_kg: NotNegative = 0.388
    tank_mass_kg: Supplied = None
    """Of the empty tank and its feed, from its supplier. Unset, it is estimated."""
    tank_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    main: MainThrusterSettings = MainThrusterSettings()
    translation: TranslationThrusterSettings = TranslationThrusterSettings()
    slosh: SloshSettings = SloshSettings()
    plume_half_angle_deg: float = Field(20.0, ge=5, le=60)
    """Off a nozzle's axis, where its exhaust is half as dense."""
    thrust_error: RelativeError = 0.02
    pointing_error_deg: Alignment = 0.15
    """These two are one sigma of each thruster as built."""
    pulse_scatter: RelativeError = 0.02
    gauge_error: RelativeError = 0.005
    accelerometer_noise_m_s2: NotNegative = 2e-4
    accelerometer_bias_m_s2: NotNegative = 2e-5
    accelerometer_scale_error: RelativeError = 0.005
    accelerometer_alignment_deg: Alignment = 0.1


PROPULSION = Table("craft.propulsion", PropulsionSettings)
