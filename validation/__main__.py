"""Run the checks, or those of the modules named, and exit with status 1 if one is missed."""

import importlib
import os
import pkgutil
import sys
from collections.abc import Callable, Iterable

import validation
from validation.check import Check, Unavailable

Checks = Callable[[], Iterable[Check]]


def discover() -> dict[str, Checks]:
    names = [found.name for found in pkgutil.iter_modules(validation.__path__) if found.name != "__main__"]
    modules = {name: importlib.import_module(f"validation.{name}") for name in names}
    return {name: module.checks for name, module in modules.items() if hasattr(module, "checks")}


def run(groups: dict[str, Checks]) -> int:
    """Print the table as it is measured, and return how many checks were missed."""
    missed = 0
    print(f"{'check':<74}{'result':>10} {'':<5}{'limit':<16}pass")
    for name, checks in groups.items():
        print(f"\n{name}")
        try:
            for check in checks():
                verdict = "NO" if not check.passed else "yes" if check.limit else ""
                line = f"  {check.name:<72}{check.figure:>10} {check.unit:<5}{check.limit:<16}{verdict}"
                print(line.rstrip(), flush=True)
                missed += not check.passed
        except Unavailable as why:
            required = os.environ.get("CI") == "true"
            print(f"  {'FAILED' if required else 'skipped'}: {why}")
            missed += required
    print(f"\n{missed} missed" if missed else "\nNone missed")
    return missed


def main(names: list[str]) -> int:
    groups = discover()
    if not set(names) <= set(groups):
        print(f"usage: python -m validation [{' | '.join(groups)}]...", file=sys.stderr)
        return 2
    return 1 if run({name: groups[name] for name in names or groups}) else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
