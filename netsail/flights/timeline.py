"""A run's story: each phase with its notable events."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from netsail.output.content import Toned
from netsail.output.formatting import duration

ROUTINE_EVENTS = ("burn", "hop", "phase")
"""Kinds that a timeline leaves out. `events.csv` has them all."""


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


def timeline_rows(story: Sequence[Chapter]) -> Iterator[list[str]]:
    """A date and a text for each phase and event."""
    for chapter in story:
        facts = filter(None, [duration(chapter.end_s - chapter.start_s), chapter.burn_note])
        yield [chapter.date, Toned(f"{chapter.phase} ({'; '.join(facts)})", "heading")]
        yield from ([f"{event.time:%Y-%m-%d %H:%M}", f"  {event.text}"] for event in chapter.events)
