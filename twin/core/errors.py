"""The one error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input, with where it is (file, line or key), what is wrong and what to do about it."""

    def __init__(self, where: str, problem: str, remedy: str) -> None:
        super().__init__(where, problem, remedy)
        self.where = where
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.where}: {self.problem}. {self.remedy}"


def suggest(name: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known ones, or all of them if none is near."""
    choices = sorted(known)
    nearest = get_close_matches(name.lower(), choices, n=3, cutoff=0.7)
    if nearest:
        return f"Did you mean {' or '.join(map(repr, nearest))}?"
    return f"Choose from: {', '.join(choices)}."
