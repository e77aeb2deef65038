"""The cases of an FMEA: each failure mode alone, in each phase."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

from netsail.studies.baseline import Case
from netsail.studies.design import Row
from netsail.studies.fmea.strikes import FaultDesign, Strike
from twin.core.errors import InputError

DRAWN = "drawn"


@dataclass(frozen=True)
class FmeaDesign(FaultDesign):
    """For each seed, the nominal run and then every mode at every point of every phase."""

    kind: ClassVar[str] = "fmea"
    at: Sequence[float]
    """If it is empty, each fault has a drawn moment of its own."""
    seeds: int

    def __len__(self) -> int:
        return self.seeds * len(self._columns)

    def case(self, number: int) -> Case:
        repeat, place = divmod(number, len(self._columns))
        seed = self.baseline.seed + repeat
        columns = self._columns[place]
        if columns["mode"] and not self.at:
            columns = columns | {
                "at": self.drawn_share(seed, columns["mode"], columns["unit"], columns["phase"])
            }
        return Case(seed, columns=columns)

    def settings(self) -> dict[str, Any]:
        return self.chosen() | {"at": list(self.at or (DRAWN,)), "seeds": self.seeds}

    def complete(self, case: Case) -> Case:
        """When the fault strikes depends on how long the phase lasts in the nominal run."""
        name, unit, phase, share = (case.columns[key] for key in ("mode", "unit", "phase", "at"))
        if name is None:
            return case
        return replace(case, faults=[Strike(name, unit, phase, share * self.length_s(case.seed, phase)).spec])

    def measure(self, case: Case) -> Row:
        return self.fault_row(case, self.fly(case, [case.columns["phase"]]))

    @cached_property
    def _columns(self) -> list[Row]:
        faults = [
            {"mode": mode.name, "subsystem": mode.subsystem, "unit": unit, "phase": phase, "at": share}
            for mode in self.modes
            for unit, phase, share in itertools.product(range(mode.units), self.phases, self.at or (None,))
        ]
        return [dict.fromkeys(faults[0]), *faults]


def shares_of(at: Sequence[float] | None) -> list[float]:
    """The moments that `--at` states. None leaves them to be drawn."""
    if at is not None and not at:
        raise InputError("--at", "this is empty", "Give at least one share of a phase: 0 is its start.")
    for share in at or ():
        if not (isinstance(share, Real) and 0 <= float(share) < 1):
            remedy = "Give shares from 0 up to, but not including, 1: 0.5 is half-way."
            raise InputError("--at", f"{share!r} is not a share of a phase", remedy)
    return sorted(set(map(float, at or ())))
