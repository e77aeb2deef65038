"""Flight procedures that phases share: burns, transfers, the search for a target, hops and hold points."""
