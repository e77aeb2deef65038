"""An approach as planned, in the event log, from which the report draws it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from agents.craft import Craft
from agents.guidance.close.aborts import plan_abort, side_of
from agents.guidance.close.path import GuidedPath
from twin.geometry.rotations import rotations


def log_plan(craft: Craft, path: GuidedPath, aborts: Sequence[GuidedPath]) -> None:
    """Only a mission's first approach is logged in full."""
    duration_s = path.end_s - path.times_s[0]
    burnt_kg = path.burnt_kg[-1]
    text = f"Go for an approach of {duration_s:.0f} s and {burnt_kg:.3g} kg, with {len(aborts)} aborts ready"
    drawing = {} if craft.memory.notes.get("approach_drawn") else {"plan": _drawing(path, aborts)}
    craft.memory.notes["approach_drawn"] = True
    craft.log(
        "approach", text, target=craft.memory.target, duration_s=duration_s, propellant_kg=burnt_kg, **drawing
    )


def _drawing(path: GuidedPath, aborts: Sequence[GuidedPath]) -> dict[str, Any]:
    scene = path.leg.scene
    grid = path.leg.grid
    settings = path.leg.scene.settings
    nodes = slice(None, None, grid.cuts)
    some = slice(None, None, max(1, grid.cuts // 3))
    turn = rotations(grid.target_attitudes)
    priced = {
        safety: [plan_abort(scene, a.leg.start, safety) for a in aborts]
        for safety in settings.compare_safety
        if safety != settings.safety
    }
    priced[settings.safety] = list(aborts)

    def in_lvlh(vectors_gcrf: np.ndarray) -> np.ndarray:
        return np.einsum("nij,nj->ni", grid.flow.axes, vectors_gcrf)

    return {
        "orbit": [*scene.r_gcrf, *scene.v_gcrf],
        "start_m": settings.start_m,
        "times_s": _listed(path.times_s[nodes] - path.times_s[0]),
        "path_lvlh_m": _listed(path.offsets_lvlh[some]),
        "own_point_lvlh_m": _listed(
            (path.offsets_lvlh + scene.own_point_m * in_lvlh(path.to_body[:, 0]))[some]
        ),
        "grip_lvlh_m": _listed(in_lvlh(turn.apply(scene.grip_target))[some]),
        "target_axis_lvlh": _listed(in_lvlh(turn.apply([1, 0, 0]))[-1]),
        "target_m": [scene.spin.estimate.length_m, scene.spin.estimate.diameter_m],
        "thrust_lvlh_n": _listed(scene.mass_kg * in_lvlh(path.motion[:, 6:])[nodes], 6),
        "thrust_limit_n": scene.force_n,
        "abort_times_s": [abort.times_s[0] - path.times_s[0] for abort in aborts],
        "aborts_lvlh_m": [
            _listed(abort.offsets_lvlh[:: max(1, abort.leg.grid.cuts // 3)]) for abort in aborts
        ],
        "burnt_before_kg": [path.burnt_kg[path.sample_at(abort.times_s[0])] for abort in aborts],
        "abort_prices": [
            {
                "safety": safety,
                "propellant_kg": [None if abort.broken else abort.burnt_kg[-1] for abort in priced[safety]],
                "sides": [side_of(abort) for abort in priced[safety]],
            }
            for safety in sorted(priced)
        ],
    }


def _listed(values: np.ndarray, decimals: int = 3) -> Any:
    return np.round(values, decimals).tolist()
