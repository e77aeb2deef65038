"""Close guidance beside its budget. The paper's solver takes 685 s for the approach alone."""

import math
from functools import cache, partial

import numpy as np

from agents.guidance.close.aborts import abort_times_s, plan_abort
from agents.guidance.close.approach import plan_approach, rank_starts
from agents.guidance.close.path import GuidedPath
from agents.guidance.close.scene import Scene
from agents.guidance.close.settings import GuidanceSettings
from agents.navigation.spin import Spin, SpinFilter
from benchmarks.timing import Row, best_seconds
from scenarios.loading.loader import load
from subsystems.interface.datasheet import Datasheet
from subsystems.spacecraft.assembly import assemble
from twin.astro.elements import Elements, state_from_elements
from twin.core.noise import generator
from twin.geometry.random_vectors import random_attitude, random_direction
from twin.geometry.vectors import Vec

_CASES = 20
_CYLINDER = (3 * 1.2**2 + 6.6**2 - 6 * 1.2**2) / (3 * 1.2**2 + 6.6**2)
"""(I across − I along) / I across, for a uniform SL-8."""


def approach_with_aborts() -> Row:
    """The slowest of twenty tumbles from 0.5 to 3 °/s: the choice of the start, the approach and its nine aborts."""
    scenes = [staged(seed, rate) for seed, rate in enumerate(np.linspace(0.5, 3.0, _CASES))]
    times_s = [best_seconds(partial(plan_all, scene), repeats=2) for scene in scenes]
    note = f"median {np.median(times_s):.2f} s; the paper takes 685 s without the aborts"
    return Row("An approach with all its aborts", max(times_s), 1.0, note=note)


def staged(seed: int, rate_deg_s: float, axis: Vec | None = None, **settings: object) -> Scene:
    """ADReS-A beside an SL-8 whose tumble is known, with the attitude, the axis and the Sun drawn at random."""
    draw, sheet = generator(seed, "staged approach"), _datasheet()
    spin = Spin(
        attitude=random_attitude(draw),
        omega_body=(axis or random_direction(draw)) * math.radians(rate_deg_s),
        ratios=Vec(0.0, _CYLINDER, -_CYLINDER),
        length_m=6.6,
        diameter_m=2.4,
    )
    r, v = state_from_elements(
        Elements(7348e3, 0.003, math.radians(82.9), 0.0, 0.0, draw.uniform(0, math.tau))
    )
    guidance, inertia = GuidanceSettings.model_validate(settings), np.array(sheet.inertia_kg_m2)
    return Scene(
        guidance, sheet, 1600.0, inertia, SpinFilter(spin), 0.0, r, v, np.array(random_direction(draw))
    )


def plan_best(scene: Scene) -> GuidedPath:
    """From behind the target, at the likeliest start of the next half hour that keeps every limit."""
    for start_s in rank_starts(scene, np.arange(0.0, 1800.0, 10.0), -1.0)[:3]:
        if not (path := plan_approach(scene, scene.waiting(start_s, -1.0))).broken:
            break
    return path


def plan_all(scene: Scene) -> tuple[GuidedPath, list[GuidedPath]]:
    path = plan_best(scene)
    return path, [plan_abort(scene, path.motion_at(time_s)) for time_s in abort_times_s(path)]


@cache
def _datasheet() -> Datasheet:
    return assemble(load("adres-a").blueprint())[1]
