"""Readers of catalog files: TLE, OMM and tables of sizes."""
