"""The `[craft.adcs]` tables."""

from typing import Literal

from pydantic import Field

from subsystems.device import Table
from subsystems.parts.settings import PartSettings, Supplied
from twin.core.settings import Direction, NotNegative, Positive, PositiveTriple, Settings


class WheelSettings(PartSettings):
    axes: list[Direction] = Field(
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], min_length=3, max_length=6
    )
    torque_n_m: Positive = 0.003
    momentum_n_m_s: Positive = 0.018
    run_down_s: float = Field(300.0, ge=1)


class AdcsSettings(Settings):
    control_rate_hz: int = Field(5, ge=2, le=100)
    estimator: Literal["kalman", "davenport", "quest"] = "kalman"
    law: Literal["tracking", "linear", "nonlinear", "euler"] = "tracking"
    kp_n_m: Positive | None = None
    kd_n_m_s: Positive | None = None
    """The gains of any law but "tracking". Unset, they give the bandwidth about the heaviest axis."""
    bandwidth_rad_s: float = Field(0.35, gt=0, le=1)
    slew_rate_deg_s: Positive = 2.5
    wheels: WheelSettings = WheelSettings()
    torquers_a_m2: PositiveTriple = [0.3, 0.3, 0.3]
    torquer_mass_kg: Supplied = None
    """Of one torquer, from its supplier. Unset, it is estimated."""
    torquer_volume_l: Supplied = None
    """The room that it takes inside the box. Unset, it is estimated."""
    stray_dipole_a_m2: NotNegative = 0.02
    """As built: the root mean square of the craft's own dipole."""


ADCS = Table("craft.adcs", AdcsSettings)
