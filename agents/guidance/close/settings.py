"""The `[phases.approach]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from agents.navigation.motion_models import Model
from twin.core.settings import NotNegative, Positive, Settings, Triple

Duration = Annotated[float, Field(ge=30, le=1800)]


class Blend(Settings):
    """Each term is a ratio to its value on the least-energy path of `duration_s` with nothing in the way."""

    energy: NotNegative = 0.0
    propellant: NotNegative = 0.0
    time: NotNegative = 0.0

    @model_validator(mode="after")
    def _something(self) -> Self:
        if not self.energy + self.propellant + self.time:
            raise ValueError("the blend is empty. Give energy, propellant or time a weight above zero.")
        return self


class Zone(Settings):
    """A sphere that no part of the craft may enter, fixed in the target's LVLH frame."""

    centre_m: Triple
    """Radial, along the track, and along the orbit normal."""
    radius_m: Positive


class GuidanceSettings(Settings):
    model: Model = "yamanaka-ankersen"
    """Of the relative motion."""
    start_m: float = Field(11.0, gt=0, le=100)
    """The distance of the start, and of the two safe points, along the track."""
    duration_s: Duration = 480.0
    """The duration of the approach or, if time is minimised, its upper limit."""
    intervals: int = Field(50, ge=10, le=200)
    """Of constant thrust."""
    minimise: Literal["energy", "propellant", "time"] | Blend = "energy"
    """Or a table of weights for the three."""
    docking_point_m: Triple | None = None
    """In the target's axes, x along its length. Unset, the middle of its −x end, where a stage has its nozzle."""
    max_thrust_n: Positive | None = None
    max_torque_n_m: Positive | None = None
    """They can only lower the limits that follow from the hardware."""
    clearance_m: Positive = 0.5
    """Between the two cylinders."""
    coast_s: NotNegative = 120.0
    """If the thrust stops at any instant, the craft must drift clear of the target's sweep for this long."""
    sun_margin_deg: float = Field(3.0, ge=0, le=45)
    """Added to the camera's exclusion angle."""
    forbidden: list[Zone] = Field([], max_length=20)

    abort_every_s: float = Field(60.0, ge=10)
    abort_s: Duration = 240.0
    """The flight to a safe point."""
    safety: NotNegative = 3.0
    """An abort's clearance grows at this many times `drift_m_s`. It is C_err in Peters et al. on ADReS-A."""
    drift_m_s: Positive = 0.01
    """One sigma of the velocity error of a craft that has lost its sensors."""
    compare_safety: list[NotNegative] = Field([], max_length=6)
    """Other values of `safety` at which the first approach's aborts are priced, for the report."""
    ellipse_m: Positive = 40.0
    """The least radial and cross-track amplitude of the safety ellipse."""
    safe_for_h: float = Field(24.0, gt=0, le=240)
    """How long the ellipse must stay clear at three sigma."""
    retries: int = Field(2, ge=0)
    """After a no-go on the way."""

    @model_validator(mode="after")
    def _off_centre(self) -> Self:
        if self.docking_point_m is not None and not any(self.docking_point_m):
            raise ValueError("docking_point_m is the target's centre. Give a point on its surface.")
        return self

    @property
    def blend(self) -> Blend:
        return self.minimise if isinstance(self.minimise, Blend) else Blend(**{self.minimise: 1.0})
