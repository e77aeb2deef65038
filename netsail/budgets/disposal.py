"""How long a craft takes to come down after its last capture, for the ΔV that it has left."""

import math
from dataclasses import replace
from functools import cached_property

from agents.navigation.orbit import Orbit
from agents.phases.decay import DecaySettings
from agents.phases.sail_deploy import SailDeploySettings
from netsail.budgets.budget import Budget
from netsail.budgets.subject import Budgeted
from netsail.budgets.tour import Route
from subsystems.disposal.sail import SAIL
from twin.astro.constants import DAY_S, EARTH_RADIUS_M, MU_EARTH_M3_S2, STANDARD_GRAVITY_M_S2, YEAR_S
from twin.dynamics.body import Body
from twin.dynamics.propagate import decay

_FOLLOWED = 3.0
"""Times the limit: how long a decay is followed, so that a miss has a size."""
_RESOLUTION_M_S = 0.5


class Disposal:
    """The orbit is lowered as `sail_deploy` does it, and the craft then decays on the forecast."""

    def __init__(self, subject: Budgeted, route: Route, captures_m_s: float) -> None:
        self._subject = subject
        self._route = route
        self._spent_m_s = route.delta_v_m_s + captures_m_s
        self._lowering = subject.setup.procedure.settings_of(SailDeploySettings)
        scenario = subject.scenario
        remaining_years = max(scenario.mission.max_years - route.end.time_s / YEAR_S, 0.0)
        self.limit_years = min(scenario.requirements.max_disposal_years or math.inf, remaining_years)

    @staticmethod
    def is_flown(subject: Budgeted) -> bool:
        return subject.setup.procedure.settings_of(DecaySettings) is not None

    def budget(self, left_m_s: float) -> Budget:
        burn_m_s = self._burn_m_s(left_m_s)
        followed_years = min(_FOLLOWED * self.limit_years, max(self.limit_years, 30.0))
        years = self._years(burn_m_s, followed_years)
        orbit = self._lowered(burn_m_s)
        basis = f"from {orbit.perigee_m / 1e3:.0f} by {orbit.apogee_m / 1e3:.0f} km, lowered by {burn_m_s:.0f} m/s"
        if math.isinf(years):
            basis = f"still in orbit after {followed_years:.3g} years, {basis}"
        key = f"{SAIL.table.key}.area_m2" if self._lowering else "mission.phases"
        return Budget("disposal", years, self.limit_years, "years", key, basis)

    def is_enough(self, left_m_s: float) -> bool:
        return self._years(self._burn_m_s(left_m_s), self.limit_years) <= self.limit_years

    def needed_m_s(self, at_least_m_s: float) -> float:
        """The least in the tank that brings it down in time. Zero if nothing does."""
        low_m_s = at_least_m_s
        high_m_s = max(self._most_m_s * self._burden + self._residual_m_s, low_m_s)
        if not self.is_enough(high_m_s):
            return 0.0
        while high_m_s - low_m_s > _RESOLUTION_M_S:
            middle_m_s = (low_m_s + high_m_s) / 2
            if self.is_enough(middle_m_s):
                high_m_s = middle_m_s
            else:
                low_m_s = middle_m_s
        return high_m_s

    def _burn_m_s(self, left_m_s: float) -> float:
        return min(max(left_m_s - self._residual_m_s, 0.0) / self._burden, self._most_m_s)

    @cached_property
    def _catch_kg(self) -> float:
        """A catch that stays aboard is taken to be the heaviest that passes the filter."""
        subject = self._subject
        left = subject.left_by(subject.setup.procedure.steps[-1][0])
        held = subject.scenario.mission.captures if left.stowing else left.cargo is not None
        return held * float(subject.targets.mass_kg.max(initial=0.0))

    @property
    def _burden(self) -> float:
        """How many times heavier the catch makes the craft."""
        return 1 + self._catch_kg / self._subject.design.airframe.mass_kg

    @property
    def _residual_m_s(self) -> float:
        return self._lowering.residual_m_s if self._lowering else 0.0

    @property
    def _m_per_m_s(self) -> float:
        """How far a burn at one apsis lowers the other."""
        radius_m = self._route.end.semi_major_axis_m
        return 4 * radius_m / math.sqrt(MU_EARTH_M3_S2 / radius_m)

    @property
    def _most_m_s(self) -> float:
        """That the phase would spend, and that a weak engine can give in its time."""
        lowering = self._lowering
        if not (lowering and lowering.lower_orbit and self._subject.craft.can_transfer):
            return 0.0
        end = self._route.end
        floor_m = lowering.lowest_perigee_km * 1e3
        most_m_s = (max(end.perigee_m - floor_m, 0.0) + max(end.apogee_m - floor_m, 0.0)) / self._m_per_m_s
        if drive := self._subject.brief.ship.drive:
            return min(most_m_s, drive.per_orbit_m_s(end) * lowering.max_days * DAY_S / end.period_s)
        return most_m_s

    def _lowered(self, burn_m_s: float) -> Orbit:
        end = self._route.end
        floor_m = self._lowering.lowest_perigee_km * 1e3 if self._lowering else 0.0
        fall_m = burn_m_s * self._m_per_m_s
        perigee_m = max(end.perigee_m - fall_m, min(floor_m, end.perigee_m))
        apogee_m = end.apogee_m - (fall_m - (end.perigee_m - perigee_m))
        radius_m = EARTH_RADIUS_M + (perigee_m + apogee_m) / 2
        towards = end.eccentricity / abs(end.eccentricity) if end.eccentricity else 1j
        eccentricity = towards * abs(apogee_m - perigee_m) / (2 * radius_m)
        return replace(end, semi_major_axis_m=radius_m, eccentricity=eccentricity)

    def _years(self, burn_m_s: float, at_most_years: float) -> float:
        subject = self._subject
        airframe = subject.design.airframe
        sail = subject.design[SAIL.table]
        area_m2 = subject.opened.surfaces.mean_area_m2
        if self._lowering:
            area_m2 += sail.area_m2 * (1.0 if sail.attitude == "face-on" else 0.5)
        orbit = self._lowered(burn_m_s)
        r_gcrf, v_gcrf = orbit.state_gcrf(subject.setup.epoch_s)
        body = Body(
            r_gcrf=r_gcrf,
            v_gcrf=v_gcrf,
            mass_kg=self._mass_kg(burn_m_s),
            drag_area_m2=airframe.drag_coefficient * area_m2,
            radiation_area_m2=airframe.reflectivity * area_m2,
        )
        environment = subject.mission.world.environment
        down_s = decay(environment, body, orbit.time_s, orbit.time_s + at_most_years * YEAR_S).reentry_s
        return math.inf if down_s is None else (down_s - orbit.time_s) / YEAR_S

    def _mass_kg(self, burn_m_s: float) -> float:
        subject = self._subject
        craft = subject.craft
        sheet = craft.datasheet
        impulse_s = sheet.ion_specific_impulse_s if craft.has_ion_drive else sheet.specific_impulse_s
        used_m_s = min(self._spent_m_s + burn_m_s, subject.brief.tank_m_s)
        left_kg = subject.design.airframe.mass_kg * math.exp(-used_m_s / (impulse_s * STANDARD_GRAVITY_M_S2))
        return left_kg + self._catch_kg
