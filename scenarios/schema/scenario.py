"""A scenario: everything that a run depends on, as a TOML file gives it."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from agents.planning.settings import PlanSettings
from scenarios.schema.assessment import AssessmentSettings
from scenarios.schema.campaign import CampaignSettings
from scenarios.schema.fault_handling import FaultHandlingSettings
from scenarios.schema.faults import FaultSettings
from scenarios.schema.fleet import FleetSettings
from scenarios.schema.local_time import LocalTime
from scenarios.schema.start import Attendance, Command, Start
from subsystems.comms.ground_stations import GroundSettings
from subsystems.comms.illuminators import IlluminatorSettings
from subsystems.spacecraft.settings import CraftSettings
from twin.catalog.accuracy import Accuracy
from twin.core.settings import NotNegative, Positive, PositiveRange, Range, Settings, Share, Triple
from twin.world.targets import USUAL_IMBALANCE, USUAL_WALL_M

FORMAT = 1
MOST_FAULTS, MOST_COMMANDS = 40, 1000

ORBIT_FORMS = (
    ("semi_major_axis_km", "altitude_km", "eccentricity", "inclination_deg",
     "raan_deg", "ltan", "ltdn", "arg_perigee_deg", "mean_anomaly_deg"),
    ("position_km", "velocity_km_s"),
    ("element_set",),
    ("orbit_file",),
    ("near_target", "behind_km"),
    ("random",),
)  # fmt: skip
"""The ways to give the first orbit, by their keys. A scenario uses one."""
RIVAL_KEYS = (("semi_major_axis_km", "altitude_km"), ("raan_deg", "ltan", "ltdn"))
"""Within the elements: the keys that give the size, and those that give the node. A scenario uses one of each."""

Angle = float | Literal["random"] | None


class FirstOrbitSettings(Settings):
    semi_major_axis_km: Positive | None = None
    altitude_km: float | None = None
    """The semi-major axis less the equatorial radius."""
    eccentricity: float | None = Field(None, ge=0, lt=1)
    inclination_deg: Annotated[float, Field(ge=0, le=180)] | Literal["sun-synchronous"] | None = None
    raan_deg: float | Literal["random", "best"] | None = None
    """With "best", it is the node from which the mission's targets in the catalog cost least."""
    ltan: LocalTime | None = None
    """The mean local time of the ascending node at the release, such as "10:30". It replaces `raan_deg`."""
    ltdn: LocalTime | None = None
    """Or that of the descending node."""
    arg_perigee_deg: Angle = None
    mean_anomaly_deg: Angle = None
    position_km: Triple | None = None
    velocity_km_s: Triple | None = None
    element_set: str | None = None
    orbit_file: str | None = None
    """An OPM, an OEM, or a file of one object's element sets. Unless `epoch` is stated, the file's is taken."""
    near_target: int | None = None
    behind_km: Positive | None = None
    random: bool | None = None
    tip_off_deg_s: float = Field(5.0, ge=0, le=360)
    """About a random axis."""

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [key for key, value in self if value is not None and value is not False]
        forms = [keys for form in ORBIT_FORMS if (keys := [key for key in form if key in given])]
        if len(forms) > 1:
            raise ValueError(f"{forms[0][0]} and {forms[1][0]} give the orbit in two ways. Keep one.")
        for rivals in RIVAL_KEYS:
            if len(both := [key for key in rivals if key in given]) > 1:
                raise ValueError(f"{both[0]} and {both[1]} are both set. Keep one.")
        sizes = {"semi_major_axis_km", "altitude_km"} & set(given)
        whole = (sizes and "inclination_deg" in given) or {"position_km", "velocity_km_s"} <= set(given)
        if not (whole or {"element_set", "orbit_file", "near_target", "random"} & set(given)):
            raise ValueError(
                "the orbit is incomplete. Give altitude_km (or semi_major_axis_km) and inclination_deg; "
                "or position_km and velocity_km_s; or element_set; or orbit_file; or near_target; or random = true."
            )
        return self


class MissionSettings(Settings):
    phases: list[str] = Field(
        ["insertion", "detumble", "tracking", "rendezvous", "net_capture", "sail_deploy", "decay"],
        min_length=1,
    )
    captures: int = Field(1, ge=1, le=50)
    repeat: list[str] = []
    """A run of the phases that is flown again until the captures are made or the nets are gone."""
    max_years: float = Field(30.0, gt=0, le=200)
    heaviest_uncontrolled_kg: Positive = 500.0
    """A heavier craft that falls where it may is no success. The default is a rule of thumb, and unverified."""


class EnvironmentSettings(Settings):
    zonal_degree: Literal[0, 2, 3, 4, 5, 6] = 6
    gravity_degree: int | None = Field(None, ge=2, le=70)
    """Of EGM96 on the turning Earth, with its tides, in Cowell and 6-DOF flight. Unset, the zonals alone act."""
    gravity_order: int | None = Field(None, ge=0, le=70)
    """Unset, it is the degree."""
    third_bodies: bool = True
    drag: bool = True
    radiation_pressure: bool = True
    disturbance_torques: bool = True
    atmosphere: Literal["nrlmsise00", "exponential"] = "nrlmsise00"
    thermosphere_cooling: bool = True
    solar_activity: Literal["nominal", "low", "high", "past-cycles"] = "nominal"
    f107: float | None = Field(None, ge=50, le=400)
    ap: float | None = Field(None, ge=0, le=400)
    ap_history: bool = False
    """In Cowell and 6-DOF flight the drag follows the three-hourly ap, and so a storm's hours."""
    space_weather: str | list[str] | None = None
    """A file of space weather, or several. Their days replace the built-in ones, and a later file wins."""
    ephemeris: str = "builtin"
    """Or "de423", or the path of a JPL kernel."""

    @model_validator(mode="after")
    def _one_field(self) -> Self:
        if self.gravity_order is not None and self.gravity_order > (self.gravity_degree or -1):
            raise ValueError("gravity_order needs a gravity_degree that is no lower. Set that too.")
        if self.gravity_degree and self.zonal_degree < min(self.gravity_degree, 6):
            raise ValueError("gravity_degree includes the zonals that zonal_degree leaves out. Keep one.")
        if self.ap_history and (self.ap is not None or self.atmosphere == "exponential"):
            raise ValueError("ap_history has no effect with a constant ap, or on exponential air. Keep one.")
        return self


class SimulationSettings(Settings):
    coarsest_fidelity: Literal["averaged", "cowell", "six_dof"] = "averaged"
    """No part of the flight is simulated in less detail than this."""
    propagator: Literal["netsail", "boinor"] = "netsail"
    """With "boinor", its Cowell propagator flies the coasts of Cowell flight, as a slow cross-check."""
    integrator: Literal["rkn6", "dopri5", "euler", "rk4", "rkf45"] = "rkn6"
    step_s: float = Field(20.0, ge=0.1, le=120)
    six_dof_sample_s: Positive = 5.0
    cowell_sample_s: Positive = 300.0
    throws: Literal["mesh", "table"] | None = None
    """With "table", a throw well inside the capture envelope is a catch, and only the others are flown with the mesh.
    Unset, a fleet uses the table."""
    barycentric: bool = False
    """Adds the position and velocity about the solar system's barycentre to the telemetry."""


class BodySettings(Settings):
    """Objects whose name contains `name` are solid cylinders of this size and mass."""

    name: str = Field(min_length=1)
    length_m: Positive
    diameter_m: Positive
    mass_kg: Positive
    imbalance: Annotated[NotNegative, Field(le=0.05)] = USUAL_IMBALANCE
    """The two transverse moments of inertia differ from a uniform cylinder's by up to this share."""
    wall_m: NotNegative = USUAL_WALL_M
    """The thickness of its aluminium skin, in which eddy currents brake its tumble. The default is assumed."""
    liquid_kg: NotNegative = 0.0
    """Of its mass, the propellant left in its tanks."""
    liquid_damping_s: Positive = 7000.0
    """The time in which that takes up the body's rate."""

    @model_validator(mode="after")
    def _mostly_solid(self) -> Self:
        if self.liquid_kg > self.mass_kg / 3:
            raise ValueError("liquid_kg is over a third of mass_kg, which includes it. Lower it.")
        return self


class TargetSettings(Settings):
    size_m: PositiveRange = [0.1, 1.0]
    tumble_deg_s: Range = [0.5, 10.0]
    albedo: float = Field(0.12, gt=0, le=1)
    bodies: list[BodySettings] = []
    """Objects of a known shape and mass."""


class SurveillanceSettings(Settings):
    interval_h: float = Field(24.0, ge=0.1)
    radial_error_m: NotNegative = 100.0
    along_track_error_m: NotNegative = 800.0
    cross_track_error_m: NotNegative = 150.0
    semi_major_axis_error_m: NotNegative = 10.0
    decay_rate_error: Share = 0.15
    outlier_share: Share = 0.12
    outlier_factor: float = Field(8.0, ge=1, le=100)
    """This share of the sets has errors so many times larger. The defaults put 6.6 % of errors beyond 4 σ."""
    delay_h: NotNegative = 4.5
    """The median time from an observation to its publication. The set then waits for a pass."""

    @property
    def accuracy(self) -> Accuracy:
        return Accuracy(
            self.radial_error_m,
            self.along_track_error_m,
            self.cross_track_error_m,
            self.semi_major_axis_error_m,
            self.decay_rate_error,
            self.outlier_share,
            self.outlier_factor,
        )


class AvoidanceSettings(Settings):
    enabled: bool = True
    """Whether the craft meets the objects that it flies through. If so it is warned, may dodge, and may be hit."""
    limit: float = Field(1e-4, gt=0, le=1)
    """The probability of collision above which the ground warns. A burn aims for a tenth of it."""
    warning_h: float = Field(24.0, ge=2, le=168)
    error_share: float = Field(0.2, gt=0, le=10)
    """Of the errors in `[surveillance]`: warnings rest on better orbits than element sets. The default is assumed."""
    screened_days: NotNegative | None = None
    """For so long the catalog's objects are screened, and from then on encounters are drawn from the flux.
    Unset, it is 7 for a lone craft among fresh real element sets, if it starts from a state or an element set, or if
    the catalog has at most 1,000 objects. Otherwise it is 0."""


class RequirementSettings(Settings):
    min_captures: int | None = Field(None, ge=0)
    max_delta_v_m_s: NotNegative | None = None
    min_propellant_kg: NotNegative | None = None
    """Left when disposal begins."""
    min_charge: Share | None = None
    max_days_to_capture: Positive | None = None
    max_disposal_years: Positive | None = None
    min_temperature_margin_k: float | None = None
    """Of the battery and the electronics from their limits, up to the re-entry."""
    max_dropped_mb: NotNegative | None = None
    min_detections: int | None = Field(None, ge=0)
    min_broadcast_s: NotNegative | None = None


class Scenario(Settings):
    format: Literal[1]
    name: str = "mission"
    epoch: str | None = None
    seed: int = Field(0, ge=0, lt=2**63)
    catalogs: list[str] = []
    sizes: list[str] = []
    """SATCATs, GCAT, DISCOS or tables of your own, with sizes, masses and decay dates. A later file wins."""
    mission: MissionSettings = MissionSettings()
    insertion: FirstOrbitSettings
    start: Start | None = None
    craft: CraftSettings = CraftSettings()
    phases: dict[str, dict[str, Any]] = {}
    """Each phase's own settings, which the phase defines."""
    plan: PlanSettings = PlanSettings()
    environment: EnvironmentSettings = EnvironmentSettings()
    simulation: SimulationSettings = SimulationSettings()
    targets: TargetSettings = TargetSettings()
    surveillance: SurveillanceSettings = SurveillanceSettings()
    avoidance: AvoidanceSettings = AvoidanceSettings()
    illuminators: IlluminatorSettings = IlluminatorSettings()
    ground: GroundSettings = GroundSettings()
    fault_handling: FaultHandlingSettings = FaultHandlingSettings()
    faults: list[FaultSettings] = Field([], max_length=MOST_FAULTS)
    commands: list[Command] = Field([], max_length=MOST_COMMANDS)
    attendance: Attendance | None = None
    requirements: RequirementSettings = RequirementSettings()
    assessment: AssessmentSettings = AssessmentSettings()
    campaign: CampaignSettings = CampaignSettings()
    fleet: FleetSettings | None = None
