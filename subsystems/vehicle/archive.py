"""The samples of a whole flight, thinned so that their number stays bounded however long it lasts."""

import numpy as np

from subsystems.spacecraft.recorder import Sample

MOST_ROWS_A_FIDELITY = 40_000


class Archive:
    """Stores a flight's samples, with a row limit per fidelity so that years of decay do not crowd out a capture."""

    def __init__(self) -> None:
        self._chunks: dict[int, list[np.ndarray]] = {}
        self._offered: dict[int, int] = {}
        self._stride: dict[int, int] = {}
        self._last = np.empty(0, np.dtype(Sample))

    def add(self, fidelity: int, rows: np.ndarray) -> None:
        if not len(rows):
            return
        chunks = self._chunks.setdefault(fidelity, [])
        stride = self._stride.setdefault(fidelity, 1)
        offered = self._offered.get(fidelity, 0)
        chunks.append(_copied(rows[-offered % stride :: stride]))
        self._offered[fidelity], self._last = offered + len(rows), _copied(rows[-1:])
        if self._offered[fidelity] > MOST_ROWS_A_FIDELITY * stride:
            self._chunks[fidelity] = [_copied(_joined(chunks)[::2])]
            self._stride[fidelity] = 2 * stride

    def table(self) -> np.ndarray:
        """The rows in time order. The last one is always kept."""
        rows = _joined([chunk for chunks in self._chunks.values() for chunk in chunks] + [self._last])
        return rows[np.unique(rows["time_s"], return_index=True)[1]]


def _copied(rows: np.ndarray) -> np.ndarray:
    """As blocks of bytes. `copy` goes field by field."""
    return rows.view((np.void, rows.itemsize)).copy().view(rows.dtype)


def _joined(chunks: list[np.ndarray]) -> np.ndarray:
    """`np.concatenate`, without its slow matching of fields."""
    return np.frombuffer(b"".join(chunk.tobytes() for chunk in chunks), chunks[0].dtype)
