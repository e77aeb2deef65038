"""The net's mesh: against its own refinement, against MuJoCo, and as the table that stands in for it."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from subsystems.capture.net import NetSettings
from subsystems.capture.throw.contact import FreeBody
from subsystems.capture.throw.envelope import Envelope, staged
from subsystems.capture.throw.flight import Resolution, Thrown, throw
from subsystems.capture.throw.judge import Ending
from subsystems.capture.throw.mesh import RINGS, NetDesign
from twin.dynamics.attitude import set_inertia
from twin.geometry.quaternions import align
from twin.geometry.random_vectors import random_direction
from twin.geometry.vectors import X_AXIS, Y_AXIS
from validation.check import IN_CI, Check
from validation.drawn_throws import drawn_throws
from validation.mujoco_peer import mujoco_throw

THROWS = 100
REFINED = {
    "half the step": Resolution(step=0.5),
    f"{RINGS + 3} rings for {RINGS}": Resolution(rings=RINGS + 3),
    "threads four times as stiff": Resolution(stiffness=4.0),
}


def checks() -> Iterator[Check]:
    cases = list(drawn_throws(THROWS))
    ours = [throw(*case) for case in cases]
    for ending, count in Counter(each.ending for each in ours).most_common():
        yield Check(f"Of {THROWS} drawn throws: {ending}", count, "")
    for name, resolution in list(REFINED.items())[: 1 if IN_CI else None]:
        refined = [throw(*case, resolution=resolution) for case in cases]
        yield Check(f"Outcomes changed by {name}", _differing(ours, refined), "", at_most=5)
    theirs = [mujoco_throw(*case) for case in cases]
    yield Check("MuJoCo: the same outcome", THROWS - _differing(ours, theirs), "", at_least=90)
    pairs = list(zip(ours, theirs, strict=True))
    yield Check("MuJoCo: the same ending too", sum(a.ending is b.ending for a, b in pairs), "")
    apart = [100 * abs(a.seen.widest_m / b.seen.widest_m - 1) for a, b in pairs]
    yield Check(
        "MuJoCo: the mouth's widest opening within 10 %", sum(each <= 10 for each in apart), "", at_least=90
    )
    yield Check("MuJoCo: the same, median difference", np.median(apart), "%")
    yield Check("MuJoCo: the same, at worst", max(apart), "%")
    yield Check(
        "MuJoCo: the same in free flight, at worst",
        max(map(_free_flight, cases[:: 10 if IN_CI else 1])),
        "%",
        at_most=10,
    )
    if not IN_CI:
        yield from _table()
        yield from _aspect()


def _free_flight(case: tuple[NetDesign, FreeBody]) -> float:
    """With the target out of the way, far enough for the net to open and begin to draw together."""
    design = case[0]
    range_m = design.diameter_m / math.tan(design.opening_angle_rad)
    aside = staged(range_m, 10 * design.diameter_m, 0.1, 0.0, np.random.default_rng(0))
    return 100 * abs(throw(design, aside).seen.widest_m / mujoco_throw(design, aside).seen.widest_m - 1)


def _differing(some: list[Thrown], others: list[Thrown]) -> int:
    return sum(
        (a.ending is Ending.CAUGHT) != (b.ending is Ending.CAUGHT) for a, b in zip(some, others, strict=True)
    )


def _table() -> Iterator[Check]:
    """The default net, on throws like a mission's and worse, at fragments of a tenth to ten times the table's mass."""
    design = NetSettings().design
    envelope = Envelope(design)
    vouched = []
    for number in range(500):
        draw = np.random.default_rng([2, number])
        size_m, spin_deg_s = np.exp(draw.uniform(np.log([0.1, 0.5]), np.log([1.5, 400.0]))).tolist()
        body = staged(draw.uniform(4.0, 14.0), draw.uniform(0.0, 0.9), size_m, math.radians(spin_deg_s), draw)
        heavier = 10 ** draw.uniform(-1, 1)
        body.mass_kg *= heavier
        set_inertia(body.rotation, body.rotation.inertia_kg_m2 * heavier)
        if envelope.surely_catches(body):
            vouched.append(throw(design, body).ending is Ending.CAUGHT)
    yield Check("The table: of 500 throws, those that it answers", len(vouched), "", at_least=100)
    yield Check("The table: of those, the mesh's catches", 100 * np.mean(vouched), "%", at_least=98)


def _aspect() -> Iterator[Check]:
    """Why the agent waits for a large target to turn broadside."""
    design = NetSettings().design
    for name, axis in ("broadside", Y_AXIS), ("end-on", X_AXIS):
        caught = 0
        for number in range(THROWS):
            draw = np.random.default_rng([3, number])
            body = staged(
                8.0, draw.uniform(0.0, 0.7), draw.uniform(1.0, 2.0), 0.0, draw, cylinder=number % 2 == 1
            )
            body.rotation.attitude = align(X_AXIS, Y_AXIS, axis, random_direction(draw))
            caught += throw(design, body).ending is Ending.CAUGHT
        yield Check(f"Of {THROWS} targets 0.75 to 1.5 m long, caught when {name}", caught, "")
