"""What collision avoidance cost a run."""

from collections.abc import Sequence
from typing import Any

from agents.fdir.evasion import PURPOSE
from netsail.output.formatting import count_of
from scenarios.builders.mission import Mission


def avoidance_summary(missions: Sequence[Mission]) -> dict[str, Any]:
    burns = [each.details for mission in missions for each in mission.world.events.of_kind("burn")]
    dodges_m_s = [each["delta_v_m_s"] for each in burns if each["purpose"] == PURPOSE]
    return {
        "warnings": sum(mission.watch.warnings for mission in missions),
        "unable": sum(mission.watch.helpless for mission in missions),
        "dodges": len(dodges_m_s),
        "delta_v_m_s": float(sum(dodges_m_s)),
    }


def avoidance_lines(summary: dict[str, Any]) -> list[str]:
    if not (found := summary.get("avoidance")) or not found["warnings"]:
        return []
    text = f"Collision warnings: {found['warnings']:,}, with {count_of(found['dodges'], 'dodge')}"
    text += f" for {found['delta_v_m_s']:.2g} m/s" * bool(found["dodges"])
    return [text + f". The craft could do nothing about {found['unable']:,}" * bool(found["unable"]) + "."]
