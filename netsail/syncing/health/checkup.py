"""The whole of a sync's work on telemetry: the fits, the diagnoses, and the score on what was held back."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsail.syncing.health.diagnosis import Diagnosis, diagnosed
from netsail.syncing.health.fit import Comparison, Fit, first_fit
from netsail.syncing.health.last_readings import with_cause
from netsail.syncing.health.parameters import Unknown, Unknowns, hardware_unknowns, meter_unknowns
from netsail.syncing.health.timeline import Timeline
from netsail.syncing.health.twins import AttitudeTwin, PowerTwin, Trial
from scenarios.loading.setup import Setup
from twin.core.arrays import Floats

_TOLD = 0.8
"""The data tell a parameter if they shrink its sigma to this share."""


class Series(NamedTuple):
    name: str
    instants_s: Floats
    measured: Floats
    modelled: Floats
    held_back: bool = False


class Estimate(NamedTuple):
    key: str
    value: float
    sigma: float
    before: float | None
    told: bool


@dataclass(frozen=True)
class Checkup:
    timeline: Timeline
    power: Fit | None
    attitude: Fit | None
    diagnoses: list[Diagnosis]
    """The strongest first."""

    @property
    def lasting(self) -> list[Trial]:
        """The faults that are still there at the last row."""
        return [each.trial for each in self.diagnoses if each.trial.stop_row == len(self.timeline.rows)]

    def estimates(self) -> Iterator[Estimate]:
        """Of the scenario's keys."""
        if not (fit := self.power):
            return
        unknowns = fit.comparison.unknowns
        values = fit.values
        after = np.sqrt(np.diag(unknowns.mixing @ fit.covariance @ unknowns.mixing.T))
        before = np.linalg.norm(unknowns.mixing, axis=1)
        for (name, _, usual, _), sigma, prior in zip(
            unknowns.listed, after.tolist(), before.tolist(), strict=True
        ):
            if usual is not None:
                yield Estimate(name, values[name], sigma * values[name], usual, sigma < _TOLD * prior)

    def series(self) -> Iterator[Series]:
        for fit in filter(None, (self.power, self.attitude)):
            yield from _series(fit.use(), fit.sigmas, fit.trials, False)

    def forecast(self, setup: Setup, later: Timeline) -> Iterator[Series]:
        """The fitted hardware on other rows. Only the spin is fitted to them, and no reading starts it off."""
        if fit := self.power:
            twin = PowerTwin(setup, later, anchored=False)
            trials = [each._replace(first_row=0, stop_row=len(later.rows)) for each in self.lasting]
            if twin.measured():
                comparison = Comparison(twin, fit.comparison.unknowns)
                for _ in range(2 * twin.spins):
                    comparison.respin(fit.sigmas, trials)
                yield from _series(comparison, fit.sigmas, trials, True)


def checkup(setup: Setup, described: bool, timeline: Timeline, tell: Callable[[str], None]) -> Checkup:
    """`described` says that the craft is the user's own, and not a guess from the telemetry."""
    scenario = setup.scenario
    power_twin = PowerTwin(setup, timeline)
    power = attitude = None
    diagnoses: list[Diagnosis] = []
    if measured := {name: each for name, each in power_twin.measured().items() if not np.isnan(each).all()}:
        tell("Fitting power and heat")
        hardware = hardware_unknowns(scenario, described)
        unknowns = Unknowns([*hardware, *power_twin.own_unknowns(), *meter_unknowns(scenario, measured)])
        power = first_fit(Comparison(power_twin, unknowns))
        if described or len(power.comparison.lost(power.misses)) < len(measured) / 2:
            tell("Trying the failure modes")
            power, diagnoses = diagnosed(power)
    if AttitudeTwin.suits(timeline) and (
        measured := (attitude_twin := AttitudeTwin(setup, timeline)).measured()
    ):
        tell("Checking the attitude hardware")
        attitude, found = diagnosed(
            first_fit(Comparison(attitude_twin, Unknowns(list(_attitude_unknowns(measured)))))
        )
        diagnoses += [with_cause(attitude_twin, each) for each in found]
    return Checkup(timeline, power, attitude, sorted(diagnoses, key=lambda each: -each.evidence))


def _attitude_unknowns(names: Sequence[str] | dict[str, Floats]) -> Iterator[Unknown]:
    """A real sensor's noise and a coil's full current are seldom quite as stated."""
    for name in names:
        if name.endswith(".jitter"):
            yield Unknown(f"{name}.offset", math.log(2.0))
        elif name.startswith("torquer"):
            yield from (Unknown(f"{name}.gain", 0.2), Unknown(f"{name}.offset", 0.05))


def _series(
    comparison: Comparison, sigmas: Floats, trials: Sequence[Trial], held_back: bool
) -> Iterator[Series]:
    instants_s = comparison.twin.timeline.telemetry.instants_s
    for name, modelled in comparison.modelled(sigmas, trials).items():
        known = ~np.isnan(comparison.measured[name] + modelled)
        if "." not in name and known.any():
            yield Series(
                name, instants_s[known], comparison.measured[name][known], modelled[known], held_back
            )
