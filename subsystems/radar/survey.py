"""The radar at work: the encounters along the flown path, those that it detects, and their data."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy

from subsystems.comms.radio import store_data
from subsystems.radar.echo import Budget, crossings, smallest_size_m, snr
from subsystems.radar.search import Encounters, EncounterSearch
from subsystems.radar.tracking import EchoTrack, track_of
from twin.astro.frames import teme_to_gcrf
from twin.catalog.bodies.breakup import draw_sizes_m
from twin.catalog.bodies.sizes import size_ranges_m, sphere_diameter_m
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats
from twin.core.events import Note
from twin.core.noise import generator
from twin.geometry.rotations import rotations
from twin.geometry.vectors import Vec
from twin.world.illuminators import Illuminators

_RIVALS_S = 3.0
"""Another object that passes the same baseline within this time could be taken for the one detected."""


class Detection(NamedTuple):
    time_s: float
    id: int
    illuminator: int
    size_m: float
    snr_db: float
    range_m: float
    miss_m: float
    """From the baseline."""


class Heard(NamedTuple):
    """A detection's track, and the true states then of all the objects near its baseline, by catalog number."""

    track: EchoTrack
    nearby: dict[int, Floats]


@dataclass
class TrueSizes:
    """The true sizes of a catalog's objects. One of a known area echoes as a sphere of that area.

    Those that the catalog leaves open are drawn, as a target's is.
    """

    catalog: Catalog
    fragments_m: tuple[float, float]
    seed: int
    _drawn_m: dict[int, float] = field(default_factory=dict)

    @cached_property
    def _ranges_m(self) -> Floats:
        return size_ranges_m(self.catalog, self.fragments_m)

    def of(self, id: int) -> float:
        if id not in self._drawn_m:
            row = self.catalog.row(id)
            size_m = np.nan_to_num(sphere_diameter_m(self.catalog.area_m2[row]), nan=self.catalog.size_m[row])
            if math.isnan(size_m):
                size_m = draw_sizes_m(generator(self.seed, "target", id), 1, *self._ranges_m[row])[0]
            self._drawn_m[id] = float(size_m)
        return self._drawn_m[id]


@dataclass
class Survey:
    budget: Budget
    illuminators: Illuminators
    sizes: TrueSizes
    epoch_s: float
    corridor_m: float
    antenna_body: Vec
    detection_bit: float
    longest_gap_s: float
    """Between two samples of the path, for the span between them to count as listened to."""

    detections: list[Detection] = field(default_factory=list)
    heard: list[Heard] = field(default_factory=list)
    """One for each detection."""
    worked_up: list[dict[str, Any]] = field(default_factory=list)
    """What the ground has so far made of those."""
    encounters: int = 0
    best_snr: float = 0.0
    smallest_m: float = math.inf
    """The least size that the best of the encounters would have shown."""
    listened_s: float = 0.0
    _last: np.ndarray | None = None

    @cached_property
    def _search(self) -> EncounterSearch:
        return EncounterSearch(self.sizes.catalog, self.illuminators, self.epoch_s, self.corridor_m)

    def review(self, state: Any, rows: np.ndarray, source: str, note: Note) -> None:
        if not len(rows):
            return
        rows, self._last = rows if self._last is None else np.append(self._last, rows), rows[-1:].copy()
        rows = rows[np.unique(rows["time_s"], return_index=True)[1]]
        spans_s = np.diff(rows["time_s"])
        listening = (rows["payload_on"][1:] == 1) & (spans_s < self.longest_gap_s) & state.radar.working
        if listening.any():
            self.listened_s += float(spans_s[listening].sum())
            before = len(self.detections)
            self._listen(rows, listening, state.radar.noise_scale)
            store_data(state.radio, (len(self.detections) - before) * self.detection_bit)
            if self.detections and not before:
                first = self.detections[0]
                text = f"First detection: object {first.id}, {first.size_m:.1f} m across, at {first.snr_db:.0f} dB"
                note(first.time_s, source, "first_detection", text, target=first.id)

    def _listen(self, rows: np.ndarray, listening: np.ndarray, noise_scale: float) -> None:
        times_s = rows["time_s"]
        to_teme = np.array(teme_to_gcrf(self.epoch_s + rows["time_s"][-1]))
        spline = scipy.interpolate.CubicHermiteSpline(
            times_s, rows["r_gcrf_m"] @ to_teme, rows["v_gcrf_m_s"] @ to_teme
        )
        start_s, end_s = times_s[:-1][listening][0], times_s[1:][listening][-1]
        found = self._search.between(lambda at_s: (spline(at_s), spline(at_s, 1)), start_s, end_s)
        heard = listening[np.searchsorted(times_s[1:-1], found.passes["time_s"])]
        found = Encounters(*(column[heard] for column in found))
        if heard.any():
            axes = rotations(rows["attitude"]).apply(self.antenna_body) @ to_teme
            antennas = np.column_stack([np.interp(found.passes["time_s"], times_s, part) for part in axes.T])
            self._judge(found, antennas / np.linalg.norm(antennas, axis=1, keepdims=True), noise_scale)

    def _judge(self, found: Encounters, antennas: Floats, noise_scale: float) -> None:
        seen = crossings(self.budget, self.illuminators, found.passes, antennas, noise_scale)
        sizes_m = np.array([self.sizes.of(id) for id in found.ids.tolist()])
        ratios = snr(self.budget, seen, sizes_m)
        self.encounters, self.best_snr = (
            self.encounters + len(ratios),
            max(self.best_snr, float(ratios.max())),
        )
        self.smallest_m = smallest_size_m(self.budget, seen, self.smallest_m)
        for row in np.flatnonzero(ratios >= self.budget.threshold):
            passed = found.passes[row]
            self.heard.append(self._heard(found, int(row), float(ratios[row])))
            self.detections.append(
                Detection(
                    float(passed["time_s"]),
                    int(found.ids[row]),
                    int(found.illuminators[row]),
                    float(sizes_m[row]),
                    10 * math.log10(ratios[row]),
                    math.dist(passed["target"][0], passed["craft"][0]),
                    float(passed["miss_m"]),
                )
            )

    def _heard(self, found: Encounters, row: int, ratio: float) -> Heard:
        passes = found.passes
        draw = generator(self.sizes.seed, "track", int(found.ids[row]), round(passes["time_s"][row]))
        later_s = passes["time_s"][row] - passes["time_s"]
        rivals = np.flatnonzero(
            (np.abs(later_s) < _RIVALS_S) & (found.illuminators == found.illuminators[row])
        )
        nearby = {
            int(found.ids[each]): [[1.0, later_s[each]], [0.0, 1.0]] @ passes["target"][each]
            for each in rivals
        }
        return Heard(track_of(self.budget, passes[row], ratio, draw), nearby)
