"""Fitting a twin to its telemetry.

Each channel is weighed by its own misses, so a fit's cost is the sum of their logarithms. Its rows count as one for
every few minutes, since a model's errors last that long.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle

import numpy as np

from netsail.syncing.health.parameters import Unknowns
from netsail.syncing.health.spin import Spin, spin_of, with_spin
from netsail.syncing.health.timeline import Timeline
from netsail.syncing.health.twins import Channels, PowerTwin, Trial, Twin
from twin.core.arrays import Floats

INDEPENDENT_S = 180.0
_BRIEFLY_S, _OF_FACES = 30.0, ("x_a", "y_a", "z_a")
"""The errors of a spinning face's current last less long."""
_BLOCK_S = 1200.0
"""For the covariance, misses further apart than this are taken as unrelated."""
_MOST_STEPS, _MOST_SPINS, _LONGEST_STEP, _LEAST_GAIN = 40, 5, 3.0, 0.5
_FEWEST_WILD = 2
_LOST = 0.7
_OF_SEVERITY = 1.5
_NUDGE, _FINE_NUDGE, _JUMP = 0.02, 1e-6, 3.0
"""Coarse slopes feel how switches move, and fine ones follow a narrow valley. The covariance takes the fine, since
a switch's jumps would seem to tell like values apart."""
_LEAST_MISSES = {
    "_c": 0.2,
    "_v": 0.005,
    "_answers": 0.05,
    ".jitter": 0.3,
    "charge": 0.003,
    "_share": 0.02,
    "_demand": 0.02,
}
_LEAST_SHARE = 0.01
"""Below these, or this share of a channel's largest reading, a closer fit is worth nothing more."""


class Comparison:
    """A twin and the channels that it is held to."""

    def __init__(self, twin: Twin, unknowns: Unknowns) -> None:
        self.twin = twin
        self.unknowns = unknowns
        self._bare = twin.timeline
        if twin.spins:
            self.respin(np.zeros(len(unknowns)), ())
        self.measured = {
            name: values for name, values in twin.measured().items() if not np.isnan(values).all()
        }
        self._known = ~np.isnan(np.array([*self.measured.values()]))
        self._readings = np.array([*self.measured.values()])[self._known]
        self.owners, self.rows = np.nonzero(self._known)
        """The channel and the row of each miss."""
        times_s = twin.timeline.telemetry.instants_s
        self.blocks = np.unique(times_s // _BLOCK_S, return_inverse=True)[1][self.rows]
        self.counts = self._known.sum(axis=1)
        self.independent = np.array(
            [
                len(
                    np.unique(
                        times_s[known]
                        // (_BRIEFLY_S if twin.spins and name[1:] in _OF_FACES else INDEPENDENT_S)
                    )
                )
                for name, known in zip(self.measured, self._known, strict=True)
            ]
        )
        self.floors = np.array([_least_miss(name, self.measured) for name in self.measured])
        self._latest: tuple[object, Channels] = None, {}

    def respin(self, sigmas: Floats, trials: Sequence[Trial]) -> Spin:
        """Fit the spin again, for the panels as they now are."""
        assert isinstance(self.twin, PowerTwin)
        spin = spin_of(self._bare, self.twin.lighting(self.unknowns.values(sigmas), trials))
        self.twin.timeline = with_spin(self._bare, spin)
        return spin

    def modelled(self, sigmas: Floats, trials: Sequence[Trial]) -> Channels:
        """As the meters would read it."""
        values = self.unknowns.values(sigmas)
        replayed = [
            value
            for name, value in values.items()
            if name.endswith("_c.offset") or not name.endswith((".gain", ".offset"))
        ]
        if (key := (replayed, trials, id(self.twin.timeline))) != self._latest[0]:
            self._latest = key, self.twin.modelled(values, trials)
        true = self._latest[1]
        return {
            name: true[name] * math.exp(values.get(f"{name}.gain", 0.0)) + values.get(f"{name}.offset", 0.0)
            for name in self.measured
        }

    def _whole_misses(self, sigmas: Floats, trials: Sequence[Trial]) -> Floats:
        return np.nan_to_num(
            np.array([*self.modelled(sigmas, trials).values()])[self._known] - self._readings
        )

    def misses(self, sigmas: Floats, trials: Sequence[Trial]) -> Floats:
        """The few worst of each channel are cut down, or a glitch, or a switch a row early, would decide the fit."""
        misses = self._whole_misses(sigmas, trials)
        for own in np.split(misses, self.counts.cumsum()[:-1]):
            kept = max(len(own) - 1 - max(int(self.twin.wild_share * len(own)), _FEWEST_WILD), len(own) // 2)
            most = min(np.partition(np.abs(own), kept)[kept], 1e9)
            own.clip(-most, most, out=own)
        return misses

    def spreads(self, misses: Floats) -> Floats:
        return np.sqrt(np.bincount(self.owners, misses**2) / self.counts + self.floors**2)

    def weights(self, misses: Floats) -> Floats:
        return (np.sqrt(self.independent / self.counts) / self.spreads(misses))[self.owners]

    def cost(self, misses: Floats, sigmas: Floats, trials: Sequence[Trial]) -> float:
        """Minus the logarithm of its likelihood. A fault pays for each thing about it that was chosen to suit."""
        rows = len(self._bare.rows)
        times = sum((each.first_row > 0) + (each.stop_row < rows) for each in trials)
        chosen = times * math.log(self.independent.max() + 1) + _OF_SEVERITY * sum(
            each.severity != 1 for each in trials
        )
        return float(self.independent @ np.log(self.spreads(misses)) + sigmas @ sigmas / 2 + chosen)

    def slopes(self, sigmas: Floats, trials: Sequence[Trial], nudge: float) -> Floats:
        """A switch that the nudge moves to another row makes a jump there, which is left out."""
        here = self._whole_misses(sigmas, trials)
        changes = [
            self._whole_misses(sigmas + each, trials) - here for each in nudge * np.eye(len(sigmas))[::-1]
        ]
        slopes = np.reshape(changes[::-1], (len(sigmas), len(here))).T / nudge
        for own in np.split(slopes, self.counts.cumsum()[:-1]):
            sizes = np.linalg.norm(own, axis=1)
            own[sizes > _JUMP * np.quantile(sizes, 1 - self.twin.wild_share)] = 0.0
        return slopes

    def lost(self, misses: Floats) -> list[str]:
        """The channels that vary, and that the twin misses by nearly as much as they do."""
        spreads = zip(self.measured.items(), self.spreads(misses), self.floors, strict=True)
        return [
            name
            for (name, values), miss, floor in spreads
            if miss > max(_LOST * np.nanstd(values), 10 * floor)
        ]


def _least_miss(name: str, measured: Channels) -> float:
    """The faces' currents share a scale, and so do the axes of a device."""
    if least := next((miss for ending, miss in _LEAST_MISSES.items() if name.endswith(ending)), None):
        return least
    alike = [values for other, values in measured.items() if _family(other) == _family(name)]
    share = _LEAST_SHARE / 10 if name.startswith("wheel") else _LEAST_SHARE
    return share * max(float(np.nanmax(np.abs(alike))), 1.0 * name.startswith("torquer"), 1e-12)


def _family(channel: str) -> str:
    return re.sub(r"^[pm][xyz]_|_[xyz\d](?=_|$)", "", channel)


@dataclass(frozen=True, eq=False)
class Fit:
    comparison: Comparison
    timeline: Timeline
    """With the spin that goes with it."""
    sigmas: Floats
    trials: tuple[Trial, ...]
    spin: Spin | None = None
    nudge: float = _NUDGE

    def use(self) -> Comparison:
        self.comparison.twin.timeline = self.timeline
        return self.comparison

    @property
    def values(self) -> dict[str, float]:
        return self.comparison.unknowns.values(self.sigmas)

    @cached_property
    def misses(self) -> Floats:
        return self.use().misses(self.sigmas, self.trials)

    @cached_property
    def cost(self) -> float:
        return self.comparison.cost(self.misses, self.sigmas, self.trials)

    @cached_property
    def slopes(self) -> Floats:
        return self.use().slopes(self.sigmas, self.trials, self.nudge)

    def likely_cost(self, trials: Sequence[Trial]) -> float:
        """What the cost would be with other faults, after a fit to first order."""
        comparison, sigmas = self.use(), self.sigmas
        misses = comparison.misses(sigmas, tuple(trials))
        step = self.step(misses, sigmas)
        return comparison.cost(misses + self.slopes @ step, sigmas + step, trials)

    def step(self, misses: Floats, sigmas: Floats, damping: float = 0.0) -> Floats:
        """The change of the sigmas that would lower these misses most, if its own slopes held."""
        comparison = self.comparison
        step = np.zeros(len(sigmas))
        for _ in range(2):
            spreads = comparison.spreads(misses + self.slopes @ step)
            weights = comparison.independent / comparison.counts / spreads**2
            normal = np.tensordot(weights, self._grams, 1) + (1 + damping) * np.eye(len(sigmas))
            step = -np.linalg.solve(normal, (weights[comparison.owners] * misses) @ self.slopes + sigmas)
        return step

    @cached_property
    def _grams(self) -> Floats:
        parts = np.split(self.slopes, self.comparison.counts.cumsum()[:-1])
        return np.array([part.T @ part for part in parts])

    @cached_property
    def covariance(self) -> Floats:
        """Of the sigmas. To what the weights claim it adds the scatter that blocks of misses show."""
        weights = self.comparison.weights(self.misses)
        slopes = self.use().slopes(self.sigmas, self.trials, _FINE_NUDGE) * weights[:, None]
        inverse = np.linalg.inv(slopes.T @ slopes + np.eye(len(self.sigmas)))
        pulls = np.zeros((self.comparison.blocks.max() + 1, len(self.sigmas)))
        np.add.at(pulls, self.comparison.blocks, slopes * (weights * self.misses)[:, None])
        return inverse + inverse @ pulls.T @ pulls @ inverse


def first_fit(comparison: Comparison) -> Fit:
    return refitted(Fit(comparison, comparison.twin.timeline, np.zeros(len(comparison.unknowns)), ()), ())


def refitted(start: Fit, trials: Sequence[Trial]) -> Fit:
    """Gauss and Newton's method, with the weights and the spin found again between its steps.

    scipy's would factorise the whole long matrix at each step, and cannot change the weights as it goes.
    It ends when neither coarse slopes nor fine ones lead any lower.
    """
    fit = replace(start, trials=tuple(trials))
    nudges, stalls = cycle((_NUDGE, _FINE_NUDGE)), 0
    nudge = next(nudges)
    for count in range(_MOST_STEPS):
        if respun := fit.comparison.twin.spins and count < _MOST_SPINS and nudge == _NUDGE:
            spin = fit.use().respin(fit.sigmas, fit.trials)
            fit = replace(fit, timeline=fit.comparison.twin.timeline, spin=spin)
        before = replace(fit, nudge=nudge)
        fit = _lower(before)
        if before.cost - fit.cost >= _LEAST_GAIN or (respun and count == 0):
            stalls = 0
        elif (stalls := stalls + 1) == 2:
            break
        else:
            nudge = next(nudges)
    return fit


def _lower(fit: Fit) -> Fit:
    """The best along its step. If that gains little, the step is damped, as Levenberg and Marquardt do."""
    best = fit
    for damping in 0.0, 10.0, 100.0, 1e3, 1e4:
        step = fit.step(fit.misses, fit.sigmas, damping)
        step *= min(1.0, _LONGEST_STEP / np.abs(step).max(initial=_LONGEST_STEP))
        tried = [replace(fit, sigmas=fit.sigmas + share * step) for share in (2.0, 1.0, 0.4, 0.1)]
        if (best := min(best, *tried, key=lambda each: each.cost)).cost < fit.cost - _LEAST_GAIN:
            break
    return best
