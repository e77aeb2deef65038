"""The truth about a catalog object: its size, mass, tumble and orbit, none of which its element set gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from twin.catalog.accuracy import Accuracy
from twin.catalog.bodies.breakup import draw_area_to_mass_m2_kg, draw_sizes_m
from twin.catalog.bodies.shapes import cylinder_area_m2
from twin.catalog.bodies.sizes import INTACT_SIZES_M, from_stages, intact_mass_kg, mean_area_m2, size_ranges_m
from twin.catalog.catalog import Catalog
from twin.catalog.conversion import flyable_state
from twin.catalog.element_set import Decayed
from twin.core.noise import generator
from twin.dynamics.attitude import Rotation, set_inertia
from twin.dynamics.body import DRAG_COEFFICIENT, REFLECTIVITY, Body
from twin.dynamics.damping import Liquid, plate_eddy_s_m4, shell_eddy_s_m4
from twin.dynamics.propagate import Reentered, Trajectory
from twin.environment.environment import Environment
from twin.geometry.cylinders import Hull
from twin.geometry.inertia import box_inertia, cylinder_inertia
from twin.geometry.random_vectors import random_attitude, random_direction
from twin.geometry.vectors import ZERO, Mat, Vec, diagonal, norm
from twin.world.nearby_target import NearbyTarget

FRAGMENT_LENGTH = 0.75
"""Of its size."""
_METAL_SHARE = 0.5
"""Of a fragment's mass. It is assumed."""
USUAL_IMBALANCE = 0.03
USUAL_WALL_M = 0.002
"""Both are assumed, of a cylinder."""
_PLAUSIBLE_AREA_TO_MASS_M2_KG = (0.003, 10.0)


@dataclass(frozen=True)
class KnownBody:
    """Objects with this in their name are cylinders about their x axis."""

    name: str
    length_m: float
    diameter_m: float
    mass_kg: float
    imbalance: float = 0.0
    tumbles: bool = True
    wall_m: float = 0.0
    liquid_kg: float = 0.0
    liquid_damping_s: float = math.inf

    @property
    def liquid(self) -> Liquid:
        """Without weight it wets the wall of a tank as wide as the body."""
        return Liquid(inertia_kg_m2=self.liquid_kg * self.diameter_m**2 / 6, damping_s=self.liquid_damping_s)

    @property
    def area_m2(self) -> float:
        return cylinder_area_m2(self.length_m, self.diameter_m)

    def inertia_kg_m2(self, draw: np.random.Generator) -> Mat:
        even = cylinder_inertia(self.mass_kg, self.length_m, self.diameter_m)
        axial, across = even.x.x, even.y.y
        uneven = min(draw.uniform(0.0, self.imbalance) * across, axial / 2)
        return diagonal(axial, across + uneven, across - uneven)


@dataclass(frozen=True)
class Population:
    """The ranges from which what the catalog leaves open is drawn."""

    size_m: tuple[float, float]
    tumble_rad_s: tuple[float, float]
    albedo: float
    bodies: tuple[KnownBody, ...] = ()


def fragment_sides_m(size_m: float, draw: np.random.Generator) -> Vec:
    """A fragment is a flat box."""
    return Vec(1.0, draw.uniform(0.3, 0.8), draw.uniform(0.05, 0.3)) * (FRAGMENT_LENGTH * size_m)


class Target:
    """One object. It depends on the seed and its own number alone, not on when it is first looked at."""

    def __init__(
        self, id: int, catalog: Catalog, environment: Environment, seed: int, kin: Population, error: Accuracy
    ) -> None:
        self.id = id
        self.captured = False
        self._environment = environment
        self._locate: Callable[[], Body] | None = None
        self._albedo = kin.albedo
        draw = generator(seed, "target", id)
        own = catalog.select(np.array([catalog.row(id)]))
        self._down_s = float(np.nan_to_num(own.decay_s[0] - environment.epoch_s, nan=math.inf))

        self.size_m = float(own.size_m[0])
        if math.isnan(self.size_m):
            self.size_m = float(draw_sizes_m(draw, 1, *size_ranges_m(own, kin.size_m)[0])[0])
        self.area_m2 = float(mean_area_m2(own, np.array([self.size_m]))[0])
        self.mass_kg = float(own.mass_kg[0])
        name = own[id].name.upper()
        known = next((body for body in kin.bodies if body.name.upper() in name), None)
        if known:
            self.size_m = math.hypot(known.length_m, known.diameter_m)
            self.area_m2 = known.area_m2
            self.mass_kg = known.mass_kg
        self._trajectory = self._launch(own, error, draw)
        listed_m = Vec(own.length_m.item(), own.width_m.item(), own.height_m.item())
        if not known and own.shape[0] == "cylinder":
            known = KnownBody(
                name, listed_m.x, listed_m.y, self.mass_kg, USUAL_IMBALANCE, wall_m=USUAL_WALL_M
            )
        self._known = known

        self._rotation = Rotation(
            attitude=random_attitude(draw),
            omega_body=random_direction(draw) * draw.uniform(*kin.tumble_rad_s),
        )
        sides = listed_m if own.shape[0] == "box" and not known else fragment_sides_m(self.size_m, draw)
        self._half_m = (Vec(known.length_m, known.diameter_m, known.diameter_m) if known else sides) / 2
        set_inertia(self._rotation, known.inertia_kg_m2(draw) if known else box_inertia(self.mass_kg, sides))
        if known and not known.tumbles:
            self._rotation.omega_body = ZERO

    def body_at(self, time_s: float) -> Body | None:
        """Its true state now; None once it is captured or down."""
        if self.captured or self._trajectory is None:
            return None
        if self._locate:
            return self._locate()
        if time_s >= self._down_s:
            return None
        try:
            return self._trajectory.body_at(time_s)
        except Reentered:
            self._trajectory = None
            return None

    def decay_rate_m_s(self, time_s: float, body: Body | None = None) -> float:
        own = None if self._locate else body
        return self._trajectory.decay_rate_m_s(time_s, own) if self._trajectory else 0.0

    @property
    def tumble_rad_s(self) -> float:
        return norm(self._rotation.omega_body)

    @property
    def is_free(self) -> bool:
        return not (self.captured or self._locate)

    def hand_over(self, time_s: float, locate: Callable[[], Body]) -> NearbyTarget:
        """From now on a craft's kernels move it, and `locate` says where it is."""
        body = self.body_at(time_s)
        self._locate = locate
        known = self._known
        half_m = self._half_m
        return NearbyTarget(
            present=True,
            id=self.id,
            body=body,
            rotation=self._rotation,
            radius_m=self.size_m / 2,
            area_m2=self.area_m2,
            albedo=self._albedo,
            hull=Hull(half_length_m=half_m.x, radius_m=half_m.y if known else math.hypot(half_m.y, half_m.z)),
            half_m=half_m,
            is_cylinder=known is not None,
            steered=known is not None and not known.tumbles,
            eddy_s_m4=shell_eddy_s_m4(self.area_m2, known.wall_m)
            if known
            else plate_eddy_s_m4(_METAL_SHARE * self.mass_kg, 2 * half_m.y),
            liquid=known.liquid if known else Liquid(),
        )

    def take_back(self, nearby: NearbyTarget, time_s: float) -> None:
        self._locate, self._rotation = None, nearby.rotation.copy()
        self._trajectory = Trajectory(self._environment, nearby.body.copy(), time_s)

    def _launch(self, own: Catalog, error: Accuracy, draw: np.random.Generator) -> Trajectory | None:
        """Start the true orbit at the published one plus an error, and weigh the object if need be."""
        published = own[self.id]
        start_s = min(0.0, published.epoch_s - self._environment.epoch_s)
        typical_m2_kg = float(draw_area_to_mass_m2_kg(draw, np.array([self.size_m]), from_stages(own))[0])
        if own.kind[0] in INTACT_SIZES_M:
            typical_m2_kg = self.area_m2 / intact_mass_kg(self.area_m2)
        known_mass_kg = self.mass_kg
        self.mass_kg = self.area_m2 / typical_m2_kg if math.isnan(known_mass_kg) else known_mass_kg
        try:
            r_gcrf, v_gcrf = error.blur(*flyable_state(published, self._environment.epoch_s + start_s), draw)
            body = Body(
                r_gcrf=r_gcrf,
                v_gcrf=v_gcrf,
                mass_kg=self.mass_kg,
                drag_area_m2=DRAG_COEFFICIENT * self.area_m2,
            )
            modelled_m_s = Trajectory(self._environment, body.copy(), start_s).decay_rate_m_s(start_s)
        except (Decayed, Reentered):
            return None
        if math.isnan(known_mass_kg) and modelled_m_s < 0.0:
            # B* soaks up the state of the atmosphere, so the mass comes from the decay that it stands for.
            observed_m2_kg = typical_m2_kg * published.decay_rate_m_s / modelled_m_s
            heaviest, lightest = _PLAUSIBLE_AREA_TO_MASS_M2_KG
            if heaviest < observed_m2_kg < lightest:
                self.mass_kg = body.mass_kg = self.area_m2 / observed_m2_kg
        body.radiation_area_m2 = REFLECTIVITY * self.area_m2
        return Trajectory(self._environment, body, start_s)
