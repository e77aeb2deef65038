"""One point of the search for the worst case: how it is drawn, varied and simplified."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from netsail.studies.design import Row
from netsail.studies.fmea.strikes import Strike, is_close_work
from subsystems.spacecraft.inventory import MODES

SEVERITIES = (0.1, 10.0)
MOST_SIGMAS = 3.0
_MOST_ERRORS = 3
_CLOSE_WEIGHT = 10.0
"""How much likelier a phase near the target is to be chosen than another."""


class Attempt(NamedTuple):
    strike: Strike
    errors: tuple[tuple[str, float], ...] = ()
    """As-built errors that are set, each to so many sigmas."""

    @classmethod
    def of(cls, row: Row) -> Self:
        errors = (each.split("=") for each in row["as_built"].split())
        strike = Strike(row["mode"], row["unit"], row["phase"], row["after_s"], row["severity"])
        return cls(strike, tuple((name, float(sigmas)) for name, sigmas in errors))

    def columns(self) -> Row:
        return self.strike._asdict() | {
            "as_built": " ".join(f"{name}={sigmas:g}" for name, sigmas in self.errors)
        }

    @property
    def complexity(self) -> tuple[int, ...]:
        """Fewer errors are simpler, then the listed severity, then the first unit, then rounder numbers."""
        strike = self.strike
        numbers = (strike.after_s, strike.severity, *(sigmas for _, sigmas in self.errors))
        return len(self.errors), strike.severity != 1, strike.unit > 0, sum(map(_figures, numbers))

    def simpler(self) -> list[Self]:
        """Those that differ from it in one way."""
        strike = self.strike
        strikes = [strike._replace(unit=0), strike._replace(severity=1.0), strike._replace(after_s=0.0)]
        for figures in 1, 2, 3:
            strikes.append(strike._replace(after_s=_rounded(strike.after_s, figures)))
            strikes.append(strike._replace(severity=_rounded(strike.severity, figures)))
        errors = [(), *(tuple(other for other in self.errors if other != each) for each in self.errors)]
        changed = [
            *(self._replace(strike=each) for each in strikes),
            *(self._replace(errors=each) for each in errors),
        ]
        return [each for each in changed if each.complexity < self.complexity]


@dataclass(frozen=True)
class Space:
    """All that the search may vary."""

    units: Mapping[str, int]
    """Of each mode."""
    lengths_s: Mapping[str, float]
    """Of each phase, in the nominal run."""
    errors: Sequence[str]

    def drawn(self, draw: np.random.Generator) -> Attempt:
        """With no preference."""
        mode, phase = (list(each)[draw.integers(len(each))] for each in (self.units, self.lengths_s))
        attempt = Attempt(self._strike(draw, mode, phase, SEVERITIES))
        return self._with_error(draw, attempt) if draw.random() < 0.5 else attempt

    def probe(self, draw: np.random.Generator, mode: str) -> Attempt:
        """A first look at a mode: severe, and most likely near the target."""
        return Attempt(self._strike(draw, mode, self._phase(draw), (1.0, SEVERITIES[1] / 2)))

    def varied(self, draw: np.random.Generator, attempt: Attempt) -> Attempt:
        """One thing is changed, by a step that is fine or coarse."""
        strike = attempt.strike
        step = draw.normal() * draw.choice([0.03, 0.1, 0.4])
        ways = ["moment", "moment", "phase", "error"]
        ways += ["severity"] * 4 * _has_severity(strike.mode) + ["unit"] * (self.units[strike.mode] > 1)
        match draw.choice(ways):
            case "error":
                return self._with_error(draw, attempt)
            case "severity":
                severity = min(max(strike.severity * math.exp(2 * step), SEVERITIES[0]), SEVERITIES[1])
                strike = strike._replace(severity=_rounded(severity, 3))
            case "unit":
                strike = strike._replace(unit=int(draw.integers(self.units[strike.mode])))
            case "phase":
                phase = self._phase(draw)
                strike = strike._replace(phase=phase, after_s=self._moment_s(phase, draw.random()))
            case _:
                share = strike.after_s / self.lengths_s[strike.phase] + step
                strike = strike._replace(after_s=self._moment_s(strike.phase, 1 - abs(1 - abs(share) % 2)))
        return attempt._replace(strike=strike)

    def _strike(
        self, draw: np.random.Generator, mode: str, phase: str, severities: tuple[float, float]
    ) -> Strike:
        severity = _rounded(math.exp(draw.uniform(*np.log(severities))), 3) if _has_severity(mode) else 1.0
        return Strike(
            mode, int(draw.integers(self.units[mode])), phase, self._moment_s(phase, draw.random()), severity
        )

    def _phase(self, draw: np.random.Generator) -> str:
        """Among the phases near the target, the longer is the likelier."""
        close_s = max((each for phase, each in self.lengths_s.items() if is_close_work(phase)), default=1.0)
        weights = np.array(
            [
                1 + _CLOSE_WEIGHT * is_close_work(phase) * (1 + 3 * each / close_s)
                for phase, each in self.lengths_s.items()
            ]
        )
        return list(self.lengths_s)[draw.choice(len(weights), p=weights / weights.sum())]

    def _moment_s(self, phase: str, share: float) -> float:
        return float(math.floor(share * self.lengths_s[phase]))

    def _with_error(self, draw: np.random.Generator, attempt: Attempt) -> Attempt:
        if not self.errors:
            return attempt
        name = self.errors[int(draw.integers(len(self.errors)))]
        sigmas = round(float(draw.choice([-1, 1]) * draw.uniform(1, MOST_SIGMAS)), 1)
        kept = [each for each in attempt.errors if each[0] != name][1 - _MOST_ERRORS :]
        return attempt._replace(errors=tuple(sorted([*kept, (name, sigmas)])))


def _has_severity(mode: str) -> bool:
    return any(map(callable, MODES[mode].writes.values()))


def _rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def _figures(value: float) -> int:
    return len(f"{abs(value):.3f}".replace(".", "").strip("0"))
