"""The kernel cache, among processes that start at once and after damage."""

import os
import subprocess
import sys
from pathlib import Path

SCRIPT = """
import sys
from twin.core.jit import kernel

@kernel
def doubled(value):
    return value + value

for value in map(eval, sys.argv[1:]):
    assert repr(doubled(value)) == repr(value + value)
print(sum(doubled.stats.cache_misses.values()))
"""
VALUES = ["3", "2.5", "1j"]


def compilations(folder, *orders):
    environment = os.environ | {"NETSAIL_CACHE": str(folder), "PYTHONPATH": str(Path(__file__).parents[3])}
    started = [
        subprocess.Popen(
            [sys.executable, folder / "script.py", *order], env=environment, stdout=subprocess.PIPE
        )
        for order in orders
    ]
    return [int(process.communicate()[0]) for process in started]


def test_first_runs_at_once_leave_a_sound_cache_and_a_damaged_one_heals(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    assert sum(compilations(tmp_path, VALUES, VALUES[::-1])) >= 3
    assert compilations(tmp_path, VALUES) == [0]
    for file in *tmp_path.rglob("*.nb?"), *tmp_path.rglob("*.block"):
        file.write_bytes(file.read_bytes()[:40])
    assert compilations(tmp_path, VALUES) == [3]
    assert compilations(tmp_path, VALUES) == [0]
