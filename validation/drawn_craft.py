"""Chasers of ordinary parts, drawn from a seed. Each scenario states only its hardware and its orbit."""

import math
from typing import Any

import numpy as np

_ENGINES = {
    "cold gas": ((0.005, 1.0), (40, 75)),
    "resistojet": ((0.005, 0.5), (80, 170)),
    "monopropellant": ((0.1, 5.0), (190, 250)),
    "ion": ((0.005, 0.02), (800, 2500)),
}
"""The whole thrust in newtons, and the specific impulse in seconds."""
_WATTS_PER_NEWTON = {"cold gas": 0.0, "resistojet": 600.0, "monopropellant": 0.0}
_INCLINATIONS_DEG = (51.6, 65.0, 70.0, 74.0, 82.5, 86.4, 97.5, 98.2, 98.8, 99.5)
"""Where the debris is. Each is spread by half a degree."""
_GRAVITY_M_S2 = 9.80665
_CELLS_W_M2 = 280.0


class _Draw:
    def __init__(self, seed: int, number: int) -> None:
        self.random = np.random.default_rng([seed, number])

    def __call__(self, least: float, most: float) -> float:
        """Evenly in the logarithm, to three figures."""
        return _rounded(math.exp(self.random.uniform(math.log(least), math.log(most))))

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)


def drawn_chaser(seed: int, number: int) -> dict[str, Any]:
    """A scenario's tables. Its name is that of the engine."""
    draw = _Draw(seed, number)
    engine = list(_ENGINES)[number % len(_ENGINES)]
    mass_kg = draw(8 if engine == "ion" else 3, 200)
    volume_m3 = mass_kg / (draw(0.75, 1.35) * 1200 * min(1.0, (mass_kg / 15) ** -0.5))
    length, width = draw(1.0, 2.6), draw(1.0, 1.6)
    side_m = (volume_m3 / (length * width**2)) ** (1 / 3)
    size_m = [_rounded(side_m * each) for each in (length * width, width, 1.0)]
    drive, firing_w = _drive(draw, engine, mass_kg)
    craft = {
        "mass_kg": mass_kg,
        "size_m": size_m,
        **drive,
        "power": _power(draw, mass_kg, size_m, firing_w, drive.get("ion_thruster", {}).get("power_w", 0.0)),
        "adcs": _adcs(draw, mass_kg * (size_m[0] ** 2 + size_m[1] ** 2) / 12),
        "sensors": _sensors(draw),
        "net": {"diameter_m": draw(2, 5), "mass_kg": draw(0.1, 0.1 * mass_kg**0.5)},
        "sail": {
            "area_m2": (sail_m2 := _rounded(draw(0.5, 1.5) * mass_kg**0.7)),
            "mass_kg": _rounded(0.1 * sail_m2),
        },
    }
    insertion = {
        "altitude_km": round(draw.random.uniform(450, 900)),
        "eccentricity": draw(1e-4, 5e-3),
        "inclination_deg": round(
            float(draw.random.choice(_INCLINATIONS_DEG) + draw.random.uniform(-0.5, 0.5)), 2
        ),
        "raan_deg": round(draw.random.uniform(0, 360)),
    }
    return {"format": 1, "name": engine, "seed": number, "insertion": insertion, "craft": craft}


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _drive(draw: _Draw, engine: str, mass_kg: float) -> tuple[dict[str, Any], float]:
    """The tables of the thrusters, and the watts that the pulsed ones draw."""
    thrusts_n, impulses_s = _ENGINES[engine]
    impulse_s = draw(*impulses_s)
    valves_w = draw(2, 8)

    def load_kg(delta_v_m_s: float, impulse_s: float) -> float:
        return _rounded(mass_kg * min(0.3, -math.expm1(-delta_v_m_s / (impulse_s * _GRAVITY_M_S2))))

    def branch(thrust_n: float, impulse_s: float) -> dict[str, float]:
        pulse = {"smallest_impulse_n_s": _rounded(thrust_n * draw(0.005, 0.1))} if draw.chance(0.6) else {}
        return {"thrust_n": _rounded(thrust_n), "specific_impulse_s": impulse_s, **pulse}

    small_n = draw(0.005, min(1.0, 0.02 * mass_kg))
    if engine == "ion":
        thrust_n = draw(thrusts_n[0], min(thrusts_n[1], max(0.006, 2e-4 * mass_kg)))
        ion = {
            "fitted": True,
            "thrust_n": thrust_n,
            "specific_impulse_s": impulse_s,
            "power_w": round(thrust_n * impulse_s * _GRAVITY_M_S2 / (2 * draw(0.35, 0.55))),
            "propellant_kg": load_kg(draw(400, 1200), impulse_s),
        }
        gas = {
            "propellant_kg": load_kg(draw(15, 40), 65),
            "main": {"fitted": False},
            "translation": branch(small_n, 65),
        }
        return {"ion_thruster": ion, "propulsion": gas}, valves_w
    thrust_n = draw(thrusts_n[0], min(thrusts_n[1], 0.01 * mass_kg if engine == "resistojet" else math.inf))
    propulsion = {
        "propellant_kg": load_kg(draw(120, 400), impulse_s),
        "main": branch(thrust_n / 4, impulse_s),
        "translation": branch(min(small_n, thrust_n), min(impulse_s, 150))
        if draw.chance(0.85)
        else {"fitted": False},
    }
    return {"propulsion": propulsion}, valves_w + _WATTS_PER_NEWTON[engine] * thrust_n


def _power(draw: _Draw, mass_kg: float, size_m: list[float], firing_w: float, ion_w: float) -> dict[str, Any]:
    scale = (mass_kg / 4) ** 0.55
    loads_w = {
        name: _rounded(usual * scale * draw(0.7, 1.4))
        for name, usual in (("computer", 1.5), ("adcs", 3), ("payload", 2.5))
    }
    steady_w = sum(loads_w.values())
    engine_w = max(firing_w, ion_w)
    x, y, z = size_m
    panels: list[dict[str, Any]] = [
        {"normal": normal, "peak_w": _rounded(0.8 * _CELLS_W_M2 * x * side)}
        for normal, side in (([0, 0, 1], y), ([0, 0, -1], y), ([0, 1, 0], z), ([0, -1, 0], z))
    ]
    if (wings_w := draw(2.2, 5) * steady_w + draw(0.2, 0.8) * engine_w - panels[0]["peak_w"]) > 0:
        area_m2 = _rounded(wings_w / 2 / _CELLS_W_M2)
        wing = {
            "normal": [0, 0, 1],
            "peak_w": _rounded(wings_w / 2),
            "wing_area_m2": area_m2,
            "wing_mass_kg": _rounded(2.5 * area_m2),
        }
        out_m = _rounded(y / 2 + math.sqrt(area_m2) / 2)
        panels += [wing | {"wing_centre_m": [0, side * out_m, _rounded(z / 2)]} for side in (1, -1)]
    return {
        "battery_wh": _rounded(draw(2.5, 8) * steady_w + draw(0.3, 1) * engine_w),
        "panels": panels,
        "loads_w": loads_w | {"propulsion": _rounded(firing_w)},
    }


def _adcs(draw: _Draw, inertia_kg_m2: float) -> dict[str, Any]:
    """From wheels that slew the box at 0.3 °/s to ones that could at 5 °/s."""
    momentum_n_m_s = _rounded(max(0.01, inertia_kg_m2 * draw(0.02, 0.3)))
    axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]][: 3 + draw.chance(0.5)]
    wheels = {
        "axes": axes,
        "momentum_n_m_s": momentum_n_m_s,
        "torque_n_m": _rounded(max(0.001, momentum_n_m_s * draw(0.02, 0.2))),
    }
    return {"wheels": wheels, "torquers_a_m2": [_rounded(max(0.2, draw(0.6, 3) * inertia_kg_m2**0.7))] * 3}


def _sensors(draw: _Draw) -> dict[str, Any]:
    stars_arcsec = draw(5, 100)
    return {
        "gyro": {"noise_deg_sqrt_h": draw(0.03, 0.6), "bias_deg_h": draw(1, 30)},
        "magnetometer": {"noise_nt": draw(10, 300)},
        "sun_sensor": {"noise_deg": draw(0.1, 2)},
        "star_tracker": {"noise_arcsec": stars_arcsec, "roll_noise_arcsec": _rounded(6 * stars_arcsec)},
        "gnss": {"noise_m": draw(1, 10), "noise_m_s": draw(0.01, 0.05)},
        "camera": {
            "noise_deg": draw(0.005, 0.05),
            "field_of_view_deg": draw(10, 30),
            "faintest_magnitude": draw(5.5, 9),
        },
        "range_finder": {"noise_m": draw(0.03, 0.5), "reach_m": draw(300, 5000)},
    }
