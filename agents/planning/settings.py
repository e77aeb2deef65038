"""What a planner is asked: the `[plan]` table, and the filter that `[phases.tracking]` puts on targets."""

from typing import Literal

from pydantic import Field

from twin.core.settings import Count, NotNegative, Positive, Range, Settings

Method = Literal["drift", "node-to-node", "greedy-hcw"]


class ChoiceSettings(Settings):
    """Which objects may be taken. Sizes and masses are the best known, and surveillance checks them in flight."""

    kinds: list[Literal["debris", "rocket body", "payload", "unknown"]] = ["debris"]
    names: list[str] = []
    """If any are given, the name must contain one of them, in any case."""
    targets: list[Count] = []
    """Catalog numbers to choose from, in place of `kinds` and `names`."""
    min_size_m: NotNegative = 0.0
    max_size_m: Positive = 1.0
    min_mass_kg: NotNegative = 0.0
    max_mass_kg: Positive = 2.0
    altitude_km: Range | None = None
    """The semi-major axis less the equatorial radius."""
    inclination_deg: Range | None = None
    max_eccentricity: NotNegative | None = None
    max_age_days: Positive | None = None
    """Between the element set's epoch and the scenario's."""
    max_decay_m_day: Positive = 100.0
    """An object that sinks faster cannot be predicted well enough to meet. The papers' methods ignore this."""
    max_wait_days: float = Field(365.0, ge=0, le=3650)
    """How long an opportunist loiters, and a tour may wait if `plan.max_days` is unset."""
    reserve_m_s: NotNegative = 60.0
    """Kept back from the tour, for retries and for disposal."""


class Weights(Settings):
    """The weights in a tour's value. `base`, `certainty` and `delta_v` follow Hudnut (2021, appendix A.2)."""

    base: NotNegative = 2.0
    """For each capture."""
    certainty: NotNegative = 1.0
    """Times ln(1 km / how far sunlight may have moved the target since its element set)."""
    out_of_plane: NotNegative = 1.0
    """For each radian."""
    area: NotNegative = 1.0
    """For an object of the candidates' mean area."""
    risk: NotNegative = 1.0
    """For an object of the candidates' mean risk."""
    ledger: NotNegative = 10.0
    """For an object whose removal averts the candidates' mean number of fragments."""
    conjunctions: NotNegative = 0.0
    """In Hudnut's value, for an object with the candidates' mean chance of a collision."""
    delta_v: NotNegative = 1.0
    """Times ln(budget / (ΔV spent + e))."""


class HcwSettings(Settings):
    leg_h: float = Field(3.0, ge=0.1, le=24)
    """The time of each hop."""
    reach_km: Positive = 1000.0
    """The radius of the space in which the HCW equations are trusted."""
    neighbours: int = Field(20, ge=1, le=200)
    """How many of the nearest fragments are priced."""
    lambert: bool = True
    """Price the legs found by Lambert's problem too."""


class PlanSettings(Settings):
    method: Method = "drift"
    """For `netsail plan`. A flight always plans by drift, since the others' tours cannot be flown as priced."""
    captures: int | None = Field(None, ge=1, le=50)
    """Unset, those of the mission."""
    min_captures: Count | None = None
    """List tours down to this length. Unset, only the longest found."""
    budget_m_s: Positive | None = None
    """For transfers. Unset, the tank; the drift method keeps back the reserve and the capture allowances."""
    max_days: float | None = Field(None, gt=0, le=3650)
    """From the epoch to the last capture. Unset, `max_wait_days` and the least time that the legs take."""
    tours: Count | None = None
    """How many to list. Unset, ten, or all that greedy-hcw finds."""
    value: str | None = None
    """The name of a valuation. Unset, the method's own."""
    weights: Weights = Weights()
    day_price_m_s: NotNegative = 0.05
    """What a day saved is worth."""
    commissioning_days: NotNegative = 1.0
    """From the epoch to the first departure."""
    min_transfer_days: float = Field(4.0, ge=0.5)
    capture_days: NotNegative = 3.0
    """From an arrival to the next departure."""
    capture_allowance_m_s: NotNegative = 12.0
    """For the search, the approach and the shot."""
    lowest_perigee_km: Positive = 350.0
    """No drift orbit goes below this, or far below both ends of its leg if they are lower."""
    dates: int = Field(48, ge=2, le=400)
    """How many dates of arrival are searched, evenly spaced."""
    beam: int = Field(20, ge=1, le=10_000)
    """The partial tours kept for each date."""
    neighbours: int = Field(64, ge=2, le=10_000)
    """The next targets tried from each."""
    hcw: HcwSettings = HcwSettings()
