"""A sync's findings as plain data: its summary."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from netsail.syncing.health.checkup import Checkup, Estimate, Series
from netsail.syncing.health.diagnosis import Diagnosis
from netsail.syncing.health.twins import Trial
from netsail.syncing.job import Findings
from netsail.syncing.orbit.path import lvlh_of
from netsail.syncing.orbit.solution import Solution
from netsail.syncing.reading.channels import CHANNELS
from netsail.syncing.reading.fixes import Fixes
from scenarios.schema.scenario import Scenario
from subsystems.power.settings import POWER
from twin.astro.constants import DAY_S, EARTH_RADIUS_M
from twin.astro.elements import elements_from_state
from twin.astro.time import format_utc
from twin.core.arrays import Floats
from twin.geometry.vectors import vec

AXES = ("radial", "along_track", "cross_track")
ANYWHERE_M = 1e7
"""The rms distance between two places on a low orbit. The errors are linear, and would grow past it."""


def rms(misses: Floats) -> float:
    """Of the lengths of vectors, or of numbers."""
    return math.sqrt(float((misses**2).sum()) / len(misses))


def orbit_summary(found: Findings) -> dict[str, Any]:
    epoch_s = found.epoch_s
    (state,) = found.states_at(np.array([epoch_s]))
    a, e, inclination_rad, *_ = elements_from_state(vec(state[:3]), vec(state[3:]))
    orbit: dict[str, Any] = {
        "epoch": format_utc(epoch_s),
        "position_km": (state[:3] / 1e3).tolist(),
        "velocity_km_s": (state[3:] / 1e3).tolist(),
        "residual_rms_m": None,
        "perigee_km": (a * (1 - e) - EARTH_RADIUS_M) / 1e3,
        "apogee_km": (a * (1 + e) - EARTH_RADIUS_M) / 1e3,
        "inclination_deg": math.degrees(inclination_rad),
        "source": "eclipses" if found.whereabouts and not found.whereabouts.unplaced else "a guess",
        "sigma_m": None,
        "covariance": None,
    }
    if found.whereabouts and not found.whereabouts.placed:
        orbit["source"] = "element sets"
    if solution := found.solution:
        instants_s, misses_m = solution.misses()
        used = len(np.unique(solution.arcs[-1].fixes.rows)) if solution.sets else len(instants_s)
        orbit |= {"residual_rms_m": rms(misses_m), "used": used, "since": format_utc(solution.start_s)}
    if solution := found.tracked:
        draws = solution.errors.states(np.array([epoch_s]))[0]
        orbit["source"] = "element sets" if solution.sets else "fixes"
        orbit["sigma_m"] = dict(zip(AXES, draws[:3].std(axis=1).tolist(), strict=True))
        orbit["covariance"] = np.cov(block_diag(*[lvlh_of(state).T] * 2) @ draws / 1e3).tolist()
    return orbit


def manoeuvres(solution: Solution | None) -> list[dict[str, Any]]:
    return [
        {
            "time": format_utc(instant_s),
            "along_track_m_s": along,
            "radial_m_s": radial,
            "cross_track_m_s": across,
        }
        for instant_s, radial, along, across in (solution.burns if solution else ())
    ]


def scored_fixes(found: Findings) -> Fixes | None:
    """Those that were held back, and that the forecast reaches."""
    if not (found.tracked and found.held_fixes):
        return None
    return found.held_fixes[found.held_fixes.instants_s <= found.tracked.forecast.aloft_until_s] or None


def forecast_days(found: Findings) -> Iterator[dict[str, Any]]:
    """For each day ahead: the error that the fit expects, and that on any fixes that were held back."""
    if not (solution := found.tracked):
        return
    held = scored_fixes(found)
    for day in range(math.ceil((solution.forecast.aloft_until_s - found.last_s) / DAY_S - 0.01)):
        start_s = found.last_s + day * DAY_S
        stop_s = min(start_s + DAY_S, solution.forecast.aloft_until_s)
        own = held[(held.instants_s > start_s) & (held.instants_s <= stop_s)] if held else None
        times_s = own.instants_s[:: len(own) // 50 + 1] if own else np.linspace(start_s, stop_s, 50)
        expected_m = rms(solution.errors.states(times_s)[:, :3].std(axis=2))
        row = {"day": day + 1, "expected_rms_m": min(expected_m, ANYWHERE_M)}
        misses_m = solution.forecast.misses_m(own.instants_s, own.r_gcrf) if own else None
        yield row | {
            "fixes": len(own) if own else 0,
            "rms_m": None if misses_m is None else rms(misses_m),
            "median_m": None if misses_m is None else float(np.median(np.linalg.norm(misses_m, axis=1))),
        }


def spin_estimate(checkup: Checkup | None) -> Iterator[Estimate]:
    """The median rate of the windows, and their spread about it."""
    if checkup and checkup.power and checkup.power.spin:
        rates_deg_s = np.degrees(np.linalg.norm(checkup.power.spin.rates_rad_s, axis=1))
        low, median, high = np.percentile(rates_deg_s, [16, 50, 84]).tolist()
        yield Estimate("spin_deg_s", median, (high - low) / 2, None, high - low < median)


def channel_rows(series: list[Series], held_back: bool) -> list[dict[str, Any]]:
    return [
        {
            "name": each.name,
            "rms": rms(each.modelled - each.measured),
            "unit": CHANNELS[each.name].unit,
            "rows": len(each.measured),
            "mean": float(each.measured.mean()),
            "modelled_mean": float(each.modelled.mean()),
        }
        for each in series
        if each.held_back == held_back
    ]


def diagnosis_row(diagnosis: Diagnosis, checkup: Checkup, scenario: Scenario) -> dict[str, Any]:
    trial = diagnosis.trial
    instants_s = checkup.timeline.telemetry.instants_s
    since = format_utc(instants_s[trial.first_row])
    until = format_utc(instants_s[trial.stop_row]) if trial.stop_row < len(instants_s) else None
    part = _part(trial, scenario)
    when = f"from {since[:16].replace('T', ' ')}" if trial.first_row else "from before the data begin"
    when += f" until {until[:16].replace('T', ' ')}" if until else ""
    text = f"The {part} has the fault {trial.mode.name}, {when}. {_effect(trial)}"
    if diagnosis.silent_row is not None:
        silent = format_utc(instants_s[diagnosis.silent_row])[:16].replace("T", " ")
        text += f" It fell silent at {silent}, as if the craft had switched it off."
    if diagnosis.rivals:
        others = " or ".join(f"{each.mode.name} of the {_part(each, scenario)}" for each in diagnosis.rivals)
        text += f" The data cannot tell it from {others}."
    return {
        "mode": trial.mode.name,
        "part": part,
        "since": since,
        "text": text,
        "until": until,
        "unit": trial.unit,
        "severity": trial.severity,
        "evidence": diagnosis.evidence,
        "rivals": [each.mode.name for each in diagnosis.rivals],
        "rival_units": [each.unit for each in diagnosis.rivals],
    }


def _part(trial: Trial, scenario: Scenario) -> str:
    device = trial.mode.device.replace("_", " ")
    if not trial.mode.picks_a_unit:
        return device
    if device == "torquer":
        return f"{'XYZ'[trial.unit]} torquer"
    if device != "panel":
        return f"{device} {trial.unit}"
    normal = np.array(POWER.of(scenario).panels[trial.unit].normal)
    axis = int(np.abs(normal).argmax())
    return f"{'+' if normal[axis] > 0 else '-'}{'XYZ'[axis]} panel {trial.unit}"


def _effect(trial: Trial) -> str:
    """A fault that scales a parameter is worded by what it leaves."""
    if trial.severity == 1:
        return trial.mode.description
    pattern = next(each for each, change in trial.mode.writes.items() if callable(change))
    try:
        if trial.mode.changed(pattern, 0.0, trial.severity) == 0:
            return f"It is at {trial.mode.changed(pattern, 1.0, trial.severity):.0%} of its healthy figure."
    except TypeError:  # it changes a vector
        pass
    return f"It is {trial.severity:.2g} times as severe as declared: {trial.mode.description}"
