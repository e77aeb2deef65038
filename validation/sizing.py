"""The design from `size` succeeds in 95 of 100 runs, and fails when any one freed key is cut by a fifth.

The runs have seeds that sizing did not fly. With CI=true, one craft has two keys sized, and a small sample is flown.
"""

import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from netsail.flights.summary import summarise
from netsail.running import check
from netsail.sizing.api import size
from scenarios.builders.mission_builder import build
from scenarios.loading.loader import load
from validation.check import IN_CI, Check

EXAMPLES = Path(__file__).parents[1] / "examples"
CRAFT: dict[str, str | Path] = {"tern": EXAMPLES / "tern.toml", "meridius": "meridius"}
FIRST_FRESH_SEED = 1000
CUT = 0.8


def checks() -> Iterator[Check]:
    if IN_CI:
        yield from of_craft("tern", CRAFT["tern"], confirming=3, runs=8)
    else:
        for name, scenario in CRAFT.items():
            yield from of_craft(name, scenario, confirming=40, runs=100)


def of_craft(name: str, scenario: str | Path, confirming: int, runs: int) -> Iterator[Check]:
    started_s = time.process_time()
    sizing = size(scenario, runs=confirming)
    yield Check(f"{name}: CPU time to size it", time.process_time() - started_s, "s", at_most=180)
    yield Check(f"{name}: the design's mass", sizing.mass_kg, "kg")
    with TemporaryDirectory() as folder:
        design = Path(folder, "design.toml")
        design.write_text(sizing.scenario, encoding="utf-8")
        seeds = range(FIRST_FRESH_SEED, FIRST_FRESH_SEED + runs)
        passed = sum(succeeds(design, seed, {}) for seed in seeds)
        least = 100 * int(0.95 * runs) / runs
        yield Check(f"{name}: runs that succeed, of {runs}", 100 * passed / runs, "%", at_least=least)
        failing = sum(fails(design, {key: CUT * value}, seeds[:10]) for key, value in sizing.keys.items())
        count = len(sizing.keys)
        yield Check(f"{name}: keys whose cut by a fifth fails, of {count}", failing, "", at_least=count)


def succeeds(design: Path, seed: int, changes: dict[str, float]) -> bool:
    mission = build(load(design, seed=seed, overrides=changes))
    mission.fly()
    summary = summarise(mission)
    return summary["outcome"] == "success" and all(row["met"] for row in summary["requirements"])


def fails(design: Path, changes: dict[str, float], seeds: range) -> bool:
    """A budget, or else a flight."""
    if not check(design, overrides=changes)["closes"]:
        return True
    return not all(succeeds(design, seed, changes) for seed in seeds)
