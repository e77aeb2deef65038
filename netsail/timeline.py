"""A run's story: each phase with its notable events."""

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from netsail.wording import ROUTINE_EVENTS


@dataclass
class Chapter:
    phase: str
    start_s: float
    date: str
    end_s: float = 0.0
    burns: int = 0
    delta_v_m_s: float = 0.0
    events: list[Any] = field(default_factory=list)

    @property
    def burn_note(self) -> str:
        return (
            f"{self.burns} burn{'s' * (self.burns > 1)}, {self.delta_v_m_s:.2f} m/s commanded"
            if self.burns
            else ""
        )

    @property
    def trouble(self) -> str:
        counts = Counter(event.kind for event in self.events if event.kind in ("fault", "alarm"))
        return ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items())


def chapters(events: pd.DataFrame, end_s: float) -> list[Chapter]:
    story: list[Chapter] = []
    for event in events.itertuples():
        if event.kind == "phase":
            story.append(
                Chapter(json.loads(event.details)["phase"], event.time_s, f"{event.time:%Y-%m-%d %H:%M}")
            )
        elif event.kind == "burn":
            story[-1].burns += 1
            story[-1].delta_v_m_s += json.loads(event.details)["delta_v_m_s"]
        elif story and event.kind not in ROUTINE_EVENTS:
            story[-1].events.append(event)
    for chapter, next_s in zip(story, [*(later.start_s for later in story[1:]), end_s], strict=True):
        chapter.end_s = max(next_s, chapter.start_s)
    return story
