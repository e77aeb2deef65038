"""Studies through the command line, from start to exit, on two cores.

The rows share four studies: 1,000 missions on two workers; 100 on two and on one; and the whole FMEA.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import psutil

from benchmarks.processes import HERE, beside_first_release, environment_of, saving
from benchmarks.timing import MOST_FOR_TENFOLD, Row

_SAMPLE_S = 0.5
_MEMORY_GROWTH_ALLOWED = 1.1
_FEW, _SOLO, _MANY = 100, 100, 1000


@dataclass(frozen=True)
class Measured:
    runs: int
    seconds: float
    """From start to exit."""
    flying_s: float
    """From the second finished run, by when the workers are up, to the last."""
    peak_mb: float
    """The client and its workers together."""
    summary: dict[str, Any]

    @property
    def seconds_a_run(self) -> float:
        return self.flying_s / (self.runs - 2)


def thousand_missions() -> Iterator[Row]:
    many, few = _campaign(_MANY, workers=2), _campaign(_FEW, workers=2)
    row = beside_first_release(
        "1,000 whole missions on two workers", lambda tree: _campaign(_MANY, 2, tree).seconds, 322.0, 200.0
    )
    alarms = many.summary["false_alarms"]["count"]
    yield replace(row, note=f"{many.summary['outcomes']}, {alarms} with a false alarm. {row.note}")
    yield Row("Ten times the runs", many.seconds / few.seconds, MOST_FOR_TENFOLD, "×")


def whole_fmea() -> Row:
    fmea = _study(HERE, "fmea", "--workers=2")
    detected, changing = fmea.summary["outcome_changing_detected"]["count"], fmea.summary["outcome_changing"]
    note = (
        f"{fmea.runs} runs; {fmea.summary['outcomes']}; {detected} of {changing} changes of outcome detected"
    )
    return Row("The FMEA of meridius on two workers", fmea.seconds, 4 * 60, note=note)


def two_workers() -> Row:
    two, one = _campaign(_MANY, workers=2), _campaign(_SOLO, workers=1)
    note = f"start-up and writing, {two.seconds - two.flying_s:.0f} s a study, are left out"
    return Row("A mission on two workers", two.seconds_a_run, one.seconds_a_run, "s", "one worker", 1.7, note)


def flat_memory() -> Row:
    many, few = _campaign(_MANY, workers=2), _campaign(_FEW, workers=2)
    name, target = "Peak memory of 1,000 runs, workers included", 1 / _MEMORY_GROWTH_ALLOWED
    return Row(name, many.peak_mb, few.peak_mb, "MB", "100 runs", target)


def _campaign(runs: int, workers: int, tree: Path = HERE) -> Measured:
    return _study(tree, "campaign", f"--runs={runs}", f"--workers={workers}")


@cache
def _study(tree: Path, *arguments: str) -> Measured:
    saving("run", tree=tree)  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        folder, samples = Path(scratch) / "study", []
        start = time.perf_counter()
        command = [sys.executable, "-m", "netsail", *arguments, "meridius", f"--out={folder}"]
        with psutil.Popen(command, cwd=tree, env=environment_of(tree), stdout=subprocess.DEVNULL) as client:
            while client.poll() is None:
                samples.append((time.perf_counter(), _finished(folder), _memory_mb(client)))
                with suppress(psutil.TimeoutExpired):
                    client.wait(_SAMPLE_S)
        end = time.perf_counter()
        summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    if summary["errors"]:
        raise RuntimeError(f"{summary['errors']} runs of `netsail {' '.join(arguments)}` ended in an error")
    first = next(at for at, finished, _ in samples if finished >= 2)
    last = next((at for at, finished, _ in samples if finished == summary["runs"]), end)
    return Measured(
        summary["runs"], end - start, last - first, max(memory for *_, memory in samples), summary
    )


def _finished(folder: Path) -> int:
    journal = folder / "journal.jsonl"
    return journal.read_bytes().count(b"\n") if journal.exists() else 0


def _memory_mb(client: psutil.Process) -> float:
    try:
        return sum(each.memory_info().rss for each in (client, *client.children(recursive=True))) / 1e6
    except psutil.NoSuchProcess:  # one has just ended
        return 0.0
