"""The tables of a scenario file. Those of devices and phases are declared beside their code."""
