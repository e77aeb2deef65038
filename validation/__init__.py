"""Checks against flight data, peers and papers: `python -m validation`.

Every module here with a function `checks() -> Iterator[Check]` is run.
"""
