"""Procedures of a craft at work in orbit: modes, changes of orbit, and keeping company with a target."""
