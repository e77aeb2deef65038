"""The points of a sweep's grid."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, ClassVar

import numpy as np

from netsail.studies.baseline import Case, assignment, cell, check_variable
from netsail.studies.design import MOST_RUNS, Design, check_buildable
from scenarios.schema.campaign import parse_values
from twin.core.errors import InputError

Grid = Mapping[str, Sequence[Any]]

_NUMBER = r"\s*([-+]?\d+(?:\.\d+)?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}:{_NUMBER}")
_EXAMPLE = "Write it like insertion.raan_deg=0,90,180 or, as FIRST..LAST:STEP, insertion.raan_deg=0..330:30."


@dataclass(frozen=True)
class SweepDesign(Design):
    """The last key changes fastest, and each point is flown with the same seeds."""

    kind: ClassVar[str] = "sweep"
    grid: Grid
    seeds: int

    def __len__(self) -> int:
        return math.prod(map(len, self.grid.values())) * self.seeds

    def case(self, number: int) -> Case:
        *places, repeat = map(int, np.unravel_index(number, [*map(len, self.grid.values()), self.seeds]))
        point = {key: values[place] for (key, values), place in zip(self.grid.items(), places, strict=True)}
        return Case(self.baseline.seed + repeat, point, (), {key: cell(v) for key, v in point.items()})

    def settings(self) -> dict[str, Any]:
        return {
            "vary": {key: list(map(cell, values)) for key, values in self.grid.items()},
            "seeds": self.seeds,
        }

    def check(self) -> None:
        """Build every point, so that none is refused after others have flown."""
        if len(self) > MOST_RUNS:
            raise InputError("--vary", f"this grid makes {len(self):,} runs", "Use fewer values or keys.")
        for case in map(self.case, range(0, len(self), self.seeds)):
            try:
                check_buildable(self.baseline.setup(case))
            except InputError as error:
                point = " ".join(assignment(key, value) for key, value in case.overrides.items())
                where = error.where.replace(" (as changed by --set)", "")
                raise InputError(f"{where} (at {point})", error.problem, error.remedy) from None


def read_grid(vary: Mapping[str, str | Iterable[Any]]) -> Grid:
    if not vary:
        raise InputError("--vary", "there is nothing to vary", _EXAMPLE)
    grid = {}
    for key, given in vary.items():
        check_variable(key, "--vary")
        try:
            values = _parse(given) if isinstance(given, str) else list(given)
        except ValueError as error:
            problem, _, remedy = str(error).rpartition(". ")
            raise InputError(f"--vary {key}", problem, remedy) from None
        except TypeError:
            raise InputError(f"--vary {key}", f"{given!r} is not a list", "Give a list of values.") from None
        if not values:
            raise InputError(f"--vary {key}", "there are no values", _EXAMPLE)
        if len({assignment(key, value) for value in values}) < len(values):
            raise InputError(f"--vary {key}", "a value is given twice", "To repeat each point, use --seeds.")
        grid[key] = values
    return grid


def _parse(text: str) -> list[Any]:
    """A list, or a range with both ends. In decimal arithmetic, so that steps of 0.1 arrive at 0.3."""
    if not (found := _RANGE.fullmatch(text)):
        return parse_values(text)
    first, last, step = map(Decimal, found.groups())
    if not step or not 0 <= (last - first) / step < MOST_RUNS:
        raise ValueError(f"steps of {step} do not lead from {first} to {last}. Change the step or the ends.")
    kind = float if any("." in number for number in found.groups()) else int
    return [kind(first + place * step) for place in range(int((last - first) / step) + 1)]
