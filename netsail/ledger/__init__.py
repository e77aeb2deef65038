"""The ledger: the collisions and fragments that a mission averts, against those that it adds."""
