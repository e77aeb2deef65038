"""Run every benchmark, or those of the modules named. Nothing else should be running."""

import argparse
import importlib
import inspect
import json
import pkgutil
import sys
from collections.abc import Iterator
from dataclasses import asdict

import benchmarks
from benchmarks.timing import Row
from validation.check import Unavailable

MODULES = [
    found.name
    for found in pkgutil.iter_modules(benchmarks.__path__)
    if found.name not in ("__main__", "arithmetic", "catalogs", "heyoka_peer", "processes", "timing")
]


def measure(modules: list[str]) -> Iterator[Row]:
    """A benchmark is a public function that returns rows."""
    for name in modules:
        module = importlib.import_module(f"benchmarks.{name}")
        for function in list(vars(module).values()):
            own = inspect.isfunction(function) and function.__module__ == module.__name__
            if (
                own
                and not function.__name__.startswith("_")
                and "Row" in str(function.__annotations__.get("return"))
            ):
                try:
                    result = function()
                    yield from [result] if isinstance(result, Row) else result
                except Unavailable as why:
                    print(f"skipped {function.__name__}: {why}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("modules", nargs="*", metavar="MODULE", help=f"any of {', '.join(MODULES)}")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    options = parser.parse_args()
    if unknown := set(options.modules) - set(MODULES):
        parser.error(f"no module {unknown.pop()!r}: choose from {', '.join(MODULES)}")

    table, rows = sys.stderr if options.json else sys.stdout, []
    print(
        f"{'work':<44}{'netsail':>10}{'other':>10}     {'other is':<10}{'ratio':>7}{'target':>7}  met",
        file=table,
    )
    for row in measure(options.modules or MODULES):
        figures = (
            f"{row.ours:>10.3g}{row.theirs:>10.4g} {row.unit:<4}{row.peer or 'budget':<10}{row.ratio:>7.3g}"
        )
        print(
            f"{row.name:<44}{figures}{row.target:>7.3g}  {'yes' if row.met else 'NO ':<5}{row.note}",
            file=table,
            flush=True,
        )
        rows.append(asdict(row) | {"peer": row.peer or "budget", "ratio": row.ratio, "met": row.met})
    if options.json:
        print(json.dumps({"rows": rows}, indent=2))


if __name__ == "__main__":
    main()
