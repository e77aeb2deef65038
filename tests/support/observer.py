"""A small craft with no target, which is calm and facing the Sun when its run starts."""

from pathlib import Path

import numpy as np

import netsail
from scenarios.loading.document import Document

MU_KM3_S2 = 398600.4418
RADIUS_KM = 6378.137
ION = {
    "craft.ion_thruster": {"fitted": True, "power_w": 15.0, "thrust_n": 0.001, "specific_impulse_s": 1500},
    "craft.propulsion.main.fitted": False,
}

_TABLES = {
    "format": 1,
    "epoch": "2026-03-20T12:00:00Z",
    "insertion": {"altitude_km": 550, "inclination_deg": 97.6, "raan_deg": 0},
    "craft": {
        "mass_kg": 8,
        "size_m": [0.34, 0.2, 0.1],
        "adcs": {"wheels": {"momentum_n_m_s": 0.1}},
        "thermal": {"heater_w": 0},
        "power": {
            "battery_wh": 60,
            "panels": [{"normal": [0, 0, 1], "peak_w": 28}, {"normal": [0, 0, -1], "peak_w": 12}],
        },
    },
}
"""At the equinox, with the Sun in the orbit's plane."""


def scenario(*phases):
    listed = {"mission": {"phases": ["insertion", "detumble", *phases]}, "start": {"phase": phases[0]}}
    return Document("observer", Path(), _TABLES | listed)


def fly(phases, changes=None, **options):
    return netsail.run(scenario(*phases), overrides=changes, **options)


def vectors(table, pattern):
    return table[[pattern.format(axis) for axis in "xyz"]].to_numpy()


def states(table):
    return vectors(table, "{}_gcrf_km"), vectors(table, "v{}_gcrf_km_s")


def mean_altitudes_km(table):
    """The semi-major axis less the Earth's radius, without J2's short-period term (Kozai 1959)."""
    r, v = states(table)
    radius = np.linalg.norm(r, axis=1)
    a = 1 / (2 / radius - np.sum(v * v, axis=1) / MU_KM3_S2)
    normal = np.cross(r, v)
    sin2_i = 1 - normal[:, 2] ** 2 / np.sum(normal**2, axis=1)
    swing = (a / radius) ** 3 * (1 - 3 * (r[:, 2] / radius) ** 2) - (1 - 1.5 * sin2_i)
    return a - 1.08263e-3 * RADIUS_KM**2 / a * swing - RADIUS_KM


def off_axis_deg(table, axis_body, wanted_gcrf):
    from scipy.spatial.transform import Rotation

    axis = Rotation.from_quat(table[["qx", "qy", "qz", "qw"]].to_numpy()).apply(np.array(axis_body, float))
    cosine = np.sum(axis * wanted_gcrf, axis=1) / np.linalg.norm(wanted_gcrf, axis=-1)
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))
