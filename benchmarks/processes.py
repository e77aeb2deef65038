"""Whole commands, from start to exit, of this tree and of the first release."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import Row
from twin.core.cache import cache_folder
from validation.check import data_folder

HERE = Path(__file__).parents[1]
FIRST_RELEASE = "7067e44"

_COMMAND = "from netsail.cli import main; main()"
_TELLING_MEMORY = """
import atexit, sys
from benchmarks.timing import peak_memory_mb
atexit.register(lambda: print(peak_memory_mb(), file=sys.stderr))
"""


class Cost(NamedTuple):
    seconds: float
    memory_mb: float


def catalog_file(month: str = "2025-03") -> str:
    return str(data_folder() / "catalogs" / f"catalog-{month}.3le.gz")


def environment_of(tree: Path, cache: str | None = None) -> dict[str, str]:
    _make_bytecode(tree)
    return os.environ | {"PYTHONPATH": str(tree)} | ({"NETSAIL_CACHE": cache} if cache else {})


@cache
def _make_bytecode(tree: Path) -> None:
    """As pip does when it installs a wheel."""
    for marker in tree.glob("*/__init__.py"):
        compileall.compile_dir(marker.parent, quiet=1)


def process(
    *arguments: str, tree: Path = HERE, cache: str | None = None, status: int = 0, code: str = _COMMAND
) -> Cost:
    """Of one `netsail` command, or of other code."""
    environment = environment_of(tree, cache)
    start = time.perf_counter()
    child = subprocess.run(
        [sys.executable, "-c", _TELLING_MEMORY + code, *arguments],
        cwd=tree,
        env=environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    if child.returncode != status:
        raise RuntimeError(f"netsail {' '.join(arguments)} failed: {child.stderr}")
    return Cost(time.perf_counter() - start, float(child.stderr.split()[-1]))


def saving(*arguments: str, tree: Path = HERE, cache: str | None = None) -> Cost:
    """A command that writes a folder."""
    with tempfile.TemporaryDirectory() as scratch:
        return process(*arguments, "--out", f"{scratch}/out", tree=tree, cache=cache)


def beside_first_release(
    name: str, seconds_of: Callable[[Path], float], then_s: float, target_s: float
) -> Row:
    """The target was set on a machine where 0.1.0 took `then_s`. Without the history, it stands as a budget."""
    ours_s = seconds_of(HERE)
    if (tree := _first_release()) is None:
        return Row(name, ours_s, target_s, note=f"git has no commit {FIRST_RELEASE} to time")
    return Row(name, ours_s, seconds_of(tree), peer="0.1.0", target=then_s / target_s)


@cache
def _first_release() -> Path | None:
    """It runs on the same interpreter and packages."""
    tree = cache_folder() / f"release-{FIRST_RELEASE}"
    try:
        packed = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=HERE, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(tree, filter="data")
    return tree
