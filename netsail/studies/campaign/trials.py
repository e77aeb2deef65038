"""Which as-built errors are enough to end a mission, where so many runs fall short that no correlation can tell.

A few of those runs are flown again with no errors. Each that then succeeds is flown with each of its errors alone.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from netsail.studies.design import Row

AS_BUILT = "as_built."
_LEAST_RUNS = 50
_CONTROLS, _TRIED = 8, 5
_BEYOND_CHANCE = 2
"""One trial may fall short by the luck of its noise."""


class LoneError(NamedTuple):
    of_run: int
    error: str = ""
    """The one that is left. Empty for none."""
    sigmas: float = 0.0

    def overrides(self, stated: Sequence[str]) -> dict[str, float]:
        """`stated` are the errors that the scenario sets, which its scale does not take away."""
        sigmas = dict.fromkeys(stated, 0.0) | ({self.error: self.sigmas} if self.error else {})
        return {"craft.as_built.scale": 0.0} | {
            f"craft.as_built.sigmas.{name}": size for name, size in sigmas.items()
        }


def next_trials(runs: Sequence[Row], tried: Sequence[Row]) -> list[LoneError]:
    if not tried:
        short = [
            row
            for row in runs
            if not row["error"] and row["outcome"] != "success" and any(_errors(row).values())
        ]
        most = len(runs) >= _LEAST_RUNS and len(short) > len(runs) / 2
        return [LoneError(row["run"]) for row in short[:_CONTROLS]] if most else []
    if any(row["alone"] for row in tried):
        return []
    cured = [row["of_run"] for row in tried if row.get("outcome") == "success"][:_TRIED]
    return [
        LoneError(number, name, float(f"{sigmas:.4g}"))
        for number in cured
        for name, sigmas in _errors(runs[number]).items()
        if sigmas
    ]


def with_trials(causes: Sequence[dict[str, Any]], tried: Sequence[Row]) -> list[dict[str, Any]]:
    """The ranking by correlation, with the errors that were enough alone put first."""
    found = {cause["name"]: cause for cause in causes}
    unranked = dict.fromkeys(["correlation", "p_value", "sigmas_short", "sigmas_success"]) | {
        "significant": False
    }
    for name in dict.fromkeys(row["alone"] for row in tried if row["alone"]):
        own = [row for row in tried if row["alone"] == name and not row["error"]]
        short = [row for row in own if row["outcome"] != "success"]
        cause = found.get(name, {"name": name, **unranked})
        alone = {"tried": len(own), "short": len(short)} | {
            key: short[0][key] if short else None for key in ("cause", "replay")
        }
        found[name] = cause | {
            "significant": cause["significant"] or len(short) >= _BEYOND_CHANCE,
            "alone": alone,
        }
    return sorted(found.values(), key=lambda cause: -cause["alone"]["short"] if "alone" in cause else 0)


def _errors(row: Row) -> dict[str, float]:
    return {name.removeprefix(AS_BUILT): row[name] for name in row if name.startswith(AS_BUILT)}
