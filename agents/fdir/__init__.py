"""Fault detection, isolation and recovery, from telemetry alone."""
