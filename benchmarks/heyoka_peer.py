"""heyoka's Taylor integrator, with its own model of an Earth orbit."""

from collections.abc import Callable

import numpy as np

from twin.dynamics.body import Body
from twin.environment.environment import Environment
from twin.geometry.vectors import Vec, vec
from validation.check import Unavailable


def heyoka_flight(environment: Environment, body: Body, span_s: float, tolerance: float) -> Callable[[], Vec]:
    """Compiles the integrator, and returns the flight alone, which gives the last position.

    Its field is EGM2008, its air a neural fit to NRLMSISE-00, and its Sun and Moon are short series. It has no
    radiation pressure and no tides.
    """
    try:
        import heyoka
    except ImportError:
        raise Unavailable("heyoka is missing: pip install heyoka") from None
    models = environment.models
    forces = {"Cb": heyoka.expression(body.drag_area_m2 / body.mass_kg)} if models.drag else {}
    if models.third_bodies:
        forces |= {"elp2000_thresh": 1e-3, "vsop2013_thresh": 1e-3}
    dynamics = heyoka.model.eo_dynamics(
        max_geo_degree=models.gravity_degree or models.zonal_degree,
        max_geo_order=models.gravity_degree or 0,
        **forces,
    )
    start_km = np.array([*body.r_gcrf, *body.v_gcrf]) / 1e3
    is_large = bool(forces or models.gravity_degree)  # written out in full, these take minutes to compile
    integrator = heyoka.taylor_adaptive(
        dynamics, start_km, tol=tolerance, compact_mode=is_large, fast_math=True
    )

    def fly() -> Vec:
        integrator.state[:], integrator.time = start_km, environment.epoch_s
        integrator.propagate_for(span_s)
        return vec(integrator.state[:3] * 1e3)

    return fly
