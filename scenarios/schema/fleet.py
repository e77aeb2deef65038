"""The `[fleet]` table. A scenario that has one flies several craft."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from twin.core.settings import Count, NotNegative, Positive, Settings, Share

MOST_CRAFT = 2000
Many = Annotated[int, Field(ge=1, le=MOST_CRAFT)]


class Launch(Settings):
    """How many craft of one type there are, where they are released, and when."""

    count: Many = 1
    placement: Literal["density", "walker", "hand"] = "walker"
    """In the planes of sectors with equal numbers of fragments, in a Walker pattern, or as `orbits` lists."""
    planes: Count | None = None
    """Of a Walker pattern. Unset, one a craft."""
    phasing: int = Field(0, ge=0)
    """Walker's f: each plane's craft lead the last one's by f / count of a turn."""
    orbits: list[dict[str, Any]] = []
    """By hand: for each craft, the keys that differ from `[insertion]`."""
    first_launch_days: NotNegative = 0.0
    batch: Count | None = None
    """Craft a launch. Unset, all."""
    batch_every_days: Positive = 30.0

    @model_validator(mode="after")
    def _placeable(self) -> Self:
        if self.placement == "hand" and len(self.orbits) != self.count:
            raise ValueError(
                f"there are {len(self.orbits)} orbits for {self.count} craft. Give one for each, or change count."
            )
        if self.placement != "hand" and self.orbits:
            raise ValueError("orbits are given but not used. Set placement = 'hand', or remove them.")
        if self.placement == "walker" and self.count % (self.planes or self.count):
            raise ValueError(
                f"{self.count} craft do not fill {self.planes} planes evenly. Make count a multiple of planes."
            )
        return self


class Group(Launch):
    """Craft of another type."""

    like: str | None = None
    """A bundled scenario whose craft, phases and insertion they have. Unset, this scenario's."""
    set: dict[str, Any] = {}
    """Changes to that, by dotted key."""


class DepotOrbit(Settings):
    altitude_km: float = Field(ge=200, le=5000)
    inclination_deg: float = Field(gt=0, lt=180)
    raan_deg: float


class Depots(Settings):
    count: Many | None = None
    """At the barycentres of sectors with equal numbers of fragments. Unset, one for each chaser."""
    orbits: list[DepotOrbit] = Field([], max_length=MOST_CRAFT)
    """By hand, in place of `count`."""
    ports: Count = 2
    """A chaser holds one from the start of its approach until it leaves."""
    storage_objects: Count = 100
    propellant_kg: NotNegative = 5.0
    """For the chasers' close-range thrusters."""
    ion_propellant_kg: NotNegative = 0.0
    refuel: bool = True
    refuel_below: Share = 0.5
    """A tank is filled only when it is below this share of its load."""
    unloading_h: NotNegative = 2.0
    reach_m: Positive = 12.0
    """Of the arm that berths a chaser whose mission has no `port_approach`."""
    size_m: Positive = 2.0
    mass_kg: Positive = 150.0
    """At launch, with its propellant."""
    disposal_propellant_kg: NotNegative = 0.0
    specific_impulse_s: Positive = 220.0
    sail_m2: NotNegative = 0.0
    """When the run ends, a depot lowers its perigee with that propellant, and opens this sail."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.orbits and self.count not in (None, len(self.orbits)):
            raise ValueError(f"count is {self.count}, but {len(self.orbits)} orbits are given. Keep one.")
        if self.disposal_propellant_kg >= max(
            self.mass_kg - self.propellant_kg - self.ion_propellant_kg, 1e-9
        ):
            raise ValueError("the propellants are no less than mass_kg, which includes them. Raise it.")
        return self


class Physics(Settings):
    """Switch these off to fly the assumptions of Lucken et al."""

    eclipses: bool = True
    """Without them, the ion thruster is never short of power."""
    drift: bool = True
    """Without it, the Earth is a sphere."""
    failures: bool = False
    """Random faults in every craft, by the law of `[campaign.random_faults]`."""


class Costs(Settings):
    """In any one currency."""

    craft: NotNegative = 0.0
    depot: NotNegative = 0.0
    """To build one, without its launch."""
    launch_per_kg: NotNegative = 0.0
    station_per_year: NotNegative = 0.0
    operator_per_year: NotNegative = 0.0


class FleetSettings(Launch):
    """Its own keys launch the scenario's craft, and `groups` adds others."""

    groups: list[Group] = []
    policy: str = "fleet_wide"
    """Who fetches what: `fleet_wide`, `sectors`, or the name of one of your own."""
    life_years: Positive | None = None
    """From a chaser's launch. Unset, the whole run."""
    lower_bands_km: list[Positive] = []
    """The floors of the bands below `phases.tracking.altitude_km`, from the highest down."""
    survey_days: float = Field(30.0, ge=1)
    """How often the orbits of all the fragments are measured."""
    lost_after_days: Positive = 4.0
    """A chaser that is silent for so long is given up."""
    in_full: list[str] = []
    """The chasers whose close-range work is flown closed-loop, by name. `*` matches anything."""
    table_runs: int = Field(24, ge=2, le=400)
    """How many closed-loop runs make the surrogate table, from which the other chasers' close-range work is drawn."""
    depots: Depots = Depots()
    physics: Physics = Physics()
    costs: Costs = Costs()

    @model_validator(mode="after")
    def _descending(self) -> Self:
        if self.lower_bands_km != sorted(set(self.lower_bands_km), reverse=True):
            raise ValueError("lower_bands_km is out of order. List the floors from the highest down.")
        return self
