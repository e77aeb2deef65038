"""Settings that are checked against the craft before it flies."""

from collections.abc import Iterator
from typing import NamedTuple

from agents.craft import Craft
from twin.core.settings import Settings


class Objection(NamedTuple):
    key: str
    problem: str
    remedy: str


class CheckedSettings(Settings):
    def objections(self, craft: Craft) -> Iterator[Objection]:
        """Why this craft cannot fly these settings. The first is raised as an `InputError`."""
        return iter(())
