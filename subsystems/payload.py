"""Payloads whose work is done in Python, on the true samples of each leg once it has become history."""

from typing import Protocol

import numpy as np

from subsystems.state import CraftState
from twin.events import Note


class Payload(Protocol):
    def review(self, state: CraftState, rows: np.ndarray, source: str, note: Note) -> None:
        """Take in a leg's samples, which may be none. Of the state, it changes only the data store."""
