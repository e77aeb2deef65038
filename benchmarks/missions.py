"""Whole missions and start-up, against their budgets."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import netsail
from benchmarks.attitude import basilisk_ten_hours_s
from benchmarks.processes import HERE, Cost, beside_first_release, catalog_file, process, saving
from benchmarks.timing import Row, best_seconds
from netsail.cli import BAD_INPUT
from twin.catalog.formats.reader import read_catalog


def whole_process() -> Iterator[Row]:
    """`netsail run` with its report, from an empty cache and then warm, on 27,106 real objects."""
    command = "run", "meridius", "--catalog", catalog_file()
    warm: dict[Path, Cost] = {}

    def cold_s(tree: Path) -> float:
        with tempfile.TemporaryDirectory() as cache:
            cold = saving(*command, tree=tree, cache=cache)
            warm[tree] = min(saving(*command, tree=tree, cache=cache) for _ in range(5))
        return cold.seconds

    yield beside_first_release("First-use compilation", cold_s, 64.0, 35.0)
    yield beside_first_release("meridius as a process", lambda tree: warm[tree].seconds, 4.4, 3.0)
    yield Row("meridius as a process, memory", warm[HERE].memory_mb, 600.0, "MB")


def in_process() -> Row:
    """With its budgets. The catalog's file is read each time, and parsed the first."""
    ours_s = best_seconds(lambda: netsail.run(catalog=catalog_file()), repeats=5)
    name = "meridius in a warm process"
    return Row(name, ours_s, basilisk_ten_hours_s(), peer="Basilisk", target=25.0, note="its ten hours")


def reading() -> Row:
    return Row("Reading 27,106 element sets", best_seconds(lambda: read_catalog([catalog_file()])), 1.0)


def refusals() -> Iterator[Row]:
    """`netsail check` of files that are made to exhaust a reader."""
    bombs = {
        "200 MiB of blank lines": (["--catalog"], b"\n", 200 * 2**20),
        "200 MiB of nested XML": (["--catalog"], b"<ab>", 50 * 2**20),
        "a key 100,000 deep": ([], b"a.", 100_000),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, (option, piece, times) in bombs.items():
            (bomb := Path(scratch, "bomb")).write_bytes(piece * times + b"a = 1\n")
            seconds, memory_mb = process("check", *option, str(bomb), status=BAD_INPUT)
            yield Row(f"Refusing {name}", seconds, 2.0)
            yield Row(f"Refusing {name}, memory", memory_mb, 500.0, "MB")


def help_text() -> Row:
    return Row("netsail --help", min(process("--help")[0] for _ in range(5)), 0.4)
