"""6-DOF flight against Basilisk: the same craft, the same control law, the same slew."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.transform import Rotation

from validation.basilisk_peer import basilisk_case, fly_netsail, netsail_craft
from validation.check import Check

_SPAN_S, _SAMPLE_S = 300.0, 1.0


def checks() -> Iterator[Check]:
    theirs = Rotation.from_mrp(basilisk_case(_SPAN_S, _SAMPLE_S)())
    mission = netsail_craft(like_for_like=True)
    mission.vehicle.recorder.six_dof_every_s = mission.vehicle.state.next_sample_s = _SAMPLE_S
    ours = Rotation.from_quat(fly_netsail(mission, _SPAN_S)["attitude"])
    yield Check(
        "size of the slew", float(np.degrees((theirs[0].inv() * theirs[-1]).magnitude())), "°", at_least=90
    )
    apart_deg = np.degrees((ours.inv() * theirs[1:]).magnitude())
    yield Check("attitude against Basilisk, worst through the slew", float(apart_deg.max()), "°", at_most=0.1)
