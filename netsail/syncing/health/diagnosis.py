"""Which of the declared failure modes explains what a healthy twin cannot, and since when."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netsail.syncing.health.fit import Fit, refitted
from netsail.syncing.health.twins import Trial
from subsystems.spacecraft.inventory import DEVICES, MODES

TELLING = 12.0
"""A fault is named if it makes the data e to this power more likely. That allows for the many that are tried."""
RIVAL = 3.0
MOST_FAULTS = 4
_ONSETS = 6
_REFINED, _REFITTED = 5, 3
_TIED = 0.1
"""Like units on one meter fit equally well, and must be refitted together to be named as rivals."""
_SILENCING = "computer.halted"
"""A craft with such a fault sends no telemetry."""
_SEVERITIES = 0.5, 4.0


class Diagnosis(NamedTuple):
    trial: Trial
    evidence: float
    """The logarithm of how much more likely it makes the data."""
    rivals: list[Trial]
    """Other faults that explain them about as well."""
    silent_row: int | None = None
    """From which the part has sent nothing, as when the craft has switched it off."""


def diagnosed(fit: Fit) -> tuple[Fit, list[Diagnosis]]:
    """Faults are added one by one while each is telling. Returns the fit with them all."""
    found: list[Diagnosis] = []
    candidates = list(_candidates(fit))
    while len(found) < MOST_FAULTS:
        named = {(each.mode.device, each.unit) for each in fit.trials}
        better = _best_fits(fit, [each for each in candidates if (each.mode.device, each.unit) not in named])
        if not better or fit.cost - better[0].cost < TELLING:
            break
        # The fault's fit has had more rounds, so the fit without it gets them too.
        fit = min(fit, refitted(better[0], fit.trials), key=lambda each: each.cost)
        if fit.cost - better[0].cost < TELLING or not _explained(fit, better[0]).any():
            break
        rivals = [each.trials[-1] for each in better[1:] if each.cost < better[0].cost + RIVAL]
        found.append(Diagnosis(better[0].trials[-1], fit.cost - better[0].cost, rivals))
        fit = better[0]
    return fit, found


def _explained(without: Fit, fit: Fit) -> NDArray[np.bool_]:
    """The channels whose misses its last fault halves while it lasts.

    A twin that follows nothing gains a little from any fault, so one that explains no channel is not believed.
    """
    trial, comparison = fit.trials[-1], fit.comparison
    during = (comparison.rows >= trial.first_row) & (comparison.rows < trial.stop_row)
    before, after = (np.bincount(comparison.owners, each.misses**2 * during) for each in (without, fit))
    return np.maximum(after, np.bincount(comparison.owners, during) * comparison.floors**2) < before / 4


def _candidates(fit: Fit) -> Iterator[Trial]:
    """Each mode in each unit, throughout the data, if it would change a channel at all."""
    twin = fit.use().twin
    rows = len(twin.timeline.rows)
    for mode in (each for each in MODES.values() if _SILENCING not in each.writes):
        count = DEVICES[mode.device].count(twin.setup.scenario) if mode.device in DEVICES else 0
        for unit in range(count if mode.picks_a_unit else min(count, 1)):
            trial = Trial(mode, unit, 0, rows)
            try:
                list(trial.places(twin.state))
            except (AttributeError, IndexError):  # it writes to the world, or to a user's device
                continue
            tried = (fit.use().misses(fit.sigmas, (trial._replace(first_row=row),)) for row in (0, rows // 2))
            if any(not np.allclose(misses, fit.misses, rtol=1e-6, atol=0) for misses in tried):
                yield trial


def _best_fits(fit: Fit, candidates: Sequence[Trial]) -> list[Fit]:
    """The few likeliest, each fitted in full. A fit without its fault is bent, so the scenario is a second start."""
    rows = len(fit.timeline.rows)
    onsets = np.linspace(0, rows, _ONSETS + 1).astype(int)[:-1].tolist()
    starts = [fit, replace(fit, sigmas=0 * fit.sigmas)] if fit.sigmas.any() else [fit]

    def cost(trial: Trial, start: int) -> float:
        return starts[start].likely_cost([*fit.trials, trial])

    def roughly(trial: Trial) -> tuple[float, Trial, int]:
        spans = [*((row, rows) for row in onsets), (0, rows // 3), (0, 2 * rows // 3)]
        tried = [trial._replace(first_row=first, stop_row=stop) for first, stop in spans]
        return min(
            ((cost(each, start), each, start) for each in tried for start in range(len(starts))), key=_first
        )

    def closely(trial: Trial, start: int) -> tuple[float, Trial, int]:
        trial = _refined(trial, rows, lambda each: cost(each, start))
        return cost(trial, start), trial, start

    rough = sorted(map(roughly, candidates), key=_first)[:_REFINED]
    close = sorted(
        (closely(trial, start) for likely, trial, start in rough if likely < fit.cost + 1.0), key=_first
    )
    close = [each for each in close if each[0] < close[:_REFITTED][-1][0] + _TIED]
    least_gain = max(TELLING / 4, (fit.cost - close[0][0]) / 2) if close else 0.0
    hopeful = [(trial, start) for likely, trial, start in close if fit.cost - likely > least_gain]
    return sorted(
        (_in_full(fit, trial, starts[start], rows) for trial, start in hopeful), key=lambda each: each.cost
    )


def _first(items: tuple[float, Trial, int]) -> float:
    return items[0]


def _in_full(fit: Fit, trial: Trial, start: Fit, rows: int) -> Fit:
    first = refitted(start, [*fit.trials, trial])
    closer = _refined(trial, rows, lambda each: first.likely_cost([*fit.trials, each]))
    best = (
        first
        if closer == trial
        else min(first, refitted(first, [*fit.trials, closer]), key=lambda each: each.cost)
    )
    widest = _widest(best, _explained(fit, best), rows)
    return best if widest == best.trials[-1] else refitted(best, [*fit.trials, widest])


def _widest(fit: Fit, channels: NDArray[np.bool_], rows: int) -> Trial:
    """A fault starts or ends inside the data only if its channels show the part at work before or after it."""
    *others, trial = fit.trials

    def unless_refuted(wider: Trial) -> Trial:
        comparison = fit.use()
        worse = comparison.spreads(comparison.misses(fit.sigmas, (*others, wider))) / comparison.spreads(
            fit.misses
        )
        return trial if (comparison.independent * np.log(worse))[channels].sum() > TELLING / 2 else wider

    trial = unless_refuted(trial._replace(first_row=0))
    return unless_refuted(trial._replace(stop_row=rows))


def _refined(trial: Trial, rows: int, cost: Callable[[Trial], float]) -> Trial:
    """Its start, its severity and its end. It lasts, and is as declared, unless the data show otherwise."""

    def lowest(field: str, least: float, most: float, kind: type) -> Trial:
        best = trial
        for _ in range(6):
            values = {kind(each) for each in np.linspace(least, most, 7)} | {getattr(best, field)}
            best = min((trial._replace(**{field: each}) for each in sorted(values)), key=cost)
            reach = (most - least) / 6
            least, most = max(least, getattr(best, field) - reach), min(most, getattr(best, field) + reach)
            if reach < (1 if kind is int else 0.05):
                break
        return best

    def plainest(best: Trial, **plain: float) -> Trial:
        return min(best._replace(**plain), best, key=cost)  # type: ignore[arg-type]

    trial = plainest(lowest("first_row", 0, trial.stop_row - 1, int), first_row=0)
    if any(map(callable, trial.mode.writes.values())):
        trial = plainest(lowest("severity", *_SEVERITIES, float), severity=1.0)
    return plainest(lowest("stop_row", trial.first_row + 1, rows, int), stop_row=rows)
