"""Finding every pass of a catalog object through the corridor between an illuminator and the craft."""

import math
from collections.abc import Callable
from functools import partial
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsystems.radar.baseline import BASELINE, PASS, closest_passes
from subsystems.radar.screen import screen
from subsystems.radar.tracks import TRACK, fit_tracks
from twin.astro.constants import DAY_S, HOUR_S
from twin.catalog.batch_sgp4 import Propagators
from twin.catalog.catalog import Catalog
from twin.core.arrays import Floats
from twin.core.cores import in_parts
from twin.world.illuminators import Illuminators

Path = Callable[[Floats], tuple[Floats, Floats]]
"""The craft's positions and velocities in TEME, at times since the epoch."""

_SLOT_S = 120.0
_BATCH_S = 6 * HOUR_S
_BLOCK_S = 2 * DAY_S
"""The span of a set of tracks."""
_BEAM_SLACK_M = 80e3
"""For the bend of the paths in a slot, and the rise and fall of a real illuminator."""
_SINKING_M = 300e3
"""An object whose perigee is this far above the illuminators does not come down to them."""
_TRACKS_A_CORE = 5000
"""Fewer are screened before a thread has started."""
_HANDS = 64
"""The tracks are dealt out like cards, so that each core has its share of the old and eccentric, which cost most."""


class Encounters(NamedTuple):
    passes: NDArray[Any]
    """Of type `PASS`, in time order."""
    ids: NDArray[np.int64]
    illuminators: NDArray[np.int64]


class EncounterSearch:
    def __init__(
        self, catalog: Catalog, illuminators: Illuminators, epoch_s: float, corridor_m: float
    ) -> None:
        self._illuminators = illuminators
        self._epoch_s = epoch_s
        self._corridor_m = corridor_m
        self._names = np.array(illuminators.ids)
        self._top_m = np.nanmax(np.linalg.norm(illuminators.orbits.states(np.array([epoch_s]))[0], axis=2))
        catalog = catalog.newest()
        low = catalog.semi_major_axis_m * (1 - catalog.eccentricity) < self._top_m + _SINKING_M
        own = np.isin(catalog.id, self._names) & isinstance(illuminators.orbits, Propagators)
        self.objects = Propagators(catalog.select(low & ~own))
        self._up = self.objects.stay_up_until(epoch_s)
        self._block: int | None = None
        self._tracks = np.empty(0, TRACK)
        self._last_day = np.empty((2, 0, 1, 3))

    def between(self, path: Path, start_s: float, end_s: float) -> Encounters:
        """The passes in a span at which the craft is in the illuminator's beam. Ask in the order of time."""
        parts = [self._batch(path, *span) for span in pairwise(_edges_s(start_s, end_s, _BATCH_S))]
        passes, ids, sources = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(passes["time_s"], kind="stable")
        return Encounters(passes[order], ids[order], sources[order])

    def _batch(self, path: Path, start_s: float, end_s: float) -> Encounters:
        lines = self._baselines(path, start_s, end_s)
        block = math.floor(start_s / _BLOCK_S)
        tracks = self.tracks(block)
        sift = partial(
            screen, tracks_s=(block + 0.5) * _BLOCK_S, baselines=lines, corridor_m=self._corridor_m
        )
        pairs = in_parts(sift, tracks, _TRACKS_A_CORE) if len(lines) else []
        rows, which = np.array(list(chain(*pairs)), dtype=np.intp).reshape(-1, 2).T
        lines = lines[which]
        passes = np.empty(2 * len(rows) + 8, PASS)
        targets = np.stack(self.objects.each_at(rows, self._epoch_s + lines["time_s"]), axis=1)
        passes = passes[: closest_passes(lines, targets, self._corridor_m, passes)]
        passes = passes[self._illuminators.covers(passes["source"][:, 0], passes["craft"][:, 0])]
        found = passes["candidate"]
        return Encounters(
            passes, self.objects.catalog.id[rows[found]], self._names[lines["illuminator"][found]]
        )

    def _baselines(self, path: Path, start_s: float, end_s: float) -> NDArray[Any]:
        """One for each slot and each illuminator whose beam the craft may touch in it."""
        edges_s = _edges_s(start_s, end_s, _SLOT_S)
        times_s = (edges_s[1:] + edges_s[:-1]) / 2
        half_spans_s = np.diff(edges_s) / 2
        r, v = path(times_s)
        source_r, source_v = self._illuminators.orbits.states(self._epoch_s + times_s)
        radius_m = np.linalg.norm(r, axis=1)
        lowest_m = radius_m - np.abs(np.sum(r * v, axis=1)) / radius_m * half_spans_s
        reach_m = self._illuminators.reach_m(self._top_m, lowest_m) + _BEAM_SLACK_M
        from_s, to_s = np.clip(_within_s(source_r - r, source_v - v, reach_m), -half_spans_s, half_spans_s)
        slots, sources = np.nonzero((from_s < to_s).T)
        lines = np.empty(len(slots), BASELINE)
        lines["time_s"] = times_s[slots]
        lines["illuminator"] = sources
        lines["from_s"] = from_s[sources, slots]
        lines["to_s"] = to_s[sources, slots]
        lines["craft"] = np.stack([r[slots], v[slots]], axis=1)
        lines["source"] = np.stack([source_r[sources, slots], source_v[sources, slots]], axis=1)
        return lines

    def tracks(self, block: int) -> NDArray[Any]:
        """Of the objects that stay up through a block, and dip below the illuminators in it."""
        if block != self._block:
            days = np.arange(3.0)
            goes_on = block - 1 == self._block  # from the last day of the block before
            states = np.array(
                self.objects.states(self._epoch_s + block * _BLOCK_S + DAY_S * days[int(goes_on) :])
            )
            r, v = np.concatenate([self._last_day, states], axis=2) if goes_on else states
            self._last_day = states[:, :, -1:]
            self._up &= np.isfinite(r).all(axis=(1, 2))
            rows = np.flatnonzero(self._up)
            rows = rows[np.argsort(rows % _HANDS, kind="stable")]
            tracks = np.empty(len(rows), TRACK)
            fit_tracks(r, v, rows, tracks)
            e = np.linalg.norm(tracks["eccentricity"][:, 0], axis=1)
            lowest_m = tracks["size"][:, 0, 0] * (1 - e) - tracks["margin_m"]
            self._block = block
            self._tracks = tracks[(lowest_m < self._top_m + self._corridor_m) & (e < 1)]
        return self._tracks


def _edges_s(start_s: float, end_s: float, every_s: float) -> Floats:
    """The ends of a span, and the multiples between them."""
    inner = np.arange(math.floor(start_s / every_s) + 1, math.ceil(end_s / every_s)) * every_s
    return np.concatenate([[start_s], inner, [end_s]])


def _within_s(offset: Floats, closing: Floats, reach_m: Floats) -> Floats:
    """When a straight flight comes within a reach, and when it leaves. The two are equal if it never does."""
    square = np.einsum("...i,...i", closing, closing)
    nearest_s = -np.einsum("...i,...i", offset, closing) / square
    spare_m2 = np.maximum(reach_m, 0.0) ** 2 - np.einsum("...i,...i", offset, offset) + square * nearest_s**2
    half_s = np.sqrt(np.maximum(spare_m2, 0.0) / square)
    return np.stack([nearest_s - half_s, nearest_s + half_s])
