"""The samples of a whole flight, thinned so that their number stays bounded however long it lasts."""

from itertools import accumulate

import numpy as np

from subsystems.spacecraft.recorder import Sample

MOST_ROWS_A_FIDELITY = 40_000

_ROW = np.dtype(Sample)
_BYTES = np.dtype((np.void, _ROW.itemsize))
"""Rows are kept as blocks of bytes, because numpy copies and joins records field by field."""


class Archive:
    """Stores a flight's samples, with a row limit per fidelity so that years of decay do not crowd out a capture."""

    def __init__(self) -> None:
        self._chunks: dict[int, list[np.ndarray]] = {}
        self._offered: dict[int, int] = {}
        self._stride: dict[int, int] = {}
        self._last = np.empty(0, _BYTES)
        self._table: np.ndarray | None = None

    def add(self, fidelity: int, rows: np.ndarray) -> None:
        if not len(rows):
            return
        rows, self._table = rows.view(_BYTES), None
        chunks = self._chunks.setdefault(fidelity, [])
        stride = self._stride.setdefault(fidelity, 1)
        offered = self._offered.get(fidelity, 0)
        chunks.append(rows[-offered % stride :: stride].copy())
        self._offered[fidelity], self._last = offered + len(rows), rows[-1:].copy()
        if self._offered[fidelity] > MOST_ROWS_A_FIDELITY * stride:
            starts = accumulate(map(len, chunks), initial=0)
            halves = [chunk[start % 2 :: 2] for chunk, start in zip(chunks, starts, strict=False)]
            self._chunks[fidelity] = [np.concatenate(halves)]
            self._stride[fidelity] = 2 * stride

    def table(self) -> np.ndarray:
        """The rows in time order, to be read only. The last one is always kept."""
        if self._table is None:
            chunks = [chunk for chunks in self._chunks.values() for chunk in chunks]
            rows = np.concatenate([*chunks, self._last])
            self._table = rows[np.unique(rows.view(_ROW)["time_s"], return_index=True)[1]].view(_ROW)
            self._table.flags.writeable = False
        return self._table
